use super::Pattern;
use super::char_set::CATEGORY_NAMES;

/// A pattern, texts that it matches, and texts that it does not.
type Meaning = (&'static str, &'static [&'static str], &'static [&'static str]);

const STANDARD: &[Meaning] = &[
    ("", &["", "a"], &[]),
    ("read|write", &["read", "overwrite", "é read"], &["", "Read"]),
    ("^(a|)$", &["a", ""], &["aa"]),
    ("^a$", &["a"], &["a\n", "\na", "ab"]),
    ("^.$", &["a", "é", "😀", "\u{2028}"], &["\n", "\r", ""]),
    ("^a{2}b{1,}c{0,2}d{0}$", &["aab", "aabbbcc"], &["ab", "aa", "aabccc", "aabd"]),
    ("^a+?b*?c??d{1,2}?$", &["ad", "aabbcdd"], &["d", "accd"]),
    ("^(a*)*(b?){2,}$", &["", "aabbb"], &["ba"]),
    ("^sealed-[0-9]+$", &["sealed-12"], &["sealed12", "sealed-"]),
    ("^[a-z-[aeiou]]+$", &["xyz"], &["a", "-"]),
    ("^[a-z-[a-f-[c]]]$", &["c", "g"], &["a"]),
    ("^[^a-z-[0-9]]$", &["A", "é"], &["a", "5"]),
    ("[a-[a]]", &[], &["a", "", "é"]),
    ("^[a&&b~~c]$", &["a", "&", "~", "c"], &["d"]),
    ("^[a--c]$", &["a", "-", "c"], &["b"]),
    (r"^[-a][a-][\d-z][a-c-e]$", &["----", "aaze"], &["aaye", "aazd"]),
    (r"^[$^.*(|\]\--/]+$", &["$^.*(|]-/"], &["a"]),
    (r"^\w$", &["a", "é", "7", "+", "$"], &["_", "-", " ", "\u{A0}"]),
    (r"^\s$", &[" ", "\t", "\n", "\r"], &["\u{C}", "\u{A0}"]),
    (r"^\d$", &["7", "٣"], &["a", "²"]),
    (r"^\i\c*$", &["_a-1.b", "é:·"], &["1a", "a b"]),
    (r"^\W\S\D\I\C$", &["_aa1 "], &["aaa1 ", "_ a1 ", "_a11 ", "_aaa ", "_aa11"]),
    (r"^[^\W\d]$", &["a", "é"], &["1", "_"]),
    (r"^\n\r\t\\$", &["\n\r\t\\"], &["nrt\\"]),
    (r"^\p{Lu}\P{Lu}$", &["Aa", "Éé"], &["AA", "éé"]),
    (r"\p{Zl}", &["\u{2028}"], &["\u{2029}"]),
    (r"^\p{IsBasicLatin}\p{IsLatin-1Supplement}$", &["eé"], &["ee", "éé"]),
    (r"\p{IsGreek}", &["α", "\u{3E2}"], &["a", "\u{1F00}"]),
    (r"\p{IsSpecials}", &["\u{FEFF}", "\u{FFFD}"], &["\u{FF00}"]),
    (r"\p{IsLowSurrogates}", &[], &["a", "😀"]),
    (r"^(10\.\d{1,3}|192\.168)\.\d{1,3}\.\d{1,3}$", &["10.0.0.1", "192.168.1.20"], &["110.0.0.1", "10.0.0.1000"]),
];

const FROM_JAVA: &[Meaning] = &[
    (r"^\/a\:\<\ $", &["/a:< "], &["/a:"]),
    ("^(?:ab)+$", &["abab"], &["aba"]),
    ("(?i)^kim$|^é$", &["KIM", "Kim", "é"], &["\u{212A}im", "É"]),
    ("^a(?i:b)c((?i)d)e$", &["aBcDe"], &["Abcde", "abCde", "abcdE"]),
    ("(?i)^[^a-c][a-z-[X]]$", &["dY"], &["By", "dx", "dX"]),
    (r"\bart\b", &["art", "an art-form", "«art»"], &["part", "art_", "éart"]),
    (r"^\x41\u00e9\uD83D\uDE00\x2A$", &["Aé😀*"], &["Aé"]),
    (r"^\Q(a.\\E+[\Q^]\E]\Q$", &[r"(a.\\]$"], &[r"(ab\]$", r"(a.\]"]),
    ("^a}]$", &["a}]"], &["a"]),
];

/// A pattern, and part of the cause, the position and part of the hint that it is refused with.
const REFUSED: &[(&str, &str, usize, &str)] = &[
    ("*.tif", "nothing to repeat", 1, r"`.*\.tif`"),
    ("é|+", "nothing to repeat", 3, r"`\+`"),
    ("a(?i)*", "nothing to repeat", 6, r"`\*`"),
    (r"(a)\1", "back-references", 4, "alternatives"),
    ("a(?!b)", "look-ahead", 2, "`not`"),
    ("(?<=a)b", "look-behind", 1, "`and`"),
    ("(?s).", "`(?` group", 1, "`(?i)`"),
    ("a*+", "possessive", 3, "remove"),
    ("a{2}{3}", "follows a quantifier", 5, "group"),
    ("a{,2}", "count", 2, r"`\{`"),
    ("a{2", "count", 2, "`{2}`"),
    ("a{3,2}", "backwards", 2, "lower end"),
    ("a(b", "never closed", 2, r"`\(`"),
    ("a)", "closes no group", 2, r"`\)`"),
    ("a[b", "never closed", 2, r"`\[`"),
    ("[]a]", "empty", 1, r"`\]`"),
    ("[z-a]", "backwards", 2, "lower end"),
    (r"[a-\d]", "single character", 2, r"`\-`"),
    ("[a-c[x-z]]", "class inside a class", 5, "`[a-cx-z]`"),
    ("[a-z&&[^b]]", "class inside a class", 7, "subtract"),
    ("[a-z-[b]c]", "after a subtraction", 9, "last"),
    (r"[\b]", "inside a class", 2, "outside"),
    (r"\p{L}\h", r"unknown escape `\h`", 6, r"`\\`"),
    (r"\Aa", r"unknown escape `\A`", 1, "`^`"),
    (r"a\", "ends in a backslash", 2, r"`\\`"),
    (r"\x4", "code", 1, r"`\xHH`"),
    (r"\uD83Da", "code", 1, "pairs"),
    (r"\pL", "braces", 1, r"`\p{Lu}`"),
    (r"\p{Alpha}", "`Alpha`", 1, r"`\p{Lu}`"),
    (r"\p{IsElvish}", "`IsElvish`", 1, "IsBasicLatin"),
    (r"(?i)\p{Lu}", "disagree", 5, r"`\p{L}`"),
    ("(a{1000}){1000}", "limit of 50000 steps", 15, "counts"),
    ("(){99999999999999999999}", "limit of 50000 steps", 24, "counts"),
    ("a{30000}b{30000}", "limit of 50000 steps", 16, "counts"),
];

fn refusal(result: Result<Pattern, super::PatternError>) -> String {
    result.err().map(|error| error.to_string()).unwrap_or_default()
}

#[test]
fn patterns_match_what_they_mean() {
    for (source, matching, other) in STANDARD.iter().chain(FROM_JAVA) {
        for pattern in [Pattern::new(source), Pattern::for_one_use(source)] {
            let pattern = pattern.unwrap_or_else(|error| panic!("{source}: {error}"));
            matching.iter().for_each(|text| assert!(pattern.is_match(text), "{source} should match {text:?}"));
            other.iter().for_each(|text| assert!(!pattern.is_match(text), "{source} should not match {text:?}"));
        }
    }
}

#[test]
fn a_refusal_gives_cause_position_and_hint() {
    for (source, cause, position, hint) in REFUSED {
        let message = refusal(Pattern::new(source));
        let parts = message.split_once(&format!(", at character {position}; "));
        assert!(parts.is_some_and(|parts| parts.0.contains(cause) && parts.1.contains(hint)), "{source}: {message}");
    }
}

#[test]
fn every_category_is_known() {
    for name in CATEGORY_NAMES.split(' ') {
        assert_eq!(refusal(Pattern::new(&format!(r"\p{{{name}}}"))), "");
    }
}

#[test]
fn length_and_nesting_are_bounded() {
    let nested = |depth| format!("{}a{}", "(b|c?".repeat(depth), ")+".repeat(depth));
    assert!(Pattern::new(&nested(32)).unwrap().is_match("a"));
    assert!(Pattern::new(&nested(32)).unwrap().is_match("éa"));
    assert!(refusal(Pattern::new(&nested(33))).contains("limit of 32 levels"));
    assert!(refusal(Pattern::new(&"[a-".repeat(5_000))).contains("limit of 32 levels"));
    assert!(Pattern::new(&"é".repeat(20_000)).is_ok());
    assert!(refusal(Pattern::new(&"a".repeat(20_001))).contains("limit of 20000 characters"));
    assert!(refusal(Pattern::for_one_use(&"a".repeat(1_001))).contains("limit of 1000 characters"));
    assert!(refusal(Pattern::for_one_use("a{2001}")).contains("limit of 2000 steps"));
}

#[test]
fn long_counts_load_and_get_a_dfa() {
    let source = r"^\w{1,255}$";
    assert_eq!(Pattern::new(source).unwrap().dfa_answer("abc"), Some(true));
    for pattern in [Pattern::new(source).unwrap(), Pattern::for_one_use(source).unwrap()] {
        for letter in ["a", "é"] {
            assert!(pattern.is_match(&letter.repeat(255)) && !pattern.is_match(&letter.repeat(256)));
        }
    }
}

#[test]
fn a_pattern_too_large_for_a_dfa_still_matches() {
    let pattern = Pattern::new("a[ab]{20}$").unwrap();
    assert_eq!(pattern.dfa_answer("a"), None);
    assert!(pattern.is_match(&"a".repeat(21)) && !pattern.is_match(&"a".repeat(20)));
}

#[test]
fn matching_does_not_backtrack() {
    let pattern = Pattern::new("^(a+)+$").unwrap();
    for ending in ["!", "é"] {
        assert!(!pattern.is_match(&("a".repeat(50_000) + ending)));
    }
}

#[test]
fn patterns_can_be_shared_between_threads() {
    let pattern = Pattern::new(r"^\w+$").unwrap();
    std::thread::scope(|scope| {
        for text in ["abc", "été", "xyz"] {
            scope.spawn(|| assert!(pattern.is_match(text)));
        }
    });
}

fn damaged(text: &str, random: &mut fastrand::Rng) -> String {
    let spares: Vec<char> = r"()[]{}|?*+^$.\-,:012abAwdiQEé _".chars().collect();
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(..4) {
        let at = random.usize(..=chars.len());
        let removed = at..chars.len().min(at + random.usize(..2));
        chars.splice(removed, random.choice(&spares).copied().filter(|_| random.bool()));
    }
    chars.into_iter().collect()
}

#[test]
fn damaged_patterns_never_panic_and_both_matchers_agree() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut compared = 0;
    for (source, matching, other) in STANDARD.iter().chain(FROM_JAVA).cycle().take(2_000) {
        let source = damaged(source, &mut random);
        let Ok(pattern) = Pattern::new(&source) else { continue };
        for text in matching.iter().chain(*other).map(|text| damaged(text, &mut random)) {
            if let Some(answer) = pattern.dfa_answer(&text) {
                assert_eq!(answer, pattern.nfa_answer(&text), "{source} on {text:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 2_000, "only {compared} comparisons");
}
