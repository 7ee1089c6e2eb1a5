//! Looks users up, and remembers them for a short while.

use std::collections::HashMap;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use ldap3::Ldap;
use moka::future::Cache;
use tokio::sync::Semaphore;
use toml::Spanned;

use super::Settings;
use super::search::{DN, Filter, Search, USER};
use super::server::Server;
use crate::Error;
use crate::finders::setup::File;
use crate::xacml::quoted;

const DEFAULT_TTL: Duration = Duration::from_secs(60);
const LONGEST_TTL: Duration = Duration::from_secs(24 * 60 * 60);
const CACHE_BYTES: u64 = 16 << 20;
const MOST_CONNECTIONS: usize = 16;
const DEFAULT_GROUP_NAME: &str = "cn";

pub struct Directory {
    server: Server,
    users: Search,
    groups: Option<Search>,
    /// The directory's name, in lower case, for each attribute id.
    names: HashMap<String, String>,
    people: Cache<String, Arc<Person>>,
    connections: Semaphore,
}

/// What the directory says of a user: nothing, if it has no entry for them.
#[derive(Default)]
pub struct Person {
    pub groups: Vec<String>,
    attributes: HashMap<String, Vec<String>>,
}

impl Directory {
    pub fn new(settings: &Settings, file: &File) -> Result<Self, Error> {
        let search = |base: &str, filter: &Spanned<String>, placeholders: &[&str], attributes| {
            let filter = Filter::new(filter.get_ref(), placeholders).map_err(|cause| file.problem(filter, cause))?;
            Ok::<_, Error>(Search {
                base: base.into(),
                filter,
                attributes,
                ignores_referrals: settings.ignore_referrals,
            })
        };
        let names: HashMap<_, _> =
            settings.attributes.iter().map(|(id, name)| (id.get_ref().clone(), name.to_ascii_lowercase())).collect();
        let groups = settings.groups.as_ref().map(|groups| {
            let name = groups.name.as_deref().unwrap_or(DEFAULT_GROUP_NAME).to_ascii_lowercase();
            search(&groups.base, &groups.filter, &[USER, DN], vec![name])
        });
        let people = Cache::builder()
            .time_to_live(settings.cache_ttl.as_ref().map_or(Ok(DEFAULT_TTL), |ttl| time_to_live(ttl, file))?)
            .max_capacity(CACHE_BYTES)
            .weigher(|user: &String, person: &Arc<Person>| {
                (user.len() + person.bytes()).try_into().unwrap_or(u32::MAX)
            });
        Ok(Self {
            server: Server::new(settings, file)?,
            users: search(&settings.users.base, &settings.users.filter, &[USER], names.values().cloned().collect())?,
            groups: groups.transpose()?,
            names,
            people: people.build(),
            connections: Semaphore::new(MOST_CONNECTIONS),
        })
    }

    pub fn has_groups(&self) -> bool {
        self.groups.is_some()
    }

    pub fn name_of(&self, id: &str) -> Option<&str> {
        self.names.get(id).map(String::as_str)
    }

    /// Those who ask at the same time share one look-up. A failure is not remembered.
    pub async fn person(&self, user: &str) -> Result<Arc<Person>, String> {
        if let Some(known) = self.people.get(user).await {
            return Ok(known);
        }
        let found = Box::pin(self.people.try_get_with_by_ref(user, self.look_up(user))).await;
        found.map_err(|cause| format!("the directory at {}: {cause}", self.server.url))
    }

    async fn look_up(&self, user: &str) -> Result<Arc<Person>, String> {
        let _turn = self.connections.acquire().await;
        let session = self.server.session(|ldap| self.search(ldap, user));
        // `ldap3` panics on a malformed message.
        let caught = AssertUnwindSafe(session).catch_unwind().await;
        caught.unwrap_or_else(|_| Err("the answer is malformed".into())).map(Arc::new)
    }

    async fn search(&self, mut ldap: Ldap, user: &str) -> Result<Person, String> {
        let mut entries = self.users.run(&mut ldap, user, "").await?;
        let Some(entry) = entries.pop() else { return Ok(Person::default()) };
        if !entries.is_empty() {
            return Err(format!("{} entries match the user {}", entries.len() + 1, quoted(user)));
        }
        let mut groups = Vec::new();
        if let Some(search) = &self.groups {
            for group in search.run(&mut ldap, user, &entry.dn).await? {
                let names = group.values.into_values().next().filter(|names| !names.is_empty());
                groups.extend(names.ok_or_else(|| format!("the group {} shows no name", quoted(&group.dn)))?);
            }
        }
        Ok(Person { groups, attributes: entry.values })
    }
}

impl Person {
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.attributes.get(name).into_iter().flatten().map(String::as_str)
    }

    /// About how much memory it takes, with its place in the cache.
    fn bytes(&self) -> usize {
        const OVERHEAD: usize = 400;
        let texts = self.groups.iter().chain(self.attributes.values().flatten());
        OVERHEAD + texts.map(|text| size_of::<String>() + text.len()).sum::<usize>()
    }
}

fn time_to_live(text: &Spanned<String>, file: &File) -> Result<Duration, Error> {
    let ttl = humantime::parse_duration(text.get_ref()).ok().filter(|ttl| *ttl <= LONGEST_TTL);
    ttl.ok_or_else(|| file.problem(text, "`cache-ttl` must be a time from 0s to 24h, such as 30s or 5m"))
}
