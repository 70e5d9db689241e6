//! A family and its members, with their labels.

use std::borrow::Cow;
use std::fmt;

use fpfi_core::{PartialMatching, View};
use fpfi_rank::{AnyFamily, Seed};

use crate::{BigUint, Error, Family, Format, Labels, ReadOptions, Result};

/// The matchings of a [`Set`](crate::Set), in order. For shards, batches, tallies and threads, use its
/// [`family`](Self::family).
#[derive(Clone, Debug)]
pub struct Matchings {
    pub(crate) family: AnyFamily,
    pub(crate) labels: Labels,
}

impl Matchings {
    /// The same matchings, of points.
    pub fn family(&self) -> &AnyFamily {
        &self.family
    }

    /// What each point is called.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// Their exact number, computed once.
    ///
    /// # Errors
    /// As for [`Family::count`].
    pub fn count(&self) -> Result<&BigUint> {
        Ok(self.family.count()?)
    }

    /// Each in order. This needs no count.
    pub fn iter(&self) -> impl Iterator<Item = Matching> {
        // Only a start after rank 0 can fail.
        self.family.members(..).into_iter().flatten().map(|points| self.labelled(points))
    }

    /// The one at `rank`, from 0.
    ///
    /// # Errors
    /// As for [`Family::unrank`].
    pub fn unrank(&self, rank: impl Into<BigUint>) -> Result<Matching> {
        Ok(self.labelled(self.family.unrank(&rank.into())?))
    }

    /// The position of `matching`.
    ///
    /// # Errors
    /// If it has other labels, or as for [`Family::rank`].
    pub fn rank(&self, matching: &Matching) -> Result<BigUint> {
        if matching.labels != self.labels {
            return Err(Error::request("the matching is of another set"));
        }
        self.family.rank(&matching.points).map_err(|error| self.refusal(error))
    }

    /// Reads one of them in any notation.
    ///
    /// # Errors
    /// Unless `text` is exactly one of these matchings.
    pub fn parse(&self, text: &str) -> Result<Matching> {
        let pairs = Some(self.family.pairs()).filter(|&pairs| 2 * pairs < self.labels.points());
        let (points, _) =
            ReadOptions::new().labels(self.labels.clone()).pairs(pairs).parse(text)?;
        self.family.check(&points).map_err(|error| self.refusal(error))?;
        Ok(self.labelled(points))
    }

    /// One that is exactly uniform.
    ///
    /// # Errors
    /// If there is none, or the rules can be neither counted nor met by chance.
    pub fn sample(&self) -> Result<Matching> {
        let sampler = self.family.fastest_sampler().map_err(|error| self.refusal(error))?;
        Ok(self.labelled(sampler.seeded(Seed::from_os()?).next_view()?.into()))
    }

    /// The endless samples of `seed`, which are those of the command and the same in every release.
    ///
    /// # Errors
    /// As for [`sample`](Self::sample).
    pub fn samples(&self, seed: u64) -> Result<impl Iterator<Item = Result<Matching>>> {
        let sampler = self.family.sampler().map_err(|error| self.refusal(error))?;
        Ok(sampler.seeded(seed).map(|points| Ok(self.labelled(points?))))
    }

    fn labelled(&self, points: PartialMatching) -> Matching {
        Matching { points, labels: self.labels.clone() }
    }

    fn refusal(&self, error: fpfi_rank::Error) -> Error {
        Error::labelled(error, &self.labels)
    }
}

/// One of some [`Matchings`]. `Display` prints it as cycles: `(ann di)(bob cy)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matching {
    points: PartialMatching,
    labels: Labels,
}

impl Matching {
    /// The labels of each pair, in the order of the set.
    pub fn pairs(&self) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>)> {
        self.points.pairs().filter_map(|(a, b)| self.labels.label(a).zip(self.labels.label(b)))
    }

    /// The labels of those who have no partner.
    pub fn unpaired(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.view().unpaired().filter_map(|point| self.labels.label(point))
    }

    /// The same matching, of points.
    pub fn view(&self) -> View<'_> {
        self.points.view()
    }

    /// Its text in another notation.
    ///
    /// # Errors
    /// If `format` is binary, or cannot show these labels or unpaired points.
    pub fn render(&self, format: Format) -> Result<String> {
        Ok(format.render(&self.points, &self.labels)?)
    }
}

impl fmt::Display for Matching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.render(Format::Cycles).map_err(|_| fmt::Error)?)
    }
}
