//! Progress bars.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::time::Duration;

use fpfi::fpfi_rank::{AnyFamily, BigUint};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressState, ProgressStyle};

use crate::destination::Destination;
use crate::failure::{Failure, Result};
use crate::report::Notes;

/// Shorter work shows no bar.
const DELAY: Duration = Duration::from_millis(500);

/// A bar on a terminal that is not receiving the results. It clears itself when it is dropped.
pub(crate) struct Progress(Option<ProgressBar>);

impl Progress {
    /// `total` is asked for only if there is to be a bar.
    pub(crate) fn new(
        notes: Notes,
        destination: &Destination,
        total: impl FnOnce() -> Option<u64>,
    ) -> Self {
        if notes.quiet || !io::stderr().is_terminal() || destination.is_terminal() {
            return Self(None);
        }
        let total = total();
        let template = match total {
            Some(_) => "{wide_bar} {percent}%  {rate}  {eta} left",
            None => "{spinner} {human_pos} matchings  {rate}  {elapsed}",
        };
        Self::with_template(total, template)
    }

    /// A watch for work that prints nothing until it is done.
    pub(crate) fn of_shares(notes: Notes) -> impl Fn(f64) -> ControlFlow<()> + Sync {
        const STEPS: u64 = 1 << 40;
        let is_shown = !notes.quiet && io::stderr().is_terminal();
        let progress = if is_shown {
            Self::with_template(Some(STEPS), "{wide_bar} {percent}%  {eta} left")
        } else {
            Self(None)
        };
        move |share| {
            progress.0.iter().for_each(|bar| bar.set_position((share * STEPS as f64) as u64));
            progress.add(0);
            ControlFlow::Continue(())
        }
    }

    fn with_template(total: Option<u64>, template: &str) -> Self {
        let rate = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            write!(out, "{}/s", indicatif::HumanCount(state.per_sec() as u64)).unwrap_or_default();
        };
        let style =
            ProgressStyle::with_template(template).ok().map(|style| style.with_key("rate", rate));
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        Self(style.map(|style| bar.with_style(style).with_finish(ProgressFinish::AndClear)))
    }

    pub(crate) fn add(&self, matchings: u64) {
        if let Some(bar) = &self.0 {
            if bar.is_hidden() && bar.elapsed() > DELAY {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(matchings);
        }
    }
}

/// The count, for a command that needs ranks too.
pub(crate) fn count_for_ranks(family: &AnyFamily, notes: Notes) -> Result<&BigUint> {
    family
        .count_for_ranks(Progress::of_shares(notes))
        .map_err(|error| Failure::of_count(error, family))
}
