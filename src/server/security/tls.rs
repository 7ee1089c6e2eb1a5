//! The server's side of TLS, for gRPC and HTTP alike.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arc_swap::ArcSwap;
use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, UnixTime};
use rustls::server::WebPkiClientVerifier;
use rustls::server::danger::ClientCertVerifier;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio_rustls::TlsAcceptor;

use super::watched::Watched;
use crate::error::{Error, read_file};
use crate::http::{crypto_provider, read_authorities, read_certificates};

/// All in PEM form.
#[derive(Debug)]
pub struct TlsFiles {
    pub certificate: PathBuf,
    pub key: PathBuf,
    pub client_authorities: Option<PathBuf>,
}

#[derive(Debug)]
pub struct Tls {
    files: TlsFiles,
    watched: Watched,
    current: ArcSwap<Loaded>,
}

#[derive(Debug)]
struct Loaded {
    /// Counted from 1.
    generation: u64,
    service: Arc<ServerConfig>,
    gateway: Arc<ServerConfig>,
    verifier: Option<Arc<dyn ClientCertVerifier>>,
}

#[derive(Clone, Copy)]
pub enum Listener {
    Service,
    /// It faces end users, whose browsers must not be asked for a certificate.
    Gateway,
}

/// A connection, with or without TLS.
pub trait Link: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Link for T {}

/// The chain that a connection's client has proved to be its own, if any.
#[derive(Default)]
pub struct ClientCertificate {
    chain: Vec<CertificateDer<'static>>,
    /// The generation whose authorities last vouched for it.
    verified: AtomicU64,
}

impl Tls {
    pub fn open(files: TlsFiles) -> Result<Self, Error> {
        let all = [&files.certificate, &files.key].into_iter().chain(&files.client_authorities);
        let watched = Watched::new(all.cloned().collect());
        Ok(Self { current: ArcSwap::from_pointee(files.load(1)?), files, watched })
    }

    /// A certificate and its key are seldom replaced in the same instant, so a failure changes nothing.
    pub(super) fn reload(&self) {
        if self.watched.has_changed() {
            match self.files.load(self.current.load().generation + 1) {
                Ok(loaded) => {
                    self.current.store(loaded.into());
                    tracing::info!("certificates reloaded");
                }
                Err(error) => tracing::error!("{error}; the last good certificates stay in use"),
            }
        }
    }

    pub(super) fn demands_certificate(&self) -> bool {
        self.files.client_authorities.is_some()
    }

    /// A connection can last for months, so it is checked again whenever the authorities may have changed.
    pub(super) fn accepts(&self, client: &ClientCertificate) -> bool {
        let current = self.current.load();
        let Some(verifier) = &current.verifier else { return true };
        if client.verified.load(Ordering::Relaxed) == current.generation {
            return true;
        }
        let is_valid = |(own, issuers)| verifier.verify_client_cert(own, issuers, UnixTime::now()).is_ok();
        let is_accepted = client.chain.split_first().is_some_and(is_valid);
        client.verified.store(if is_accepted { current.generation } else { 0 }, Ordering::Relaxed);
        is_accepted
    }

    pub async fn handshake(&self, stream: TcpStream, at: Listener) -> io::Result<(Box<dyn Link>, ClientCertificate)> {
        let acceptor = TlsAcceptor::from(match at {
            Listener::Service => self.current.load().service.clone(),
            Listener::Gateway => self.current.load().gateway.clone(),
        });
        let stream = acceptor.accept(stream).await?;
        let chain = stream.get_ref().1.peer_certificates().unwrap_or_default().to_vec();
        Ok((Box::new(stream), ClientCertificate { chain, ..ClientCertificate::default() }))
    }
}

impl TlsFiles {
    fn load(&self, generation: u64) -> Result<Loaded, Error> {
        let chain = read_certificates(&self.certificate).map_err(|cause| Error::about(&self.certificate, cause))?;
        // The parser's own message may quote a line of the key.
        let key = PrivateKeyDer::from_pem_slice(&read_file(&self.key)?)
            .map_err(|_| Error::about(&self.key, "it holds no private key in PEM form and without a passphrase"))?;
        let configure = |verifier: Arc<dyn ClientCertVerifier>| {
            let builder =
                ServerConfig::builder_with_provider(crypto_provider()).with_safe_default_protocol_versions()?;
            let mut config =
                builder.with_client_cert_verifier(verifier).with_single_cert(chain.clone(), key.clone_key())?;
            config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
            Ok(Arc::new(config))
        };
        let unusable = |cause: rustls::Error| {
            Error::about(&self.key, format!("it cannot be used with {}: {cause}", self.certificate.display()))
        };
        let verifier = self.verifier()?;
        let gateway = configure(WebPkiClientVerifier::no_client_auth()).map_err(unusable)?;
        let service = verifier.clone().map_or_else(|| Ok(gateway.clone()), configure).map_err(unusable)?;
        Ok(Loaded { generation, service, gateway, verifier })
    }

    /// It lets a client without a certificate connect, for the health checks. A false one it does not.
    fn verifier(&self) -> Result<Option<Arc<dyn ClientCertVerifier>>, Error> {
        let Some(file) = &self.client_authorities else { return Ok(None) };
        let authorities = read_authorities(file).map_err(|cause| Error::about(file, cause))?;
        let builder = WebPkiClientVerifier::builder_with_provider(authorities.into(), crypto_provider());
        builder.allow_unauthenticated().build().map(Some).map_err(|cause| Error::about(file, cause))
    }
}
