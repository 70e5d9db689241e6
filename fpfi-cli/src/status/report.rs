//! When long work is worth a note, and its words.

use std::time::{Duration, Instant};

use fpfi::{Estimate, Method};

const PATIENCE: Duration = Duration::from_secs(2);
/// After the first note, a further step gets one only if it should take longer than this.
const LONG_SECONDS: f64 = 10.0;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) work: &'static str,
    pub(super) estimate: Option<Estimate>,
    pub(super) start: Instant,
}

/// Matchings that go into a file one after another.
pub(super) struct Stream {
    work: &'static str,
    start: Instant,
    /// How many were done at the start, and how many are now.
    first: Option<u64>,
    done: u64,
    total: Option<u64>,
}

pub(super) struct Activity {
    pub(super) step: Option<Step>,
    pub(super) stream: Option<Stream>,
    pub(super) advice: Option<&'static str>,
    /// The time of work since the last result that the user has seen.
    pub(super) silence: Duration,
    /// Each change of plan once, and how many of them have been said.
    changes: Vec<String>,
    changes_said: usize,
    begun: Vec<(&'static str, Method)>,
    said: Vec<&'static str>,
}

impl Stream {
    pub(super) fn new(work: &'static str) -> Self {
        Self { work, start: Instant::now(), first: None, done: 0, total: None }
    }

    pub(super) fn advance(&mut self, done: u64, total: Option<u64>) {
        self.first.get_or_insert(done);
        (self.done, self.total) = (done, total);
    }

    fn outlook(&self) -> Option<String> {
        let (done, timed) = (self.done, self.done - self.first?);
        let left = |total: u64| {
            self.start.elapsed().as_secs_f64() * total.saturating_sub(done) as f64 / timed as f64
        };
        (timed > 0).then(|| match self.total {
            Some(total) => format!(
                "{done} of {total} are done, and the rest should take {}",
                time(left(total))
            ),
            None => format!("{done} are done, and how many are left is not known"),
        })
    }
}

impl Step {
    fn outlook(&self, share: f64) -> String {
        let elapsed = self.start.elapsed().as_secs_f64();
        let is_measured = share > 0.0 && share < 1.0 && elapsed > 0.5;
        let rest = || format!("the rest should take {}", time(elapsed * (1.0 - share) / share));
        match self.estimate {
            Some(estimate) if is_measured && !estimate.is_upper_bound() => {
                format!("the method is {}, and {}", estimate.method(), rest())
            }
            Some(estimate) if estimate.seconds() > elapsed => worded(estimate),
            Some(estimate) if is_measured => {
                format!("the method is {}, and {}", estimate.method(), rest())
            }
            Some(estimate) => format!(
                "the method is {}, which is slower than its estimate of {}",
                estimate.method(),
                time(estimate.seconds())
            ),
            None if is_measured => rest(),
            None => "how long that takes is not known".to_owned(),
        }
    }
}

impl Activity {
    pub(super) const fn new() -> Self {
        Self {
            step: None,
            stream: None,
            advice: None,
            silence: Duration::ZERO,
            changes: Vec::new(),
            changes_said: 0,
            begun: Vec::new(),
            said: Vec::new(),
        }
    }

    pub(super) fn is_news(&mut self, work: &'static str, method: Method) -> bool {
        let is_new = !self.begun.contains(&(work, method));
        if is_new {
            self.begun.push((work, method));
        }
        is_new
    }

    /// Returns its words, unless it has happened before.
    pub(super) fn add_change(&mut self, method: Method, cause: &str) -> Option<String> {
        let change = format!("the plan changes, since the method {method} cannot go on: {cause}");
        let is_new = !self.changes.contains(&change);
        if is_new {
            self.changes.push(change.clone());
        }
        is_new.then_some(change)
    }

    pub(super) fn due_notes(&mut self, share: f64) -> Vec<String> {
        let Some(step) = self.step.filter(|_| self.silence >= PATIENCE) else { return Vec::new() };
        let of_stream =
            self.stream.as_ref().and_then(|stream| Some((stream.work, stream.outlook()?)));
        let is_long = step.estimate.is_some_and(|estimate| estimate.seconds() > LONG_SECONDS)
            || step.start.elapsed().as_secs_f64() > LONG_SECONDS;
        let (work, outlook) = of_stream.unwrap_or_else(|| (step.work, step.outlook(share)));
        let is_due = self.said.is_empty()
            || self.changes_said < self.changes.len()
            || (is_long && !self.said.contains(&work));
        if !is_due {
            return Vec::new();
        }
        let mut notes =
            self.changes[std::mem::replace(&mut self.changes_said, self.changes.len())..].to_vec();
        let advice = self.advice.take().map_or(String::new(), |advice| format!("; {advice}"));
        notes.push(format!("still {work}: {outlook}{advice}"));
        self.said.push(work);
        notes
    }
}

pub(super) fn worded(estimate: Estimate) -> String {
    let bound =
        if estimate.is_upper_bound() && estimate.seconds() >= 1.0 { " at worst" } else { "" };
    format!(
        "the method is {}, which takes {} on one core{bound}",
        estimate.method(),
        time(estimate.seconds())
    )
}

fn time(seconds: f64) -> String {
    match seconds {
        ..1.0 => "under a second".to_owned(),
        ..120.0 => format!("about {seconds:.0} s"),
        ..7200.0 => format!("about {:.0} minutes", seconds / 60.0),
        ..172_800.0 => format!("about {:.0} hours", seconds / 3600.0),
        ..6e7 => format!("about {:.0} days", seconds / 86_400.0),
        _ => "years".to_owned(),
    }
}
