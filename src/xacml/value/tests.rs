use std::hash::{BuildHasher, RandomState};

use super::*;
use crate::xacml::DataType::*;

fn value(data_type: DataType, text: &str) -> Value {
    Value::parse(data_type, text).unwrap()
}

#[test]
fn spellings_of_one_value_are_equal_and_hash_alike() {
    let hasher = RandomState::new();
    for (data_type, one, other) in [
        (String, "Jos\u{e9}", "Jose\u{301}"),
        (Boolean, "1", " true\n"),
        (Integer, "+007", "7"),
        (Double, "-0", "0.0E0"),
        (Double, "NaN", "NaN"),
        (Time, "24:00:00", "00:00:00Z"),
        (Time, "09:00:00+01:00", "08:00:00.000Z"),
        (Date, "2030-01-01", "2030-01-01Z"),
        (DateTime, "2029-12-31T24:00:00Z", "2030-01-01T01:00:00+01:00"),
        (DayTimeDuration, "-PT36H0.5S", "-P1DT12H0.50S"),
        (YearMonthDuration, "P14M", "P1Y2M"),
        (HexBinary, "0aFf", "0AFF"),
        (Base64Binary, "c3Vy\n ZS4=", "c3VyZS4="),
        (Rfc822Name, "Ann@EXAMPLE.org", "Ann@example.org"),
        (X500Name, "CN=Ann  Lee + UID=7; O=\"A, B\"", r"uid=7+OID.2.5.4.3=ann lee,o=a\2C b"),
        (X500Name, "cn=#0c03416e6e", "cn=Ann"),
        (IpAddress, "[2001:db8:0::1]", "2001:db8::1"),
        (DnsName, "Example.ORG.:80", "example.org:80-80"),
    ] {
        let (one, other) = (value(data_type, one), value(data_type, other));
        assert_eq!(one, other);
        assert_eq!(hasher.hash_one(&one), hasher.hash_one(&other), "{one}");
        assert_eq!(value(data_type, &one.to_string()), one, "{one} does not survive being written");
    }
}

#[test]
fn different_values_are_unequal() {
    for (data_type, one, other) in [
        (String, "a", "a "),
        (AnyUri, "http://A/", "http://a/"),
        (Time, "08:00:00+09:00", "17:00:00-06:00"),
        (Date, "2030-01-01+01:00", "2030-01-01Z"),
        (Rfc822Name, "ann@example.org", "Ann@example.org"),
        (X500Name, "cn=a,o=b", "o=b,cn=a"),
        (X500Name, r"cn=a\,o=b", "cn=a,o=b"),
    ] {
        assert_ne!(value(data_type, one), value(data_type, other));
    }
}

#[test]
fn text_that_a_type_cannot_hold_is_refused() {
    for (data_type, texts) in [
        (Boolean, &["True", ""][..]),
        (Integer, &["1.0", "9223372036854775808", "1_000"]),
        (Double, &["inf", "nan", "1,5", "e", ""]),
        (Time, &["9:30:00", "09:30", "22:12:10-24:53", "24:00:01"]),
        (Date, &["2030-02-30", "0000-01-01", "31/01/2030", "2030-01-01T00:00:00"]),
        (DateTime, &["2030-01-01", "2030-01-01 09:00:00", "99999999999999-01-01T00:00:00"]),
        (DayTimeDuration, &["P1DT", "P", "P1M", "P0Y1D"]),
        (YearMonthDuration, &["P1D", "P", "P1YT0S"]),
        (HexBinary, &["ABC", "GG"]),
        (Base64Binary, &["c3VyZS4", "!"]),
        (Rfc822Name, &["example.org", "a b@example.org", "a@b_c.org", "@example.org"]),
        (X500Name, &["Ann", "cn=a,", "cn=\"a", "c n=a", "cn=a\\"]),
        (IpAddress, &["256.0.0.1", "10.0.0.0/8", "10.0.0.1:99999", "[::1", "10.0.0.1:9-1"]),
        (DnsName, &["", "a..b", "a.*.b", "a:"]),
    ] {
        for text in texts {
            let error = Value::parse(data_type, text).expect_err(text).to_string();
            assert!(error.contains(text) && error.contains(data_type.name()), "{error}");
        }
    }
}

#[test]
fn canonical_forms_are_those_of_xml_schema() {
    for (data_type, text, canonical) in [
        (Double, "100", "1.0E2"),
        (Double, "0.00125", "1.25E-3"),
        (Double, "0", "0.0E0"),
        (Double, "-INF", "-INF"),
        (Time, "00:30:00.50+01:00", "23:30:00.5Z"),
        (DateTime, "2030-01-01T00:30:00+01:00", "2029-12-31T23:30:00Z"),
        (DateTime, "2030-01-01T00:30:00", "2030-01-01T00:30:00"),
        (Date, "2030-01-01-05:00", "2030-01-01-05:00"),
        (DayTimeDuration, "PT36H", "P1DT12H"),
        (YearMonthDuration, "P0Y", "P0M"),
        (X500Name, "CN=Ann, O=B", "CN=Ann, O=B"),
    ] {
        assert_eq!(value(data_type, text).canonical(), canonical);
    }
}

/// Digests keep nearly all unequal texts from getting this far, so no other test would show a fault here.
#[test]
fn texts_that_differ_in_any_byte_are_not_the_same() {
    for length in 0..40 {
        let text = vec![b'a'; length];
        assert!(super::is_same(&text, &text.clone()));
        assert!(!super::is_same(&text, &vec![b'a'; length + 1]));
        for place in 0..length {
            let mut other = text.clone();
            other.get_mut(place).into_iter().for_each(|byte| *byte = b'b');
            assert!(!super::is_same(&text, &other), "at {place} of {length}");
        }
    }
}
