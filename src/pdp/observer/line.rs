//! Writes an [`Entry`] as JSON. serde_json goes through names and texts a byte at a time, which cost more than deciding.

use std::cell::RefCell;

use serde::Serialize;

use super::Entry;
use crate::hex_number::Hex;
use crate::xacml::explanation::{Source, SourceKind};

/// A thread keeps its buffer for the next line unless it has grown beyond this.
const KEPT_BYTES: usize = 16 << 10;

/// All that comes before a member's value, and how that opens, in one piece.
macro_rules! name {
    ($name:ident $(, $opening:literal)?) => {
        concat!(",\"", stringify!($name), "\":" $(, $opening)?)
    };
}

impl Entry<'_> {
    /// Lends it as one line, with its line feed.
    pub fn with_line<T>(&self, take: impl FnOnce(&[u8]) -> T) -> T {
        thread_local!(static LINE: RefCell<Vec<u8>> = RefCell::default());
        LINE.with_borrow_mut(|line| {
            self.write(&mut Json(line));
            let taken = take(line);
            line.clear();
            line.shrink_to(KEPT_BYTES);
            taken
        })
    }

    fn write(&self, json: &mut Json<'_>) {
        let Self {
            time,
            id,
            number,
            trace_id,
            call,
            user,
            groups,
            container_roles,
            client_ip,
            actions,
            path,
            attributes,
            fulfilled_obligations,
            input_context_only,
            partial,
            explained,
            overall,
            allowed,
            decision,
            error,
            blocking_path,
            policy_id,
            decided_by,
            revision,
        } = self;
        // The time, the call and the decision are Trilby's own words.
        json.raw(r#"{"time":""#).raw(time).raw("\"");
        match id {
            Some(id) => json.text(name!(id, '"'), id),
            None => json.hex(name!(id, '"'), *number),
        }
        json.text(name!(trace_id, '"'), trace_id.as_deref().unwrap_or_default());
        json.word(name!(call, '"'), call);
        json.text(name!(user, '"'), user);
        json.list(name!(groups, "[\""), groups);
        json.list(name!(container_roles, "[\""), container_roles);
        json.text(name!(client_ip, '"'), client_ip.as_deref().unwrap_or_default());
        json.list(name!(actions, "[\""), actions);
        json.text(name!(path, '"'), path);
        if !attributes.is_empty() {
            json.raw(name!(attributes)).any(attributes);
        }
        json.list(name!(fulfilled_obligations, "[\""), fulfilled_obligations);
        json.flag(name!(input_context_only), *input_context_only);
        json.flag(name!(partial), *partial);
        json.flag(name!(explained), *explained);
        json.flag(name!(overall), *overall);
        if let Some(allowed) = allowed {
            json.raw(name!(allowed)).raw(if *allowed { "true" } else { "false" });
        }
        json.word(name!(decision, '"'), decision);
        json.text(name!(error, '"'), error.as_deref().unwrap_or_default());
        json.text(name!(blocking_path, '"'), blocking_path.as_deref().unwrap_or_default());
        json.text(name!(policy_id, '"'), policy_id.as_deref().unwrap_or_default());
        if let Some(Source { kind, id, file, line }) = decided_by.as_deref() {
            json.raw(name!(decided_by, r#"{"kind":"#));
            // Nearly always it is a rule, which is not worth a call to serde.
            if *kind == SourceKind::Rule {
                json.raw(r#""rule""#)
            } else {
                json.any(kind)
            };
            json.raw(name!(id, '"')).escaped(id).raw("\"");
            json.text(name!(file, '"'), file.as_deref().unwrap_or_default());
            json.raw(name!(line)).any(line);
            json.raw("}");
        }
        json.hex(name!(revision, '"'), *revision);
        json.raw("}\n");
    }
}

/// A member that would be empty or false is left out. Its `opening` includes the quote or bracket that its value
/// begins with. Inlining makes the copying of that a few moves.
struct Json<'l>(&'l mut Vec<u8>);

impl Json<'_> {
    #[inline(always)]
    fn raw(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    #[inline(always)]
    fn flag(&mut self, opening: &'static str, is_set: bool) {
        if is_set {
            self.raw(opening).raw("true");
        }
    }

    #[inline(always)]
    fn text(&mut self, opening: &'static str, text: &str) {
        if !text.is_empty() {
            self.raw(opening).escaped(text).raw("\"");
        }
    }

    #[inline(always)]
    fn word(&mut self, opening: &'static str, word: &str) {
        if !word.is_empty() {
            self.raw(opening).raw(word).raw("\"");
        }
    }

    #[inline(always)]
    fn hex(&mut self, opening: &'static str, number: Option<Hex>) {
        if let Some(number) = number {
            self.raw(opening).0.extend_from_slice(&number.digits());
            self.raw("\"");
        }
    }

    #[inline(always)]
    fn list(&mut self, opening: &'static str, texts: &[String]) {
        if let [first, rest @ ..] = texts {
            self.raw(opening).escaped(first);
            rest.iter().fold(self, |json, text| json.raw(r#"",""#).escaped(text)).raw(r#""]"#);
        }
    }

    /// What stands between the quotes.
    #[inline(never)]
    fn escaped(&mut self, text: &str) -> &mut Self {
        if is_plain(text.as_bytes()) { self.raw(text) } else { self.with_escapes(text) }
    }

    #[cold]
    fn with_escapes(&mut self, text: &str) -> &mut Self {
        let opening_quote = self.0.len();
        self.any(text);
        self.0.pop();
        self.0.remove(opening_quote);
        self
    }

    fn any(&mut self, value: &(impl Serialize + ?Sized)) -> &mut Self {
        // Its keys are strings and it is written to memory, so this cannot fail.
        serde_json::to_writer(&mut *self.0, value).ok();
        self
    }
}

/// Whether nothing must be escaped (RFC 8259 §7). Many bytes are checked at once, in pieces that may overlap.
#[inline]
fn is_plain(text: &[u8]) -> bool {
    fn all<const N: usize>(bytes: &[u8; N]) -> bool {
        // Flipping one bit puts the quote next to the control characters.
        bytes.iter().fold(true, |all, byte| all & (byte ^ 2 > b' ') & (*byte != b'\\'))
    }
    fn in_pieces<const N: usize>(text: &[u8]) -> Option<bool> {
        text.last_chunk::<N>().map(|last| all(last) && text.as_chunks::<N>().0.iter().all(all))
    }
    in_pieces::<16>(text)
        .or_else(|| in_pieces::<8>(text))
        .or_else(|| in_pieces::<4>(text))
        .or_else(|| in_pieces::<1>(text))
        .unwrap_or(true)
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::{Entry, Hex};

    fn rewritten(line: &Value) -> Value {
        let entry: Entry<'_> = serde_json::from_value(line.clone()).unwrap();
        entry.with_line(|written| serde_json::from_slice(written).unwrap())
    }

    #[test]
    fn every_field_but_the_revision_is_read_back() {
        let line = json!({
            "time": "t", "id": "i", "trace_id": "r", "call": "c", "user": "u", "groups": ["g", "", "h"],
            "container_roles": ["o"], "client_ip": "::1", "actions": ["a"], "path": "/p",
            "attributes": [{"category": "k", "id": "n", "values": ["v"], "data_type": "d"}],
            "fulfilled_obligations": ["f"], "input_context_only": true, "partial": true, "explained": true,
            "overall": true, "allowed": false, "decision": "Deny", "error": "e", "blocking_path": "/b",
            "policy_id": "y", "decided_by": {"kind": "policy_set", "id": "s", "file": "x", "line": 7},
        });
        assert_eq!(rewritten(&line), line);
    }

    #[test]
    fn numbers_are_written_in_hex() {
        let entry = Entry { number: Some(Hex(0xab)), revision: Some(Hex(u64::MAX)), ..Entry::default() };
        let line: Value = entry.with_line(|written| serde_json::from_slice(written).unwrap());
        assert_eq!(line, json!({"time": "", "id": "00000000000000ab", "revision": "ffffffffffffffff"}));
    }

    #[test]
    fn any_character_at_any_place_stays_text() {
        for character in (0..=0x80).map(char::from).chain(['\u{2028}']) {
            for (before, after) in (0..35).flat_map(|before| [0, 1, 4, 16].map(|after| (before, after))) {
                let line =
                    json!({"time": "t", "user": format!("{}{character}{}", "x".repeat(before), "x".repeat(after))});
                assert_eq!(rewritten(&line), line);
            }
        }
    }
}
