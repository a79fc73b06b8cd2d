//! Runs as [incr tsdb()] profiles. `docs/formats.md` describes the format.

mod table;
mod write;

pub use write::{Writer, merge};

use super::{Analysis, Expectation, Item, Record};
use crate::session::shown;
use crate::solve::Fault;
use crate::syntax::{Operators, decode, read_term};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::path::Path;
use table::{Row, Schema, contents, unusable};

/// How the `run-comment` of our profiles begins. The version of the format follows.
const MARK: &str = "petfsg profile ";
const VERSION: u32 = 1;

/// What a run was made with.
#[derive(Clone, PartialEq, Default)]
pub struct Run {
    /// The grammar's version, or its name.
    pub grammar: String,
    /// A checksum of the grammar's files.
    pub fingerprint: String,
    /// `I/N`, for a share of the items.
    pub shard: String,
}

/// A run and its results.
pub struct Profile {
    pub run: Run,
    pub is_finished: bool,
    /// A checksum of the items of all shards, once the run is finished.
    pub suite: String,
    pub records: Vec<Record>,
}

/// Whether a folder is a profile.
pub fn is_profile(folder: &Path) -> bool {
    folder.join("relations").is_file()
}

fn schema(folder: &Path) -> Result<Schema, Fault> {
    if !is_profile(folder) {
        return Err(unusable(format!("{} is not a profile: it has no relations file.", shown(folder))));
    }
    Ok(Schema::parse(&decode(&contents(&folder.join("relations"))?).text))
}

fn item(row: &Row) -> Result<Item, Fault> {
    let root = Some(row.get("i-root")).filter(|root| !root.is_empty());
    let root = root.map(|root| read_term("i-root", &format!("{root} ."), &Operators::default())).transpose();
    Ok(Item {
        id: row.key("i-id")?,
        text: row.get("i-input").into(),
        is_split: row.get("i-format") == "words",
        root: root.map_err(|_| row.fault("has an i-root that is not a term"))?,
        expected: match (row.number("i-parses"), row.get("i-wf")) {
            (Some(count), _) => Expectation::Exactly(count),
            (_, "0") => Expectation::Exactly(0),
            (_, "1" | "") => Expectation::AtLeastOne,
            _ => Expectation::Nothing,
        },
        phenomenon: row.get("i-phenomenon").into(),
        comment: row.get("i-comment").into(),
        analysis: String::new(),
    })
}

/// Other programs keep phenomena in relations of their own.
fn items(schema: &Schema, folder: &Path, may_be_cut: bool) -> Result<IndexMap<u64, Item>, Fault> {
    let rows = schema.rows(folder, "item", may_be_cut)?;
    let mut items =
        rows.iter().map(|row| item(row).map(|item| (item.id, item))).collect::<Result<IndexMap<_, _>, _>>()?;
    let phenomena = schema.rows(folder, "phenomenon", false)?;
    for link in schema.rows(folder, "item-phenomenon", false)? {
        let phenomenon = phenomena.iter().find(|row| row.get("p-id") == link.get("p-id"));
        if let Some((item, phenomenon)) = items.get_mut(&link.key("i-id")?).zip(phenomenon) {
            item.phenomenon = phenomenon.get("p-name").into();
        }
    }
    Ok(items)
}

impl Profile {
    /// The items of a profile, whether they have been run or not.
    pub fn items(folder: &Path) -> Result<Vec<Item>, Fault> {
        Ok(items(&schema(folder)?, folder, false)?.into_values().collect())
    }

    /// The profile in a folder, with the items that have been run.
    pub fn read(folder: &Path) -> Result<Profile, Fault> {
        let schema = schema(folder)?;
        let runs = schema.rows(folder, "run", false)?;
        let of_run = |column| runs.first().map_or("", |run| run.get(column)).to_string();
        if let Some(version) =
            of_run("run-comment").strip_prefix(MARK).filter(|version| version.parse().is_ok_and(|v: u32| v > VERSION))
        {
            return Err(unusable(format!(
                "{} has format {version}, and this petfsg reads formats up to {VERSION}.",
                shown(folder)
            )));
        }
        let (is_finished, mut analyses) = (of_run("status") != "running", FxHashMap::<u64, Vec<Analysis>>::default());
        for row in schema.rows(folder, "result", !is_finished)? {
            let [derivation, mrs, structure] = ["derivation", "mrs", "structure"].map(|column| row.get(column).into());
            analyses.entry(row.key("parse-id")?).or_default().push(Analysis { derivation, mrs, structure });
        }
        let items = items(&schema, folder, !is_finished)?;
        let record = |row: Row| {
            Ok(Record {
                position: row.key("parse-id")?,
                item: items
                    .get(&row.key("i-id")?)
                    .ok_or_else(|| row.fault("is about an item that the profile lacks"))?
                    .clone(),
                found: row.number("readings").ok_or_else(|| row.get("error").into()),
                reasons: row.get("comment").lines().map(String::from).collect(),
                edges: ["pedges", "aedges"].map(|column| row.number(column).unwrap_or(0)),
                milliseconds: row.number("total").unwrap_or(0),
                analyses: analyses.remove(&row.key("parse-id")?).unwrap_or_default(),
                used: row.get("used").split(' ').filter_map(|number| number.parse().ok()).collect(),
            })
        };
        let records =
            schema.rows(folder, "parse", !is_finished)?.into_iter().map(record).collect::<Result<_, Fault>>()?;
        Ok(Profile {
            run: Run { grammar: of_run("grammar"), fingerprint: of_run("environment"), shard: of_run("shard") },
            is_finished,
            suite: of_run("suite"),
            records,
        })
    }

    /// The same, for a run that must have come to its end.
    pub fn read_finished(folder: &Path) -> Result<Profile, Fault> {
        match Profile::read(folder)? {
            Profile { is_finished: false, .. } => {
                Err(unusable(format!("The run in {} is not finished; use --resume.", shown(folder))))
            }
            Profile { records, run, .. } if records.is_empty() && run.shard.is_empty() => {
                Err(unusable(format!("{} has no results.", shown(folder))))
            }
            profile => Ok(profile),
        }
    }
}
