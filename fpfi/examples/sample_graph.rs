//! Counts the perfect matchings of a graph, and draws one: `sample_graph FILE`.

use fpfi::{Result, Set};

fn main() -> Result<()> {
    let path = std::env::args().nth(1).unwrap_or("graph.txt".into());
    let matchings = Set::graph(path)?.matchings()?;
    println!("one of {}: {}", matchings.count()?, matchings.sample()?);
    Ok(())
}
