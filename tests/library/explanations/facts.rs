use trilby::{DataType, Request, Value, category};

use super::{subject_with, summary};
use crate::support::*;

/// What is said of `condition`, whether it holds or not.
fn facts(condition: &str, request: Request) -> String {
    let summary = summary(policy("p", "deny-overrides", &rule("Permit", condition)), request);
    let (_, facts) = summary.split_once("(0.xml:2)").unwrap();
    facts.trim_start_matches(": ").trim_start_matches(", where ").trim_end_matches('.').to_owned()
}

#[test]
fn each_quantifier_has_its_own_words() {
    let request = || subject_with(&[("a", "x"), ("a", "y"), ("b", "x"), ("b", "y"), ("b", "z")]);
    let equal = format!("<Function FunctionId=\"{FUNCTION}string-equal\"/>");
    for (quantifier, first, second, extent) in [
        ("all-of-any", "a", "b", "holds for each value of a with some value of b"),
        ("all-of-any", "b", "a", "fails for some value of b with each value of a"),
        ("any-of-all", "b", "a", "holds for each value of a with some value of b"),
        ("any-of-all", "a", "b", "fails for some value of b with each value of a"),
        ("all-of-all", "a", "b", "does not hold for all"),
    ] {
        let said = facts(&apply(quantifier, &[&equal, &subject(first), &subject(second)]), request());
        assert!(said.ends_with(&format!("string-equal({first}, {second}) {extent}")), "{quantifier}: {said}");
    }
}

#[test]
fn only_the_clock_is_called_today() {
    const CLOCK: &str = "urn:oasis:names:tc:xacml:1.0:environment:current-date";
    let date = |text| Value::parse(DataType::Date, text).unwrap();
    let one = |category, id| {
        apply("date-one-and-only", &[&subject(id).replace(category::SUBJECT, category).replace("#string", "#date")])
    };
    let before = |category, id| apply("date-less-than", &[&one(category::SUBJECT, "due"), &one(category, id)]);
    let request = || Request::new().with(category::SUBJECT, "due", date("2001-01-01"));
    assert_eq!(facts(&before(category::ENVIRONMENT, CLOCK), request()), "due is 2001-01-01, before today");
    for (category, id) in
        [(category::ENVIRONMENT, "urn:loan:current-date"), (category::SUBJECT, CLOCK), (category::ENVIRONMENT, CLOCK)]
    {
        let said = facts(&before(category, id), request().with(category, id, date("2999-01-01")));
        assert_eq!(said, "due is 2001-01-01, before current-date (2999-01-01)");
    }
}

#[test]
fn an_attribute_is_told_from_its_namesake_in_the_request() {
    let level = subject_has("urn:a:level", "5");
    let sent = |category, id, value: Value| Request::new().with(category, id, value);
    for (condition, request, name) in [
        (&level, Request::new(), "level"),
        (&level, sent(category::SUBJECT, "urn:a:level", 5.into()), "level of the type string"),
        (&level, sent(category::RESOURCE, "urn:a:level", "5".into()), "access-subject level"),
        (&level, sent(category::SUBJECT, "urn:b:level", "5".into()), "urn:a:level"),
        (
            &level.replace("MustBe", "Issuer=\"hr\" MustBe"),
            sent(category::SUBJECT, "urn:a:level", "5".into()),
            "level from the issuer `hr`",
        ),
    ] {
        assert_eq!(facts(condition, request), format!("{name} has no value, so not `5`"));
    }
}

#[test]
fn n_of_gives_the_comparisons_that_settled_it() {
    let two = string("2").replace("#string", "#integer");
    let condition = apply("n-of", &[&two, &subject_has("a", "x"), &subject_has("b", "x"), &subject_has("c", "x")]);
    assert_eq!(
        facts(&condition, subject_with(&[("a", "x"), ("b", "x"), ("c", "x")])),
        "at least 2 of the 3 operands of n-of hold; a is `x`; b is `x`"
    );
    assert_eq!(
        facts(&condition, subject_with(&[("a", "y"), ("b", "x"), ("c", "z")])),
        "fewer than 2 of the 3 operands of n-of hold; a is `y`, not `x`; c is `z`, not `x`"
    );
}

#[test]
fn nothing_in_a_message_steers_the_terminal() {
    let both = always("a&#x9b;31m&#x202e;", "Permit") + &always("b", "Permit");
    let only_one = set("s", "only-one-applicable", &both).replace("3.0:policy-combining", "1.0:policy-combining");
    assert_mentions(summary(only_one, Request::new()), &[r"`a\u{9b}31m\u{202e}` and `b` both do"]);
    let said = facts(&subject_has("a", "x"), subject_with(&[("a", "\u{2066}`é")]));
    assert_eq!(said, r"a is `\u{2066}\u{60}é`, not `x`");

    let matching = |pattern| rule("Permit", &apply("string-regexp-match", &[&string(pattern), &string("x")]));
    for rules in [matching(r"\p{&#x9b;}"), matching("*&#x9b;"), "<Rule xmlns=\"urn:&#x9b;\"/>".into()] {
        let builder = trilby::Pdp::builder().policy_xml("\u{202e}.xml", policy("p", "deny-overrides", &rules));
        let refusal = builder.build().unwrap_err().to_string();
        assert!(refusal.contains(r"\u{202e}.xml") && !refusal.contains(['\u{9b}', '\u{202e}']), "{refusal:?}");
    }
}

#[test]
fn a_constant_operand_is_not_taken_for_the_whole_condition() {
    let constant = |truth| string(truth).replace("#string", "#boolean");
    let negated = |function, truth| apply("not", &[&apply(function, &[&subject_has("a", "x"), &constant(truth)])]);
    assert_eq!(facts(&negated("and", "false"), subject_with(&[("a", "x")])), "a part of it is always false");
    assert_eq!(facts(&negated("or", "true"), subject_with(&[("a", "y")])), "a part of it is always true");
    assert_eq!(facts(&constant("false"), Request::new()), "it is always false");
}

#[test]
fn a_repeated_comparison_hides_no_other() {
    let operands = subject_has("a", "x").repeat(8) + &subject_has("b", "y");
    assert_eq!(facts(&apply("and", &[&operands]), subject_with(&[("a", "x"), ("b", "y")])), "a is `x`; b is `y`");
}
