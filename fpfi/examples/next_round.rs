//! Draws next week's round across the teams of people.csv, and adds it to rounds.csv.

use fpfi::{Level, Odd, Result, RosterOptions, Rounds, Set};

fn main() -> Result<()> {
    let people =
        Set::roster("people.csv", &RosterOptions::new().group_by("team"))?.apart("team")?;
    let plan = Rounds::new(&people).leftovers(Odd::Trio).add_to("rounds.csv")?;
    for note in plan.notes().iter().filter(|note| note.level() > Level::Explanation) {
        eprintln!("{note}");
    }
    print!("{plan}");
    Ok(())
}
