//! New rows in the manner of the old ones.

use super::History;
use crate::table::csv::csv_cell;
use crate::{Error, ErrorKind, Note, ReadOptions};

impl History {
    /// The whole file with a row more for each of `groups`, and notes. The old bytes stay as they
    /// are, unless a trio needs the column `c` or a name needs UTF-8.
    ///
    /// # Errors
    /// Unless each group is one to three different points of the labels.
    pub fn extended<'a>(
        &self,
        round: u64,
        groups: impl IntoIterator<Item = &'a [u32]>,
    ) -> Result<(Vec<u8>, Vec<String>), Error> {
        let extended = self.with_rows(groups.into_iter().map(|group| (round, group)));
        extended.map(|(bytes, notes)| (bytes, crate::note::strings(notes)))
    }

    /// [`extended`](Self::extended) for rows of any rounds, with typed notes.
    ///
    /// # Errors
    /// The same.
    pub fn with_rows<'a>(
        &self,
        rows: impl IntoIterator<Item = (u64, &'a [u32])>,
    ) -> Result<(Vec<u8>, Vec<Note>), Error> {
        let (rounds, groups): (Vec<u64>, Vec<&[u32]>) = rows.into_iter().unzip();
        let is_sound = |group: &&[u32]| {
            (1..=3).contains(&group.len())
                && group.iter().all(|&point| (point as usize) < self.labels.points())
        };
        if !groups.iter().all(is_sound) {
            return Err(Error::new(
                ErrorKind::Label,
                "a row of a history needs one to three of the labels",
            ));
        }
        let (mut header, mut text) = (self.header.clone(), self.encoding.decode(&self.bytes));
        let line_end = ["\r\n", "\n", "\r"]
            .into_iter()
            .filter_map(|end| Some((text.find(end)?, end)))
            .min_by_key(|found| found.0)
            .map_or("\n", |found| found.1);
        let (delimiter, mut kept) =
            (header.delimiter.to_string(), (self.bytes.clone(), text.len()));
        if header.names.len() == 2 && groups.iter().any(|group| group.len() == 3) {
            let heading = delimiter.repeat(header.width - header.own_width + 1) + "c";
            text.insert_str(end_of_line(&text, header.line), &heading);
            header.names.push(header.width);
            (header.width, kept) = (header.width + 1, (Vec::new(), 0));
        }
        if !text.ends_with(['\n', '\r']) {
            text.push_str(line_end);
        }
        for (round, group) in rounds.iter().zip(&groups) {
            let mut cells = vec![String::new(); header.width];
            cells[header.round] = round.to_string();
            for (&column, &point) in header.names.iter().zip(*group) {
                cells[column] =
                    cell(&self.labels.label(point).unwrap_or_default(), header.delimiter);
            }
            text.extend([&*cells.join(&delimiter), line_end]);
        }

        // The next run must find in the file what this one means by it.
        let added = rounds
            .iter()
            .zip(&groups)
            .map(|(&round, group)| (round, group.iter().copied().map(Some).collect()));
        let meant: Vec<_> = self.rows.iter().cloned().chain(added).collect();
        let read_back = |bytes: &Vec<u8>| {
            Self::read(bytes.clone(), &self.labels, &ReadOptions::new().encoding(self.stated))
        };
        let same_manner = self.encoding.encode(&text[kept.1..]).map(|new| [kept.0, new].concat());
        if let Some(bytes) =
            same_manner.filter(|bytes| read_back(bytes).is_ok_and(|read| read.0.rows == meant))
        {
            return Ok((bytes, Vec::new()));
        }
        let bytes = format!("\u{feff}{}", text.trim_start_matches('\u{feff}')).into_bytes();
        if read_back(&bytes)?.0.rows != meant {
            return Err(Error::new(
                ErrorKind::Label,
                "the new rows would not be read back as they are meant",
            ));
        }
        Ok((
            bytes,
            vec![Note::assumption(format!(
                "it is now in UTF-8, since {} cannot hold these names",
                self.encoding
            ))],
        ))
    }
}

fn cell(label: &str, delimiter: char) -> String {
    let cell = csv_cell(label);
    if cell.contains(delimiter) && !cell.starts_with('"') { format!("\"{cell}\"") } else { cell }
}

/// Where line `number` ends, whatever ends the lines.
fn end_of_line(text: &str, number: u64) -> usize {
    let ends = text
        .match_indices(['\r', '\n'])
        .filter(|&(at, end)| end == "\r" || !text[..at].ends_with('\r'));
    ends.map(|end| end.0).nth(number as usize - 1).unwrap_or(text.len())
}
