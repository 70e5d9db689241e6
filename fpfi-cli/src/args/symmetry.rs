//! The flag for classes of chord diagrams, and the flags that rule it out.

use fpfi::{Classes, Labels, Order, Symmetry};

use super::{CrossingArg, FamilyArgs, OrderArg};
use crate::failure::{Failure, Result};
use crate::report::Notes;

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct SymmetryArg {
    /// One chord diagram for each class, the least; reflection includes the rotations
    #[arg(long, value_name = "SYMMETRY", value_parser = super::choice::<Symmetry>(Symmetry::ALL.iter().map(|s| (s.name(), ""))))]
    up_to: Option<Symmetry>,
}

impl SymmetryArg {
    /// The symmetry, unless a flag rules it out. `rank_flags` says which of those are given.
    pub(crate) fn get(
        self,
        (pairs, crossing, has_rules): (Option<fpfi::Pairs>, CrossingArg, bool),
        order: OrderArg,
        rank_flags: &[(&str, bool)],
    ) -> Result<Option<Symmetry>> {
        let Some(symmetry) = self.up_to else { return Ok(None) };
        let needs_ranks =
            rank_flags.iter().find(|flag| flag.1).map(|flag| (flag.0, "classes have no ranks"));
        let refused = [
            (has_rules, "rules", "a rotation would move the pairs that they name"),
            (pairs.is_some(), "--pairs", "classes are of perfect matchings"),
            (
                crossing.noncrossing,
                "--noncrossing",
                "classes are of all matchings; list takes --where crossings=0",
            ),
            (
                order.order.is_some_and(|order| order != Order::Lex),
                "this --order",
                "classes come in lex order",
            ),
        ];
        match refused.into_iter().find(|flag| flag.0).map(|flag| (flag.1, flag.2)).or(needs_ranks) {
            Some((flag, reason)) => {
                Err(Failure::usage(format_args!("--up-to does not go with {flag}: {reason}")))
            }
            None => Ok(Some(symmetry)),
        }
    }

    pub(crate) fn classes(
        self,
        family: &FamilyArgs,
        order: OrderArg,
        rank_flags: &[(&str, bool)],
        notes: Notes,
    ) -> Result<Option<(Classes, Labels)>> {
        let Some(symmetry) =
            self.get((family.pairs, family.crossing, family.set.has_rules()), order, rank_flags)?
        else {
            return Ok(None);
        };
        let labels = family.set.read(&[], super::Purpose::Matchings, notes)?.labels().clone();
        let odd = (labels.points() % 2 == 1)
            .then(|| format!("{} points cannot all be paired", labels.points()));
        notes.say("note", "", odd);
        Ok(Some((Classes::new(labels.points(), symmetry)?, labels)))
    }
}
