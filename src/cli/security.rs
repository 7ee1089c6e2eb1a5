//! The settings for TLS and tokens, at the server and at its clients.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use crate::Error;
use crate::server::grpc::Credentials;
use crate::server::security::{Security, Tls, TlsFiles, Tokens, read_tokens};

#[derive(Args)]
#[command(next_help_heading = "Security")]
pub struct SecuritySettings {
    /// Speak TLS, with this certificate chain (PEM). This file and the next three are read again when they change
    #[arg(long, env = "TRILBY_TLS_CERT", value_name = "FILE")]
    tls_cert: Option<PathBuf>,
    /// The certificate's private key (PEM)
    #[arg(long, env = "TRILBY_TLS_KEY", value_name = "FILE")]
    tls_key: Option<PathBuf>,
    /// Demand of callers a certificate from one of these authorities (PEM)
    #[arg(long, env = "TRILBY_TLS_CLIENT_CA", value_name = "FILE")]
    tls_client_ca: Option<PathBuf>,
    /// Demand of callers one of these bearer tokens, one to a line [default: the one in TRILBY_TOKEN, if set]
    #[arg(long, env = "TRILBY_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Reaching the server")]
pub struct CredentialSettings {
    /// The authorities to trust for an https:// endpoint (PEM) [default: the system's]
    #[arg(long, global = true, env = "TRILBY_ENDPOINT_CA", value_name = "FILE")]
    endpoint_ca: Option<PathBuf>,
    /// The certificate chain to show to it (PEM)
    #[arg(long, global = true, env = "TRILBY_ENDPOINT_CERT", value_name = "FILE")]
    endpoint_cert: Option<PathBuf>,
    /// That certificate's private key (PEM)
    #[arg(long, global = true, env = "TRILBY_ENDPOINT_KEY", value_name = "FILE")]
    endpoint_key: Option<PathBuf>,
    /// A file whose first line is the bearer token [default: the one in TRILBY_TOKEN, if set]
    #[arg(long, global = true, env = "TRILBY_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
}

impl SecuritySettings {
    pub fn open(&self) -> Result<Security, Error> {
        let client_authorities = self.tls_client_ca.clone();
        let tls = match both("tls", &self.tls_cert, &self.tls_key)? {
            Some((certificate, key)) => Some(Tls::open(TlsFiles { certificate, key, client_authorities })?),
            None if client_authorities.is_none() => None,
            None => return Err(Error::new("--tls-client-ca needs --tls-cert and --tls-key")),
        };
        Ok(Security { tls: tls.map(Arc::new), tokens: Tokens::open(self.token_file.as_deref())?.map(Arc::new) })
    }
}

impl CredentialSettings {
    pub fn get(&self) -> Result<Credentials, Error> {
        Ok(Credentials {
            authorities: self.endpoint_ca.clone(),
            identity: both("endpoint", &self.endpoint_cert, &self.endpoint_key)?,
            token: read_tokens(self.token_file.as_deref())?.into_iter().next(),
        })
    }
}

fn both(name: &str, certificate: &Option<PathBuf>, key: &Option<PathBuf>) -> Result<Option<(PathBuf, PathBuf)>, Error> {
    if certificate.is_some() == key.is_some() {
        Ok(certificate.clone().zip(key.clone()))
    } else {
        Err(Error::new(format!("--{name}-cert and --{name}-key go together")))
    }
}
