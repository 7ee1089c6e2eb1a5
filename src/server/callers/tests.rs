use axum::http::{HeaderMap, HeaderName};

use super::password::{Digest, Password};
use super::{Proxies, users};

fn takes_only(password: &Password, right: &str) -> bool {
    password.matches(right) && !password.matches("wrong") && !password.matches("")
}

/// Written by Jetty 9.4's `Password` tool.
#[test]
fn jettys_forms_take_their_password_and_not_themselves() {
    for (stored, right) in [
        ("OBF:1yta1t331v8w1v9q1t331ytc", "secret"),
        ("OBF:1ytaU12lhU0xgy1sanU0mndU0k3n1ytc", "sécret"),
        ("MD5:5ebe2294ecd0e0f08eab7690d2a6ee69", "secret"),
        ("MD5:fb7a048b59cbddd96f41396fe5f2ea67", "sécret"),
        ("CRYPT:adF1BEU7zm2Iw", "secret"),
    ] {
        let password = Password::of_jetty(stored).unwrap();
        assert!(takes_only(&password, right) && !password.matches(stored), "{stored}");
    }
    for malformed in ["OBF:1yt", "OBF:", "OBF:0000", "MD5:5ebe", "CRYPT:x", "MD:SHA-256:00"] {
        assert!(Password::of_jetty(malformed).is_err(), "{malformed}");
    }
}

/// Written by Tomcat 9's `digest` tool and by `slappasswd`.
#[test]
fn tomcats_forms_take_their_password_and_not_themselves() {
    for (stored, digest) in [
        ("5ebe2294ecd0e0f08eab7690d2a6ee69", Digest::Md5),
        ("2BB80D537B1DA3E38BD30361AA855686BDE0EACD7162FEF6A25FE97BF527A25B", Digest::Sha256),
        ("247f4d04$3$adc6ecb1b9a81f003b9119618b2e82f89bb0d34c", Digest::Sha1),
        ("bbd282e5$50$3a0d68c39ba04cb7781c6a1be58dba5af8a85102", Digest::Pbkdf2Sha512),
        ("c0b23db4$50$80525d26c35a850663d58ffe26dc212ef4f77397", Digest::Pbkdf2Sha1),
        ("{MD5}Xr4ilOzQ4PCOq3aQ0qbuaQ==", Digest::Md5),
        ("{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=", Digest::Sha1),
        ("{SSHA}2JkHdscO+8TfhEZPJUUYskxQIVEOb/jL", Digest::Sha1),
    ] {
        for setting in [None, Some(digest)] {
            let password = Password::of_tomcat(stored, setting).unwrap();
            assert!(takes_only(&password, "secret") && !password.matches(stored), "{stored}");
        }
        assert!(takes_only(&Password::of_tomcat(stored, Some(Digest::Plain)).unwrap(), stored));
    }
    assert!(Password::of_tomcat("secret", Some(Digest::Sha256)).is_err());
    assert!(!Password::of_tomcat("", None).unwrap().matches(""));
}

fn names(file: &[u8]) -> Result<Vec<String>, String> {
    let mut names: Vec<_> = users::parse(file, None).map_err(|problem| problem.to_string())?.into_keys().collect();
    names.sort();
    Ok(names)
}

#[test]
fn properties_are_read_as_java_reads_them() {
    let file = b"# a\n ! b\r\nann = x\rbo\\ b:y, \\\n   fedoraUser\nJos\\u00e9 z\n\nZo\xeb\t: w\n";
    assert_eq!(names(file).unwrap(), ["José", "Zoë", "ann", "bo b"]);
}

#[test]
fn a_broken_file_is_refused_by_its_line_without_the_password() {
    for (file, expected) in [
        ("ann: hunter2\nbob:\n", "a user needs a name and a password"),
        ("ann: x\nann: hunter2\n", "`ann` is listed twice"),
        ("ann: x\nbob: hunter2\\u12\n", "escape is malformed"),
        ("<tomcat-users>\n<user password='hunter2'/></tomcat-users>", "has no `username`"),
        ("<tomcat-users>\n<user name='a' password='x&hunter2;'/></tomcat-users>", "not well formed"),
    ] {
        let problem = users::parse(file.as_bytes(), None).err().unwrap();
        assert_eq!(problem.position.line, 2, "{file}");
        assert!(problem.message.contains(expected) && !problem.to_string().contains("hunter2"), "{problem}");
    }
}

#[test]
fn only_a_trusted_proxy_is_believed_and_only_for_the_hop_that_it_saw() {
    let proxies = Proxies {
        trusted: vec!["10.0.0.0/8".parse().unwrap()],
        user_header: Some(HeaderName::from_static("eppn")),
        groups_header: Some(HeaderName::from_static("groups")),
        groups_separator: ';',
    };
    let headers = |forwarded: &str| -> HeaderMap {
        let all = [("eppn", "ann"), ("groups", r"cn=a,o=b; c\;d;;"), ("x-forwarded-for", forwarded)];
        all.into_iter().map(|(name, value)| (HeaderName::from_static(name), value.parse().unwrap())).collect()
    };
    let told =
        proxies.read(&headers("junk, 192.0.2.7, 203.0.113.9:4711, 10.1.1.1"), "::ffff:10.0.0.1".parse().unwrap());
    let told = told.unwrap();
    assert_eq!((told.user.as_deref(), told.address.to_string()), (Some("ann"), "203.0.113.9".into()));
    assert_eq!(told.groups, ["cn=a,o=b", "c;d"]);

    let told = proxies.read(&headers("10.0.0.2"), "192.0.2.1".parse().unwrap()).unwrap();
    assert_eq!((told.user, told.groups.len(), told.address.to_string()), (None, 0, "192.0.2.1".into()));
    assert!(proxies.read(&headers("unknown"), "10.0.0.1".parse().unwrap()).is_err());
}
