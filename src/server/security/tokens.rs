//! Bearer tokens (RFC 6750).

use std::fmt;
use std::path::{Path, PathBuf};

use arc_swap::ArcSwap;
use axum::http::{HeaderMap, HeaderValue, header};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use super::watched::Watched;
use crate::error::{Error, read_file};
use crate::format::decode;

/// For callers whose `Authorization` header holds a user's login.
pub const TOKEN_HEADER: &str = "trilby-token";
const VARIABLE: &str = "TRILBY_TOKEN";

/// Any one of them lets a caller in, so that a token can be replaced without a pause.
pub struct Tokens {
    /// Digests have one length, so comparing them tells nothing of a token's.
    digests: ArcSwap<Vec<[u8; 32]>>,
    file: Option<(PathBuf, Watched)>,
}

/// Those in `file`, one to a line, else the one in the environment. No error quotes a token.
pub fn read_tokens(file: Option<&Path>) -> Result<Vec<String>, Error> {
    let (source, text) = match (file, std::env::var_os(VARIABLE)) {
        (Some(file), _) => (file, decode::unicode(&read_file(file)?).map(String::from).ok()),
        (None, Some(text)) => (Path::new(VARIABLE), text.into_string().ok()),
        (None, None) => return Ok(Vec::new()),
    };
    let text = text.ok_or_else(|| Error::about(source, "the token is not Unicode text"))?;
    let tokens: Vec<_> = text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty()).collect();
    if tokens.is_empty() {
        Err(Error::about(source, "there is no token in it"))
    } else if tokens.iter().any(|token| !token.bytes().all(|byte| byte.is_ascii_graphic())) {
        Err(Error::about(source, "a token may hold only ASCII letters, digits and punctuation, and no space"))
    } else {
        Ok(tokens.into_iter().map(str::to_owned).collect())
    }
}

impl Tokens {
    /// `None` if neither a file nor the environment gives any.
    pub fn open(file: Option<&Path>) -> Result<Option<Self>, Error> {
        let watched = file.map(|file| (file.to_owned(), Watched::new(vec![file.to_owned()])));
        let digests = digests_of(&read_tokens(file)?);
        Ok((!digests.is_empty()).then(|| Self { digests: ArcSwap::from_pointee(digests), file: watched }))
    }

    /// To empty or remove the file revokes every token.
    pub(super) fn reload(&self) {
        let Some((file, _)) = self.file.as_ref().filter(|(_, watched)| watched.has_changed()) else { return };
        let tokens = read_tokens(Some(file));
        self.digests.store(digests_of(tokens.as_deref().unwrap_or_default()).into());
        match tokens {
            Ok(tokens) => tracing::info!("tokens reloaded: there are {}", tokens.len()),
            Err(error) => tracing::error!("{error}; until it is mended nobody can call"),
        }
    }

    /// Whether the headers hold a valid token. It is taken out, so that no route mistakes it for a login.
    pub(super) fn take_from(&self, headers: &mut HeaderMap) -> bool {
        let is_bearer = headers.get(header::AUTHORIZATION).and_then(bearer).is_some();
        let authorization = is_bearer.then(|| headers.remove(header::AUTHORIZATION)).flatten();
        let own = headers.remove(TOKEN_HEADER);
        let token = own.as_ref().map(HeaderValue::as_bytes).or_else(|| bearer(authorization.as_ref()?));
        token.map(Sha256::digest).is_some_and(|sent| self.digests.load().iter().any(|own| own.ct_eq(&sent[..]).into()))
    }
}

fn bearer(authorization: &HeaderValue) -> Option<&[u8]> {
    let (scheme, token) = authorization.as_bytes().split_at_checked("Bearer ".len())?;
    scheme.eq_ignore_ascii_case(b"Bearer ").then(|| token.trim_ascii())
}

fn digests_of(tokens: &[String]) -> Vec<[u8; 32]> {
    tokens.iter().map(|token| Sha256::digest(token).into()).collect()
}

impl fmt::Debug for Tokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").finish_non_exhaustive()
    }
}
