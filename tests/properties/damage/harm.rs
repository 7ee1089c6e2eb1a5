//! Ways to damage a document.

use std::ops::Range;

use fastrand::Rng;
use serde_json::{Value as Json, json};

use crate::generate::pick;

/// What has a meaning in one of the formats, or in none.
#[rustfmt::skip]
const SNIPPETS: [&[u8]; 32] = [
    b"<", b">", b"</", b"&", b"&#0;", b"&#xD800;", b"<![CDATA[", b"<!--", b"<!DOCTYPE a>", b"<?xml ", b" xmlns=\"\"",
    b"\"", b"\"\"\"", b"\\", b"\\u0000", b"{", b"[", b"(", b"-", b"99999999999999999999999", b":", b";", b"#",
    b"%", b"%2F", b"/../", b"/fcr:", b"\0", b"\xff", b"\xef\xbb\xbf", b"\xc3\xa9", b"\xef\xbf\xbf",
];

/// One to three injuries that pay no heed to the syntax.
pub fn bytes(rng: &mut Rng, document: &[u8]) -> Vec<u8> {
    let mut damaged = document.to_vec();
    for _ in 0..pick(rng, &[1, 1, 2, 3]) {
        let (here, there) = (stretch(rng, damaged.len()), stretch(rng, document.len()));
        match rng.u8(..6) {
            0 => damaged.truncate(here.start),
            1 => damaged[here].iter_mut().take(1).for_each(|byte| *byte ^= 1 << rng.u8(..8)),
            2 => drop(damaged.drain(here)),
            3 => drop(damaged.splice(here, document[there].iter().copied())),
            _ => drop(damaged.splice(here.start..here.start, pick(rng, &SNIPPETS).iter().copied())),
        }
    }
    damaged
}

fn stretch(rng: &mut Rng, length: usize) -> Range<usize> {
    let start = rng.usize(..=length);
    start..length.min(start + rng.usize(1..40))
}

/// Drops, doubles or swaps whole parts, so that the damage gets past the parser.
pub fn xml(rng: &mut Rng, document: &str) -> Vec<u8> {
    let tree = roxmltree::Document::parse(document).expect("it starts out sound");
    let elements = tree.descendants().filter(roxmltree::Node::is_element);
    let parts: Vec<Range<usize>> = match rng.u8(..3) {
        0 => elements.map(|element| element.range()).collect(),
        // With the space before it.
        1 => elements
            .flat_map(|element| element.attributes())
            .map(|one| one.range().start - 1..one.range().end)
            .collect(),
        _ => {
            let texts =
                tree.descendants().filter(|node| node.is_text() && !node.text().unwrap_or_default().trim().is_empty());
            let values = elements.flat_map(|element| element.attributes()).map(|attribute| attribute.range_value());
            texts.map(|text| text.range()).chain(values).collect()
        }
    };
    rearranged(rng, document, &parts)
}

/// As [`xml`], for a format whose parts end in `separator`.
pub fn separated(rng: &mut Rng, document: &str, separator: char) -> Vec<u8> {
    let mut end = 0;
    let parts = document.split_inclusive(separator).map(|part| {
        end += part.len();
        end - part.len()..end
    });
    rearranged(rng, document, &parts.collect::<Vec<_>>())
}

fn rearranged(rng: &mut Rng, document: &str, parts: &[Range<usize>]) -> Vec<u8> {
    let (Some(one), Some(other)) = (rng.choice(parts).cloned(), rng.choice(parts).cloned()) else { return Vec::new() };
    let mut damaged = document.to_owned();
    match rng.u8(..4) {
        0 => damaged.replace_range(one, ""),
        1 => damaged.insert_str(one.end, &document[one]),
        2 if one.end <= other.start => {
            damaged.replace_range(other.clone(), &document[one.clone()]);
            damaged.replace_range(one, &document[other]);
        }
        _ => damaged.replace_range(one, &document[other]),
    }
    damaged.into()
}

/// As [`xml`], for JSON, where a part may also change its type.
pub fn json(rng: &mut Rng, document: &str) -> Vec<u8> {
    let mut root: Json = serde_json::from_str(document).expect("it starts out sound");
    let all = pointers(&root);
    let other = root.pointer(&all[rng.usize(..all.len())]).cloned().unwrap_or_default();
    let part = root.pointer_mut(&all[rng.usize(..all.len())]).expect("it was just listed");
    match (rng.u8(..4), part) {
        (0, Json::Object(members)) => members.retain(|_, _| rng.bool()),
        (0, Json::Array(items)) => items.retain(|_| rng.bool()),
        (1, part) => *part = json!([part, part]),
        (2, part) => *part = other,
        (_, part) => *part = json!([null, true, -1, 1e300, u64::MAX, "", [], {}, [[]]])[rng.usize(..9)].take(),
    }
    root.to_string().into()
}

fn pointers(json: &Json) -> Vec<String> {
    let children: Vec<(String, &Json)> = match json {
        Json::Object(members) => members.iter().map(|(name, member)| (name.clone(), member)).collect(),
        Json::Array(items) => items.iter().enumerate().map(|(position, item)| (position.to_string(), item)).collect(),
        _ => Vec::new(),
    };
    let below = children
        .into_iter()
        .flat_map(|(step, child)| pointers(child).into_iter().map(move |rest| format!("/{step}{rest}")));
    below.chain([String::new()]).collect()
}
