//! Runs as [incr tsdb()] profiles. `docs/formats.md` describes the format.

mod merge;
mod table;
mod write;

pub use merge::merge;
pub use write::Writer;

use super::lookahead::Lookahead;
use super::{Analysis, Expectation, Item, Record};
use crate::session::shown;
use crate::solve::Fault;
use crate::syntax::{Operators, read_term};
use indexmap::IndexMap;
use std::path::{Path, PathBuf};
use table::{Row, Schema, lines};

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

/// A run. Its results stay in their files until they are asked for.
pub struct Profile {
    pub run: Run,
    pub is_finished: bool,
    /// A checksum of the items of all shards, once the run is finished.
    pub suite: String,
    folder: PathBuf,
    schema: Schema,
    items: IndexMap<u64, Item>,
}

/// Whether a folder is a profile.
pub fn is_profile(folder: &Path) -> bool {
    folder.join("relations").is_file()
}

fn schema(folder: &Path) -> Result<Schema, Fault> {
    if !is_profile(folder) {
        return Err(Fault::unusable(format!(
            "{} is not a profile: it has no relations file.",
            shown(folder)
        )));
    }
    Ok(Schema::parse(
        &lines(&folder.join("relations")).collect::<Result<String, _>>()?,
    ))
}

fn item(row: &Row) -> Result<Item, Fault> {
    let root = Some(row.get("i-root")).filter(|root| !root.is_empty());
    let root = root
        .map(|root| read_term("i-root", &format!("{root} ."), &Operators::default()))
        .transpose();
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
    let numbered = |row: Result<Row, Fault>| item(&row?).map(|item| (item.id, item));
    let mut items = schema
        .rows(folder, "item", may_be_cut)
        .map(numbered)
        .collect::<Result<IndexMap<_, _>, _>>()?;
    let phenomena = schema
        .rows(folder, "phenomenon", false)
        .collect::<Result<Vec<_>, _>>()?;
    for link in schema.rows(folder, "item-phenomenon", false) {
        let link = link?;
        let phenomenon = phenomena
            .iter()
            .find(|row| row.get("p-id") == link.get("p-id"));
        if let Some((item, phenomenon)) = items.get_mut(&link.key("i-id")?).zip(phenomenon) {
            item.phenomenon = phenomenon.get("p-name").into();
        }
    }
    Ok(items)
}

impl Profile {
    /// The items of a profile, whether they have been run or not. Another program's run is gold: its
    /// readings are expected.
    pub fn items(folder: &Path) -> Result<Vec<Item>, Fault> {
        let schema = schema(folder)?;
        let mut items = items(&schema, folder, false)?;
        let run = schema.rows(folder, "run", false).next().transpose()?;
        if run.is_some_and(|run| !run.get("run-comment").starts_with(MARK)) {
            for row in schema.rows(folder, "parse", false) {
                let row = row?;
                if let Some((item, readings)) =
                    items.get_mut(&row.key("i-id")?).zip(row.number("readings"))
                {
                    item.expected = Expectation::Exactly(readings);
                }
            }
        }
        Ok(items.into_values().collect())
    }

    /// The profile in a folder.
    pub fn read(folder: &Path) -> Result<Profile, Fault> {
        let schema = schema(folder)?;
        let run = schema.rows(folder, "run", false).next().transpose()?;
        let of_run = |column| run.as_ref().map_or("", |run| run.get(column)).to_string();
        if let Some(version) = of_run("run-comment")
            .strip_prefix(MARK)
            .filter(|version| version.parse().is_ok_and(|v: u32| v > VERSION))
        {
            return Err(Fault::unusable(format!(
                "{} has format {version}, and this petfsg reads formats up to {VERSION}.",
                shown(folder)
            )));
        }
        let is_finished = of_run("status") != "running";
        Ok(Profile {
            run: Run {
                grammar: of_run("grammar"),
                fingerprint: of_run("environment"),
                shard: of_run("shard"),
            },
            is_finished,
            suite: of_run("suite"),
            folder: folder.into(),
            items: items(&schema, folder, !is_finished)?,
            schema,
        })
    }

    /// The same, for a run that must have come to its end.
    pub fn read_finished(folder: &Path) -> Result<Profile, Fault> {
        match Profile::read(folder)? {
            Profile {
                is_finished: false, ..
            } => Err(Fault::unusable(format!(
                "The run in {} is not finished; use --resume.",
                shown(folder)
            ))),
            profile if profile.run.shard.is_empty() && profile.rows("parse").next().is_none() => {
                Err(Fault::unusable(format!(
                    "{} has no results.",
                    shown(folder)
                )))
            }
            profile => Ok(profile),
        }
    }

    fn rows(&self, relation: &str) -> impl Iterator<Item = Result<Row, Fault>> + use<> {
        self.schema.rows(&self.folder, relation, !self.is_finished)
    }

    /// The records of the items that have been run, without their analyses.
    pub fn outcomes(&self) -> impl Iterator<Item = Result<Record, Fault>> {
        let record = |row: Result<Row, Fault>| {
            let row = row?;
            let item = self.items.get(&row.key("i-id")?);
            Ok(Record {
                position: row.key("parse-id")?,
                item: item
                    .ok_or_else(|| row.fault("is about an item that the profile lacks"))?
                    .clone(),
                found: row
                    .number("readings")
                    .ok_or_else(|| row.get("error").into()),
                reasons: row.get("comment").lines().map(String::from).collect(),
                edges: ["pedges", "aedges"].map(|column| row.number(column).unwrap_or(0)),
                milliseconds: row.number("total").unwrap_or(0),
                analyses: Vec::new(),
                used: row
                    .get("used")
                    .split(' ')
                    .filter_map(|number| number.parse().ok())
                    .collect(),
            })
        };
        // A run that is still going on may have come further since its items were read.
        self.rows("parse")
            .take(if self.is_finished {
                usize::MAX
            } else {
                self.items.len()
            })
            .map(record)
    }

    /// The same records, with their analyses.
    pub fn records(&self) -> Result<impl Iterator<Item = Result<Record, Fault>>, Fault> {
        let analysis = |row: Row| {
            let [derivation, mrs, structure] =
                ["derivation", "mrs", "structure"].map(|column| row.get(column).into());
            Ok((
                row.key("parse-id")?,
                Analysis {
                    derivation,
                    mrs,
                    structure,
                },
            ))
        };
        let keys = self.rows("result").map(|row| row?.key("parse-id"));
        let mut results = Lookahead::new(keys, self.rows("result").map(move |row| analysis(row?)))?;
        Ok(self.outcomes().map(move |record| {
            let mut record = record?;
            while let Some(analysis) = results.take(&record.position)? {
                record.analyses.push(analysis);
            }
            Ok(record)
        }))
    }
}
