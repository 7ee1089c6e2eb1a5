//! How the directory is reached: its address, TLS and the login.

use std::sync::Arc;

use ldap3::{Ldap, LdapConnAsync, LdapConnSettings};
use rustls::ClientConfig;
use url::Url;

use super::Settings;
use crate::Error;
use crate::finders::setup::File;
use crate::http::{Login, cause_of, crypto_provider};

pub struct Server {
    pub url: Url,
    connection: LdapConnSettings,
    login: Option<Login>,
}

impl Server {
    pub fn new(settings: &Settings, file: &File) -> Result<Self, Error> {
        let url = file.url(&settings.url, ["ldap", "ldaps"])?;
        let is_ldaps = url.scheme() == "ldaps";
        if is_ldaps && settings.start_tls {
            return Err(file.problem(&settings.url, "`start-tls` needs an ldap:// URL; ldaps:// has TLS already"));
        }
        let provider = crypto_provider();
        let mut connection = LdapConnSettings::new().set_starttls(settings.start_tls);
        if let Some(ca_file) = &settings.ca_file {
            if !is_ldaps && !settings.start_tls {
                return Err(file.problem(ca_file, "`ca-file` needs an ldaps:// URL or `start-tls = true`"));
            }
            let tls = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
            let tls = tls.map_err(|cause| file.problem(ca_file, cause.to_string()))?;
            let tls = tls.with_root_certificates(file.authorities(ca_file)?);
            connection = connection.set_config(Arc::new(tls.with_no_client_auth()));
        }
        let password = file.secret("password", settings.password_file.as_ref(), settings.password_env.as_ref())?;
        let login = match (&settings.bind_dn, password) {
            (Some(dn), Some(password)) => Some(Login { user: dn.get_ref().clone(), password }),
            (Some(dn), None) => return Err(file.problem(dn, "`bind-dn` needs `password-file` or `password-env`")),
            (None, Some(_)) => return Err(file.problem(&settings.url, "the password needs a `bind-dn`")),
            (None, None) => None,
        };
        Ok(Self { url, connection, login })
    }

    /// Does `work` on a connection of its own, which closes when this future ends or is dropped.
    /// So no dead connection is left for a later look-up to wait on.
    pub async fn session<T, Work>(&self, work: impl FnOnce(Ldap) -> Work) -> Result<T, String>
    where
        Work: Future<Output = Result<T, String>>,
    {
        let (connection, mut ldap) = LdapConnAsync::from_url_with_settings(self.connection.clone(), &self.url)
            .await
            .map_err(|error| format!("cannot connect: {}", cause_of(&error)))?;
        let session = async move {
            if let Some(Login { user, password }) = &self.login {
                let bound = ldap.simple_bind(user, password).await.and_then(ldap3::LdapResult::success);
                bound.map_err(|error| format!("cannot log in: {}", cause_of(&error)))?;
            }
            work(ldap).await
        };
        // A failure of the connection also fails the operation that waits on it.
        let (done, _) = tokio::join!(session, connection.drive());
        done
    }
}
