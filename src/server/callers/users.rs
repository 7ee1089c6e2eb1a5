//! A Jetty or Tomcat users file, read again when it changes.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, fs, io};

use sha2::{Digest as _, Sha256};
use subtle::ConstantTimeEq;

use super::password::{Digest, Password};
use super::{jetty, tomcat};
use crate::error::{Error, read_file};
use crate::format::{Diagnostic, decode};
use crate::http::Login;
use crate::xacml::policy::Position;
use crate::xacml::quoted;

/// A login that comes later than this after the last look at the file has it read again.
const FRESH: Duration = Duration::from_millis(250);

pub struct Users {
    file: PathBuf,
    digest: Option<Digest>,
    state: Mutex<State>,
}

struct State {
    /// As last read, be they sound or not.
    bytes: Vec<u8>,
    accounts: HashMap<String, Arc<Account>>,
    looked: Instant,
}

pub struct Account {
    pub name: String,
    pub position: Position,
    password: Password,
    roles: Vec<String>,
    /// A digest of the right password once it has been seen, since a stored hash may be slow on purpose.
    verified: OnceLock<[u8; 32]>,
}

impl Account {
    pub fn new(name: String, position: Position, password: Password, roles: Vec<String>) -> Self {
        Self { name, position, password, roles, verified: OnceLock::new() }
    }
}

impl Users {
    pub fn open(file: PathBuf, digest: Option<Digest>) -> Result<Self, Error> {
        let bytes = read_file(&file)?;
        let accounts = parse(&bytes, digest).map_err(|problem| Error::from(problem).in_file(&file))?;
        if !accounts.values().any(|account| account.roles.iter().any(|role| role.starts_with("fedora"))) {
            tracing::warn!("{} has no user with the role fedoraUser or fedoraAdmin", file.display());
        }
        Ok(Self { file, digest, state: Mutex::new(State { bytes, accounts, looked: Instant::now() }) })
    }

    /// The user's container roles, if the password is right.
    pub async fn roles_of(&self, Login { user, password }: &Login) -> Option<Vec<String>> {
        let account = self.account(user)?;
        let digest: [u8; 32] = Sha256::digest(password).into();
        if !account.verified.get().is_some_and(|verified| verified.ct_eq(&digest).into()) {
            let (checked, password) = (account.clone(), password.clone());
            tokio::task::spawn_blocking(move || checked.password.matches(&password)).await.ok()?.then_some(())?;
            account.verified.get_or_init(|| digest);
        }
        Some(account.roles.clone())
    }

    fn account(&self, name: &str) -> Option<Arc<Account>> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if state.looked.elapsed() >= FRESH {
            self.reload(&mut state);
        }
        state.accounts.get(name).cloned()
    }

    /// A file that is broken may have been meant to shut someone out, so nobody can log in until it is mended.
    fn reload(&self, state: &mut State) {
        state.looked = Instant::now();
        let read = fs::read(&self.file);
        let bytes = read.as_deref().unwrap_or_default();
        if bytes == state.bytes {
            return;
        }
        state.bytes = bytes.to_vec();
        let unread = |cause: io::Error| Diagnostic::error(Position::default(), "unreadable", cause.to_string());
        state.accounts = match read.map_err(unread).and_then(|bytes| parse(&bytes, self.digest)) {
            Ok(accounts) => {
                tracing::info!("users reloaded: there are {}", accounts.len());
                accounts
            }
            Err(problem) => {
                tracing::error!("{}; until it is mended nobody can log in", Error::from(problem).in_file(&self.file));
                HashMap::new()
            }
        };
    }
}

/// The form is told by the content, whatever the file is called.
pub fn parse(bytes: &[u8], digest: Option<Digest>) -> Result<HashMap<String, Arc<Account>>, Diagnostic> {
    let text = decode::unicode(bytes).map_or_else(|_| super::utf8_or_latin1(bytes), Into::into);
    let listed = if text.trim_start().starts_with('<') { tomcat::read(bytes, digest)? } else { jetty::read(&text)? };
    let mut accounts = HashMap::new();
    for account in listed {
        let (name, position) = (account.name.clone(), account.position);
        if accounts.insert(name.clone(), Arc::new(account)).is_some() {
            return Err(Diagnostic::error(position, "users", format!("the user {} is listed twice", quoted(&name))));
        }
    }
    Ok(accounts)
}

pub fn list(text: &str) -> Vec<String> {
    text.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

impl fmt::Debug for Users {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Users").field("file", &self.file).finish_non_exhaustive()
    }
}
