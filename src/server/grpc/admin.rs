//! `AdminService`, to and from the [`Manager`]'s types.

use std::str::FromStr;

use axum::http::StatusCode;
use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream};
use oxrdf::{NamedNode, Term};
use tonic::{Request, Response, Status};

use super::proto::admin_service_server::AdminService;
use super::proto::{self, RoleAssignment};
use crate::pdp::{ManageError, Manager};
use crate::repository::vocabulary::POLICY;
use crate::repository::{Address, ChangeError, Edit, Path, RoleMap, uri_of};
use crate::server::callers::Callers;
use crate::xacml::quoted;

const EXPORT_CHUNK_BYTES: usize = 1 << 20;

type Reply<T> = Result<Response<T>, Status>;

#[derive(Debug)]
pub struct Admin {
    pub manager: Manager,
    pub callers: Callers,
}

impl Admin {
    /// The message, once its sender is known to be a `fedoraAdmin`.
    async fn admit<T>(&self, call: &str, request: Request<T>) -> Result<T, Status> {
        let (metadata, _, message) = request.into_parts();
        let user =
            self.callers.administrator(&metadata.into_headers()).await.map_err(|refusal| match refusal.status {
                StatusCode::FORBIDDEN => Status::permission_denied(refusal.message),
                _ => Status::unauthenticated(refusal.message),
            })?;
        tracing::info!("{} calls {call}", quoted(&user));
        Ok(message)
    }

    async fn address(&self, text: &str) -> Result<Address, Status> {
        self.manager.pdp.address(text).await.map_err(|cause| Status::invalid_argument(cause.to_string()))
    }

    async fn resource(&self, text: &str) -> Result<Path, Status> {
        match self.address(text).await? {
            Address { path, part: None, has_fragment: false } => Ok(path),
            _ => Err(Status::invalid_argument(format!("{} is a part of a resource", quoted(text)))),
        }
    }

    async fn edit(&self, path: &Path, edit: Edit) -> Result<(), Status> {
        self.manager.existing(path).await?;
        Ok(self.manager.edit(edit).await.map(drop)?)
    }
}

#[tonic::async_trait]
impl AdminService for Admin {
    type ExportStream = BoxStream<'static, Result<proto::ExportResponse, Status>>;

    async fn get_access_roles(
        &self,
        request: Request<proto::GetAccessRolesRequest>,
    ) -> Reply<proto::GetAccessRolesResponse> {
        let request = self.admit("GetAccessRoles", request).await?;
        let path = self.resource(&request.path).await?;
        self.manager.forget(&path);
        let roles = self.manager.roles(&path, request.effective).await?;
        let assignments =
            roles.into_iter().map(|(principal, roles)| RoleAssignment { principal, roles: Vec::from_iter(roles) });
        Ok(Response::new(proto::GetAccessRolesResponse { assignments: assignments.collect() }))
    }

    async fn set_access_roles(
        &self,
        request: Request<proto::SetAccessRolesRequest>,
    ) -> Reply<proto::SetAccessRolesResponse> {
        let request = self.admit("SetAccessRoles", request).await?;
        let (path, mut roles) = (self.resource(&request.path).await?, RoleMap::new());
        request.assignments.into_iter().for_each(|own| roles.entry(own.principal).or_default().extend(own.roles));
        self.manager.forget(&path);
        self.manager.set_roles(&path, roles).await?;
        Ok(Response::new(proto::SetAccessRolesResponse {}))
    }

    async fn delete_access_roles(
        &self,
        request: Request<proto::DeleteAccessRolesRequest>,
    ) -> Reply<proto::DeleteAccessRolesResponse> {
        let path = self.resource(&self.admit("DeleteAccessRoles", request).await?.path).await?;
        self.manager.forget(&path);
        self.manager.delete_roles(&path).await?;
        Ok(Response::new(proto::DeleteAccessRolesResponse {}))
    }

    async fn set_policy_link(
        &self,
        request: Request<proto::SetPolicyLinkRequest>,
    ) -> Reply<proto::SetPolicyLinkResponse> {
        let request = self.admit("SetPolicyLink", request).await?;
        let path = self.resource(&request.path).await?;
        let link = (!request.policy_id.is_empty()).then(|| iri("the policy's id", &request.policy_id)).transpose()?;
        let (subject, predicate) = (NamedNode::new_unchecked(uri_of(path.as_str())), NamedNode::new_unchecked(POLICY));
        self.edit(&path, Edit::Property { subject, predicate, values: link.map(Term::from).into_iter().collect() })
            .await?;
        Ok(Response::new(proto::SetPolicyLinkResponse {}))
    }

    async fn set_property(&self, request: Request<proto::SetPropertyRequest>) -> Reply<proto::SetPropertyResponse> {
        let request = self.admit("SetProperty", request).await?;
        let Address { path, part, has_fragment } = self.address(&request.path).await?;
        let owner = part.and_then(|part| part.name()).map_or_else(|| path.clone(), |name| path.child(name));
        let fragment = request.path.rsplit_once('#').filter(|_| has_fragment).map(|(_, own)| format!("#{own}"));
        let subject = iri("the path", &(uri_of(owner.as_str()) + &fragment.unwrap_or_default()))?;
        let values = request.values.iter().map(|value| term(value)).collect::<Result<_, _>>()?;
        self.edit(&path, Edit::Property { subject, predicate: iri("the predicate", &request.predicate)?, values })
            .await?;
        Ok(Response::new(proto::SetPropertyResponse {}))
    }

    async fn put_policy(&self, request: Request<proto::PutPolicyRequest>) -> Reply<proto::PutPolicyResponse> {
        let path = self.manager.put_policy(self.admit("PutPolicy", request).await?.document).await?;
        Ok(Response::new(proto::PutPolicyResponse { path: path.to_string() }))
    }

    async fn delete_resource(
        &self,
        request: Request<proto::DeleteResourceRequest>,
    ) -> Reply<proto::DeleteResourceResponse> {
        let address = self.address(&self.admit("DeleteResource", request).await?.path).await?;
        self.edit(&address.path.clone(), Edit::Remove(address)).await?;
        Ok(Response::new(proto::DeleteResourceResponse {}))
    }

    async fn import(&self, request: Request<proto::ImportRequest>) -> Reply<proto::ImportResponse> {
        let proto::ImportRequest { turtle, replace } = self.admit("Import", request).await?;
        let triples = self.manager.edit(Edit::Import { turtle, replaces: replace }).await?;
        Ok(Response::new(proto::ImportResponse { triples: triples as u64 }))
    }

    async fn export(&self, request: Request<proto::ExportRequest>) -> Reply<Self::ExportStream> {
        self.admit("Export", request).await?;
        let whole = self.manager.export().await?;
        let chunk = move |start: usize| {
            let turtle = whole.get(start..whole.len().min(start + EXPORT_CHUNK_BYTES)).filter(|own| !own.is_empty())?;
            Some(Ok(proto::ExportResponse { turtle: turtle.to_vec() }))
        };
        Ok(Response::new(stream::iter((0..).step_by(EXPORT_CHUNK_BYTES).map_while(chunk)).boxed()))
    }
}

fn iri(what: &str, text: &str) -> Result<NamedNode, Status> {
    NamedNode::new(text)
        .map_err(|cause| Status::invalid_argument(format!("{what} {} is no IRI: {cause}", quoted(text))))
}

fn term(text: &str) -> Result<Term, Status> {
    let hint = r#"write <an:iri>, "text", "text"@en or "text"^^<a:type>"#;
    let term = Term::from_str(text).ok().filter(|term| !term.is_blank_node());
    term.ok_or_else(|| Status::invalid_argument(format!("the value {} is malformed; {hint}", quoted(text))))
}

impl From<ManageError> for Status {
    fn from(error: ManageError) -> Self {
        match error {
            ManageError::Invalid(message) => Self::invalid_argument(message),
            ManageError::NotFound(_) => Self::not_found(error.to_string()),
            ManageError::Unreadable(_) | ManageError::Change(ChangeError::Failed(_)) => {
                Self::unavailable(error.to_string())
            }
            ManageError::Change(_) => Self::failed_precondition(error.to_string()),
        }
    }
}
