//! The stored form of a tally. Every version that was ever written must stay readable.

use fpfi_core::{Condition, Order, Statistic, Tally};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Job, ShardTally};
use crate::families::Identity;
use crate::{Error, Shard, parse_rank};

const FORMAT: &str = "fpfi-tally";
/// Version 2 added `noncrossing`. Other families are written as version 1, which all releases read.
const VERSION: u32 = 2;

#[derive(Deserialize)]
struct Heading {
    format: String,
    version: u32,
}

/// Ranks are strings, since JSON tools round large numbers.
#[derive(Serialize, Deserialize)]
struct Stored {
    format: String,
    version: u32,
    job: StoredJob,
    shard: String,
    start: String,
    end: String,
    total: u64,
    rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
struct StoredJob {
    points: usize,
    pairs: usize,
    order: Order,
    rules: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    noncrossing: bool,
    by: Vec<Statistic>,
    #[serde(rename = "where")]
    conditions: Vec<Condition>,
    count: String,
}

#[derive(Serialize, Deserialize)]
struct Row {
    values: Vec<i64>,
    count: u64,
}

fn version_for(is_noncrossing: bool) -> u32 {
    if is_noncrossing { 2 } else { 1 }
}

fn bad(cause: impl Into<String>) -> Error {
    Error::BadTallyFile { cause: cause.into() }
}

fn check_heading(format: &str, version: u32) -> Result<(), Error> {
    match (format, version) {
        (FORMAT, 1..=VERSION) => Ok(()),
        (FORMAT, _) => Err(bad(format!(
            "it is a tally of version {version}, and this release reads versions 1 to {VERSION}"
        ))),
        _ => Err(bad(format!("it is not a tally: its format is not {FORMAT:?}"))),
    }
}

impl ShardTally {
    /// The stored form, as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Reads the stored form.
    ///
    /// # Errors
    /// If it is cut off, is not a tally of a known version, or does not add up.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let describe = |error: serde_json::Error| match error.is_eof() {
            true => bad("it is cut off"),
            false => bad(format!("it is not a tally in JSON: {error}")),
        };
        let text = text.trim_end();
        let heading: Heading = serde_json::from_str(text).map_err(describe)?;
        check_heading(&heading.format, heading.version)?;
        Self::restore(serde_json::from_str(text).map_err(describe)?)
    }

    fn restore(stored: Stored) -> Result<Self, Error> {
        check_heading(&stored.format, stored.version)?;
        let StoredJob { points, pairs, order, rules, noncrossing, by, conditions, count } =
            stored.job;
        if stored.version != version_for(noncrossing) {
            return Err(bad(format!(
                "it is a tally of version {}, but its family is not one of that version",
                stored.version
            )));
        }
        let rules = rules.map(|digest| u64::from_str_radix(&digest, 16)).transpose();
        let rules = rules.map_err(|_| bad("its digest of the rules is not hexadecimal"))?;
        let job = Job {
            points,
            pairs,
            order,
            identity: Identity { rules, is_noncrossing: noncrossing },
            conditions,
            count: parse_rank(&count)?,
        };
        let shard: Shard = stored.shard.parse()?;
        let ranks = parse_rank(&stored.start)?..parse_rank(&stored.end)?;
        if ranks != shard.bounds(&job.count) {
            return Err(bad(format!("its ranks are not those of shard {shard}")));
        }
        let mut tally = Tally::new(&by)?;
        stored.rows.iter().try_for_each(|row| tally.add(&row.values, row.count))?;
        let (total, visited) = (tally.total().into(), ranks.end - ranks.start);
        let is_possible =
            if job.conditions.is_empty() { visited == total } else { visited >= total };
        if tally.total() != stored.total || !is_possible {
            return Err(bad("its rows do not add up to its total and its ranks"));
        }
        Ok(Self { job, shard, tally })
    }
}

impl Serialize for ShardTally {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { job, shard, tally } = self;
        let ranks = shard.bounds(&job.count);
        let stored = Stored {
            format: FORMAT.to_owned(),
            version: version_for(job.identity.is_noncrossing),
            job: StoredJob {
                points: job.points,
                pairs: job.pairs,
                order: job.order,
                rules: job.identity.rules.map(|digest| format!("{digest:016x}")),
                noncrossing: job.identity.is_noncrossing,
                by: tally.by().to_vec(),
                conditions: job.conditions.clone(),
                count: job.count.to_string(),
            },
            shard: shard.to_string(),
            start: ranks.start.to_string(),
            end: ranks.end.to_string(),
            total: tally.total(),
            rows: tally
                .rows()
                .map(|(values, count)| Row { values: values.to_vec(), count })
                .collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ShardTally {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::restore(Stored::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
