//! Groups of flags that commands share, each with what turns it into a validated value.

mod family;
mod input;
mod matrix;
mod output;
mod rules;
mod set;
mod symmetry;

use std::num::NonZero;
use std::path::Path;
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use fpfi::{Format, ReadOptions};

use crate::failure::{Failure, Result};
pub(crate) use family::{
    CrossingArg, Families, FamilyArgs, OrderArg, SetArgs, WeightArg, WhereArg,
};
pub(crate) use input::{Input, InputArg, MatchingArgs, Opened, Origin};
pub(crate) use matrix::MatrixArgs;
pub(crate) use output::{OutputArgs, PrintArgs, TableFormat};
pub(crate) use rules::{Purpose, RuleArgs};
pub(crate) use set::{BaseArg, SET_HELP, TextArgs};
pub(crate) use symmetry::SymmetryArg;

#[derive(clap::Args)]
pub(crate) struct Threads {
    /// Threads to use; the output does not depend on it [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub(crate) fn get(&self) -> usize {
        self.threads.map_or_else(
            || std::thread::available_parallelism().map_or(1, NonZero::get),
            usize::from,
        )
    }

    /// Runs a library's parallel work on that many threads.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.get()).build();
        Ok(pool.map_err(Failure::data)?.install(work))
    }

    /// Holds the library's parallel work within each job to that many threads too.
    pub(crate) fn limit_global_pool(&self) {
        if self.threads.is_some() {
            _ = rayon::ThreadPoolBuilder::new().num_threads(self.get()).build_global();
        }
    }
}

/// A parser for one of a library's tables of names, each with a summary for the help.
pub(crate) fn choice<T>(
    choices: impl Iterator<Item = (&'static str, &'static str)>,
) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static> + Clone + Send + Sync + 'static,
{
    let value = |(name, summary): (&'static str, &'static str)| match summary {
        "" => PossibleValue::new(name),
        _ => PossibleValue::new(name).help(summary),
    };
    PossibleValuesParser::new(choices.map(value)).try_map(|name| name.parse())
}

fn is_readable(format: &&Format) -> bool {
    **format != Format::Raw
}

fn formats(is_offered: fn(&&Format) -> bool) -> impl TypedValueParser<Value = Format> {
    choice(Format::ALL.iter().filter(is_offered).map(|format| (format.name(), format.summary())))
}

/// Opens a file, where `-` is standard input. It returns `options` with any sheet that `path` names.
pub(crate) fn open(
    path: &Path,
    options: ReadOptions,
) -> Result<(Box<dyn std::io::Read + Send>, ReadOptions)> {
    if path == Path::new("-") {
        return Ok((Box::new(crate::status::Stdin), options));
    }
    let (file, options) = fpfi::Input::open_file(path, options)?;
    Ok((Box::new(file), options))
}

/// A file for the library to read, where `-` is standard input.
pub(crate) fn file(path: &Path) -> fpfi::Input<'static> {
    if path == Path::new("-") {
        fpfi::Input::reader("-", crate::status::Stdin)
    } else {
        path.into()
    }
}
