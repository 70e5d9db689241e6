//! The flags that say which pairs may be used.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use fpfi::Set;
use fpfi::fpfi_convert::{Format, GraphFormat, PairColumns, ReadOptions};
use fpfi::fpfi_rank::Budget;

use crate::failure::Result;
use crate::report::Notes;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Rules")]
pub(crate) struct RuleArgs {
    /// Never use the pairs in FILE: an edge list, a CSV file, or earlier output; repeatable
    #[arg(long, value_name = "FILE")]
    forbid: Vec<PathBuf>,

    /// Use only the pairs in FILE; repeatable
    #[arg(long, value_name = "FILE")]
    allow: Vec<PathBuf>,

    /// Never pair two rows of @FILE that have the same value in COLUMN; repeatable
    #[arg(long, value_name = "COLUMN")]
    apart: Vec<String>,

    /// Pair only rows of @FILE that have the same value in COLUMN; repeatable
    #[arg(long, value_name = "COLUMN")]
    together: Vec<String>,

    /// The format of files of pairs: groups, adjacency, matrix, biadjacency, graph6, dimacs, matrix-market, graphml, metis, tgf, or one of matchings [default: detected]
    #[arg(long, value_name = "FORMAT", value_parser = rule_formats(), hide_possible_values = true)]
    rules_from: Option<String>,
    /// The columns that hold the pairs in those files, by heading or by number from 1; more make a group, and A+B joins two cells
    #[arg(long, value_name = "A,B")]
    pair_columns: Option<PairColumns>,

    /// The memory budget for counting with rules, and for distinct samples [default: 1G]
    #[arg(long, value_name = "SIZE")]
    memory: Option<Budget>,
}

fn rule_formats() -> PossibleValuesParser {
    let graphs = GraphFormat::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(
        graphs.chain(Format::ALL.iter().filter(super::is_readable).map(|format| format.name())),
    )
}

impl RuleArgs {
    pub(crate) fn budget(&self) -> Budget {
        self.memory.unwrap_or_default()
    }

    pub(crate) fn are_given(&self) -> bool {
        self.allow.len() + self.forbid.len() + self.apart.len() + self.together.len() > 0
    }

    pub(super) fn groupings(&self) -> Vec<&str> {
        self.apart.iter().chain(&self.together).map(String::as_str).collect()
    }

    /// `options` with the format of files of pairs.
    pub(crate) fn options(&self, options: ReadOptions) -> ReadOptions {
        let name = self.rules_from.as_deref().unwrap_or_default();
        options
            .format(name.parse().ok())
            .graph_format(name.parse().ok())
            .pair_columns(self.pair_columns.clone())
    }

    pub(super) fn apply(&self, mut set: Set, options: ReadOptions, notes: Notes) -> Result<Set> {
        let options = self.options(options);
        let files = self
            .allow
            .iter()
            .map(|path| (path, true))
            .chain(self.forbid.iter().map(|path| (path, false)));
        for (path, is_allowed) in files {
            let file = super::file(path).options(options.clone());
            set = if is_allowed { set.allow_from(file) } else { set.forbid_from(file) }?;
            notes.tell("", set.take_notes());
        }
        let set = self.apart.iter().try_fold(set, |set, column| set.apart(column))?;
        Ok(self
            .together
            .iter()
            .try_fold(set, |set, column| set.together(column))?
            .with_budget(self.budget()))
    }
}
