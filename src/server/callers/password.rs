//! The forms in which Jetty and Tomcat keep a password.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use md5::Md5;
use pbkdf2::pbkdf2_hmac;
use sha1::Sha1;
use sha2::{Sha256, Sha384, Sha512};
use subtle::ConstantTimeEq;

/// What Tomcat's `CredentialHandler` is set to. Its hex and salted forms do not say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Digest {
    Plain,
    Md5,
    #[value(name = "sha-1")]
    Sha1,
    #[value(name = "sha-256")]
    Sha256,
    #[value(name = "sha-384")]
    Sha384,
    #[value(name = "sha-512")]
    Sha512,
    #[value(name = "pbkdf2-sha-1")]
    Pbkdf2Sha1,
    #[value(name = "pbkdf2-sha-256")]
    Pbkdf2Sha256,
    #[value(name = "pbkdf2-sha-512")]
    Pbkdf2Sha512,
}

pub enum Password {
    /// Tomcat lets a user have none, to log in by a certificate.
    None,
    Plain(String),
    /// Jetty's, of the password in ISO 8859-1.
    Latin1Md5(Vec<u8>),
    UnixCrypt(String),
    /// LDAP's `{SSHA}`, which has the salt after the password.
    SaltedSha1 {
        hash: Vec<u8>,
        salt: Vec<u8>,
    },
    /// By any of `digests`.
    Hashed {
        digests: Vec<Digest>,
        salt: Vec<u8>,
        iterations: u32,
        hash: Vec<u8>,
    },
}

impl Password {
    pub fn of_jetty(text: &str) -> Result<Self, &'static str> {
        let password = match text.split_once(':') {
            Some(("OBF", rest)) => deobfuscate(rest).map(Self::Plain),
            Some(("MD5", rest)) => hex::decode(rest).ok().filter(|hash| hash.len() == 16).map(Self::Latin1Md5),
            Some(("CRYPT", rest)) => (rest.len() == 13 && rest.is_ascii()).then(|| Self::UnixCrypt(rest.into())),
            // Taken as plain text, a hash that Trilby does not know would itself be the password.
            Some(("MD", _)) => None,
            _ => Some(Self::Plain(text.into())),
        };
        password.ok_or("the password is not a sound OBF:, MD5: or CRYPT: form")
    }

    /// With no `digest`, what looks like a hash is one, of any algorithm that gives its length.
    pub fn of_tomcat(text: &str, digest: Option<Digest>) -> Result<Self, &'static str> {
        let unsalted = |digest, hash| Self::Hashed { digests: vec![digest], salt: Vec::new(), iterations: 1, hash };
        let tagged = text.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let password = match (digest, tagged.map(|(tag, rest)| (tag, STANDARD.decode(rest).ok()))) {
            _ if text.is_empty() => Some(Self::None),
            (Some(Digest::Plain), _) => Some(Self::Plain(text.into())),
            (_, Some(("MD5", hash))) => hash.map(|hash| unsalted(Digest::Md5, hash)),
            (_, Some(("SHA", hash))) => hash.map(|hash| unsalted(Digest::Sha1, hash)),
            (_, Some(("SSHA", both))) => both.and_then(|both| {
                both.split_at_checked(20).map(|(hash, salt)| Self::SaltedSha1 { hash: hash.into(), salt: salt.into() })
            }),
            (Some(_), _) => Self::in_hex(text, digest),
            (None, _) => Self::in_hex(text, None).or_else(|| Some(Self::Plain(text.into()))),
        };
        password.ok_or("the password is not a hash in one of Tomcat's forms; see --users-digest")
    }

    /// `hash` or `salt$iterations$hash`.
    fn in_hex(text: &str, digest: Option<Digest>) -> Option<Self> {
        use Digest::*;
        let (salt, iterations, hash) = match *text.split('$').collect::<Vec<_>>() {
            [hash] => (None, 1, hex::decode(hash).ok()?),
            [salt, count, hash] => (Some(hex::decode(salt).ok()?), count.parse().ok()?, hex::decode(hash).ok()?),
            _ => return None,
        };
        let stretched = [Pbkdf2Sha1, Pbkdf2Sha256, Pbkdf2Sha512].into_iter().filter(|_| salt.is_some());
        let plain = [(Md5, 16), (Sha1, 20), (Sha256, 32), (Sha384, 48), (Sha512, 64)];
        let fitting = plain.into_iter().filter(|(_, length)| *length == hash.len()).map(|(own, _)| own);
        let digests: Vec<_> = fitting.chain(stretched).filter(|own| digest.is_none_or(|set| set == *own)).collect();
        let is_sound = !digests.is_empty() && iterations > 0 && hash.len() >= 8;
        is_sound.then(|| Self::Hashed { digests, salt: salt.unwrap_or_default(), iterations, hash })
    }

    pub fn matches(&self, given: &str) -> bool {
        let same = |one: &[u8], other: &[u8]| bool::from(one.ct_eq(other));
        match self {
            Self::None => false,
            Self::Plain(password) => same(password.as_bytes(), given.as_bytes()),
            Self::Latin1Md5(hash) => {
                let latin1: Option<Vec<_>> = given.chars().map(|character| u8::try_from(character).ok()).collect();
                latin1.into_iter().chain([given.into()]).any(|bytes| same(hash, &repeated::<Md5>(&[], &bytes, 1)))
            }
            Self::UnixCrypt(hash) => pwhash::unix_crypt::verify(given, hash),
            Self::SaltedSha1 { hash, salt } => same(hash, &repeated::<Sha1>(given.as_bytes(), salt, 1)),
            Self::Hashed { digests, salt, iterations, hash } => {
                digests.iter().any(|digest| same(hash, &digest.hash(salt, given.as_bytes(), *iterations, hash.len())))
            }
        }
    }
}

impl Digest {
    fn hash(self, salt: &[u8], password: &[u8], iterations: u32, length: usize) -> Vec<u8> {
        let stretched = |derive: fn(&[u8], &[u8], u32, &mut [u8])| {
            let mut key = vec![0; length];
            derive(password, salt, iterations, &mut key);
            key
        };
        match self {
            Self::Plain => password.into(),
            Self::Md5 => repeated::<Md5>(salt, password, iterations),
            Self::Sha1 => repeated::<Sha1>(salt, password, iterations),
            Self::Sha256 => repeated::<Sha256>(salt, password, iterations),
            Self::Sha384 => repeated::<Sha384>(salt, password, iterations),
            Self::Sha512 => repeated::<Sha512>(salt, password, iterations),
            Self::Pbkdf2Sha1 => stretched(pbkdf2_hmac::<Sha1>),
            Self::Pbkdf2Sha256 => stretched(pbkdf2_hmac::<Sha256>),
            Self::Pbkdf2Sha512 => stretched(pbkdf2_hmac::<Sha512>),
        }
    }
}

fn repeated<D: sha2::Digest>(first: &[u8], second: &[u8], iterations: u32) -> Vec<u8> {
    let once = D::new().chain_update(first).chain_update(second).finalize();
    (1..iterations).fold(once, |hash, _| D::digest(hash)).to_vec()
}

/// Each byte is four digits in base 36, mixed with its mirror image in the password, or `U` and four unmixed.
fn deobfuscate(mut text: &str) -> Option<String> {
    let mut bytes = Vec::new();
    while !text.is_empty() {
        let unmixed = text.strip_prefix('U');
        let digits;
        (digits, text) = unmixed.unwrap_or(text).split_at_checked(4)?;
        let number = u32::from_str_radix(digits, 36).ok()?;
        let byte = if unmixed.is_some() { number >> 8 } else { (number / 256 + number % 256).checked_sub(254)? / 2 };
        bytes.push(u8::try_from(byte).ok()?);
    }
    String::from_utf8(bytes).ok().filter(|password| !password.is_empty())
}
