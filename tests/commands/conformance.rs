use crate::run;
use crate::support::*;

fn response(result: &str) -> String {
    format!("<Response xmlns=\"{XMLNS}\"><Result>{result}</Result></Response>")
}

#[test]
fn our_own_cases_pass_in_process_and_over_each_transport() {
    let in_process = run(".", "conformance conformance").gives(0, &[" passed, 0 failed\n"]);
    assert_eq!(in_process.lines().count(), 1, "{in_process}");
    for transport in ["grpc", "rest", "soap"] {
        assert_eq!(run(".", &format!("conformance --over {transport} conformance")).gives(0, &[]), in_process);
    }
}

#[test]
fn an_altered_response_fails_and_is_shown_beside_the_actual_one() {
    let obligation = "<Obligations><Obligation ObligationId=\"urn:log\"/></Obligations>";
    let site = folder(&[("case/Policy.xml", always("p", "Permit")), ("case/Request.xml", xml_request("x"))]);
    run(&site, "conformance case").gives(1, &["no expected response"]);
    for (expected, status, shown) in [
        ("<Decision>Permit</Decision>".to_owned(), 0, "1 passed, 0 failed\n"),
        ("<Decision>Deny</Decision>".to_owned(), 1, "expected | actual\n    Deny     | Permit\n0 passed, 1 failed\n"),
        (format!("<Decision>Permit</Decision>{obligation}"), 1, "obligation `urn:log` |\n"),
        ("<Decision>Permit</Decision></Result><Result><Decision>Permit</Decision>".to_owned(), 1, "1 failed"),
    ] {
        write(&site, "case/Response.xml", response(&expected));
        run(&site, "conformance case").gives(status, &[shown]);
    }
}

#[test]
fn each_row_of_a_table_is_a_test_in_the_junit_report() {
    let table = "who action path outcome\n- read /A allow\n- read '/<C>' allow # wrong\n- read /A maybe\njohndoe remove /A deny blocked-by=/A/Q\n";
    let site = folder(&[("case/Access.txt", table)]);
    run(&site, "conformance --demo --junit report.xml .")
        .gives(1, &["Access.txt:3", "allow    | deny", "blocked-by=/A/Q | blocked-by=/A/Q/R", "1 passed, 3 failed"]);
    let report = std::fs::read_to_string(site.path().join("report.xml")).unwrap();
    let report = roxmltree::Document::parse(&report).unwrap();
    let count = |name| report.descendants().filter(|node| node.has_tag_name(name)).count();
    assert_eq!((count("testcase"), count("failure")), (4, 3));
}

#[test]
fn a_folder_without_cases_is_no_pass() {
    run(folder(&[("notes.txt", "")]), "conformance .").gives(2, &["no case"]);
}
