//! Matrix Market: a banner, comments after `%`, the sizes, and then entries with their coordinates from
//! 1, or column by column. A symmetric matrix gives only its lower triangle.

use foldhash::HashSet;

use super::{Listing, Mirror};
use crate::input::cells::Fault;
use crate::input::rows::Head;
use crate::input::value::value;
use crate::{Error, GraphFormat, Setting};

pub(super) fn is_signed(text: &str) -> bool {
    text.trim_start_matches('%')
        .get(..12)
        .is_some_and(|word| word.eq_ignore_ascii_case("matrixmarket"))
        && text.starts_with('%')
}

pub(super) fn read(head: Head<'_>, is_two_sided: bool) -> Result<Listing, Fault> {
    let banner = head.text.lines().next().unwrap_or_default().to_lowercase();
    let [_, "matrix", storage @ ("coordinate" | "array"), field, symmetry] =
        banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(Fault::syntax(
            0,
            "expected a banner such as %%MatrixMarket matrix coordinate real symmetric",
        ));
    };
    let is_symmetric = match symmetry {
        "general" => false,
        "symmetric" | "skew-symmetric" => true,
        _ => {
            return Err(Fault::syntax(
                0,
                "only a general, a symmetric or a skew-symmetric matrix is read",
            ));
        }
    };
    // A skew-symmetric matrix leaves out its diagonal too.
    let is_skew = symmetry == "skew-symmetric";
    let mut rows = head.rows().filter(|row| !row.1.starts_with('%'));
    let (start, sizes) = rows.next().unwrap_or_default();
    let sizes: Option<Vec<u32>> = sizes.split_whitespace().map(|word| word.parse().ok()).collect();
    let (height, width, promised) = match (storage, sizes.as_deref()) {
        ("coordinate", Some(&[height, width, entries])) => (height, width, u64::from(entries)),
        ("array", Some(&[size, width])) if is_symmetric => {
            let rows = u64::from(size).saturating_sub(is_skew.into());
            (size, width, rows * (rows + 1) / 2)
        }
        ("array", Some(&[height, width])) => (height, width, u64::from(height) * u64::from(width)),
        _ => return Err(Fault::syntax(start, "expected the matrix's sizes")),
    };
    if height != width && (is_symmetric || !is_two_sided) {
        let error = Error::syntax(format!("the matrix is not square, but {height} by {width}"));
        let setting = Setting::GraphFormat(GraphFormat::Biadjacency);
        return Err(Fault {
            offset: start,
            error: error.advising("if its sides are different points, use {}", [setting]),
        });
    }
    let shift = if is_two_sided { height } else { 0 };
    let mut listing =
        Listing::counted("Matrix Market matrix", u64::from(shift) + u64::from(width), start)?;
    if is_two_sided {
        listing.rows = Some(height as usize);
    } else if is_skew || !is_symmetric {
        listing.mirror = Mirror::OtherEntry;
    }
    let mut places = (0..width).flat_map(|column| {
        (if is_symmetric { column + u32::from(is_skew) } else { 0 }..height)
            .map(move |row| (row, column))
    });
    let mut found = 0;
    for (offset, line) in rows {
        let mut words = line.split_whitespace();
        let mut index = |size: u32| {
            words.next()?.parse::<u32>().ok()?.checked_sub(1).filter(|&index| index < size)
        };
        let place =
            if storage == "array" { places.next() } else { index(height).zip(index(width)) };
        let weight = match (field, &words.collect::<Vec<_>>()[..]) {
            ("pattern", []) => Some("1".to_owned()),
            ("complex", [re, im]) => {
                Some(format!("{re}{}{im}j", if im.starts_with(['+', '-']) { "" } else { "+" }))
            }
            ("real" | "double" | "integer" | "unsigned-integer", [only]) => {
                Some((*only).to_owned())
            }
            _ => None,
        };
        let entry = place.zip(weight.and_then(|text| Some((value(&text)?, text))));
        let ((row, column), (size, weight)) =
            entry.ok_or_else(|| Fault::syntax(offset, "this is not an entry of the matrix"))?;
        found += 1;
        if size != (0.0, 0.0) {
            listing.join([row, shift + column], offset, Some(&weight));
            if is_skew {
                listing.join([column, shift + row], offset, Some(&negated(&weight, size)));
            } else if is_two_sided && is_symmetric && row != column {
                listing.join([column, shift + row], offset, Some(&weight));
            }
        }
    }
    Listing::check_count(promised, &[found], start)?;
    if listing.mirror == Mirror::OtherEntry {
        check_symmetric_or_triangular(&listing)?;
    }
    Ok(listing)
}

/// The digits of a real entry stay as they are, since an integer may have more than a float holds.
fn negated(text: &str, (re, im): (f64, f64)) -> String {
    if text.ends_with('j') {
        return format!("{:?}{:+?}j", -re, -im);
    }
    match text.strip_prefix('-') {
        Some(positive) => positive.to_owned(),
        None => format!("-{}", text.trim_start_matches('+')),
    }
}

fn check_symmetric_or_triangular(listing: &Listing) -> Result<(), Fault> {
    let entries: HashSet<[u32; 2]> = listing.edges.iter().map(|edge| edge.ends).collect();
    let is_triangular = entries.iter().all(|[a, b]| a <= b) || entries.iter().all(|[a, b]| a >= b);
    match listing.edges.iter().find(|edge| !entries.contains(&[edge.ends[1], edge.ends[0]])) {
        Some(edge) if !is_triangular => {
            let error = Error::syntax(
                "this entry has no mirror image: the matrix is neither symmetric nor triangular",
            );
            let setting = Setting::GraphFormat(GraphFormat::Biadjacency);
            Err(Fault {
                offset: edge.offset,
                error: error.advising("if its sides are different points, use {}", [setting]),
            })
        }
        _ => Ok(()),
    }
}
