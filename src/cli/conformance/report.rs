//! Results, for a person and as JUnit XML.

use std::io::{self, Write};

use super::case::Case;
use crate::format::xml::escape;

#[derive(Clone)]
pub enum Verdict {
    Passed,
    Failed(String),
    /// Neither passed nor failed, for this reason.
    Apart(String),
}

pub struct TestResult {
    folder: String,
    name: String,
    pub verdict: Verdict,
}

impl TestResult {
    pub fn new(case: &Case, name: &str, verdict: Verdict) -> Self {
        Self { folder: case.folder.display().to_string(), name: name.to_owned(), verdict }
    }

    pub fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let (label, text) = match &self.verdict {
            Verdict::Passed => return Ok(()),
            Verdict::Failed(text) => ("FAIL", text),
            Verdict::Apart(text) => ("APART", text),
        };
        writeln!(out, "{label} {}", self.name)?;
        text.lines().try_for_each(|line| writeln!(out, "    {line}"))
    }
}

pub fn junit(results: &[TestResult]) -> String {
    let escaped = |text: &str| {
        let mut xml = String::new();
        escape(text, &mut xml);
        xml
    };
    let (mut cases, mut failures, mut skipped) = (String::new(), 0, 0);
    for TestResult { folder, name, verdict } in results {
        let inside = match verdict {
            Verdict::Passed => String::new(),
            Verdict::Failed(text) => {
                failures += 1;
                format!("<failure message=\"not the expected answer\">{}</failure>", escaped(text))
            }
            Verdict::Apart(text) => {
                skipped += 1;
                format!("<skipped message=\"{}\"/>", escaped(text))
            }
        };
        cases += &format!(
            "    <testcase classname=\"{}\" name=\"{}\">{inside}</testcase>\n",
            escaped(folder),
            escaped(name)
        );
    }
    let counts = format!("tests=\"{}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\"", results.len());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"trilby conformance\" {counts}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}
