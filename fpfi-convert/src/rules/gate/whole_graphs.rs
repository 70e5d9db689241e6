//! A printed value or a matrix gives its own vertices too, and none of them may be a field or a total.

use foldhash::HashMap;

use super::plain_refusal;
use crate::graph::{Listing, Value};
use crate::input::cells::Fault;
use crate::labels::describe;
use crate::table::vocabulary::{names_a_column, names_other_things};

/// Refuses a printed graph whose vertices are the names of fields, or values that stand for nothing.
pub(crate) fn check_listing(listing: &Listing) -> Result<(), Fault> {
    let Some(names) = listing.names() else { return Ok(()) };
    let field = |vertex: u32| {
        let (name, offset) = &names[vertex as usize];
        Err(plain_refusal(
            *offset,
            format!("{} would be a vertex, but looks like the name of a field", describe(name)),
        ))
    };
    let mut degrees = vec![0_usize; names.len()];
    let mut is_neighbour = vec![false; names.len()];
    for edge in &listing.edges {
        is_neighbour[edge.ends[1] as usize] = true;
        degrees[edge.ends[0] as usize] += 1;
        degrees[edge.ends[1] as usize] += 1;
    }
    let is_usual = |vertex: u32| {
        let name = &names[vertex as usize].0;
        names_a_column(name) || names_other_things(name)
    };
    let mut times: HashMap<u32, usize> = HashMap::default();
    let outer_value = listing.keys.iter().find(|key| !key.is_inner).map(|key| key.value);
    for key in &listing.keys {
        let times = times.entry(key.vertex).or_default();
        *times += usize::from(!key.is_inner);
        let is_field = if key.is_inner {
            matches!(key.value, Value::Word | Value::List)
                || is_usual(key.vertex)
                    && *times == 0
                    && !listing
                        .keys
                        .iter()
                        .any(|outer| !outer.is_inner && outer.vertex == key.vertex)
        } else {
            let is_uneven =
                outer_value.is_some_and(|first| first.is_single() != key.value.is_single());
            !is_neighbour[key.vertex as usize] && (*times > 1 || is_usual(key.vertex) || is_uneven)
        };
        if is_field {
            return field(key.vertex);
        }
    }
    if let Some(first) = listing.edges.first().filter(|_| listing.is_printed)
        && first.ends.iter().all(|&end| is_usual(end) && degrees[end as usize] == 1)
    {
        return field(first.ends[0]);
    }
    match listing.nothing {
        Some(offset) => Err(plain_refusal(
            offset,
            "this value stands for nothing, and would be a vertex".to_owned(),
        )),
        None => Ok(()),
    }
}
