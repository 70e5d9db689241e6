//! Lists the pairings of some names, without two pairs.

use fpfi::{Result, Set};

fn main() -> Result<()> {
    let people = Set::new(["Ada", "Bo", "Cy", "Di", "Ed", "Flo"])?;
    for matching in people.forbid([("Ada", "Bo"), ("Cy", "Di")])?.matchings()?.iter() {
        println!("{matching}");
    }
    Ok(())
}
