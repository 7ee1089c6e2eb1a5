//! How Trilby asks other services over HTTP.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use rustls::RootCertStore;
use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use url::Url;

/// A login for HTTP Basic.
#[derive(Clone)]
pub struct Login {
    pub user: String,
    pub password: String,
}

impl fmt::Debug for Login {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Login").field("user", &self.user).finish_non_exhaustive()
    }
}

/// Makes sure that the process has one, since the libraries that speak TLS count on it.
#[allow(deprecated, reason = "the provider that replaces it needs more than a C compiler on some systems")]
pub fn crypto_provider() -> Arc<CryptoProvider> {
    // The program that embeds Trilby may have installed a provider of its own.
    ring::default_provider().install_default().ok();
    CryptoProvider::get_default().cloned().unwrap_or_else(|| ring::default_provider().into())
}

type PemError = Box<dyn std::error::Error>;

/// At least one, from a file in PEM form.
pub fn read_certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>, PemError> {
    // The file may hold a key too, which the parser's own message could quote.
    let certificates = CertificateDer::pem_slice_iter(&std::fs::read(file)?).collect::<Result<Vec<_>, _>>().ok();
    certificates.filter(|all| !all.is_empty()).ok_or_else(|| "it holds no certificate in PEM form".into())
}

pub fn read_authorities(file: &Path) -> Result<RootCertStore, PemError> {
    let mut authorities = RootCertStore::empty();
    read_certificates(file)?.into_iter().try_for_each(|certificate| authorities.add(certificate))?;
    Ok(authorities)
}

/// It follows no redirect and uses no proxy, so a login goes only where it was configured to go.
pub fn client(base: &Url) -> Result<reqwest::Client, String> {
    crypto_provider();
    let builder = reqwest::Client::builder()
        .redirect(reqwest::redirect::Policy::none())
        .no_proxy()
        .user_agent(concat!("trilby/", env!("CARGO_PKG_VERSION")));
    // Plain HTTP must work on a system without root certificates.
    let builder = if base.scheme() == "https" { builder } else { builder.tls_certs_only([]) };
    builder.build().map_err(|error| cause_of(&error))
}

/// The whole body, or an error if it is cut off or longer than `most` bytes.
pub async fn body(mut response: reqwest::Response, most: usize) -> io::Result<Vec<u8>> {
    let mut body = Vec::new();
    let cut_off = |error| io::Error::other(format!("the answer was cut off: {}", cause_of(&error)));
    while let Some(chunk) = response.chunk().await.map_err(cut_off)? {
        if body.len() + chunk.len() > most {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, format!("the answer exceeds {most} bytes")));
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body)
}

/// The innermost cause, which is the one that says what went wrong.
pub fn cause_of(error: &(dyn std::error::Error + 'static)) -> String {
    std::iter::successors(Some(error), |error| error.source()).last().unwrap_or(error).to_string()
}
