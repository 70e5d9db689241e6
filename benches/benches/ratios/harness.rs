//! Rows of two times each. A first pass finds which times the chosen rows need, and later passes
//! take them, so a time and its baseline see the same machine.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

const SAMPLE: Duration = Duration::from_millis(10);
const ROUND: Duration = Duration::from_millis(150);

/// The name of a time.
pub(crate) type Time<'a> = &'a str;

#[derive(Default)]
pub(crate) struct Harness {
    needed: HashSet<String>,
    /// Nanoseconds for each item.
    best: HashMap<String, f64>,
    rows: Vec<Row>,
}

pub(crate) struct Row {
    what: String,
    baseline_name: String,
    times: [String; 2],
    target: Option<Target>,
    is_headline: bool,
}

#[derive(Clone, Copy)]
enum Target {
    AsFast(f64),
    AsLong(f64),
}

impl Row {
    pub(crate) fn headline(&mut self, is_headline: bool) -> &mut Self {
        self.is_headline = is_headline;
        self
    }

    /// It should be at least so many times as fast as the baseline.
    pub(crate) fn as_fast(&mut self, times: f64) -> &mut Self {
        self.target = Some(Target::AsFast(times));
        self
    }

    /// It should take at most so many times as long as the baseline.
    pub(crate) fn as_long(&mut self, times: f64) -> &mut Self {
        self.target = Some(Target::AsLong(times));
        self
    }

    fn is_chosen(&self, filters: &[String]) -> bool {
        let fits = |filter: &String| match &**filter {
            "all" => true,
            "targets" => self.target.is_some(),
            text => self.what.contains(text),
        };
        filters.iter().any(fits) || (filters.is_empty() && self.is_headline)
    }
}

impl Harness {
    /// Keeps the best sample of all rounds, since other load only ever adds time. `routine` returns
    /// how many items it handled.
    pub(crate) fn time(
        &mut self,
        group: &str,
        name: &str,
        mut routine: impl FnMut() -> usize,
    ) -> String {
        let (key, round) = (format!("{group}/{name}"), Instant::now());
        while self.needed.contains(&key) && round.elapsed() < ROUND {
            let (start, mut items) = (Instant::now(), 0);
            while start.elapsed() < SAMPLE {
                items += routine();
            }
            let best = self.best.entry(key.clone()).or_insert(f64::INFINITY);
            *best = best.min(start.elapsed().as_nanos() as f64 / items as f64);
        }
        key
    }

    pub(crate) fn ratio(
        &mut self,
        what: &str,
        ours: Time<'_>,
        baseline_name: &str,
        baseline: Time<'_>,
    ) -> &mut Row {
        let (what, baseline_name, times) =
            (what.into(), baseline_name.into(), [ours.into(), baseline.into()]);
        let index = self.rows.len();
        self.rows.push(Row { what, baseline_name, times, target: None, is_headline: false });
        &mut self.rows[index]
    }

    /// A row for work that has no baseline, and should take at most so many seconds.
    pub(crate) fn within(&mut self, what: &str, ours: Time<'_>, seconds: f64) {
        let limit = format!("{seconds} s");
        self.best.insert(limit.clone(), seconds * 1e9);
        self.ratio(what, ours, "a limit", &limit).as_long(1.0);
    }

    pub(crate) fn start_round(&mut self, filters: &[String]) {
        let chosen = self.rows.drain(..).filter(|row| row.is_chosen(filters));
        self.needed.extend(chosen.flat_map(|row| row.times));
    }

    pub(crate) fn print(&self, filters: &[String]) {
        println!(
            "| what | time | baseline | its time | ratio | target |\n|---|---|---|---|---|---|"
        );
        for row in self.rows.iter().filter(|row| row.is_chosen(filters)) {
            let [ours, baseline] = row.times.each_ref().map(|key| self.best[key]);
            let missed = |is_met| if is_met { "" } else { ", missed" };
            let (fast, long) = (baseline / ours, ours / baseline);
            let verdict = match row.target {
                None => format!("{fast:.2}× as fast |"),
                Some(Target::AsFast(least)) => {
                    format!("{fast:.2}× as fast | {least}{}", missed(fast >= least))
                }
                Some(Target::AsLong(most)) => {
                    format!("{long:.2}× as long | {most}{}", missed(long <= most))
                }
            };
            let Row { what, baseline_name, .. } = row;
            println!(
                "| {what} | {} | {baseline_name} | {} | {verdict} |",
                shown(ours),
                shown(baseline)
            );
        }
    }
}

fn shown(nanoseconds: f64) -> String {
    let (value, unit) = match nanoseconds {
        ..1e3 => (nanoseconds, "ns"),
        ..1e6 => (nanoseconds / 1e3, "µs"),
        ..1e9 => (nanoseconds / 1e6, "ms"),
        _ => (nanoseconds / 1e9, "s"),
    };
    format!("{value:.*} {unit}", if value < 10.0 { 2 } else { usize::from(value < 100.0) })
}
