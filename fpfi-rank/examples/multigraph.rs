//! The configuration model: a random regular multigraph is one uniform matching of half-edges.

use fpfi_rank::{AllMatchings, Error, Family, Order};

fn regular_multigraph(vertices: u32, degree: u32, seed: u64) -> Result<Vec<(u32, u32)>, Error> {
    let half_edges = AllMatchings::new((vertices * degree) as usize, Order::default())?;
    let mut samples = half_edges.sampler()?.seeded(seed);
    Ok(samples.next_view()?.pairs().map(|(a, b)| (a / degree, b / degree)).collect())
}

fn main() -> Result<(), Error> {
    for (a, b) in regular_multigraph(10, 3, 1)? {
        println!("{a} {b}");
    }
    Ok(())
}

#[test]
fn every_vertex_has_the_degree() {
    let mut degrees = [0; 1000];
    for (a, b) in regular_multigraph(1000, 3, 1).unwrap() {
        degrees[a as usize] += 1;
        degrees[b as usize] += 1;
    }
    assert_eq!(degrees, [3; 1000]);
    assert!(regular_multigraph(5, 3, 1).is_err());
}
