//! Lists of edges in one form.

/// Leaves each pair of two points once, ascending.
pub(crate) fn tidy(pairs: &mut Vec<(u32, u32)>) {
    pairs.retain_mut(|(a, b)| {
        (*a, *b) = (*a.min(b), *a.max(b));
        a != b
    });
    pairs.sort_unstable();
    pairs.dedup();
}
