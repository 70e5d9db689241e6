use std::path::Path;
use std::sync::OnceLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fpfi_convert::{Base, Encoding, ErrorKind, Labels, ReadOptions, Roster, RosterOptions};

use crate::failure::{Failure, Result};
use crate::report::Notes;

pub(crate) const SET_HELP: &str =
    "The points: a number (26), a range (A..Z, 0..5), a list (ann,bob,cy,di) or @FILE";

/// How files are read.
#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub(crate) struct TextArgs {
    /// The column of @FILE that holds the labels, by its heading or its number from 1; several are joined by a space
    #[arg(long, value_name = "NAME")]
    column: Vec<String>,

    /// Keep only the rows of @FILE that have VALUE in COLUMN; repeatable
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = column_and_value)]
    only: Vec<(String, String)>,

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
        if !is_file && (!self.column.is_empty() || self.header.is_some()) {
            return Err(Failure::usage(
                "--column and --header are about a file of labels, and the set is not @FILE",
            )
            .with_hint("--input-header is about files of matchings, ranks and rules"));
        }
        if !is_file && (!self.only.is_empty() || !groupings.is_empty()) {
            return Err(Failure::usage(
                "--only, --apart and --together are about columns, and the set is not @FILE",
            ));
        }
        if set.is_none() && !self.without.is_empty() {
            return Err(
                Failure::usage("--without needs a set").with_hint("name the points with --set")
            );
        }
        Ok(())
    }

    /// The set, with the groups of the columns `groupings`.
    pub(crate) fn roster(
        &self,
        set: &str,
        base: BaseArg,
        groupings: &[&str],
        notes: Notes,
    ) -> Result<Roster> {
        self.check_set_flags(Some(set), groupings)?;
        let roster = match set.strip_prefix('@') {
            Some(path) => self.read_roster(Path::new(path), groupings, notes)?,
            None => base.apply(parse_set(set)?).into(),
        };
        roster.without(&self.without).map_err(|error| Failure::from(error).at("--without"))
    }

    fn read_roster(&self, path: &Path, groupings: &[&str], notes: Notes) -> Result<Roster> {
        let wanted =
            self.column.iter().fold(RosterOptions::new(), |wanted, name| wanted.column(name));
        let wanted =
            self.only.iter().fold(wanted, |wanted, (name, value)| wanted.only(name, value));
        let wanted = groupings.iter().fold(wanted, |wanted, name| wanted.group_by(name));
        let read = Roster::read(super::open(path)?, &wanted, &self.options().header(self.header));
        let (roster, assumed) = read.map_err(|error| Failure::from(error).at(path.display()))?;
        notes.say("note", path.display(), assumed);
        if roster.is_workbook() {
            self.is_sheet_taken.get_or_init(|| ());
        }
        Ok(roster)
    }
}

fn parse_set(set: &str) -> Result<Labels> {
    set.parse().map_err(|error: fpfi_convert::Error| match error.kind() {
        ErrorKind::Syntax if Path::new(set).is_file() => Failure::from(error)
            .into_usage()
            .with_hint(format_args!("a file of labels is written @{set}")),
        ErrorKind::Syntax => Failure::from(error).into_usage(),
        _ => Failure::from(error).at("the set"),
    })
}

fn column_and_value(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (column, value) =
        text.split_once('=').ok_or("write a heading, = and a value, such as Active=yes")?;
    Ok((column.to_owned(), value.to_owned()))
}
