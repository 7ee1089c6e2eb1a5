use futures_util::FutureExt;
use tokio::io::BufReader;

use super::path::assert_canonical;
use crate::repository::fedora::{Frame, changed_by, read_frame};

/// A broker's bytes give the same frames however the network splits them, and events name only canonical paths.
pub fn stomp(input: &[u8]) {
    let whole = frames(input, input.len() + 1);
    assert_eq!(whole, frames(input, 1));
    whole.iter().flatten().filter_map(changed_by).flatten().for_each(|path| assert_canonical(&path));
}

/// Up to the first error, which the end of the input is too.
fn frames(input: &[u8], bytes_at_once: usize) -> Vec<Option<Frame>> {
    let mut reader = BufReader::with_capacity(bytes_at_once, input);
    std::iter::from_fn(|| read_frame(&mut reader).now_or_never().expect("memory never waits").ok()).collect()
}
