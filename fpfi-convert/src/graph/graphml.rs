//! GraphML: the nodes and edges of one graph. An edge's weight is its data under the key named `weight`.

use super::Listing;
use crate::input::cells::Fault;
use crate::input::rows::Head;
use crate::input::xml::{self, Attributes, Step};
use crate::labels::describe;
use crate::{Error, ErrorKind};

struct Edge {
    ends: [String; 2],
    offset: usize,
    weight: Option<String>,
}

/// Whose text is being read.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Elsewhere,
    WeightKey,
    Default,
    Edge,
    Weight,
}

fn required(attributes: Attributes<'_>, name: &str) -> Result<String, Error> {
    attributes
        .get(name)
        .map(String::from)
        .ok_or_else(|| Error::syntax(format!("this element has no {name}")))
}

pub(super) fn read(head: Head<'_>) -> Result<Listing, Fault> {
    let (mut listing, mut edges) = (Listing::named("GraphML graph"), Vec::<Edge>::new());
    let (mut key, mut default, mut graphs, mut within) =
        (None, None::<String>, 0, Within::Elsewhere);
    xml::walk(head.text, |step, offset| {
        let unsupported = |cause: &str| Err(Error::new(ErrorKind::Unsupported, cause));
        match (step, within) {
            (Step::Open("graph", _), _) if graphs > 0 => {
                return unsupported("this is a second graph, or one within another");
            }
            (Step::Open("graph", _), _) => graphs += 1,
            (Step::Open("hyperedge", _), _) => return unsupported("a hyperedge is no pair"),
            (Step::Open("key", attributes), _) => {
                let is_weight = attributes
                    .get("attr.name")
                    .is_some_and(|name| name.eq_ignore_ascii_case("weight"));
                if is_weight
                    && attributes.get("for").is_none_or(|kind| kind == "edge" || kind == "all")
                {
                    key = Some(
                        [key.take().unwrap_or_default(), vec![required(attributes, "id")?]]
                            .concat(),
                    );
                    within = Within::WeightKey;
                }
            }
            (Step::Open("node", attributes), _) => {
                listing
                    .vertex(&required(attributes, "id")?, offset)
                    .map_err(|fault| fault.error)?;
            }
            (Step::Open("edge", attributes), _) => {
                let ends = [required(attributes, "source")?, required(attributes, "target")?];
                edges.push(Edge { ends, offset, weight: None });
                within = Within::Edge;
            }
            (Step::Open("default", _), Within::WeightKey) => within = Within::Default,
            (Step::Open("data", attributes), Within::Edge) => {
                let is_weight = attributes
                    .get("key")
                    .is_some_and(|id| key.iter().flatten().any(|key: &String| *key == id));
                within = if is_weight { Within::Weight } else { within };
            }
            (Step::Text(text), Within::Default) => default.get_or_insert_default().push_str(text),
            (Step::Text(text), Within::Weight) => {
                edges
                    .last_mut()
                    .into_iter()
                    .for_each(|edge| edge.weight.get_or_insert_default().push_str(text));
            }
            (Step::Close("data"), Within::Weight) => within = Within::Edge,
            (Step::Close("default" | "key" | "edge"), _) => within = Within::Elsewhere,
            _ => {}
        }
        Ok(())
    })?;
    if graphs == 0 {
        return Err(Fault::syntax(0, "this holds no GraphML graph"));
    }
    let declared = listing.len();
    for Edge { ends, offset, weight } in edges {
        let vertices = [listing.vertex(&ends[0], offset)?, listing.vertex(&ends[1], offset)?];
        if let Some(end) = vertices.iter().position(|&vertex| vertex as usize >= declared) {
            return Err(Fault::syntax(
                offset,
                format!("there is no node {}", describe(&ends[end])),
            ));
        }
        listing.join(
            vertices,
            offset,
            weight.as_ref().or(default.as_ref()).map(|text| text.trim()),
        );
    }
    Ok(listing)
}
