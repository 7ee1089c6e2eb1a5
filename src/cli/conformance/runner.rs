//! Sets up each case's decision point and puts the case's tests to it.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Component, Path, PathBuf};

use tokio::sync::oneshot;

use super::carrier::{Carrier, Transport};
use super::case::{Case, Exchange};
use super::fixture::{Fixture, Fixtures};
use super::report::{TestResult, Verdict};
use super::table::Row;
use super::{Conformance, compare};
use crate::cli::decider::Decider;
use crate::error::read_file;
use crate::format::{self, decode};
use crate::{Error, Limits, Pdp, Repository, Server, catalog};

pub struct Runner<'a> {
    options: &'a Conformance,
    fixtures: Fixtures,
    limits: Limits,
    /// For the cases that bring no tree.
    repository: Repository,
    endpoint: Option<Carrier>,
}

enum Test {
    Exchange(Exchange),
    Access(Result<Box<Row>, String>),
}

impl<'a> Runner<'a> {
    pub async fn new(options: &'a Conformance) -> Result<Self, Error> {
        let settings = &options.settings;
        let endpoint = if settings.endpoint.is_some() { Some(settings.decider().await?.into()) } else { None };
        Ok(Self {
            options,
            fixtures: Fixtures::read()?,
            limits: settings.local.limits.get(),
            repository: settings.local.open_repository()?,
            endpoint,
        })
    }

    pub async fn run(&self, case: &Case) -> Result<Vec<TestResult>, Error> {
        let tests = tests_of(case);
        let first_request =
            || case.exchanges().into_iter().find_map(|exchange| read_file(&exchange.request?).ok()).unwrap_or_default();
        let fixture = self.fixtures.of(&case.prefix, || String::from_utf8_lossy(&first_request()).into_owned());
        let all =
            |verdict: Verdict| Ok(tests.iter().map(|(name, _)| TestResult::new(case, name, verdict.clone())).collect());
        let pdp = match &self.endpoint {
            Some(_) if case.brings_policies() || case.tree.is_some() => {
                return all(Verdict::Apart(
                    "it brings policies or a tree, which a running server cannot be given".into(),
                ));
            }
            Some(endpoint) => return self.ask(endpoint, case, &fixture, &tests).await,
            None => match self.pdp(case, &fixture) {
                Ok(pdp) => pdp,
                Err(_) if fixture.refusal_passes => return all(Verdict::Passed),
                Err(error) => return all(Verdict::Failed(format!("the case cannot be loaded:\n{error}"))),
            },
        };
        match self.options.over {
            None => self.ask(&Decider::Local(pdp).into(), case, &fixture, &tests).await,
            Some(transport) => self.ask_over(transport, pdp, case, &fixture, &tests).await,
        }
    }

    fn pdp(&self, case: &Case, fixture: &Fixture) -> Result<Pdp, Error> {
        let repository = match (&case.tree, &fixture.turtle) {
            (Some(file), _) => Repository::read_turtle(file)?,
            (None, Some(turtle)) => Repository::from_turtle(turtle)?,
            (None, None) => self.repository.clone(),
        };
        let mut builder = self.options.settings.local.builder(repository)?;
        if case.brings_policies() {
            let mut sources = case.sources();
            let is_refused = |file: &Path| {
                catalog::check_file(file, &self.limits)
                    .is_ok_and(|report| Error::unless_sound(&report.diagnostics).is_err())
            };
            if let Some(ending) = &fixture.invalid_file {
                let position = sources
                    .locations
                    .iter()
                    .position(|file| file.to_string_lossy().ends_with(ending) && is_refused(file));
                sources
                    .locations
                    .remove(position.ok_or_else(|| Error::new(format!("{ending} should have been refused")))?);
            }
            builder = builder.sources(sources);
        }
        fixture.attribute.iter().cloned().fold(builder, |builder, known| builder.finder(known)).build()
    }

    async fn ask_over(
        &self,
        transport: Transport,
        pdp: Pdp,
        case: &Case,
        fixture: &Fixture,
        tests: &[(String, Test)],
    ) -> Result<Vec<TestResult>, Error> {
        let server = Server::bind(SocketAddr::from((Ipv4Addr::LOCALHOST, 0)), pdp).await?;
        let address = server.local_addr();
        let (running, stopped) = oneshot::channel::<()>();
        let asking = async {
            let _running = running;
            self.ask(&Carrier::connect(transport, address).await?, case, fixture, tests).await
        };
        tokio::join!(asking, server.run(async { stopped.await.unwrap_or_default() })).0
    }

    async fn ask(
        &self,
        carrier: &Carrier,
        case: &Case,
        fixture: &Fixture,
        tests: &[(String, Test)],
    ) -> Result<Vec<TestResult>, Error> {
        let mut results = Vec::new();
        for (name, test) in tests {
            let verdict = match test {
                Test::Exchange(exchange) => self
                    .exchange(carrier, exchange, fixture)
                    .await
                    .unwrap_or_else(|error| Verdict::Failed(error.to_string())),
                Test::Access(Ok(row)) => row
                    .difference(carrier.decider.authorize(&row.request).await?)
                    .map_or(Verdict::Passed, Verdict::Failed),
                Test::Access(Err(malformed)) => Verdict::Failed(malformed.clone()),
            };
            results.push(TestResult::new(case, name, verdict));
        }
        Ok(results)
    }

    async fn exchange(&self, carrier: &Carrier, exchange: &Exchange, fixture: &Fixture) -> Result<Verdict, Error> {
        let request = exchange.request.as_ref().ok_or_else(|| Error::new("there is a response but no request"))?;
        let response =
            exchange.response.as_ref().ok_or_else(|| Error::new("there is a request but no expected response"))?;
        let answer = carrier.decide(&read_file(request)?, &self.limits).await?;
        if let Some(folder) = &self.options.save_responses {
            save(folder, &exchange.name, &answer)?;
        }
        let actual = format::read_response(answer.as_bytes(), &self.limits)
            .map_err(|cause| Error::new(format!("the answer cannot be read: {cause}")))?;
        if let Some(dispute) = &fixture.dispute {
            return Ok(dispute.verdict(&actual));
        }
        let expected = format::read_response(&read_file(response)?, &self.limits)
            .map_err(|cause| Error::about(response, cause))?;
        Ok(compare::difference(&expected, &actual).map_or(Verdict::Passed, Verdict::Failed))
    }
}

fn tests_of(case: &Case) -> Vec<(String, Test)> {
    let mut tests: Vec<_> =
        case.exchanges().into_iter().map(|exchange| (exchange.name.clone(), Test::Exchange(exchange))).collect();
    for table in &case.tables {
        let rows = read_rows(table).unwrap_or_else(|error| vec![(table.display().to_string(), Err(error.to_string()))]);
        tests.extend(rows.into_iter().map(|(name, row)| (name, Test::Access(row.map(Box::new)))));
    }
    tests
}

type NamedRow = (String, Result<Row, String>);

fn read_rows(table: &Path) -> Result<Vec<NamedRow>, Error> {
    let text = decode::unicode(&read_file(table)?)?.replace("\r\n", "\n");
    let rows = (1..).zip(text.split(['\n', '\r'])).filter_map(|(number, line)| {
        let words: Vec<_> = line.split_whitespace().collect();
        Some((format!("{}:{number}: {}", table.display(), words.join(" ")), Row::parse(line)?))
    });
    Some(rows.collect::<Vec<_>>()).filter(|rows| !rows.is_empty()).ok_or_else(|| Error::new("the table has no rows"))
}

fn save(folder: &Path, test: &str, response: &str) -> Result<(), Error> {
    let name = format!("{test}.{}", if response.starts_with('<') { "xml" } else { "json" });
    let file = folder
        .join(Path::new(&name).components().filter(|part| matches!(part, Component::Normal(_))).collect::<PathBuf>());
    file.parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(&file, response))
        .map_err(|cause| Error::about(&file, cause))
}
