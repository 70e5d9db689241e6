//! A graph as its file lists it, before it meets a set.

use foldhash::HashMap;
use fpfi_core::MAX_POINTS;

use crate::error::quoted;
use crate::input::cells::Fault;
use crate::input::text::{normalized, plain_number};
use crate::{Error, ErrorKind};

pub(crate) enum Vertices {
    /// They follow the order of the set.
    Counted(usize),
    /// Each with the offset where it first stands.
    Named { names: Vec<(String, usize)>, places: HashMap<String, u32> },
}

pub(crate) struct Edge {
    pub(crate) ends: [u32; 2],
    pub(crate) offset: usize,
    /// As it was written.
    pub(crate) weight: Option<Box<str>>,
}

pub(crate) struct Listing {
    /// What messages call it.
    pub(crate) kind: &'static str,
    pub(crate) vertices: Vertices,
    pub(crate) edges: Vec<Edge>,
}

impl Listing {
    pub(crate) fn counted(kind: &'static str, vertices: u64, offset: usize) -> Result<Self, Fault> {
        if vertices > MAX_POINTS as u64 {
            return Err(Fault { offset, error: Error::too_many_points() });
        }
        Ok(Self { kind, vertices: Vertices::Counted(vertices as usize), edges: Vec::new() })
    }

    pub(crate) fn named(kind: &'static str) -> Self {
        Self {
            kind,
            vertices: Vertices::Named { names: Vec::new(), places: HashMap::default() },
            edges: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.vertices {
            Vertices::Counted(count) => *count,
            Vertices::Named { names, .. } => names.len(),
        }
    }

    /// The vertex with this name, which is added if it is new; or with this number from 1.
    pub(crate) fn vertex(&mut self, name: &str, offset: usize) -> Result<u32, Fault> {
        match &mut self.vertices {
            Vertices::Counted(count) => {
                let vertex = plain_number(name).and_then(|number| number.checked_sub(1));
                vertex.filter(|&vertex| (vertex as usize) < *count).ok_or_else(|| {
                    let cause = format!("{} is not a vertex from 1 to {count}", quoted(name));
                    Fault { offset, error: Error::new(ErrorKind::Label, cause) }
                })
            }
            Vertices::Named { names, places } => {
                let name = normalized(name);
                Ok(places.get(&*name).copied().unwrap_or_else(|| {
                    places.insert(name.to_string(), names.len() as u32);
                    names.push((name.into_owned(), offset));
                    names.len() as u32 - 1
                }))
            }
        }
    }

    pub(crate) fn join(&mut self, ends: [u32; 2], offset: usize, weight: Option<&str>) {
        self.edges.push(Edge { ends, offset, weight: weight.map(Box::from) });
    }

    /// Refuses a file that has lost or gained lines.
    pub(crate) fn check_count(declared: u64, found: &[usize], offset: usize) -> Result<(), Fault> {
        if found.iter().any(|&found| found as u64 == declared) {
            return Ok(());
        }
        let cause = format!("this line promises {declared} entries, and {} follow", found[0]);
        Err(Fault { offset, error: Error::new(ErrorKind::CutShort, cause) })
    }
}
