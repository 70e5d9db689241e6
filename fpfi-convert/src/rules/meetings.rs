//! When the pairs of an old history met: by their dates, or their round numbers, or else their places.

use super::table::Table;
use crate::Error;
use crate::input::cells::Cell;
use crate::input::text::{folded, plain_number};
use crate::table::sheet::Split;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// What numbers the rounds, as opposed to the groups, tables and rooms within one.
const PERIODS: &[&str] = &[
    "round", "week", "wk", "month", "session", "meeting", "matching", "sprint", "runde", "woche",
    "kw", "semaine", "ronda", "semana",
];

/// A pair that has met, from [`Labels::read_meetings`](crate::Labels::read_meetings).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meeting {
    pair: (u32, u32),
    order: u64,
    date: Option<u32>,
}

impl Meeting {
    /// The two points.
    pub fn pair(self) -> (u32, u32) {
        self.pair
    }

    /// Its time within the file, from 0: by the dates, or the round numbers, or else the places.
    pub fn order(self) -> u64 {
        self.order
    }

    /// Its date as the number yyyymmdd, if dates gave the order.
    pub fn date(self) -> Option<u32> {
        self.date
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct When {
    /// As yyyymmdd, if the day comes before the month and if it comes after.
    dates: [Option<u32>; 2],
    round: Option<u32>,
    /// The column, where each is a round, and then the offset.
    pub(super) place: (u32, u64),
}

fn words(text: &str) -> Vec<String> {
    let spaced = text.replace('T', " T");
    let parts = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    parts
        .flat_map(|word| word.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()))
        .map(|part| String::from_utf8_lossy(part).to_lowercase())
        .collect()
}

fn dates(text: &str) -> [Option<u32>; 2] {
    let mut words = words(text);
    words.retain(|word| !["st", "nd", "rd", "th", "of"].contains(&&**word));
    let month = |word: &String| {
        (1..)
            .zip(MONTHS)
            .find(|month| word.len() > 2 && month.1.starts_with(word))
            .map(|month| month.0)
    };
    let number = |word: &String| word.parse::<u32>().ok();
    let date = |year: Option<u32>, month: Option<u32>, day: Option<u32>| {
        let year = year
            .map(|year| if year < 100 { year + 2000 } else { year })
            .filter(|year| (1900..2200).contains(year))?;
        Some(
            year * 10_000
                + month.filter(|month| (1..=12).contains(month))? * 100
                + day.filter(|day| (1..=31).contains(day))?,
        )
    };
    let is_numeric = text.split_whitespace().any(|word| word.matches(['-', '/', '.']).count() > 1);
    let full = words.windows(3).map(|three| match (three, month(&three[0]), month(&three[1])) {
        ([_, day, year], Some(month), _) | ([day, _, year], _, Some(month)) => {
            [date(number(year), Some(month), number(day)); 2]
        }
        ([year, month, day], ..) if is_numeric && year.len() == 4 => {
            [date(number(year), number(month), number(day)); 2]
        }
        ([day, month, year], ..) if is_numeric && text.contains('.') => {
            [date(number(year), number(month), number(day)); 2]
        }
        ([a, b, year], ..) if is_numeric => {
            [date(number(year), number(b), number(a)), date(number(year), number(a), number(b))]
        }
        _ => [None; 2],
    });
    let of_month = words
        .windows(2)
        .filter(|two| two.iter().any(|word| word.len() == 4 && number(word).is_some()))
        .map(|two| {
            [date(number(&two[1]), month(&two[0]), Some(1)).or(date(
                number(&two[0]),
                number(&two[1]),
                Some(1),
            )); 2]
        });
    full.chain(of_month).find(|dates| *dates != [None; 2]).unwrap_or_default()
}

impl When {
    /// What some text says, which stands under `heading`.
    fn of(text: &str, heading: &str) -> Self {
        let is_period = |word: &str| PERIODS.contains(&word);
        let words = words(text);
        let named =
            words.windows(2).find_map(|two| two[1].parse().ok().filter(|_| is_period(&two[0])));
        let headed = plain_number(text)
            .filter(|_| self::words(heading).iter().any(|word| is_period(&folded(word))));
        Self { dates: dates(text), round: named.or(headed), place: (0, 0) }
    }

    fn or(self, other: Self) -> Self {
        Self {
            dates: if self.dates == [None; 2] { other.dates } else { self.dates },
            round: self.round.or(other.round),
            ..self
        }
    }

    /// What the cells of a row say. A row that names nobody is a title, and speaks for those below it.
    pub(super) fn of_row(
        cells: &[Cell<'_>],
        line: &str,
        table: &Table<'_>,
        title: &mut Self,
    ) -> Self {
        let cell = |(column, cell): (usize, &Cell<'_>)| Self::of(&cell.text, table.heading(column));
        let own = cells.iter().enumerate().map(cell).fold(Self::default(), Self::or);
        let is_title = line.starts_with(|c: char| !c.is_ascii_digit())
            && table.known.is_numeric()
            && cells.len() == 1
            && !line.contains(':')
            || cells.iter().all(|cell| table.known.members_in(&cell.text) == 0);
        if is_title
            && cells.len() <= 3
            && (own.or(Self::of(line, "")) != Self::default() || cells.len() == 1)
        {
            *title = own.or(Self::of(line, ""));
        }
        own.or(*title)
    }

    /// Where a row holds several meetings, each column is a round. They count from 1 here.
    pub(super) fn in_column(self, table: &Table<'_>, column: Option<u32>, offset: u32) -> Self {
        let column = column.filter(|_| {
            matches!(table.split, Split::At(_))
                && self == Self::default()
                && table.point_columns().len() > 1
        });
        let headed = column.map_or(self, |column| Self::of(table.heading(column as usize - 1), ""));
        Self { place: (column.unwrap_or(0), offset.into()), ..headed }
    }
}

/// Numbers the times from 0.
pub(super) fn in_order(meetings: Vec<(When, (u32, u32))>) -> Result<Vec<Meeting>, Error> {
    let ranked = |key: &dyn Fn(&When) -> Option<(u64, u64)>| {
        let keys = meetings.iter().map(|meeting| key(&meeting.0)).collect::<Option<Vec<_>>>()?;
        let mut distinct = keys.clone();
        distinct.sort_unstable();
        distinct.dedup();
        Some(
            keys.iter()
                .map(|key| distinct.partition_point(|other| other < key) as u64)
                .collect::<Vec<u64>>(),
        )
    };
    let [day_first, month_first] =
        [0, 1].map(|way| ranked(&|when| Some((when.dates[way]?.into(), 0))));
    let by_round = || ranked(&|when| Some((when.round?.into(), 0)));
    let by_date = [day_first.clone(), month_first.clone()];
    let times = match (day_first, month_first) {
        (Some(a), Some(b)) if a != b => {
            // Rows are nearly always added as they happen.
            let sorted = [a, b].into_iter().find(|times| times.is_sorted());
            let unclear = || {
                Error::syntax("the dates could have the day or the month first")
                    .with_hint("write them as 2025-01-31")
            };
            Some(by_round().or(sorted).ok_or_else(unclear)?)
        }
        (a, b) => a.or(b).or_else(by_round),
    };
    let way = by_date.iter().position(|dated| dated.is_some() && *dated == times);
    let times = times.or_else(|| {
        ranked(&|when| Some((when.place.0.into(), if when.place.0 > 0 { 0 } else { when.place.1 })))
    });
    let meeting = |(order, (when, pair)): (u64, (When, _))| Meeting {
        pair,
        order,
        date: way.and_then(|way| when.dates[way]),
    };
    Ok(times.unwrap_or_default().into_iter().zip(meetings).map(meeting).collect())
}
