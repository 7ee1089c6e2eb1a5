//! `jetty-users.properties`: lines of `name: password[, role…]`, in the syntax of `java.util.Properties`.

use super::password::Password;
use super::users::{Account, list};
use crate::format::Diagnostic;
use crate::xacml::policy::Position;

const BLANKS: [char; 3] = [' ', '\t', '\u{c}'];

pub fn read(text: &str) -> Result<Vec<Account>, Diagnostic> {
    let text = text.replace("\r\n", "\n");
    let mut lines = text.split(['\n', '\r']).map(|line| line.trim_start_matches(BLANKS)).zip(1..);
    let mut accounts = Vec::new();
    while let Some((first, number)) = lines.next() {
        if first.is_empty() || first.starts_with(['#', '!']) {
            continue;
        }
        let (mut line, mut last) = (first.to_owned(), first);
        while last.chars().rev().take_while(|end| *end == '\\').count() % 2 == 1 {
            line.pop();
            last = lines.next().map_or("", |(next, _)| next);
            line.push_str(last);
        }
        let position = Position { line: number, column: 1 };
        accounts.push(account(&line, position).map_err(|cause| Diagnostic::error(position, "users", cause))?);
    }
    Ok(accounts)
}

/// No message quotes the line, since it holds a password.
fn account(line: &str, position: Position) -> Result<Account, &'static str> {
    let mut is_escaped = false;
    let ends_key = |character: char| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && character == '\\';
        !was_escaped && (matches!(character, ':' | '=') || BLANKS.contains(&character))
    };
    let (key, rest) = line.split_at(line.find(ends_key).unwrap_or(line.len()));
    let rest = rest.trim_start_matches(BLANKS);
    let (name, value) = (unescape(key)?, unescape(rest.strip_prefix([':', '=']).unwrap_or(rest))?);
    let (password, roles) = value.split_once(',').unwrap_or((&value, ""));
    if name.trim().is_empty() || password.trim().is_empty() {
        return Err("a user needs a name and a password; write `name: password, fedoraUser`");
    }
    Ok(Account::new(name.trim().into(), position, Password::of_jetty(password.trim())?, list(roles)))
}

fn unescape(text: &str) -> Result<String, &'static str> {
    const MALFORMED: &str = r"a \u escape is malformed; write a backslash as \\";
    let (mut units, mut characters) = (Vec::new(), text.chars());
    while let Some(character) = characters.next() {
        let character = match (character == '\\').then(|| characters.next()).flatten() {
            Some('u') => {
                let digits: String = characters.by_ref().take(4).filter(char::is_ascii_hexdigit).collect();
                units.push(u16::from_str_radix(&digits, 16).ok().filter(|_| digits.len() == 4).ok_or(MALFORMED)?);
                continue;
            }
            Some('t') => '\t',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('f') => '\u{c}',
            other => other.unwrap_or(character),
        };
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
    String::from_utf16(&units).map_err(|_| MALFORMED)
}
