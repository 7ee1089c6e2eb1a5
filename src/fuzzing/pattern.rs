use crate::engine::Pattern;

/// The first line is a regular expression and the rest a text, on which the DFA and the NFA must agree.
pub fn pattern(input: &[u8]) {
    let Ok(input) = str::from_utf8(input) else { return };
    let (source, texts) = input.split_once('\n').unwrap_or((input, ""));
    match (Pattern::new(source), Pattern::for_one_use(source)) {
        (Ok(with_dfa), Ok(without)) => {
            for text in texts.lines().chain([texts]) {
                assert_eq!(with_dfa.is_match(text), without.is_match(text), "{source:?} on {text:?}");
            }
        }
        (Err(problem), Ok(_)) => panic!("a request may hold {source:?} but a policy may not: {problem}"),
        (_, Err(problem)) => assert!(!problem.to_string().is_empty(), "{source:?} is refused without a reason"),
    }
}
