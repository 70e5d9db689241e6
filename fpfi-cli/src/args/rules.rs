//! The flags that say which pairs may be used.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use fpfi::{Budget, Format, GraphFormat, PairColumns, ReadOptions, Set};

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
    /// Put the pairs in FILE into every matching; repeatable
    #[arg(long, value_name = "FILE")]
    require: Vec<PathBuf>,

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

    /// The memory budget for counts, ranks and samples [default: 1G]
    #[arg(long, value_name = "SIZE")]
    memory: Option<Budget>,
}

/// What a set is read for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Matchings,
    WeightsOfGraph,
    WeightsOfAllowed,
    /// Some people may be away.
    Round,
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
        self.allow.len()
            + self.forbid.len()
            + self.require.len()
            + self.apart.len()
            + self.together.len()
            > 0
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

    pub(super) fn has_one_allow(&self) -> bool {
        self.allow.len() == 1
    }

    pub(super) fn apply(
        &self,
        mut set: Set,
        options: ReadOptions,
        purpose: Purpose,
        notes: Notes,
    ) -> Result<Set> {
        type Add = fn(Set, fpfi::Input<'static>) -> fpfi::Result<Set>;
        let allow: Add =
            if purpose == Purpose::WeightsOfAllowed { Set::weigh_from } else { Set::allow_from };
        let require: Add =
            if purpose == Purpose::Round { Set::require_present_from } else { Set::require_from };
        let options = self.options(options);
        for (paths, add) in
            [(&self.allow, allow), (&self.forbid, Set::forbid_from), (&self.require, require)]
        {
            for path in paths {
                set = add(set, super::file(path).options(options.clone()))?;
                notes.tell("", set.take_notes());
            }
        }
        let set = self.apart.iter().try_fold(set, |set, column| set.apart(column))?;
        let set = self.together.iter().try_fold(set, |set, column| set.together(column))?;
        Ok(set.with_budget(self.budget()).with_clock(crate::status::clock(notes)))
    }
}
