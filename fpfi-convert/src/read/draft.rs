use std::borrow::Cow;
use std::collections::HashSet;

use fpfi_core::MAX_POINTS;

use crate::input::Offset;
use crate::input::text::{NUMBER_LIMIT, normalized, plain_number, whole_number};
use crate::labels::check_label;
use crate::{Error, Labels};

const NO_PARTNER: u32 = u32::MAX;

/// One point as it was written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Atom {
    /// A plain number, or `NUMBER_LIMIT` plus the index of a text, or `NO_PARTNER`.
    code: u32,
    pub(super) at: Offset,
}

impl Atom {
    #[inline]
    pub(super) fn number(number: u32, at: Offset) -> Self {
        Self { code: number, at }
    }

    #[inline]
    pub(super) fn as_number(self) -> Option<u32> {
        (self.code < NUMBER_LIMIT).then_some(self.code)
    }

    #[inline]
    pub(super) fn is_point(self) -> bool {
        self.code != NO_PARTNER
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Shape {
    /// Two atoms for each pair, and for each unpaired point.
    #[default]
    Pairs,
    /// An image array, unless the format says otherwise.
    Sequence,
}

/// The points of a record, or of one line of it, before they are checked.
#[derive(Debug, Default)]
pub(super) struct Draft {
    pub(super) atoms: Vec<Atom>,
    texts: String,
    ends: Vec<u32>,
    pub(super) at: Offset,
    pub(super) shape: Shape,
    /// Whether the next line may add to it.
    pub(super) is_open: bool,
    /// A row of points without brackets, which could also be pairs side by side.
    pub(super) is_bare: bool,
    /// A flaw that did not stop the parsing.
    pub(super) flaw: Option<Error>,
}

impl Draft {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.atoms.clear();
        self.texts.clear();
        self.ends.clear();
        (self.shape, self.is_open, self.is_bare, self.flaw) = (Shape::Pairs, false, false, None);
    }

    #[inline]
    pub(super) fn check_size(&self) -> Result<(), Error> {
        // Maps and unpaired points take two atoms for a point.
        if self.atoms.len() > 2 * MAX_POINTS {
            return Err(Error::too_many_points());
        }
        Ok(())
    }

    #[inline]
    pub(super) fn push(&mut self, text: &str, at: Offset) -> Result<(), Error> {
        let code = match plain_number(text) {
            Some(number) => number,
            None => self.store(text)?,
        };
        self.atoms.push(Atom { code, at });
        self.check_size()
    }

    fn store(&mut self, text: &str) -> Result<u32, Error> {
        let text = normalized(text);
        check_label(&text)?;
        self.texts.push_str(&text);
        self.ends.push(self.texts.len() as u32);
        Ok(NUMBER_LIMIT + self.ends.len() as u32 - 1)
    }

    /// Marks the last point as unpaired.
    pub(super) fn leave_unpaired(&mut self) {
        let at = self.atoms.last().map_or(self.at, |atom| atom.at);
        self.atoms.push(Atom { code: NO_PARTNER, at });
    }

    #[inline]
    pub(super) fn has_text(&self) -> bool {
        !self.ends.is_empty()
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Atom> + Clone {
        self.atoms.iter().copied().filter(|atom| atom.is_point())
    }

    pub(super) fn text(&self, atom: Atom) -> Cow<'_, str> {
        let Some(index) = atom.code.checked_sub(NUMBER_LIMIT).map(|index| index as usize) else {
            return atom.code.to_string().into();
        };
        let start =
            index.checked_sub(1).and_then(|before| self.ends.get(before)).map_or(0, |&end| end);
        self.ends.get(index).map_or("", |&end| &self.texts[start as usize..end as usize]).into()
    }

    #[inline]
    pub(super) fn whole_number(&self, atom: Atom) -> Option<u64> {
        atom.as_number().map(u64::from).or_else(|| whole_number(&self.text(atom)))
    }

    #[inline]
    pub(super) fn point(&self, atom: Atom, labels: &Labels) -> Option<u32> {
        match atom.as_number() {
            Some(number) => labels.point_numbered(number),
            None => labels.point(&self.text(atom)),
        }
    }

    pub(super) fn append(&mut self, other: &mut Self) {
        let (texts, bytes) = (self.ends.len() as u32, self.texts.len() as u32);
        let moved = |&atom: &Atom| match atom.code {
            NUMBER_LIMIT.. if atom.is_point() => Atom { code: atom.code + texts, ..atom },
            _ => atom,
        };
        self.atoms.extend(other.atoms.iter().map(moved));
        self.ends.extend(other.ends.iter().map(|end| end + bytes));
        self.texts.push_str(&other.texts);
        self.flaw = self.flaw.take().or(other.flaw.take());
    }

    /// Turns a map from each point to its partner into pairs.
    pub(super) fn drop_mirrored_pairs(&mut self) {
        let mut seen = HashSet::new();
        let mut kept = Vec::new();
        for entry in self.atoms.chunks_exact(2) {
            let (key, value) = (self.text(entry[0]), self.text(entry[1]));
            if key == value {
                kept.extend([entry[0], Atom { code: NO_PARTNER, ..entry[1] }]);
            } else if !seen.remove(&(value.clone(), key.clone())) {
                kept.extend_from_slice(entry);
                seen.insert((key, value));
            }
        }
        self.atoms = kept;
    }
}
