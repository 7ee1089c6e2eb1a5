//! Bytes to text, however an editor saved them. Every file and request passes through here.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Diagnostic, Lines};
use crate::xacml::policy::Position;
use crate::xacml::quoted;

/// UTF-8 or UTF-16, with or without a byte order mark: for JSON, Turtle and TOML.
pub fn unicode(bytes: &[u8]) -> Result<Cow<'_, str>, Diagnostic> {
    let (encoding, rest) = marked(bytes)?.unwrap_or((UTF_8, bytes));
    decode(encoding, rest)
}

/// As [`unicode`], or the encoding that an XML declaration names (XML 1.0 appendix F).
pub fn xml(bytes: &[u8]) -> Result<Cow<'_, str>, Diagnostic> {
    labelled(bytes, None)
}

/// As [`xml`], but the `charset` of a media type comes before the declaration (RFC 7303 §3.2).
pub fn labelled<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<Cow<'a, str>, Diagnostic> {
    match marked(bytes)? {
        Some((encoding, rest)) => decode(encoding, rest),
        None => decode(charset.map_or_else(|| declared(bytes), named)?, bytes),
    }
}

/// Whether a document declares a legacy encoding although its bytes make sense as UTF-8.
pub fn looks_mislabelled(bytes: &[u8]) -> bool {
    declared(bytes).is_ok_and(|encoding| encoding != UTF_8) && !bytes.is_ascii() && str::from_utf8(bytes).is_ok()
}

type Marked<'a> = Option<(&'static Encoding, &'a [u8])>;

fn marked(bytes: &[u8]) -> Result<Marked<'_>, Diagnostic> {
    Ok(match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(refusal(Position::default(), "UTF-32 is not supported".into()));
        }
        [0xef, 0xbb, 0xbf, rest @ ..] => Some((UTF_8, rest)),
        [0xff, 0xfe, rest @ ..] => Some((UTF_16LE, rest)),
        [0xfe, 0xff, rest @ ..] => Some((UTF_16BE, rest)),
        // Every format here begins with an ASCII character, and none may hold a NUL.
        [1..=255, 0, ..] => Some((UTF_16LE, bytes)),
        [0, 1..=255, ..] => Some((UTF_16BE, bytes)),
        _ => None,
    })
}

fn declared(bytes: &[u8]) -> Result<&'static Encoding, Diagnostic> {
    let label = bytes.trim_ascii_start().strip_prefix(b"<?xml").and_then(|rest| {
        let declaration = str::from_utf8(rest.split(|byte| *byte == b'>').next()?).ok()?;
        declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
    });
    label.map_or(Ok(UTF_8), named)
}

fn named(label: &str) -> Result<&'static Encoding, Diagnostic> {
    // Text that begins as ASCII does is not in UTF-16, whatever its label says.
    match Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding) {
        _ if label.to_ascii_lowercase().ends_with("ascii") => Ok(UTF_8),
        Some(encoding) => Ok(encoding),
        None => Err(refusal(Position { line: 1, column: 1 }, format!("unknown encoding {}", quoted(label)))),
    }
}

fn decode<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>, Diagnostic> {
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        // A mark survives when a tool adds its own to a file that had one.
        Some(Cow::Borrowed(text)) => Ok(Cow::Borrowed(text.trim_start_matches('\u{feff}'))),
        Some(Cow::Owned(text)) => Ok(Cow::Owned(text.trim_start_matches('\u{feff}').to_owned())),
        None => {
            let mut sound = String::with_capacity(bytes.len() * 3 + 4);
            let mut decoder = encoding.new_decoder_without_bom_handling();
            let (_, _): (DecoderResult, _) = decoder.decode_to_string_without_replacement(bytes, &mut sound, true);
            Err(refusal(Lines::of(&sound).position(sound.len()), format!("these bytes are not {}", encoding.name())))
        }
    }
}

fn refusal(position: Position, message: String) -> Diagnostic {
    Diagnostic::error(position, "encoding", message).hint("save the file as UTF-8")
}
