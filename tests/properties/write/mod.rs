//! Spells out the model as documents.

pub mod policy;
pub mod request;

/// An XML document in the making, one element to a line.
#[derive(Default)]
struct Xml {
    text: String,
    open: Vec<String>,
}

/// Names and values. One without a value is left out.
type Attributes<'a> = &'a [(&'a str, Option<&'a str>)];

impl Xml {
    fn start(&mut self, name: &str, attributes: Attributes<'_>) {
        self.tag(name, attributes);
        self.text.push_str(">\n");
        self.open.push(name.to_owned());
    }

    fn end(&mut self) {
        let name = self.open.pop().expect("an element is open");
        self.indent();
        self.end_tag(&name);
    }

    fn leaf(&mut self, name: &str, attributes: Attributes<'_>, content: &str) {
        self.tag(name, attributes);
        if content.is_empty() {
            self.text.push_str("/>\n");
        } else {
            self.text.push('>');
            self.escaped(content);
            self.end_tag(name);
        }
    }

    fn tag(&mut self, name: &str, attributes: Attributes<'_>) {
        self.indent();
        self.text.push('<');
        self.text.push_str(name);
        for (name, value) in attributes {
            if let Some(value) = value {
                self.text.extend([" ", name, "=\""]);
                self.escaped(value);
                self.text.push('"');
            }
        }
    }

    fn end_tag(&mut self, name: &str) {
        self.text.extend(["</", name, ">\n"]);
    }

    fn indent(&mut self) {
        self.text.push_str(&" ".repeat(self.open.len()));
    }

    /// A parser would normalize literal tabs and line ends (XML 1.0 §2.11, §3.3.3).
    fn escaped(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '&' => self.text.push_str("&amp;"),
                '"' | '\t' | '\n' | '\r' => self.text.push_str(&format!("&#{};", u32::from(character))),
                _ => self.text.push(character),
            }
        }
    }
}
