//! What the rows of a table can mean. Each layout says whether the names have its form, and if so
//! gives the pairs. Where those that fit best disagree, the table is refused.

mod adjacency;
mod arrays;
mod groups;
mod headed;
mod joined;
mod pairs;
mod side_by_side;

use super::table::{Item, Table};
use crate::error::listed;
use crate::input::cells::Fault;
use crate::{Advice, Error, Format, GraphFormat, ReadOptions, Setting};

/// How well a layout fits, from the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// It is never chosen, but it stands against a reading that is only evident.
    Rival,
    Possible,
    Evident,
    /// The header or the rows vouch for it.
    Vouched,
}

/// The pairs that a layout gives, and its account of the names.
#[derive(Default)]
pub(super) struct Reading {
    pub(super) pairs: Vec<(u32, u32)>,
    /// The offsets of the names that were paired, perhaps with a stranger, or found to stand alone.
    pub(super) used: Vec<(u32, Option<u32>)>,
    /// Each pair with its later name, if the table has times.
    pub(super) made: Vec<(Item, (u32, u32))>,
    has_times: bool,
    /// Columns that are left out as a whole.
    pub(super) dropped: Vec<usize>,
}

impl Reading {
    fn of(table: &Table<'_>) -> Self {
        Self { has_times: !table.times.is_empty(), ..Self::default() }
    }

    fn alone(&mut self, item: &Item) {
        self.used.push((item.offset, item.point()));
    }

    /// The first `hubs` of the names, each with all later ones.
    fn spread(&mut self, names: &[Item], hubs: usize) {
        for (index, name) in names.iter().enumerate() {
            self.alone(name);
            if let Some(a) = name.point().filter(|_| index < hubs) {
                self.pairs
                    .extend(names[index + 1..].iter().filter_map(Item::point).map(|b| (a, b)));
                self.keep_small();
                let later = names[index + 1..].iter().take_while(|_| self.has_times);
                self.made.extend(later.filter_map(|name| Some((*name, (a, name.point()?)))));
            }
        }
    }

    fn group(&mut self, names: &[Item]) {
        self.spread(names, usize::MAX);
    }

    fn keep_small(&mut self) {
        if self.pairs.len() > 1 << 20 && self.pairs.len() > self.pairs.capacity() / 8 * 7 {
            crate::graph::tidy(&mut self.pairs);
            self.pairs.reserve(self.pairs.len());
        }
    }
}

pub(super) struct Layout {
    pub(super) name: &'static str,
    /// The setting that chooses it.
    setting: Option<Setting>,
    fit: fn(&Table<'_>) -> Option<Fit>,
    read: fn(&Table<'_>) -> Reading,
}

impl Layout {
    /// Whether a column of a row stands for a round of its own.
    pub(super) fn has_rounds_in_columns(&self) -> bool {
        self.setting == graph(GraphFormat::Adjacency) || self.setting == rules(Format::Matching)
    }
}

const fn rules(format: Format) -> Option<Setting> {
    Some(Setting::RuleFormat(format))
}

const fn graph(format: GraphFormat) -> Option<Setting> {
    Some(Setting::GraphFormat(format))
}

#[rustfmt::skip]
static LAYOUTS: [Layout; 10] = [
    Layout { name: "what its header says", setting: None, fit: headed::fit, read: headed::read },
    Layout { name: "a pair in each row", setting: rules(Format::Edges), fit: pairs::fit, read: pairs::read },
    Layout { name: "names joined into pairs or groups", setting: rules(Format::Matching), fit: joined::fit, read: joined::read },
    Layout { name: "a group in each row", setting: graph(GraphFormat::Groups), fit: groups::fit, read: groups::read },
    Layout { name: "the first of a row with each other", setting: graph(GraphFormat::Adjacency), fit: adjacency::fit, read: adjacency::read },
    Layout { name: "pairs side by side", setting: rules(Format::Flat), fit: side_by_side::fit, read: side_by_side::read },
    Layout { name: "image arrays", setting: rules(Format::Involution), fit: arrays::fit, read: arrays::read },
    Layout { name: "the neighbours of each vertex in turn", setting: graph(GraphFormat::Metis), fit: arrays::fit_neighbours, read: arrays::read_neighbours },
    Layout { name: "a number and then a pair, which the header round,a,b would say", setting: None, fit: pairs::fit_numbered, read: pairs::read_numbered },
    Layout { name: "a name and its group, which fpfi does not read", setting: None, fit: groups::fit_keyed, read: groups::read_keyed },
];

fn stated(options: &ReadOptions) -> Option<&'static Layout> {
    let setting = match (options.graph, options.format) {
        (Some(format), _) => graph(format),
        (_, Some(Format::Table)) => rules(Format::Edges),
        (_, Some(Format::Csv)) => rules(Format::Flat),
        (_, format) => rules(format?),
    };
    LAYOUTS.iter().find(|layout| layout.setting == setting)
}

pub(super) fn choose(
    table: &Table<'_>,
    options: &ReadOptions,
) -> Result<(&'static Layout, Reading), Fault> {
    let is_headed =
        headed::is_own(table) || options.graph.is_none() && headed::fit(table).is_some();
    if let Some(layout) = stated(options).filter(|_| !is_headed) {
        return Ok((layout, (layout.read)(table)));
    }
    let fits: Vec<_> =
        LAYOUTS.iter().filter_map(|layout| Some((layout, (layout.fit)(table)?))).collect();
    let best = fits.iter().map(|fit| fit.1).max().unwrap_or(Fit::Possible).max(Fit::Possible);
    let with = |wanted: Fit| fits.iter().filter(move |fit| fit.1 == wanted).map(|fit| fit.0);
    let rivals = with(Fit::Rival).filter(|_| best < Fit::Vouched);
    let layouts: Vec<_> = with(best).chain(rivals).collect();
    let tidied = |layout: &Layout| {
        let mut reading = (layout.read)(table);
        crate::graph::tidy(&mut reading.pairs);
        reading
    };
    // Groups of thousands have millions of pairs, which need not be made to tell that they differ.
    let is_vast = best == Fit::Possible && table.lists().any(|names| names.len() > 100);
    let first = (!is_vast).then(|| tidied(layouts[0]));
    match first {
        Some(first) if layouts[1..].iter().all(|other| tidied(other).pairs == first.pairs) => {
            Ok((layouts[0], first))
        }
        _ => Err(refusal(table, &layouts)),
    }
}

fn refusal(table: &Table<'_>, layouts: &[&'static Layout]) -> Fault {
    let telling = table.rows.iter().find(|row| table.names(row).len() > 2).or(table.rows.first());
    let names = listed(layouts.iter().map(|layout| layout.name.to_owned())).replace(", ", "; ");
    let error = Error::syntax(format!(
        "the rows could mean several things: {}",
        names.replace("; which", ", which")
    ));
    let choice = |layout: &&Layout| Some(Advice::choosing(layout.name, layout.setting.clone()?));
    let advice = layouts.iter().filter_map(choice).fold(Advice::default(), Advice::and);
    Fault { offset: telling.map_or(0, |row| row.offset), error: error.with_advice(advice) }
}

fn are_distinct(mut points: impl Iterator<Item = u32>) -> bool {
    let mut seen = foldhash::HashSet::default();
    points.all(|point| seen.insert(point))
}

fn points(names: &[Item]) -> impl Iterator<Item = u32> + Clone {
    names.iter().filter_map(Item::point)
}

/// How many members the table names.
fn people(table: &Table<'_>) -> usize {
    table.lists().flat_map(points).collect::<foldhash::HashSet<u32>>().len()
}

fn is_one_cell(names: &[Item]) -> bool {
    names.iter().all(|name| name.column == names[0].column)
}
