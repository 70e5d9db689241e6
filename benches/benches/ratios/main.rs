//! Times fpfi and its baselines in one run, and prints the ratios: the headline rows, or those that
//! an argument names, which is `all`, `targets` or a part of a row's title.

mod command;
mod families;
mod harness;
mod listing;
mod random_access;
mod research;
mod sweeps;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A shared machine is slow for seconds at a time. Rounds give each benchmark a quiet moment.
const ROUNDS: usize = 3;

fn main() -> Result {
    let filters: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let (mut harness, command) = (harness::Harness::default(), command::Fpfi::build()?);
    for _ in 0..=ROUNDS {
        harness.start_round(&filters);
        listing::run(&mut harness)?;
        families::run(&mut harness)?;
        random_access::run(&mut harness)?;
        sweeps::run(&mut harness)?;
        research::run(&mut harness)?;
        command.run(&mut harness);
    }
    harness.print(&filters);
    Ok(())
}
