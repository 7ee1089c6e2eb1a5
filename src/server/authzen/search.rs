//! Which paths may this subject act on, and what may it do here? ("Search APIs")

use std::hash::{DefaultHasher, Hash, Hasher};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value as Json, json};

use super::entity::{Entity, Role};
use super::evaluation::{Entities, PATH, missing};
use super::verdict::Verdict;
use super::{AuthZen, BadRequest};
use crate::format::json::document::Object;
use crate::repository::{Address, Path, is_plain, uri_of};
use crate::server::refusal::Refusal;
use crate::xacml::action;

/// The size of a page where the request does not say.
const USUAL_LIMIT: usize = 1_000;

impl AuthZen {
    /// "Resource Search API". Trilby knows no resources but paths, so for another type there are none.
    pub(super) async fn resource_search(&self, request: &Object<'_>) -> Result<Json, Refusal> {
        let read = |role| Entity::read(request, role, self.pdp.limits());
        let required = |role| read(role)?.ok_or_else(|| missing(role));
        let question = || {
            let (subject, action, context) = (required(Role::Subject)?, required(Role::Action)?, read(Role::Context)?);
            let resource = request.object("resource")?.ok_or_else(|| missing(Role::Resource))?;
            let resource = Entity::unidentified(&resource, Role::Resource, self.pdp.limits())?;
            let access = self.access(&subject, context.as_ref(), &[&action, &resource])?.action(&action.id);
            let paging = Paging::read(request, self.pdp.limits().batch)?;
            let after = paging.after.as_deref().map(|uri| Address::of_id(uri).ok_or(FOREIGN_TOKEN)).transpose()?;
            Ok::<_, String>((resource.kind == PATH, access, paging, after))
        };
        let (is_for_paths, access, paging, after) = question().map_err(Refusal::bad_request)?;
        if !is_for_paths {
            return Ok(paging.answer(Vec::new(), None, None));
        }
        let page = self.pdp.search(&access, after, paging.limit).await?;
        let uri = |path: &Path| uri_of(path.as_str());
        let entity = |path| json!({"type": PATH, "id": if is_plain(path) { path.to_string() } else { uri(path) }});
        let failure = page.failure.and_then(|status| Verdict::undecided(&status).into_failure());
        Ok(paging.answer(
            page.paths.iter().map(entity).collect(),
            page.next.map(|last| last.as_ref().map(uri)),
            failure,
        ))
    }

    /// "Action Search API". It tries ModeShape's actions on a path, and those that the policies name on anything.
    pub(super) async fn action_search(&self, request: &Object<'_>) -> Result<Json, BadRequest> {
        let (limits, paging) = (self.pdp.limits(), Paging::read(request, self.pdp.limits().batch)?);
        let entities = Entities::without_action(request, limits)?;
        let mut names = self.pdp.named_actions(entities.path()).await;
        names.extend(entities.path().into_iter().flat_map(|_| action::ALL).map(String::from));
        let (mut allowed, mut last, mut failure) = (Vec::new(), paging.after.clone(), None);
        for name in names.into_iter().filter(|name| paging.after.as_ref().is_none_or(|after| name > after)) {
            let verdict = self.evaluate(&entities.with_action(&name)).await?;
            if verdict.decision {
                if allowed.len() == paging.limit {
                    return Ok(paging.answer(allowed, Some(last), failure));
                }
                allowed.push(json!({"name": name}));
            }
            failure = failure.or_else(|| verdict.into_failure());
            last = Some(name);
        }
        Ok(paging.answer(allowed, None, failure))
    }
}

const FOREIGN_TOKEN: &str = "`page.token` does not come from this search; only the token may change between pages";

/// "Pagination". A token holds all that the next page needs, so any replica can serve it.
struct Paging {
    /// Of the entities. It catches a mistake; the token is no secret and grants nothing.
    fingerprint: u64,
    limit: usize,
    after: Option<String>,
}

impl Paging {
    fn read(request: &Object<'_>, most: usize) -> Result<Self, String> {
        let mut hasher = DefaultHasher::new();
        // The hash of a JSON object does not depend on the order of its members.
        ["subject", "action", "resource", "context"].map(|member| request.get(member)).hash(&mut hasher);
        let fingerprint = hasher.finish();
        let page = request.object("page")?;
        let limit = page.as_ref().and_then(|page| page.get("limit")).map(|limit| {
            let limit = limit.as_u64().ok_or("`page.limit` must be a whole number that is not negative")?;
            Ok::<_, String>(usize::try_from(limit).unwrap_or(most).min(most))
        });
        let limit = limit.transpose()?;
        let token = page.as_ref().map(|page| page.string("token")).transpose()?.flatten();
        let Some(token) = token.filter(|token| !token.is_empty()) else {
            return Ok(Self { fingerprint, limit: limit.unwrap_or(USUAL_LIMIT.min(most)), after: None });
        };
        match URL_SAFE_NO_PAD.decode(token).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()) {
            Some::<(u64, usize, _)>((own, first_limit, after))
                if own == fingerprint && limit.is_none_or(|limit| limit == first_limit) =>
            {
                Ok(Self { fingerprint, limit: first_limit.min(most), after })
            }
            _ => Err(FOREIGN_TOKEN.into()),
        }
    }

    /// With more to come, `next` holds what the next page comes after. A `failure` tells "could not tell" from "none".
    fn answer(&self, results: Vec<Json>, next: Option<Option<String>>, failure: Option<Json>) -> Json {
        let token = |after| URL_SAFE_NO_PAD.encode(json!([self.fingerprint, self.limit, after]).to_string());
        let page = json!({"next_token": next.map(token).unwrap_or_default(), "count": results.len()});
        let members = [("page", page), ("results", results.into())];
        members.into_iter().chain(failure.map(|context| ("context", context))).collect()
    }
}
