//! Times fpfi and its baselines in one run, and prints the ratios.

mod harness;
mod listing;
mod random_access;
mod sweeps;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

/// A shared machine is slow for seconds at a time. Rounds give each benchmark a quiet moment.
const ROUNDS: usize = 3;

fn main() -> Result {
    let mut harness = harness::Harness::new();
    for _ in 0..ROUNDS {
        harness.start_round();
        listing::run(&mut harness)?;
        random_access::run(&mut harness)?;
        sweeps::run(&mut harness)?;
    }

    harness.print();
    Ok(())
}
