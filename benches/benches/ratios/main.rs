//! Times fpfi and its baselines in one run, and prints the ratios.

mod harness;
mod listing;
mod random_access;
mod sweeps;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

fn main() -> Result {
    let mut harness = harness::Harness::new();
    listing::run(&mut harness)?;
    random_access::run(&mut harness)?;
    sweeps::run(&mut harness)?;
    harness.print();
    Ok(())
}
