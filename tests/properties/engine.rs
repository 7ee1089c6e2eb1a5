//! Puts generated policies and requests to the real decision point.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::runtime::{Builder, Runtime};
use trilby::{AttributeKey, DataType, Finder, Inquiry, Limits, Outcome, Pdp, Request};

use crate::answer::Answer;
use crate::generate::FINDABLE;
use crate::model::{Finding, Key, Situation, Store, Value};
use crate::write;
use crate::write::request::Dialect;

pub struct Engine {
    pub pdp: Pdp,
    finder: ScriptedFinder,
}

impl Engine {
    pub fn load(store: &Store) -> Self {
        let finder = ScriptedFinder::default();
        let mut limits = Limits::default();
        // A busy machine must not turn an answer into a time-out.
        limits.finder_timeout = Duration::from_secs(3_600);
        let mut builder = Pdp::builder().root(&store.root().policy.id).finder(finder.clone()).limits(limits);
        for document in &store.documents {
            builder = builder.policy_xml(&document.policy.id, write::policy::xml(document));
        }
        let refused = |error| panic!("valid policies were refused: {error}\n{}", write::policy::listing(store));
        Self { pdp: builder.build().unwrap_or_else(refused), finder }
    }

    /// Tells the finder what to say from now on.
    pub fn script(&self, situation: &Situation) {
        self.finder.findings.lock().unwrap().clone_from(&situation.findings);
    }

    pub fn decide(&self, situation: &Situation) -> Answer {
        self.script(situation);
        self.answer(&request(situation))
    }

    /// The answer when an explanation is asked for, and the rule that it names.
    pub fn explain(&self, situation: &Situation) -> (Answer, Option<String>) {
        self.script(situation);
        let outcome = self.outcome(&request(situation).explain());
        ((&outcome).into(), outcome.explanation().unwrap().decided_by().map(String::from))
    }

    pub fn answer(&self, request: &Request) -> Answer {
        (&self.outcome(request)).into()
    }

    fn outcome(&self, request: &Request) -> Outcome {
        self.finder.asked.lock().unwrap().clear();
        let response = wait(self.pdp.decide(request));
        // §7.3.5: a second answer might differ from the first.
        let asked = self.finder.asked.lock().unwrap();
        assert!((0..asked.len()).all(|turn| !asked[..turn].contains(&asked[turn])), "asked twice: {asked:?}");
        let [outcome] = response.outcomes() else { panic!("one decision was asked for: {response:?}") };
        outcome.clone()
    }
}

pub fn permitting_all() -> Pdp {
    const PERMIT_ALL: &str = r#"
        <Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" PolicyId="urn:test:all" Version="1.0"
                RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:permit-unless-deny">
            <Target/>
        </Policy>"#;
    Pdp::builder().policy_xml("permit-all.xml", PERMIT_ALL).build().unwrap()
}

fn request(situation: &Situation) -> Request {
    built_in_code(situation).unwrap_or_else(|| parsed(situation, Dialect::Json))
}

/// `None` if the request has an issuer, which only a document can give.
pub fn built_in_code(situation: &Situation) -> Option<Request> {
    let mut request = Request::new();
    for attribute in &situation.attributes {
        if attribute.issuer.is_some() {
            return None;
        }
        for value in &attribute.values {
            request = request.with(attribute.key.category.uri(), attribute.key.id, library_value(value));
        }
    }
    Some(request)
}

pub fn parsed(situation: &Situation, dialect: Dialect) -> Request {
    let document = dialect.write(&write::request::written(situation));
    Request::parse(document.as_bytes())
        .unwrap_or_else(|status| panic!("a valid request was refused: {status}\n{document}"))
}

pub fn library_value(value: &Value) -> trilby::Value {
    match value {
        Value::Boolean(truth) => (*truth).into(),
        Value::Integer(number) => (*number).into(),
        Value::Double(number) => (*number).into(),
        Value::String(_) => value.other_text().into(),
        _ => trilby::Value::parse(DataType::from_uri(value.data_type().uri()).unwrap(), &value.other_text()).unwrap(),
    }
}

pub fn wait<T>(future: impl Future<Output = T>) -> T {
    thread_local! {
        static RUNTIME: Runtime = Builder::new_current_thread().enable_time().build().unwrap();
    }
    RUNTIME.with(|runtime| runtime.block_on(future))
}

#[derive(Clone, Default)]
struct ScriptedFinder {
    findings: Arc<Mutex<Vec<Finding>>>,
    asked: Arc<Mutex<Vec<Key>>>,
}

impl Finder for ScriptedFinder {
    fn provides(&self, key: &AttributeKey) -> bool {
        FINDABLE.iter().any(|own| is_same(own, key))
    }

    fn find(&self, key: &AttributeKey, _: &Inquiry<'_>) -> trilby::Answer {
        let findings = self.findings.lock().unwrap();
        let finding = findings.iter().find(|finding| is_same(&finding.key, key)).expect("asked for what it provides");
        self.asked.lock().unwrap().push(finding.key);
        let values: Option<Vec<_>> = finding.values.as_ref().map(|values| values.iter().map(library_value).collect());
        let answer = move || values.map_or_else(|| trilby::Answer::failed("out of order"), trilby::Answer::values);
        if !finding.comes_later {
            return answer();
        }
        trilby::Answer::later(async move {
            tokio::task::yield_now().await;
            answer()
        })
    }
}

fn is_same(own: &Key, asked: &AttributeKey) -> bool {
    (own.id, own.category.uri(), own.data_type.uri()) == (asked.id(), asked.category(), asked.data_type().uri())
}
