//! The command line. Results go to standard output and logs to standard error.

mod admin;
mod asker;
mod authorize;
mod bench;
mod callers;
mod check;
mod completions;
mod config;
mod conformance;
mod crawl;
mod decide;
mod decider;
mod diff;
mod documents;
mod export;
mod filter;
mod import;
mod indexes;
mod init;
mod observing;
mod overload;
mod repository;
mod security;
mod serve;
mod settings;
mod store;
mod upload;

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::thread;

use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use crate::Error;
use crate::limits::STACK_BYTES;

const COULD_NOT_RUN: u8 = 2;

/// Whether the answer was yes: allowed, or every check passed. An error means that the command could not run.
type Ran = Result<bool, Failure>;
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// An XACML policy decision point that knows Fedora repositories.
#[derive(Parser)]
#[command(name = "trilby", version, max_term_width = 110)]
#[command(after_help = "Exit status: 0 success or allowed, 1 denied or a check failed, 2 could not run.\n\
    A setting is a flag, else its TRILBY_* variable, else the key of that name in the --config file.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// A TOML file of settings, with the flags' names as keys
    #[arg(long, global = true, env = "TRILBY_CONFIG", value_name = "FILE", help_heading = "General")]
    config: Option<PathBuf>,
    /// What to log: error, warn, info or debug [default: info for serve and crawl, error for conformance, else warn]
    #[arg(long, global = true, env = "TRILBY_LOG", value_name = "LEVEL", help_heading = "General")]
    log: Option<tracing::level_filters::LevelFilter>,
    /// How to write the log
    #[arg(
        long,
        global = true,
        env = "TRILBY_LOG_FORMAT",
        value_name = "FORMAT",
        default_value = "text",
        help_heading = "General"
    )]
    log_format: LogFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    /// One object a line
    Json,
}

#[derive(Subcommand)]
enum Command {
    Serve(Box<serve::Serve>),
    Authorize(authorize::Authorize),
    Decide(decide::Decide),
    Filter(filter::Filter),
    Documents(documents::Documents),
    Check(check::Check),
    Diff(diff::Diff),
    Conformance(conformance::Conformance),
    Bench(bench::Bench),
    Init(init::Init),
    Import(import::Import),
    Export(export::Export),
    Admin(admin::Admin),
    Upload(upload::Upload),
    Crawl(crawl::Crawl),
    Completions(completions::Completions),
}

/// Runs the `trilby` program. It is public for the program's sake and is no part of the library's API.
pub fn main() -> ExitCode {
    let ran = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| {
        let (mut cli, finders) = config::parse::<Cli>()?;
        if let Some(settings) = cli.command.deciding() {
            settings.finders = finders;
        }
        let is_json = matches!(cli.log_format, LogFormat::Json);
        Ok(cli.run().map_or_else(|error| complain(&*error, is_json), |yes| ExitCode::from(u8::from(!yes))))
    });
    match ran.map(thread::JoinHandle::join) {
        Ok(Ok(Ok(status))) => status,
        Ok(Ok(Err::<_, Failure>(error))) => complain(&*error, false),
        Ok(Err(_)) => ExitCode::from(COULD_NOT_RUN),
        Err(cause) => complain(&cause, false),
    }
}

fn complain(error: &(dyn std::error::Error + 'static), is_json: bool) -> ExitCode {
    // A reader such as `head` has seen all that it wants.
    if error.downcast_ref::<io::Error>().is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::from(COULD_NOT_RUN);
    } else if is_json && tracing::enabled!(tracing::Level::ERROR) {
        tracing::error!("{error}");
    } else {
        error.to_string().lines().try_for_each(|line| writeln!(io::stderr(), "error: {line}")).ok();
    }
    ExitCode::from(COULD_NOT_RUN)
}

impl Command {
    /// The settings of a command that makes decisions.
    fn deciding(&mut self) -> Option<&mut settings::Settings> {
        match self {
            Self::Serve(command) => Some(&mut command.settings),
            Self::Authorize(command) => Some(&mut command.settings.local),
            Self::Decide(command) => Some(&mut command.settings.local),
            Self::Filter(command) => Some(&mut command.settings.local),
            Self::Check(command) => Some(&mut command.settings),
            Self::Conformance(command) => Some(&mut command.settings.local),
            Self::Diff(command) => Some(&mut command.settings),
            Self::Bench(command) => Some(&mut command.settings),
            Self::Admin(_)
            | Self::Completions(_)
            | Self::Documents(_)
            | Self::Crawl(_)
            | Self::Upload(_)
            | Self::Init(_)
            | Self::Import(_)
            | Self::Export(_) => None,
        }
    }
}

impl Cli {
    fn run(self) -> Ran {
        self.start_logging();
        let mut runtime = match self.command {
            Command::Serve(_) => tokio::runtime::Builder::new_multi_thread(),
            _ => tokio::runtime::Builder::new_current_thread(),
        };
        runtime.thread_stack_size(STACK_BYTES).enable_all().build()?.block_on(async {
            match self.command {
                Command::Serve(command) => command.run().await,
                Command::Authorize(command) => command.run().await,
                Command::Decide(command) => command.run().await,
                Command::Filter(command) => command.run().await,
                Command::Documents(command) => command.run().await,
                Command::Check(command) => command.run().await,
                Command::Conformance(command) => command.run().await,
                Command::Diff(command) => command.run().await,
                Command::Bench(command) => command.run().await,
                Command::Init(command) => command.run(),
                Command::Import(command) => command.run().await,
                Command::Export(command) => command.run().await,
                Command::Admin(command) => command.run().await,
                Command::Upload(command) => command.run().await,
                Command::Crawl(command) => command.run().await,
                Command::Completions(command) => command.run(),
            }
        })
    }

    fn start_logging(&self) {
        let level = self.log.unwrap_or_else(|| match self.command {
            Command::Serve(_) | Command::Crawl(_) => tracing::Level::INFO.into(),
            // Cases are often odd on purpose.
            Command::Conformance(_) => tracing::Level::ERROR.into(),
            _ => tracing::Level::WARN.into(),
        });
        let logger = tracing_subscriber::fmt()
            .with_env_filter(EnvFilter::new(format!("error,trilby={level}")))
            .with_writer(io::stderr);
        let logger = logger.with_ansi(io::stderr().is_terminal()).with_target(false).log_internal_errors(false);
        match (self.log_format, &self.command) {
            (LogFormat::Json, _) => logger.with_ansi(false).json().flatten_event(true).with_span_list(false).init(),
            (_, Command::Serve(_)) => logger.init(),
            _ => logger.without_time().init(),
        }
    }
}

/// Up to `most` bytes of a file, or of standard input for `-`.
fn read_input(file: &Path, most: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let input: io::Result<Box<dyn Read>> = if file == Path::new("-") {
        Ok(Box::new(io::stdin()))
    } else {
        std::fs::File::open(file).map(|file| Box::new(file) as _)
    };
    input
        .and_then(|input| input.take(most as u64).read_to_end(&mut bytes))
        .map_err(|cause| Error::about(file, cause))?;
    Ok(bytes)
}

/// The password of `--NAME-user`: the first line of `file`, or else `TRILBY_NAME_PASSWORD`.
fn read_password(name: &str, file: Option<&Path>) -> Result<String, Error> {
    let Some(file) = file else {
        let variable = format!("TRILBY_{}_PASSWORD", name.to_uppercase());
        let missing =
            |_| Error::new(format!("--{name}-user needs a password, in {variable} or --{name}-password-file"));
        return std::env::var(&variable).map_err(missing);
    };
    let bytes = crate::error::read_file(file)?;
    let text =
        crate::format::decode::unicode(&bytes).map_err(|_| Error::about(file, "the password is not Unicode text"))?;
    Ok(text.split(['\r', '\n']).next().unwrap_or_default().to_owned())
}
