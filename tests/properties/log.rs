//! The decision log names the rule that the plain interpreter decides by. Unlike an explanation, it is made with the
//! index and the shortcuts on.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, iter, thread};

use serde_json::Value;

use crate::answer::Answer;
use crate::model::{Situation, Store};
use crate::write::request::Dialect;
use crate::{generate, interpreter, seeds, write};

/// Each store takes a server of its own.
const REQUESTS_PER_STORE: u64 = 30;
const PATIENCE: Duration = Duration::from_secs(120);

#[test]
fn names_the_deciding_rule_and_its_place() {
    seeds::check(REQUESTS_PER_STORE, |rng| {
        let size = generate::pick(rng, &[4, 8, 12, 40]);
        let store = if rng.bool() { generate::store(rng, size) } else { generate::inviting_shortcuts(rng) };
        let folder = tempfile::tempdir().unwrap();
        let server = LoggingServer::start(&store, folder.path());
        // The program has no scripted finder.
        let situation = |_| Situation { findings: Vec::new(), ..generate::situation(rng) };
        let situations: Vec<_> = (0..REQUESTS_PER_STORE).map(situation).collect();
        let requests = situations.iter().map(|situation| Dialect::Xml3.write(&write::request::written(situation)));
        let requests: Vec<_> = requests.inspect(|request| server.ask(request)).collect();
        for (situation, request) in situations.iter().zip(requests) {
            let (line, verdict) = (server.next_line(), interpreter::decide(&store, situation));
            let (source, due) = (&line["decided_by"], verdict.decided_by);
            let decision = Answer::from(verdict).decision.to_string();
            let logged = (line["decision"].as_str(), source["id"].as_str());
            assert_eq!(logged, (Some(&*decision), due), "\n{}\n{request}", write::policy::listing(&store));
            if let (Some(rule), Some("rule")) = (due, source["kind"].as_str()) {
                let file = fs::read_to_string(folder.path().join(source["file"].as_str().unwrap())).unwrap();
                let written = file.lines().nth(source["line"].as_u64().unwrap() as usize - 1).unwrap();
                assert!(written.contains(&format!("RuleId=\"{rule}\"")), "{source} is not at {written}");
            }
        }
    });
}

struct LoggingServer {
    process: Child,
    address: String,
    log: Receiver<String>,
}

impl LoggingServer {
    fn start(store: &Store, folder: &Path) -> Self {
        for (number, document) in store.documents.iter().enumerate() {
            fs::write(folder.join(format!("{number}.xml")), write::policy::xml(document)).unwrap();
        }
        let mut serve = Command::new(env!("CARGO_BIN_EXE_trilby"));
        serve.env_clear().current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::piped());
        serve.args(["serve", "--listen", "127.0.0.1:0", "--decision-log", "-", "--policies", "."]);
        let mut process = serve.args(["--root", &store.root().policy.id]).spawn().unwrap();
        let (log, messages) = (lines_of(process.stdout.take().unwrap()), lines_of(process.stderr.take().unwrap()));
        let mut messages = iter::from_fn(|| messages.recv_timeout(PATIENCE).ok());
        let address = messages.find_map(|line| Some(line.split_once("listening on ")?.1.to_owned()));
        let address = address.unwrap_or_else(|| panic!("it did not start with\n{}", write::policy::listing(store)));
        Self { process, address, log }
    }

    fn ask(&self, request: &str) {
        let head = format!("POST /pdp HTTP/1.0\r\nContent-Type: application/xml\r\nContent-Length: {}", request.len());
        let (mut connection, mut answer) = (TcpStream::connect(&self.address).unwrap(), String::new());
        connection.write_all(format!("{head}\r\n\r\n{request}").as_bytes()).unwrap();
        connection.read_to_string(&mut answer).unwrap();
        assert!(answer.starts_with("HTTP/1.0 200"), "{answer}");
    }

    fn next_line(&self) -> Value {
        serde_json::from_str(&self.log.recv_timeout(PATIENCE).unwrap()).unwrap()
    }
}

/// The pipe is read to its end, so that the server never waits for it.
fn lines_of(pipe: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || BufReader::new(pipe).lines().map_while(Result::ok).for_each(|line| drop(sender.send(line))));
    lines
}

impl Drop for LoggingServer {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
