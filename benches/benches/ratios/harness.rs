use std::collections::HashMap;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

const SAMPLES: usize = 10;

/// Nanoseconds for each item, or `None` if a filter on the command line left the benchmark out.
pub(crate) type Time = Option<f64>;

pub(crate) struct Harness {
    criterion: Criterion,
    best: HashMap<String, f64>,
    rows: Vec<String>,
}

impl Harness {
    pub(crate) fn new() -> Self {
        let criterion = Criterion::default()
            .sample_size(SAMPLES)
            .nresamples(1001)
            .warm_up_time(Duration::from_millis(20))
            .measurement_time(Duration::from_millis(150))
            .configure_from_args();
        Self { criterion, best: HashMap::new(), rows: Vec::new() }
    }

    /// The best of criterion's samples in all rounds so far, since other load only ever adds time.
    /// `routine` returns how many items it handled.
    pub(crate) fn time(
        &mut self,
        group: &str,
        name: &str,
        mut routine: impl FnMut() -> usize,
    ) -> Time {
        let (mut times, key) = (Vec::new(), format!("{group}/{name}"));
        let mut group = self.criterion.benchmark_group(group);
        group.sampling_mode(SamplingMode::Flat).bench_function(name, |bencher| {
            bencher.iter_custom(|iterations| {
                let start = Instant::now();
                let items: usize = (0..iterations).map(|_| routine()).sum();
                let elapsed = start.elapsed();
                times.push(elapsed.as_nanos() as f64 / items as f64);
                elapsed
            });
        });
        group.finish();
        let samples = times.split_off(times.len().checked_sub(SAMPLES)?);
        let best = self.best.entry(key).or_insert(f64::INFINITY);
        *best = samples.into_iter().fold(*best, f64::min);
        Some(*best)
    }

    pub(crate) fn ratio(&mut self, what: &str, ours: Time, baseline_name: &str, baseline: Time) {
        if let (Some(ours), Some(baseline)) = (ours, baseline) {
            let (ratio, ours, baseline) = (baseline / ours, shown(ours), shown(baseline));
            self.rows
                .push(format!("| {what} | {ours} | {baseline_name} | {baseline} | {ratio:.2} |"));
        }
    }

    pub(crate) fn start_round(&mut self) {
        self.rows.clear();
    }

    pub(crate) fn print(&self) {
        println!("\n| what | time | baseline | its time | times as fast |\n|---|---|---|---|---|");
        self.rows.iter().for_each(|row| println!("{row}"));
    }
}

fn shown(nanoseconds: f64) -> String {
    let (value, unit) = match nanoseconds {
        ..1e3 => (nanoseconds, "ns"),
        ..1e6 => (nanoseconds / 1e3, "µs"),
        _ => (nanoseconds / 1e6, "ms"),
    };
    format!("{value:.*} {unit}", if value < 10.0 { 2 } else { usize::from(value < 100.0) })
}
