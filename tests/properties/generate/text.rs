//! Awkward text, and valid spellings of every data type (§A.2).

use fastrand::Rng;
use trilby::DataType;

use super::pick;

/// All but `xpathExpression`, which is more than text.
pub const DATA_TYPES: [DataType; 16] = {
    use DataType::*;
    [
        String,
        Boolean,
        Integer,
        Double,
        Time,
        Date,
        DateTime,
        DayTimeDuration,
        YearMonthDuration,
        AnyUri,
        HexBinary,
        Base64Binary,
        Rfc822Name,
        X500Name,
        IpAddress,
        DnsName,
    ]
};

/// Text that XML can hold, made of what writers and readers tend to get wrong.
pub fn awkward(rng: &mut Rng) -> String {
    const MARKUP: [&str; 12] = ["<", ">", "&", "\"", "'", "]]>", "&amp;", "&#10;", "<!--", "\\", "\\u0041", "%41"];
    const SPACE: [&str; 9] = [" ", "  ", "\t", "\n", "\r", "\r\n", "\u{85}", "\u{a0}", "\u{2028}"];
    const LETTERS: [&str; 9] = ["a", "42", "true", "é", "e\u{301}", "図書館", "\u{1f4da}", "\u{feff}", "\u{7f}"];
    let piece = |rng: &mut Rng| {
        let pieces = pick(rng, &[&MARKUP[..], &SPACE, &LETTERS]);
        pick(rng, pieces)
    };
    (0..rng.usize(..6)).map(|_| piece(rng)).collect()
}

pub fn spelling(rng: &mut Rng, data_type: DataType) -> String {
    match data_type {
        DataType::String => awkward(rng),
        DataType::Boolean => pick(rng, &["true", "false", "1", "0"]).into(),
        DataType::Integer if rng.bool() => format!("{:+04}", rng.i8(..)),
        DataType::Integer => rng.i64(..).to_string(),
        DataType::Double => double(rng),
        DataType::Time => time(rng) + zone(rng),
        DataType::Date => date(rng) + zone(rng),
        DataType::DateTime => format!("{}T{}{}", date(rng), time(rng), zone(rng)),
        DataType::DayTimeDuration => day_time_duration(rng),
        DataType::YearMonthDuration if rng.bool() => format!("{}P{}M", sign(rng), rng.u8(..)),
        DataType::YearMonthDuration => format!("{}P{}Y{}M", sign(rng), rng.u16(..), rng.u8(..30)),
        DataType::AnyUri => uri(rng),
        DataType::HexBinary => (0..2 * rng.usize(..6)).map(|_| pick(rng, &['0', '7', 'a', 'A', 'f', 'C'])).collect(),
        DataType::Base64Binary => {
            let groups: String = (0..rng.usize(..4)).map(|_| pick(rng, &["QUJD", "+/+/", "AAAA", "x9Y z"])).collect();
            groups + pick(rng, &["", "QQ==", "QUI="])
        }
        DataType::Rfc822Name => format!("{}{}@{}", word(rng), pick(rng, &["", ".jr", "+tag", "'s&co"]), host(rng)),
        DataType::X500Name => x500_name(rng),
        DataType::IpAddress => ip_address(rng) + ports(rng),
        DataType::DnsName => format!("{}{}{}", pick(rng, &["", "*."]), host(rng), ports(rng)),
        _ => panic!("{data_type} has no spelling"),
    }
}

pub fn uri(rng: &mut Rng) -> String {
    let start = pick(rng, &["urn:test:", "https://Example.org/a/../", "info:fedora/"]);
    format!("{start}{}{}", word(rng), pick(rng, &["", "?a=1&b='2'", "#part", "%2F%c3%a9", "/é"]))
}

fn double(rng: &mut Rng) -> String {
    match f64::from_bits(rng.u64(..)) {
        number if number.is_finite() && rng.bool() => format!("{number:E}"),
        _ if rng.bool() => format!("{}.{}", rng.i16(..), rng.u32(..)),
        _ => pick(rng, &["INF", "-INF", "NaN", "-0", "0", "1e21", ".5", "5.", "4.9E-324", "1.7976931348623157e308"])
            .into(),
    }
}

fn date(rng: &mut Rng) -> String {
    if rng.u8(..5) == 0 {
        return pick(rng, &["2000-02-29", "1969-12-31", "0001-01-02", "9999-12-31", "12345-06-30", "-0044-03-15"])
            .into();
    }
    format!("{:04}-{:02}-{:02}", rng.u16(1_500..2_500), rng.u8(1..=12), rng.u8(1..=28))
}

fn time(rng: &mut Rng) -> String {
    if rng.u8(..5) == 0 {
        return pick(rng, &["00:00:00", "23:59:59.999", "24:00:00"]).into();
    }
    format!("{:02}:{:02}:{:02}{}", rng.u8(..24), rng.u8(..60), rng.u8(..60), fraction(rng))
}

fn day_time_duration(rng: &mut Rng) -> String {
    match rng.u8(..3) {
        0 => format!("{}P{}D", sign(rng), rng.u16(..)),
        1 => format!("{}PT{}{}S", sign(rng), rng.u8(..3), fraction(rng)),
        _ => format!("{}P{}DT{}H{}M{}{}S", sign(rng), rng.u8(..), rng.u8(..), rng.u8(..), rng.u8(..), fraction(rng)),
    }
}

fn fraction(rng: &mut Rng) -> &'static str {
    pick(rng, &["", "", ".0", ".5", ".050", ".000000001", ".123456789"])
}

fn zone(rng: &mut Rng) -> &'static str {
    pick(rng, &["", "", "Z", "+00:00", "-00:30", "+05:45", "-08:00", "+14:00", "-14:00"])
}

fn sign(rng: &mut Rng) -> &'static str {
    pick(rng, &["", "-"])
}

fn x500_name(rng: &mut Rng) -> String {
    let rest = pick(rng, &["", ",o=Library,c=GB", ", OU=Rare Books", "\\, Jr.,DC=org", "+uid=7,o=A \\+ B"]);
    format!("{}={}{rest}", pick(rng, &["cn", "CN", "2.5.4.3"]), word(rng))
}

/// From the ranges that are set aside for documentation.
fn ip_address(rng: &mut Rng) -> String {
    if rng.bool() {
        format!("192.0.2.{}{}", rng.u8(..), pick(rng, &["", "/255.255.255.0"]))
    } else {
        format!("[2001:db8::{:x}]{}", rng.u16(..), pick(rng, &["", "/[ffff:ffff::]"]))
    }
}

fn ports(rng: &mut Rng) -> &'static str {
    pick(rng, &["", "", ":80", ":1024-", ":-1023", ":8080-8089"])
}

fn host(rng: &mut Rng) -> String {
    format!("{}.{}", word(rng), pick(rng, &["example", "Example.ORG", "a-b.example.net"]))
}

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(1..8)).map(|_| rng.alphabetic()).collect()
}
