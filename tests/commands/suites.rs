//! Public suites and other projects' files. They are not part of Trilby, so these tests run only
//! when asked for: `TRILBY_TEST_SHARED=<folder> cargo test -- --ignored`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::run;
use crate::support::*;

fn shared() -> PathBuf {
    std::path::absolute(std::env::var_os("TRILBY_TEST_SHARED").expect("TRILBY_TEST_SHARED names no folder")).unwrap()
}

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

/// Runs suites directly and over each transport, and holds every XML response against the schema of its version.
fn conforms(folders: &str, summary: &str) {
    for transport in ["", "--over grpc", "--over rest", "--over soap"] {
        let responses = tempfile::tempdir().unwrap();
        let line = format!("conformance {transport} --save-responses '{}' {folders}", responses.path().display());
        let report = run(shared().join("suites"), &line).gives(0, &[]);
        assert!(report.ends_with(summary), "{report}");
        validate(&files_below(responses.path()));
    }
}

fn validate(responses: &[PathBuf]) {
    let standards = shared().join("standards");
    let mut by_schema = BTreeMap::<_, Vec<_>>::new();
    for response in responses.iter().filter(|file| file.extension().unwrap() == "xml") {
        let is_current = std::fs::read_to_string(response).unwrap().contains(XMLNS);
        by_schema
            .entry(if is_current {
                "xacml-core-v3-schema-wd-17.xsd"
            } else {
                "access_control-xacml-2.0-context-schema-os.xsd"
            })
            .or_default()
            .push(response);
    }
    assert!(!by_schema.is_empty());
    for (schema, files) in by_schema {
        let output = Command::new("xmllint")
            .args(["--nonet", "--noout", "--path"])
            .arg(&standards)
            .arg("--schema")
            .arg(standards.join(schema))
            .args(files)
            .output()
            .unwrap();
        let complaints: Vec<_> =
            str::from_utf8(&output.stderr).unwrap().lines().filter(|line| !line.ends_with(" validates")).collect();
        assert!(output.status.success(), "{}", complaints.join("\n"));
    }
}

#[test]
#[ignore = "needs the public suites and xmllint; .ci/run runs it"]
fn the_oasis_suites() {
    conforms("oasis-2.0 oasis-3.0", "8 set apart\n925 passed, 0 failed\n");
}

#[test]
#[ignore = "needs the public suites and xmllint; .ci/run runs it"]
fn the_pitfalls_and_the_rsa_2008_interoperability_demonstration() {
    conforms("pitfalls", "13 passed, 0 failed\n");
    conforms("wild/rsa2008-interop", "17 passed, 0 failed\n");
}

#[test]
#[ignore = "needs the public suites; .ci/run runs it"]
fn policies_from_the_wild_load_or_are_refused_with_the_listed_cause() {
    let wild = shared().join("suites/wild");
    let listing = std::fs::read_to_string(wild.join("refused.tsv")).unwrap();
    let causes: BTreeMap<_, _> = listing.lines().map(|line| line.split_once('\t').unwrap()).collect();
    let (mut loaded, mut refused) = (0, 0);
    for file in files_below(&wild).iter().filter(|file| file.extension().unwrap() == "xml") {
        let name = file.strip_prefix(&wild).unwrap().to_str().unwrap();
        let report: serde_json::Value =
            serde_json::from_str(&run(&wild, &format!("check --json '{name}'")).out).unwrap();
        let errors: Vec<_> =
            report["diagnostics"].as_array().unwrap().iter().filter(|problem| problem["severity"] == "error").collect();
        match (causes.get(name), &*errors) {
            (None, []) => loaded += 1,
            (None, [only]) if only["code"] == "not-a-policy" => {}
            (Some(listed), _) if errors.iter().any(|error| listed.split("; ").any(|cause| names(error, cause))) => {
                refused += 1
            }
            (listed, _) => panic!("{name}: expected {listed:?}, got {errors:#?}"),
        }
    }
    assert_eq!((loaded, refused), (215, 46));
}

/// Whether the error is of the cause's kind, and quotes something that the cause mentions.
fn names(error: &serde_json::Value, cause: &str) -> bool {
    let message = error["message"].as_str().unwrap();
    let kinds = [
        ("unknown ", "unknown "),
        ("type error", "must be"),
        ("invalid value", "not a valid"),
        (" before ", "wrong order"),
        (" without ", "has no"),
    ];
    kinds.iter().any(|(listed, said)| cause.contains(listed) && message.contains(said))
        && message.split('`').skip(1).step_by(2).any(|quoted| cause.contains(quoted))
}

#[test]
#[ignore = "needs the public suites; .ci/run runs it"]
fn valid_json_requests_are_read() {
    let requests: Vec<_> = files_below(&shared().join("suites/json-requests"))
        .into_iter()
        .filter(|file| file.extension().is_some_and(|extension| extension == "json"))
        .collect();
    assert!(!requests.is_empty());
    for request in requests {
        trilby::Request::parse(&std::fs::read(&request).unwrap())
            .unwrap_or_else(|status| panic!("{}: {status}", request.display()));
    }
}

#[test]
#[ignore = "needs the workloads and Python; .ci/run runs it"]
fn the_workloads_get_their_expected_decisions() {
    let (workloads, generated) = (shared().join("workloads"), tempfile::tempdir().unwrap());
    assert!(
        Command::new("python3")
            .arg(workloads.join("generate.py"))
            .arg(generated.path())
            .output()
            .unwrap()
            .status
            .success()
    );
    for name in ["roles", "continue", "conditions", "objects-100", "objects-1000", "objects-10000"] {
        let figures =
            run(generated.path().join(name), "bench --policies policies --seconds 0 --json requests.txt").gives(0, &[]);
        let expected = std::fs::read_to_string(workloads.join(format!("expected/{name}.txt"))).unwrap();
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&figures).unwrap()["decisions"],
            expected.split_whitespace().collect::<String>(),
            "{name}"
        );
    }
}
