//! Where a setting comes from: a flag, else a `TRILBY_*` variable, else the configuration file.
//!
//! A setting is any flag that has a variable. The file's values become the flags' defaults, so a
//! setting is declared once and checked in one way. The table `finders` alone has no flags.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, Parser};

use crate::error::{Error, read_file};
use crate::finders::setup::{File, Setup};
use crate::format::{Diagnostic, Lines, closest, decode};
use crate::xacml::quoted;

/// Settings that answer the same question. The one of highest precedence counts.
const RIVALS: [&[&str]; 4] = [
    &["root", "policy", "combine", "endpoint"],
    &["demo", "repository", "data", "endpoint"],
    &["policies", "endpoint"],
    &["over", "endpoint"],
];

const FINDERS: &str = "finders";

/// Values by the flag's name.
type Values = BTreeMap<String, String>;

/// Parses the program's arguments. For `--help` and for a mistake in them, it ends the process.
pub fn parse<Cli: Parser>() -> Result<(Cli, Setup), Error> {
    let (mut command, mut finders) = (Cli::command(), Setup::default());
    let first_look = command.clone().ignore_errors(true).try_get_matches().ok();
    if let Some((name, given)) = first_look.as_ref().and_then(ArgMatches::subcommand) {
        let file = given.try_get_one::<PathBuf>("config").ok().flatten();
        let values;
        (values, finders) =
            file.map(|file| read(file, &command).map_err(|error| error.in_file(file))).transpose()?.unwrap_or_default();
        let outranked =
            command.find_subcommand(name).map_or(Ok(Vec::new()), |subcommand| outranked(subcommand, given, &values))?;
        let settle = |arg: Arg| match arg.get_long().filter(|_| arg.get_env().is_some()) {
            Some(long) if outranked.contains(&long) => arg.env(None),
            Some(long) if values.get(long).is_some_and(String::is_empty) && arg.get_value_delimiter().is_some() => arg,
            Some(long) if let Some(value) = values.get(long) => arg.default_value(value.clone()).required(false),
            _ => arg,
        };
        command = command.mut_args(settle).mut_subcommand(name, |subcommand| subcommand.mut_args(settle));
    }
    let cli = Cli::from_arg_matches(&command.get_matches()).map_err(|error| Error::new(error.to_string()))?;
    Ok((cli, finders))
}

fn outranked(command: &Command, given: &ArgMatches, values: &Values) -> Result<Vec<&'static str>, Error> {
    let source = |name: &str| {
        let arg = command.get_arguments().find(|arg| arg.get_id() == name)?;
        let is_flag = !arg.get_action().takes_values();
        match given.value_source(name).filter(|source| *source > ValueSource::DefaultValue) {
            Some(source) => (!is_flag || given.get_flag(name)).then_some(source),
            None => values.get(name).filter(|value| !is_flag || *value != "false").map(|_| ValueSource::DefaultValue),
        }
    };
    let mut outranked = Vec::new();
    for rivals in RIVALS {
        let highest = rivals.iter().filter_map(|name| source(name)).max();
        let (winners, losers): (Vec<&str>, Vec<&str>) =
            rivals.iter().filter(|name| source(name).is_some()).partition(|name| source(name) == highest);
        if let [one, other, ..] = *winners {
            return Err(Error::new(format!("--{one} and --{other} cannot be used together")));
        }
        outranked.extend(losers);
    }
    Ok(outranked)
}

fn read(file: &Path, command: &Command) -> Result<(Values, Setup), Error> {
    let bytes = read_file(file)?;
    let text = decode::unicode(&bytes)?.replace("\r\n", "\n").replace('\r', "\n");
    let problem =
        |offset, message: String| Diagnostic::error(Lines::of(&text).position(offset), "configuration", message);
    let table: BTreeMap<toml::Spanned<String>, toml::Value> = toml::from_str(&text)
        .map_err(|error| problem(error.span().map_or(0, |span| span.start), error.message().to_owned()))?;
    let arguments = command.get_arguments().chain(command.get_subcommands().flat_map(Command::get_arguments));
    let settings: BTreeMap<_, _> = arguments
        .filter(|arg| arg.get_env().is_some() && arg.get_id() != "config")
        .filter_map(|arg| Some((arg.get_long()?, arg)))
        .collect();

    let (mut values, mut problems) = (Values::new(), Vec::new());
    for (key, value) in table.into_iter().filter(|(key, _)| key.get_ref() != FINDERS) {
        let (name, offset) = (key.get_ref().replace('_', "-"), key.span().start);
        match settings.get(&*name).map(|arg| text_for(arg, value, file)) {
            None => problems.push(
                problem(offset, format!("unknown setting {}", quoted(key.get_ref())))
                    .suggest(closest(&name, settings.keys().chain([&FINDERS])), "the keys are the flags' names"),
            ),
            Some(Err(cause)) => problems.push(problem(offset, format!("`{name}`: {cause}"))),
            Some(Ok(_)) if values.contains_key(&name) => {
                problems.push(problem(offset, format!("`{name}` is set twice")))
            }
            Some(Ok(text)) => values.extend([(name, text)]),
        }
    }
    problems.sort();
    Error::unless_sound(&problems)?;
    Ok((values, Setup::read(File::new(file, text))?))
}

/// The value as it would be given on the command line. A path is relative to the file that names it.
fn text_for(arg: &Arg, value: toml::Value, file: &Path) -> Result<String, String> {
    let is_path = arg.get_value_parser().type_id() == std::any::TypeId::of::<PathBuf>();
    let text = match value {
        toml::Value::Array(items) if let Some(delimiter) = arg.get_value_delimiter() => {
            let texts = items.into_iter().map(|item| text_for(arg, item, file)).collect::<Result<Vec<_>, _>>()?;
            return Ok(texts.join(&delimiter.to_string()));
        }
        toml::Value::String(text) if is_path && !text.is_empty() && !text.contains("://") => {
            file.with_file_name("").join(text).to_string_lossy().into_owned()
        }
        toml::Value::String(text) => text,
        toml::Value::Boolean(_) | toml::Value::Integer(_) | toml::Value::Float(_) if !is_path => value.to_string(),
        other => return Err(format!("a value of the type {} is not possible here", other.type_str())),
    };
    let value = Arg::new("value").value_parser(arg.get_value_parser().clone()).ignore_case(arg.is_ignore_case_set());
    let value = value.value_delimiter(arg.get_value_delimiter()).action(clap::ArgAction::Append);
    let trial = Command::new("trial").no_binary_name(true).arg(value);
    match trial.try_get_matches_from(["--", &text]) {
        Ok(_) => Ok(text),
        Err(error) => Err(format!(
            "{} is not valid{}",
            quoted(&text),
            std::error::Error::source(&error).map(|cause| format!(": {cause}")).unwrap_or_default()
        )),
    }
}
