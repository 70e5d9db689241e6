//! What users do most needs no crate but this one.

use fpfi::{Choice, Matrix, Number, Set, Statistic};

#[test]
fn a_tally_has_its_published_values() -> fpfi::Result<()> {
    let tally = "10".parse::<Set>()?.matchings()?.tally(&[Statistic::Short])?;
    let counts: Vec<String> = tally.rows().map(|(_, count)| count.to_string()).collect();
    assert_eq!(counts, ["329", "365", "185", "55", "10", "1"]);
    Ok(())
}

#[test]
#[cfg(feature = "rayon")]
fn a_parallel_fold_sees_labels() -> fpfi::Result<()> {
    let matchings = "A..J".parse::<Set>()?.matchings()?;
    let holds = |matching: &fpfi::Matching| matching.pairs().any(|(a, b)| a == "C" && b == "H");
    let found =
        matchings.par_fold(|| 0, |sum, matching| sum + u32::from(holds(matching)), |a, b| a + b)?;
    assert_eq!(found, 7 * 5 * 3);
    Ok(())
}

#[test]
fn a_matrix_in_memory_has_a_hafnian() -> fpfi::Result<()> {
    assert_eq!(Matrix::of_rows(&[[1; 6]; 6])?.hafnian()?.value()?, Number::from(15));
    Ok(())
}

#[test]
fn a_graph_of_integers_has_counts_and_weights() -> fpfi::Result<()> {
    let ring = Set::of_edges(6, (0..6).map(|vertex| (vertex, (vertex + 1) % 6)))?;
    assert_eq!(ring.matchings()?.count()?, &2_u32.into());
    let square = Set::new(["a", "b", "c", "d"])?.weigh([
        (("a", "b"), 2),
        (("c", "d"), 5),
        (("a", "d"), 3),
        (("b", "c"), 1),
    ])?;
    assert_eq!(square.weighted(Choice::new())?.total()?.to_string(), "13");
    Ok(())
}
