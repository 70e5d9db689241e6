use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use fpfi_convert::{Format, GraphFormat, ReadOptions, Roster};
use fpfi_rank::{Budget, Rules};

use crate::failure::{Failure, Result};
use crate::report::Notes;

#[derive(clap::Args)]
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

    /// The format of files of pairs: groups, adjacency, matrix, graph6, or one of matchings [default: detected]
    #[arg(long, value_name = "FORMAT", value_parser = rule_formats(), hide_possible_values = true)]
    rules_from: Option<String>,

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

    pub(crate) fn groupings(&self) -> Vec<&str> {
        self.apart.iter().chain(&self.together).map(String::as_str).collect()
    }

    pub(super) fn read(
        &self,
        roster: &Roster,
        options: ReadOptions,
        notes: Notes,
    ) -> Result<Option<Rules>> {
        let labels = roster.labels();
        let name = self.rules_from.as_deref().unwrap_or_default();
        let options = options.format(name.parse().ok()).graph_format(name.parse().ok());
        let pairs = |path: &PathBuf| -> Result<_> {
            let read = labels.read_pairs(super::open(path)?, &options);
            let (pairs, mut warnings) = read.map_err(|error| {
                let hint = error.hint().map(|hint| hint.replace("--from", "--rules-from"));
                hint.into_iter().fold(Failure::from(error).at(path.display()), Failure::with_hint)
            })?;
            // That a file of rules does nothing is said even under --quiet.
            let no_pair = warnings.pop_if(|_| pairs.is_empty());
            notes.say("warning", path.display(), warnings);
            Notes { quiet: false }.say("warning", path.display(), no_pair);
            Ok(pairs)
        };
        let mut rules = Rules::new().with_budget(self.budget());
        for path in &self.allow {
            rules = rules.allow(pairs(path)?);
        }
        for path in &self.forbid {
            rules = rules.forbid(pairs(path)?);
        }
        let groups = |column: &String| roster.groups(column).unwrap_or_default().iter().copied();
        let rules = self.apart.iter().map(groups).fold(rules, Rules::apart);
        let rules = self.together.iter().map(groups).fold(rules, Rules::together);
        Ok(self.are_given().then_some(rules))
    }
}
