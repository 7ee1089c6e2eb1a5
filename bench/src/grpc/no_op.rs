//! A `DecisionService` that decodes each request and allows it unread: the transport's limit.

use std::io;

use futures_util::TryStreamExt;
use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::server::conn::auto;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tonic::codegen::BoxStream;
use tonic::{Request, Response, Status, Streaming};

use super::proto::decision_service_server::{DecisionService, DecisionServiceServer};
use super::proto::{AuthorizeRequest, AuthorizeResponse, Decision};

struct NoOp;

#[tonic::async_trait]
impl DecisionService for NoOp {
    async fn authorize(&self, _: Request<AuthorizeRequest>) -> Result<Response<AuthorizeResponse>, Status> {
        Ok(Response::new(allowed()))
    }

    async fn authorize_stream(
        &self,
        requests: Request<Streaming<AuthorizeRequest>>,
    ) -> Result<Response<BoxStream<AuthorizeResponse>>, Status> {
        Ok(Response::new(Box::pin(requests.into_inner().map_ok(|_| allowed()))))
    }
}

fn allowed() -> AuthorizeResponse {
    AuthorizeResponse { allowed: true, decision: Decision::Permit.into(), ..AuthorizeResponse::default() }
}

/// Takes connections as Trilby's server does, but has no router in front of the service.
pub async fn serve(listener: TcpListener) -> io::Result<()> {
    loop {
        let (stream, _) = listener.accept().await?;
        stream.set_nodelay(true)?;
        let service = TowerToHyperService::new(DecisionServiceServer::new(NoOp));
        tokio::spawn(async move {
            auto::Builder::new(TokioExecutor::new()).serve_connection(TokioIo::new(stream), service).await
        });
    }
}
