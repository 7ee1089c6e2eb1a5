//! A message as HTML, with what it has between backticks as code.

use std::fmt::Display;

use askama::Template;

#[derive(Template)]
#[template(
    ext = "html",
    source = "{% for (part, is_code) in parts %}{% if is_code %}<code>{{ part }}</code>{% else %}{{ part }}{% endif %}{% endfor %}"
)]
pub struct Prose {
    parts: Vec<(String, bool)>,
}

impl askama::filters::HtmlSafe for Prose {}

pub fn prose(message: impl Display) -> Prose {
    let mut parts = Vec::new();
    for line in message.to_string().split_inclusive('\n') {
        // An id that is not quoted may have a backtick of its own, and then there is no telling which go together.
        if line.matches('`').count().is_multiple_of(2) {
            parts.extend(line.split('`').map(str::to_owned).zip([false, true].into_iter().cycle()));
        } else {
            parts.push((line.to_owned(), false));
        }
    }
    Prose { parts }
}
