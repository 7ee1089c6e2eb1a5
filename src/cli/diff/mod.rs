//! `trilby diff`

mod comparison;
mod input;
mod question;
mod verdict;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use self::comparison::{Comparison, Gravity};
use self::question::Line;
use super::Ran;
use super::settings::Settings;
use crate::finders::Clock;
use crate::format::Diagnostic;
use crate::xacml::policy::Position;
use crate::{Error, Pdp};

/// Of the lines that cannot be read, so many are named.
const NAMED_FAULTS: usize = 10;

/// Replay requests under two folders of policies, and list the decisions that change
///
/// Those that become allowed come first. The exit status is 1 if any decision changes.
#[derive(Args)]
#[command(after_help = "Example:\n  trilby diff policies edited decisions.jsonl --repository export.ttl")]
pub struct Diff {
    /// The policies as they are. The two folders take the place of --policies
    old: PathBuf,
    /// The policies as they would be
    new: PathBuf,
    /// A decision log; or XACML requests or `Authorize` requests in JSON, one a line; or one request
    #[arg(default_value = "-")]
    requests: PathBuf,
    /// Print one JSON object for each change
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub settings: Settings,
}

impl Diff {
    pub async fn run(mut self) -> Ran {
        let [old, new] = self.load()?;
        let lines = input::lines(&self.requests, *old.limits()).map_err(|cause| Error::about(&self.requests, cause))?;
        // With one moment for all, no embargo ends between the two answers.
        let now = Clock::default().now().ok_or("the system clock is out of range")?;
        let (mut comparison, mut lost, mut faults) = (Comparison::new(old, new), 0, Vec::new());
        for read in lines {
            let (number, line) = read.map_err(|cause| Error::about(&self.requests, cause))?;
            match line {
                Ok(Line::Question(mut question)) => {
                    question.set_time(&now);
                    faults.extend(comparison.replay(number, &question).await.err().map(|invalid| (number, invalid.0)));
                }
                Ok(Line::Lost(count)) => lost = count.saturating_add(lost),
                Ok(Line::NoDecision) => {}
                Err(cause) => faults.push((number, cause)),
            }
        }
        warn_of_blind_spots(&comparison, lost);
        self.print(&comparison)?;
        if !faults.is_empty() {
            return Err(unreadable(&self.requests, &faults).into());
        } else if comparison.replayed == 0 {
            return Err(Error::about(&self.requests, "there is no request to replay").into());
        }
        Ok(comparison.changes().is_empty())
    }

    fn load(&mut self) -> Result<[Pdp; 2], Error> {
        let repository = self.settings.open_repository()?;
        let root = self.settings.policies.policy.as_deref().map(|file| self.within_a_folder(file)).transpose()?;
        let mut load = |folder: &PathBuf| {
            self.settings.policies.policies = Some(folder.clone());
            self.settings.policies.policy = root.as_ref().map(|root| folder.join(root));
            self.settings.builder(repository.clone())?.build()
        };
        Ok([load(&self.old)?, load(&self.new)?])
    }

    /// With one file as the default policy of both sides, a change to it would go unseen.
    fn within_a_folder(&self, file: &Path) -> Result<PathBuf, Error> {
        let real = |path: &Path| {
            let (folder, name) = (path.parent().filter(|folder| !folder.as_os_str().is_empty()), path.file_name()?);
            Some(folder.unwrap_or(Path::new(".")).canonicalize().ok()?.join(name))
        };
        let within = |folder: &PathBuf| Some(real(file)?.strip_prefix(folder.canonicalize().ok()?).ok()?.to_owned());
        let nearest =
            [&self.old, &self.new].into_iter().filter_map(within).min_by_key(|rest| rest.components().count());
        nearest.ok_or_else(|| Error::about(file, "the default policy is in neither folder; name it with --root"))
    }

    fn print(&self, comparison: &Comparison) -> io::Result<()> {
        let (changes, mut out) = (comparison.changes(), io::stdout().lock());
        if self.json {
            return changes.iter().try_for_each(|change| change.print_json(&mut out));
        }
        changes.iter().try_for_each(|change| change.print(&mut out))?;
        let [opened, closed, other] = [Gravity::Opens, Gravity::Closes, Gravity::Other]
            .map(|gravity| changes.iter().filter(|own| own.gravity() == gravity).map(|own| own.times).sum::<usize>());
        let replayed = comparison.replayed;
        writeln!(out, "{replayed} replayed: {opened} newly allowed, {closed} newly refused, {other} otherwise changed")
    }
}

/// "Nothing changes" must not be taken for more than was tried.
fn warn_of_blind_spots(comparison: &Comparison, lost: usize) {
    if lost > 0 {
        tracing::warn!("passed over, since the path is masked or the line was dropped: {lost}");
    }
    if comparison.partial > 0 {
        tracing::warn!("replayed in part, so a change may be missed: {}", comparison.partial);
    }
    if let Some(first) = comparison.unlike_the_log.first() {
        let count = comparison.unlike_the_log.len();
        tracing::warn!("not decided by the old policies as the log says: {count}, first at line {first}");
    }
}

fn unreadable(file: &Path, faults: &[(usize, String)]) -> String {
    let named = faults.iter().take(NAMED_FAULTS).map(|(line, cause)| {
        let diagnostic = Diagnostic::error(Position { line: *line as u32, column: 1 }, "request", cause.clone());
        format!("{}\n", Error::from(diagnostic).in_file(file))
    });
    named.chain([format!("lines that could not be replayed: {}", faults.len())]).collect()
}
