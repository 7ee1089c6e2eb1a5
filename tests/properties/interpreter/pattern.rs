//! XPath's `fn:matches`, by backtracking, for the patterns that the generator writes: characters,
//! `.`, a range such as `[a-m]`, the quantifiers `?`, `*` and `+`, anchors, and `|` at the top.

/// Unless it is anchored, a pattern may match anywhere in the text.
pub fn matches(pattern: &str, text: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    pattern.split('|').any(|branch| match &branch.chars().collect::<Vec<_>>()[..] {
        ['^', rest @ ..] => matches_start(rest, &text),
        branch => (0..=text.len()).any(|start| matches_start(branch, &text[start..])),
    })
}

fn matches_start(pattern: &[char], text: &[char]) -> bool {
    let (accepted, rest) = match pattern {
        [] => return true,
        ['$'] => return text.is_empty(),
        ['[', low, '-', high, ']', rest @ ..] => (*low..=*high, rest),
        ['.', rest @ ..] => (' '..=char::MAX, rest),
        [literal, rest @ ..] => (*literal..=*literal, rest),
    };
    let (fewest, most, rest) = match rest {
        ['?', rest @ ..] => (0, 1, rest),
        ['*', rest @ ..] => (0, usize::MAX, rest),
        ['+', rest @ ..] => (1, usize::MAX, rest),
        _ => (1, 1, rest),
    };
    let available = text.iter().take(most).take_while(|&character| accepted.contains(character)).count();
    (fewest..=available).any(|taken| matches_start(rest, &text[taken..]))
}
