//! Reads the file of requests.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use super::question::Line;
use crate::Limits;
use crate::format::decode;

type Texts = Box<dyn Iterator<Item = io::Result<Vec<u8>>>>;

/// Each line that is not blank, with its number. The outer error ends the reading; the inner is that line's alone.
pub fn lines(
    file: &Path,
    limits: Limits,
) -> io::Result<impl Iterator<Item = io::Result<(usize, Result<Line, String>)>>> {
    let read = move |bytes: &[u8]| Line::read(str::from_utf8(bytes).map_err(|_| "it is not UTF-8")?, &limits);
    let numbered = texts(file, &limits)?.zip(1..);
    let filled = numbered.filter(|(text, _)| !text.as_ref().is_ok_and(|text| text.trim_ascii().is_empty()));
    Ok(filled.map(move |(text, number)| Ok((number, read(&text?)))))
}

/// A log is read as it is needed. A file that is one request, or is in UTF-16, is read whole.
fn texts(file: &Path, limits: &Limits) -> io::Result<Texts> {
    let mut input: Box<dyn Read> =
        if file == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(file)?) };
    let mut opening = Vec::new();
    input.by_ref().take(limits.request_bytes as u64 + 1).read_to_end(&mut opening)?;
    let whole = decode::xml(&opening).ok().filter(|_| opening.len() <= limits.request_bytes);
    if let Some(whole) = whole.filter(|whole| is_one_request(whole, limits)) {
        return Ok(Box::new(std::iter::once(Ok(whole.into_owned().into_bytes()))));
    } else if opening.iter().take(4).any(|byte| *byte == 0) {
        input.read_to_end(&mut opening)?;
        opening = decode::unicode(&opening).map_err(|cause| io::Error::other(cause.message))?.into_owned().into_bytes();
    }
    Ok(Box::new(BufReader::new(io::Cursor::new(opening).chain(input)).split(b'\n')))
}

/// If no line makes sense alone, the fault to report is that of the whole.
fn is_one_request(text: &str, limits: &Limits) -> bool {
    Line::read(text, limits).is_ok() || text.lines().all(|line| Line::read(line, limits).is_err())
}
