//! Files that are one graph and say so. Each format has a parser, and nothing in it is guessed.

mod dimacs;
pub(crate) mod graph6;
mod graphml;
mod listing;
mod literal;
mod matrix_market;
mod metis;
mod printed;
mod signature;

use std::io::Read;

pub(crate) use listing::{Listing, Vertices};
pub(crate) use matrix_market::GENERAL;
pub(crate) use signature::format;

use crate::input::Source;
use crate::input::cells::Fault;
use crate::input::rows::Head;
use crate::matrix::headed;
use crate::matrix::with_table;
use crate::{Error, GraphFormat, Note, ReadOptions};

/// Reads the rest of `source` if it is one graph, and else leaves it as it is.
pub(crate) fn read_whole(
    source: &mut Source<impl Read>,
    options: &ReadOptions,
) -> Result<Option<Listing>, Error> {
    let signed = format(source.head(), options).map_err(|fault| source.locate_fault(fault))?;
    let listing = match signed {
        Some(GraphFormat::Groups | GraphFormat::Adjacency) => None,
        Some(format) => Some(read(format, source, options)?),
        None if options.format.is_some() || signature::is_stream(source.head(), options) => None,
        None => {
            let declared = source.declared();
            let whole = Head { text: source.whole()?, is_whole: true, declared };
            match crate::matrix::detect::is_matrix(whole, options) {
                true => Some(read(GraphFormat::Matrix, source, options)?),
                false => {
                    printed::read(whole, options).map_err(|fault| source.locate_fault(fault))?
                }
            }
        }
    };
    source.notes.extend(
        listing.as_ref().map(|listing| Note::explanation(format!("it is a {}", listing.kind))),
    );
    Ok(listing)
}

/// Reads the rest of `source` in a format that has a parser of its own.
pub(crate) fn read(
    format: GraphFormat,
    source: &mut Source<impl Read>,
    options: &ReadOptions,
) -> Result<Listing, Error> {
    let is_two_sided = format == GraphFormat::Biadjacency;
    let parse: fn(Head<'_>) -> Result<Listing, Fault> = match format {
        GraphFormat::Graph6 => graph6::read,
        GraphFormat::Dimacs => dimacs::read,
        GraphFormat::GraphMl => graphml::read,
        GraphFormat::Metis => metis::read,
        GraphFormat::MatrixMarket => |head| matrix_market::read(head, false),
        _ if is_two_sided && matrix_market::is_signed(source.head().text) => {
            |head| matrix_market::read(head, true)
        }
        _ => {
            return with_table(source, options, is_two_sided, |table| {
                headed::read(table, is_two_sided)
            });
        }
    };
    parse(Head { text: source.whole()?, is_whole: true, declared: None })
        .map_err(|fault| source.locate_fault(fault))
}
