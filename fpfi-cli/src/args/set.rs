//! The flags that give a set, and that say how files are read.

use std::path::Path;
use std::sync::OnceLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fpfi::fpfi_convert::ErrorKind;
use fpfi::{Base, Encoding, Labels, ReadOptions, RosterOptions, Set};

use super::{Purpose, RuleArgs};

use crate::failure::{Failure, Result};
use crate::report::Notes;

pub(crate) const SET_HELP: &str =
    "The points: a number (26), a range (A..Z, 0..5), a list (ann,bob,cy,di) or @FILE";

/// How files are read.
#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub(crate) struct TextArgs {
    /// @FILE is a graph: its vertices are the set, and only its edges are allowed
    #[arg(long, conflicts_with_all = ["column", "only", "header"])]
    pub(crate) graph: bool,

    /// The column of @FILE that holds the labels, by its heading or its number from 1; several are joined by a space
    #[arg(long, value_name = "NAME")]
    column: Vec<String>,

    /// Keep only the rows of @FILE that have VALUE in COLUMN, or with != the others; repeatable
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = condition)]
    only: Vec<String>,

    /// Leave LABEL out of the set; repeatable
    #[arg(long, value_name = "LABEL")]
    without: Vec<String>,

    /// Whether @FILE has a header [default: detected, with a note]
    #[arg(long, value_name = "yes|no", value_parser = yes_or_no(), hide_possible_values = true)]
    header: Option<bool>,

    /// Whether files of matchings, ranks or rules have a header [default: detected, with a note]
    #[arg(long, value_name = "yes|no", value_parser = yes_or_no(), hide_possible_values = true)]
    input_header: Option<bool>,

    /// The sheet of a workbook: of @FILE if that is one, or else of the other files [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    #[arg(skip)]
    is_sheet_taken: OnceLock<()>,

    /// The encoding of files that are not UTF-8, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct BaseArg {
    /// Number the points from 0 or from 1 [default: 1, or as they were read]
    #[arg(long, value_name = "0|1", hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(["0", "1"]).map(|n| if n == "0" { Base::Zero } else { Base::One }))]
    base: Option<Base>,
}

impl BaseArg {
    pub(super) fn number(self, set: Set) -> Set {
        self.base.into_iter().fold(set, Set::with_base)
    }

    pub(crate) fn apply(self, labels: Labels) -> Labels {
        match self.base {
            Some(base) => labels.with_base(base),
            None => labels,
        }
    }
}

fn yes_or_no() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["yes", "no"]).map(|answer| answer == "yes")
}

impl TextArgs {
    /// For files of matchings, ranks and rules.
    pub(crate) fn options(&self) -> ReadOptions {
        let sheet = self.sheet.as_deref().filter(|_| self.is_sheet_taken.get().is_none());
        ReadOptions::new().header(self.input_header).encoding(self.encoding).sheet(sheet)
    }

    /// Refuses flags that are about a set, or about a file of labels, where there is none.
    pub(crate) fn check_set_flags(&self, set: Option<&str>, groupings: &[&str]) -> Result {
        let is_file = set.is_some_and(|set| set.starts_with('@'));
        if self.graph && !is_file {
            return Err(Failure::usage("--graph is about a file, and the set is not @FILE"));
        }
        if self.graph && !groupings.is_empty() {
            return Err(Failure::usage("a graph has no columns for --apart, --together or --show"));
        }
        if !is_file && (!self.column.is_empty() || self.header.is_some()) {
            return Err(Failure::usage(
                "--column and --header are about a file of labels, and the set is not @FILE",
            )
            .with_hint("--input-header is about files of matchings, ranks and rules"));
        }
        if !is_file && (!self.only.is_empty() || !groupings.is_empty()) {
            return Err(Failure::usage(
                "--only, --apart, --together and --show are about columns, and the set is not @FILE",
            ));
        }
        if set.is_none() && !self.without.is_empty() {
            return Err(
                Failure::usage("--without needs a set").with_hint("name the points with --set")
            );
        }
        Ok(())
    }

    /// The set with its rules, and with the cells of the columns `shown`.
    pub(crate) fn set(
        &self,
        set: &str,
        base: BaseArg,
        rules: &RuleArgs,
        shown: &[String],
        purpose: Purpose,
        notes: Notes,
    ) -> Result<Set> {
        let columns: Vec<&str> =
            rules.groupings().into_iter().chain(shown.iter().map(String::as_str)).collect();
        self.check_set_flags(Some(set), &columns)?;
        let set = match set.strip_prefix('@').map(Path::new) {
            Some(path) if purpose == Purpose::WeightsOfGraph => {
                base.number(Set::weighted_graph(self.graph_file(path, rules))?)
            }
            Some(path) if self.graph => base.number(Set::graph(self.graph_file(path, rules))?),
            Some(path) => self.read_roster(path, rules, shown)?,
            None => base.number(parse_set(set)?.into()),
        };
        self.with_rules(set, base, rules, purpose, notes)
    }

    /// The same for a command that takes any number of graphs.
    pub(super) fn each_set(
        &self,
        set: &str,
        base: BaseArg,
        rules: &RuleArgs,
        notes: Notes,
        mut take: impl FnMut(Set) -> Result,
    ) -> Result {
        let Some(path) = set.strip_prefix('@').filter(|_| self.graph) else {
            return take(self.set(set, base, rules, &[], Purpose::Matchings, notes)?);
        };
        self.check_set_flags(Some(set), &rules.groupings())?;
        let mut graphs = Set::graphs(self.graph_file(Path::new(path), rules))?.peekable();
        graphs.peek().ok_or_else(|| Failure::data("the file holds no graph").at(path))?;
        graphs.try_for_each(|graph| {
            take(self.with_rules(base.number(graph?), base, rules, Purpose::Matchings, notes)?)
        })
    }

    fn graph_file(&self, path: &Path, rules: &RuleArgs) -> fpfi::Input<'static> {
        super::file(path).options(rules.options(self.options()))
    }

    fn with_rules(
        &self,
        mut set: Set,
        base: BaseArg,
        rules: &RuleArgs,
        purpose: Purpose,
        notes: Notes,
    ) -> Result<Set> {
        notes.tell("", set.take_notes());
        let set =
            set.without(&self.without).map_err(|error| Failure::from(error).at("--without"))?;
        Ok(base.number(rules.apply(set, self.options(), purpose, notes)?))
    }

    fn read_roster(&self, path: &Path, rules: &RuleArgs, shown: &[String]) -> Result<Set> {
        let wanted =
            self.column.iter().fold(RosterOptions::new(), |wanted, name| wanted.column(name));
        let wanted = self.only.iter().try_fold(wanted, |wanted, only| wanted.only_where(only))?;
        let wanted = rules.groupings().into_iter().fold(wanted, RosterOptions::group_by);
        let wanted = shown.iter().fold(wanted, |wanted, name| wanted.keep(name));
        let set =
            Set::roster(super::file(path).options(self.options().header(self.header)), &wanted)?;
        // FILE#SHEET is no file, and leaves --sheet to the other workbooks.
        if set.is_workbook() && (path.exists() || path == Path::new("-")) {
            self.is_sheet_taken.get_or_init(|| ());
        }
        Ok(set)
    }
}

fn parse_set(set: &str) -> Result<Labels> {
    set.parse().map_err(|error: fpfi::ConvertError| match error.kind() {
        ErrorKind::Syntax if Path::new(set).is_file() => Failure::from(error)
            .into_usage()
            .with_hint(format_args!("a file of labels is written @{set}")),
        ErrorKind::Syntax => Failure::from(error).into_usage(),
        _ => Failure::from(error).at("the set"),
    })
}

fn condition(text: &str) -> std::result::Result<String, &'static str> {
    let form = "write a heading, = or != and a value, such as Active=yes";
    text.contains('=').then(|| text.to_owned()).ok_or(form)
}
