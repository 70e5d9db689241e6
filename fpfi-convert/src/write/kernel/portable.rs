//! Text for every CPU: one copy for each two points.

use super::Template;
use crate::write::buffer::Snippet;

#[derive(Clone, Debug)]
pub(super) struct Portable {
    gaps: Vec<String>,
    labels: Vec<String>,
    line_len: usize,
    /// `None` if the labels are long.
    short: Option<Short>,
}

#[derive(Clone, Debug)]
struct Short {
    start: Snippet,
    /// For points a and b, at a·n + b: their text, with the gap before the next pair.
    pairs: Vec<Snippet>,
    end: Snippet,
}

impl Portable {
    pub(super) fn new(template: &Template<'_>) -> Self {
        let Template { gaps, labels, line_len } = template;
        let short = || {
            let between = if labels.len() > 2 { &gaps[2] } else { "" };
            let pairs = labels
                .iter()
                .flat_map(|a| labels.iter().map(move |b| Snippet::new(&[a, &gaps[1], b, between])));
            let (start, end) = (Snippet::new(&[&gaps[0]])?, Snippet::new(&[&gaps[labels.len()]])?);
            Some(Short { start, pairs: pairs.collect::<Option<_>>()?, end })
        };
        Self { gaps: gaps.clone(), labels: labels.to_vec(), line_len: *line_len, short: short() }
    }

    pub(super) fn run(&self, rows: &[u8], count: usize, out: &mut [u8]) {
        let points = self.labels.len();
        let end_at = self.line_len - self.gaps[points].len();
        for (line, row) in rows.chunks_exact(points).take(count).enumerate() {
            let out = &mut out[line * self.line_len..];
            let Some(short) = &self.short else {
                let labels = row.iter().map(|&point| &self.labels[usize::from(point)]);
                let parts = self
                    .gaps
                    .iter()
                    .zip(labels)
                    .flat_map(<[&String; 2]>::from)
                    .chain([&self.gaps[points]]);
                parts.fold(0, |at, part| {
                    out[at..at + part.len()].copy_from_slice(part.as_bytes());
                    at + part.len()
                });
                continue;
            };
            let mut at = short.start.write(out, 0);
            for pair in row.chunks_exact(2) {
                at = short.pairs[usize::from(pair[0]) * points + usize::from(pair[1])]
                    .write(out, at);
            }
            short.end.write(out, end_at);
        }
    }
}
