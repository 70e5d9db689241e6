//! Labels, and what else is known about them, from the rows of a file.

mod columns;
mod rows;

use std::io::Read;

use columns::find_columns;
use rows::read_rows;

use crate::input::{Arrays, Opening, Source};
use crate::labels::Names;
use crate::{Error, ErrorKind, Labels, ReadOptions};

/// Which rows and columns of a file make a [`Roster`]. A column is named by its heading, regardless
/// of case, or by its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RosterOptions {
    columns: Vec<String>,
    only: Vec<(String, String)>,
    groupings: Vec<String>,
}

impl RosterOptions {
    /// Every row, with the labels from the only column, or the only one whose heading names people.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the labels from `column`. The cells of several are joined by a space.
    #[must_use]
    pub fn column(mut self, column: &str) -> Self {
        self.columns.push(column.to_owned());
        self
    }

    /// Keeps the rows that have `value` in `column`, regardless of case. Of several values for one
    /// column, a row needs any; of several columns, all.
    #[must_use]
    pub fn only(mut self, column: &str, value: &str) -> Self {
        self.only.push((column.to_owned(), value.to_owned()));
        self
    }

    /// Keeps `column` for [`Roster::groups`].
    #[must_use]
    pub fn group_by(mut self, column: &str) -> Self {
        self.groupings.push(column.to_owned());
        self
    }
}

/// People from a list or a table, with the groups that they are in.
///
/// ```
/// use fpfi_convert::{ReadOptions, Roster, RosterOptions};
///
/// let file = "name,team,active\nAnn,red,yes\nBob,Red,yes\nCy,blue,no\nDi,,yes\n";
/// let wanted = RosterOptions::new().only("active", "yes").group_by("team");
/// let (roster, _notes) = Roster::read(file.as_bytes(), &wanted, &ReadOptions::new())?;
/// assert_eq!(roster.labels().points(), 3);
/// assert_eq!(roster.groups("team").unwrap(), [Some(0), Some(0), None]);
/// # Ok::<(), fpfi_convert::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roster {
    labels: Labels,
    groups: Vec<(String, Vec<Option<u32>>)>,
    is_workbook: bool,
}

impl Roster {
    /// Reads a list with one label a line, a single line of labels, or a table. It returns notes
    /// that say what it assumed.
    ///
    /// Of `options`, the encoding, the sheet and the header apply. By default the header is the
    /// first row that holds a wanted column's name or a usual heading such as `name`, and rows above
    /// it are titles.
    ///
    /// # Errors
    /// If a column or a wanted value is unknown, a label is missing or repeated, or there is none.
    pub fn read(
        input: impl Read,
        wanted: &RosterOptions,
        options: &ReadOptions,
    ) -> Result<(Self, Vec<String>), Error> {
        let mut source =
            Source::new(input, Opening { arrays: Arrays::Column, ..options.opening.clone() });
        source.skip_to_row(true)?;
        let mut names = Names::default();
        let mut groups = vec![Vec::new(); wanted.groupings.len()];
        if let Some(columns) = find_columns(&mut source, wanted, options.header, &mut names)? {
            groups = read_rows(&mut source, &columns, &mut names)?;
        }
        let labels = names.finish();
        if labels.points() == 0 {
            source.whole()?;
            let error = Error::new(ErrorKind::Label, "the file holds no labels");
            return Err(error.with_hint("if its one line is a label, use --header no"));
        }
        let groups = wanted.groupings.iter().cloned().zip(groups).collect();
        Ok((Self { labels, groups, is_workbook: source.is_workbook() }, source.notes))
    }

    /// The labels, in the order of the rows.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// For each point, a number that it shares with those who have the same value in `column`, or
    /// `None` for an empty cell. `column` is spelled as it was for [`RosterOptions::group_by`].
    pub fn groups(&self, column: &str) -> Option<&[Option<u32>]> {
        self.groups.iter().find(|grouping| grouping.0 == column).map(|grouping| &grouping.1[..])
    }

    /// Whether it came from a workbook.
    pub fn is_workbook(&self) -> bool {
        self.is_workbook
    }

    /// The roster less some people.
    ///
    /// # Errors
    /// As for [`Labels::without`].
    pub fn without(
        mut self,
        labels: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let kept = self.labels.without(labels)?;
        for (_, groups) in &mut self.groups {
            *groups = kept
                .iter()
                .filter_map(|label| Some(groups[self.labels.point(&label)? as usize]))
                .collect();
        }
        Ok(Self { labels: kept, ..self })
    }
}

impl From<Labels> for Roster {
    /// People who are in no groups.
    fn from(labels: Labels) -> Self {
        Self { labels, groups: Vec::new(), is_workbook: false }
    }
}

impl Labels {
    /// [`Roster::read`] for the labels alone, from `column` if it is given.
    ///
    /// ```
    /// use fpfi_convert::{Labels, ReadOptions};
    ///
    /// let file = "team;name\nred;Ann\nblue;Bob\n";
    /// let (labels, _notes) = Labels::read(file.as_bytes(), Some("name"), &ReadOptions::new())?;
    /// assert_eq!(labels, Labels::new(["Ann", "Bob"])?);
    /// # Ok::<(), fpfi_convert::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the column is unclear, a label is missing or repeated, or there is none.
    pub fn read(
        input: impl Read,
        column: Option<&str>,
        options: &ReadOptions,
    ) -> Result<(Self, Vec<String>), Error> {
        let wanted = column.into_iter().fold(RosterOptions::new(), RosterOptions::column);
        Roster::read(input, &wanted, options).map(|(roster, notes)| (roster.labels, notes))
    }
}
