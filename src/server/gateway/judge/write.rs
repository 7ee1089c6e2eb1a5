//! `PUT`, `POST` and `PATCH`.

use std::sync::Arc;

use axum::http::{StatusCode, header};
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode};

use super::Judged;
use crate::catalog::{OPENING_BYTES, opens_as_policy};
use crate::finders::Change;
use crate::repository::fedora::{Version, links};
use crate::repository::vocabulary::{LDP, MIME_TYPES};
use crate::repository::{Path, Resource, uri_of};
use crate::server::gateway::body::{self, Doubt, Graph, Syntax};
use crate::server::gateway::headers;
use crate::server::gateway::passage::Passage;
use crate::server::gateway::payload::Payload;
use crate::server::gateway::target::Endpoint;
use crate::server::refusal::Refusal;
use crate::xacml::action::{ADD_NODE, MODIFY_ACCESS_CONTROL, SET_PROPERTY};

/// Stands for the name that Fedora will mint, in the URL against which a body's relative IRIs are resolved.
const MINTED: &str = "minted-by-fedora";

/// What a body does.
pub(super) struct Effect {
    change: Change,
    is_policy: bool,
}

impl Passage {
    pub(super) async fn judge_put(&mut self, payload: &mut Payload) -> Judged {
        let (path, url) = (self.target.path.clone(), self.names.url_of(&self.target));
        let old = self.look_afresh(&path).await?;
        let effect = match (&old, &self.target.endpoint) {
            (None, Endpoint::Resource) => {
                self.check_new_names(&self.target).await?;
                self.effect_of_new(payload, &url).await?
            }
            (None, _) => return Err(self.unjudgeable("the description of something that is not there")),
            (Some(old), Endpoint::Resource) if old.is_binary => self.effect_of_bytes(payload, Some(old)).await?,
            (Some(old), _) => self.effect_of_graph(payload, &url, Some((&path, old))).await?,
        };
        self.hold_still(&path, old.as_ref()).await?;
        match &old {
            Some(old) => self.require_change(&path, old, &effect).await,
            None => self.require_new(&path, &effect).await,
        }
    }

    /// Where the slug's place is taken, by a tombstone too, Fedora mints a name. So both are judged.
    pub(super) async fn judge_post(&mut self, payload: &mut Payload) -> Judged {
        let container = self.target.path.clone();
        self.look_afresh(&container).await?;
        let mut child = self.second.clone();
        if let Some(slugged) = &child {
            self.check_new_names(slugged).await?;
            if self.look_afresh(&slugged.path).await?.is_some() {
                self.headers.remove(headers::SLUG);
                (child, self.second) = (None, None);
            }
        }
        let pairtree = if self.version == Version::Four { "00/00/00/00/" } else { "" };
        let minted = || format!("{}/{pairtree}{MINTED}", self.names.url_of(&self.target).trim_end_matches('/'));
        let url = child.as_ref().map_or_else(minted, |child| self.names.url_of(child));
        let effect = self.effect_of_new(payload, &url).await?;

        let uri = uri_of(container.as_str());
        self.require(ADD_NODE, &uri, Some(&effect.change)).await?;
        if effect.is_policy {
            self.require(MODIFY_ACCESS_CONTROL, &uri, None).await?;
        }
        let minted = container.child(&format!("{pairtree}{MINTED}"));
        self.require_member_change(&minted, true).await?;
        match child {
            Some(child) => {
                self.hold_still(&child.path, None).await?;
                self.require_new(&child.path, &effect).await
            }
            None => self.require_membership(&minted, None, &effect.change).await,
        }
    }

    pub(super) async fn judge_patch(&mut self, payload: &mut Payload) -> Judged {
        let (path, url) = (self.target.path.clone(), self.names.url_of(&self.target));
        let old = self.look_afresh(&path).await?;
        let known = old.clone().unwrap_or_default();
        let change = self.effect_of_update(payload, &url, (&path, &known)).await?;
        self.hold_still(&path, old.as_ref()).await?;
        self.require_change(&path, &known, &Effect { change, is_policy: false }).await
    }

    /// Takes the path's turn, and makes sure that what was judged while the body came is still so.
    async fn hold_still(&mut self, path: &Path, old: Option<&Arc<Resource>>) -> Judged {
        self.take_turn(path).await?;
        let essence = |resource: &Arc<Resource>| (resource.is_binary, resource.links.clone(), resource.is_boundary());
        if self.look(path).await?.as_ref().map(essence) != old.map(essence) {
            return Err(Refusal::new(StatusCode::CONFLICT, "the resource changed meanwhile; try again"));
        }
        Ok(())
    }

    async fn require_new(&self, path: &Path, effect: &Effect) -> Judged {
        self.require_effect(ADD_NODE, path, effect).await?;
        self.require_member_change(path, true).await?;
        self.require_membership(path, None, &effect.change).await
    }

    async fn require_change(&self, path: &Path, old: &Resource, effect: &Effect) -> Judged {
        self.require_effect(SET_PROPERTY, path, effect).await?;
        self.require_proxy_change(path, &effect.change).await?;
        self.require_membership(path, Some(old), &effect.change).await
    }

    async fn require_effect(&self, action: &str, path: &Path, effect: &Effect) -> Judged {
        self.require_write(action, path, Some(&effect.change)).await?;
        if effect.is_policy {
            self.require(MODIFY_ACCESS_CONTROL, &uri_of(path.as_str()), None).await?;
        }
        Ok(())
    }

    /// Each version of Fedora has its own way to be told that RDF is meant as bytes.
    async fn effect_of_new(&mut self, payload: &mut Payload, url: &str) -> Result<Effect, Refusal> {
        let types: Vec<_> = links(&self.sent, "type").filter_map(|class| NamedNode::new(class).ok()).collect();
        let model = |name| types.iter().any(|class| class.as_str().strip_prefix(LDP) == Some(name));
        let disposition = headers::text(&self.headers, header::CONTENT_DISPOSITION.as_str()).to_ascii_lowercase();
        let syntax = Syntax::of(&self.headers, self.version);
        let is_binary = match self.version {
            Version::Four => disposition.starts_with("attachment") || syntax.is_for_bytes(),
            Version::Six if model("NonRDFSource") => true,
            Version::Six => {
                syntax.is_for_bytes()
                    && !["BasicContainer", "DirectContainer", "IndirectContainer"].map(model).contains(&true)
            }
        };
        if is_binary {
            return self.effect_of_bytes(payload, None).await;
        }
        let mut effect = match syntax {
            Syntax::Update => Effect {
                change: self.effect_of_update(payload, url, (&Path::ROOT, &Resource::default())).await?,
                is_policy: false,
            },
            _ => self.effect_of_graph(payload, url, None).await?,
        };
        effect.change.removed = Default::default();
        effect.change.added.known.extend(types.into_iter().map(|class| (rdf::TYPE.into(), Some(class.into()))));
        Ok(effect)
    }

    /// Fedora is told in so many words that it is bytes, so that it cannot read as RDF what was not judged as such.
    async fn effect_of_bytes(&mut self, payload: &mut Payload, old: Option<&Resource>) -> Result<Effect, Refusal> {
        let sent = headers::text(&self.headers, header::CONTENT_DISPOSITION.as_str());
        match self.version {
            Version::Six => self.set("link", format!(r#"<{LDP}NonRDFSource>; rel="type""#))?,
            Version::Four if sent.starts_with("attachment;") => {}
            Version::Four => {
                let parameters = sent.split_once(';').map(|(_, rest)| format!(";{rest}")).unwrap_or_default();
                self.set("content-disposition", format!("attachment{parameters}"))?;
            }
        }
        let [_, predicate] = MIME_TYPES;
        let sent = Some(headers::text(&self.headers, header::CONTENT_TYPE.as_str())).filter(|sent| !sent.is_empty());
        let mime = sent.unwrap_or_else(|| "application/octet-stream".into());
        self.check_mime_type(Some(&mime))?;
        self.set("content-type", mime.clone())?;
        let new = Literal::from(mime).into();
        let mut change = Change::default();
        if !old.is_some_and(|old| old.objects(predicate).eq([&new])) {
            let statement = |value| (NamedNode::new_unchecked(predicate), Some(value));
            change.removed.known.extend(old.iter().flat_map(|old| old.objects(predicate)).cloned().map(statement));
            change.added.known.push(statement(new));
        }
        change.overwrites = old.is_some();
        Ok(Effect { change, is_policy: opens_as_policy(payload.opening(OPENING_BYTES).await?) })
    }

    /// `old` is the resource whose triples the graph replaces.
    pub(super) async fn effect_of_graph(
        &mut self,
        payload: &mut Payload,
        url: &str,
        old: Option<(&Path, &Arc<Resource>)>,
    ) -> Result<Effect, Refusal> {
        let types: Vec<_> = links(&self.sent, "type").filter(|class| NamedNode::new(*class).is_ok()).collect();
        if !types.is_empty() {
            self.set(
                "link",
                types.iter().map(|class| format!(r#"<{class}>; rel="type""#)).collect::<Vec<_>>().join(", "),
            )?;
        }
        let graph = match self.read_graph(payload, url).await? {
            Ok(graph) => graph,
            Err(doubt) => return Ok(Effect { change: self.doubted(doubt)?, is_policy: false }),
        };
        // Where Fedora could read the body otherwise, it is sent the triples that were judged.
        if !Syntax::of(&self.headers, self.version).is_unmistakable() || graph.has_uncertain_urls(&self.names) {
            self.send_turtle(payload, graph.to_turtle(url, &self.names))?;
        }
        let mut change = graph.replacing(old.map(|(path, old)| (path, &**old)), &self.names);
        change.overwrites = old.is_some();
        let (root, nothing) = (Path::ROOT, Resource::default());
        let change = self.checked(change, old.map_or((&root, &nothing), |(path, old)| (path, old)))?;
        Ok(Effect { change, is_policy: false })
    }

    pub(super) async fn read_graph(&self, payload: &mut Payload, url: &str) -> Result<Result<Graph, Doubt>, Refusal> {
        let (syntax, limits, base) = (Syntax::of(&self.headers, self.version), *self.pdp().limits(), url.to_owned());
        let bytes = payload.whole(limits.request_bytes).await?.map(<[u8]>::to_vec);
        Ok(body::off_the_workers(move || Graph::read(bytes.as_deref(), syntax, &base, &limits)).await)
    }

    pub(super) fn send_turtle(&mut self, payload: &mut Payload, turtle: Vec<u8>) -> Judged {
        payload.replace(turtle);
        self.headers.remove("digest");
        self.set("content-type", "text/turtle".into())
    }

    pub(super) async fn effect_of_update(
        &self,
        payload: &mut Payload,
        url: &str,
        old: (&Path, &Resource),
    ) -> Result<Change, Refusal> {
        let (limits, base) = (*self.pdp().limits(), url.to_owned());
        let bytes = payload.whole(limits.request_bytes).await?.map(<[u8]>::to_vec);
        match body::off_the_workers(move || body::read_update(bytes.as_deref(), &base, &limits)).await {
            Ok(update) => self.checked(body::effect_of_update(&update, old, &self.names), old),
            Err(doubt) => self.doubted(doubt),
        }
    }

    fn checked(&self, change: Change, old: (&Path, &Resource)) -> Result<Change, Refusal> {
        let change = self.with_quirks(change, old)?;
        body::check(&change).map_or_else(|doubt| self.doubted(doubt), |()| Ok(change))
    }

    fn doubted(&self, doubt: Doubt) -> Result<Change, Refusal> {
        match doubt {
            Doubt::Effect(cause) => Ok(Change::unknown(cause)),
            Doubt::Reach(what) => Err(self.unjudgeable(&what)),
        }
    }
}
