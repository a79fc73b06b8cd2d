//! Writing a profile item by item, so that a run that is killed can be resumed.
//!
//! An item's row in `parse` is written last. Whatever lacks that row is dropped on resuming.

use super::table::{Schema, unusable};
use super::{MARK, Profile, Run, VERSION, is_profile};
use crate::session::{shown, write_atomically};
use crate::solve::Fault;
use crate::suite::{Expectation, Record};
use crate::syntax::{Operators, Style};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

const RELATIONS: &str = include_str!("relations");
/// The relations that grow, in the order in which a record is written.
const GROWING: [&str; 3] = ["result", "item", "parse"];
/// Where in a profile's folder the run before it is kept.
const PREVIOUS: &str = "previous";

/// A profile being written.
pub struct Writer {
    folder: PathBuf,
    schema: Schema,
    run: Run,
    files: Vec<File>,
    count: usize,
}

fn unwritable(folder: &Path) -> impl Fn(std::io::Error) -> Fault {
    move |error| Fault::plain(format!("Cannot write the profile {}: {error}.", shown(folder)))
}

/// Moves the files of the profile in a folder to its subfolder.
fn set_aside(folder: &Path) -> std::io::Result<()> {
    let previous = folder.join(PREVIOUS);
    if is_profile(&previous) {
        std::fs::remove_dir_all(&previous)?;
    }
    std::fs::create_dir_all(&previous)?;
    let schema = Schema::parse(&std::fs::read_to_string(folder.join("relations"))?);
    let names = schema.relations().flat_map(|name| [name.into(), format!("{name}.gz")]).chain(["relations".into()]);
    let mut present = names.filter(|name: &String| !name.contains(['/', '\\']) && folder.join(name).is_file());
    present.try_for_each(|name| std::fs::rename(folder.join(&name), previous.join(&name)))
}

impl Writer {
    /// Starts a profile. One that is there already is kept in the subfolder `previous`.
    pub fn create(folder: &Path, run: Run) -> Result<Writer, Fault> {
        if is_profile(folder) {
            set_aside(folder).map_err(unwritable(folder))?;
        } else if GROWING.iter().any(|name| folder.join(name).metadata().is_ok_and(|file| file.len() > 0)) {
            return Err(unusable(format!("{} is not a profile, and has files that one would replace.", shown(folder))));
        }
        Writer::open(folder, run, &[])
    }

    /// The finished records of the run that is to be resumed. Nothing is written.
    pub fn finished(folder: &Path, run: &Run) -> Result<Vec<Record>, Fault> {
        if !is_profile(folder) {
            return Ok(Vec::new());
        }
        let profile = Profile::read(folder)?;
        if profile.run != *run {
            return Err(unusable(format!(
                "Cannot resume {}: it was made with another grammar or shard.",
                shown(folder)
            )));
        }
        Ok(profile.records)
    }

    /// Goes on with a profile after its `finished` records. If there is none, starts one.
    pub fn resume(folder: &Path, run: Run, finished: &[Record]) -> Result<Writer, Fault> {
        if is_profile(folder) { Writer::open(folder, run, finished) } else { Writer::create(folder, run) }
    }

    fn open(folder: &Path, run: Run, records: &[Record]) -> Result<Writer, Fault> {
        let mut writer = Writer {
            folder: folder.into(),
            schema: Schema::parse(RELATIONS),
            run,
            files: Vec::new(),
            count: records.len(),
        };
        let rows: Vec<[String; 3]> = records.iter().map(|record| writer.rows(record)).collect();
        writer.write_run("running", String::new())?;
        for (index, name) in GROWING.iter().enumerate() {
            let text: String = rows.iter().map(|rows| rows[index].as_str()).collect();
            write_atomically(&folder.join(name), text.as_bytes(), false)?;
            writer.files.push(File::options().append(true).open(folder.join(name)).map_err(unwritable(folder))?);
        }
        write_atomically(&folder.join("relations"), RELATIONS.as_bytes(), false).map(|()| writer)
    }

    fn write_run(&self, status: &str, suite: String) -> Result<(), Fault> {
        let values = [
            ("run-id", "1".into()),
            ("run-comment", format!("{MARK}{VERSION}")),
            ("application", concat!("petfsg ", env!("CARGO_PKG_VERSION")).into()),
            ("environment", self.run.fingerprint.clone()),
            ("grammar", self.run.grammar.clone()),
            ("items", self.count.to_string()),
            ("status", status.into()),
            ("shard", self.run.shard.clone()),
            ("suite", suite),
        ];
        write_atomically(&self.folder.join("run"), self.schema.line("run", &values).as_bytes(), false)
    }

    /// A record's lines in each of the growing relations.
    fn rows(&self, record: &Record) -> [String; 3] {
        let (item, position, time) = (&record.item, record.position.to_string(), record.milliseconds.to_string());
        let results = record.analyses.iter().enumerate().map(|(number, analysis)| {
            let values = [
                ("parse-id", position.clone()),
                ("result-id", number.to_string()),
                ("derivation", analysis.derivation.clone()),
                ("mrs", analysis.mrs.clone()),
                ("structure", analysis.structure.clone()),
            ];
            self.schema.line("result", &values)
        });
        let of_item = [
            ("i-id", item.id.to_string()),
            ("i-format", if item.is_split { "words" } else { "none" }.into()),
            ("i-input", item.text.clone()),
            ("i-wf", item.expected.is_grammatical().map_or(2, u8::from).to_string()),
            ("i-length", item.text.split_whitespace().count().to_string()),
            ("i-comment", item.comment.clone()),
            ("i-parses", if let Expectation::Exactly(count) = item.expected { count.to_string() } else { "-1".into() }),
            (
                "i-root",
                item.root.as_ref().map(|root| Style::quoted(&Operators::default()).write(root)).unwrap_or_default(),
            ),
            ("i-phenomenon", item.phenomenon.clone()),
        ];
        let of_parse = [
            ("parse-id", position.clone()),
            ("run-id", "1".into()),
            ("i-id", item.id.to_string()),
            ("readings", record.found.as_ref().map_or("-1".into(), ToString::to_string)),
            ("total", time.clone()),
            ("treal", time),
            ("pedges", record.edges[0].to_string()),
            ("aedges", record.edges[1].to_string()),
            ("error", record.found.clone().err().unwrap_or_default()),
            ("comment", record.reasons.join("\n")),
            ("used", Vec::from_iter(record.used.iter().map(u32::to_string)).join(" ")),
        ];
        [results.collect(), self.schema.line("item", &of_item), self.schema.line("parse", &of_parse)]
    }

    /// Adds a record.
    pub fn add(&mut self, record: &Record) -> Result<(), Fault> {
        self.count += 1;
        let mut lines = self.files.iter().zip(self.rows(record));
        lines.try_for_each(|(mut file, text)| file.write_all(text.as_bytes())).map_err(unwritable(&self.folder))
    }

    /// Marks the run as finished. `suite` is a checksum of its items, those of other shards included.
    pub fn finish(self, suite: String) -> Result<(), Fault> {
        self.files.iter().try_for_each(File::sync_all).map_err(unwritable(&self.folder))?;
        self.write_run("complete", suite)
    }
}

/// Writes the profile of the whole run of which `shards` are all the shares, and returns its records.
pub fn merge(folder: &Path, shards: &[PathBuf]) -> Result<Vec<Record>, Fault> {
    let profiles = shards.iter().map(|shard| Profile::read_finished(shard)).collect::<Result<Vec<_>, _>>()?;
    let run = Run { shard: String::new(), ..profiles.first().map(|first| first.run.clone()).unwrap_or_default() };
    let total =
        profiles.first().and_then(|first| first.run.shard.split_once('/')?.1.parse().ok()).unwrap_or(shards.len());
    for shard in (1..=total.max(shards.len())).map(|number| format!("{number}/{total}")) {
        let wanted = Run { shard, ..run.clone() };
        if profiles.iter().all(|profile| profile.run != wanted) {
            let rule = "Give each shard of one run once, all made with the same grammar";
            return Err(unusable(format!("{rule}: there is no shard {} among these.", wanted.shard)));
        }
    }
    let suite = profiles.first().map(|first| first.suite.clone()).unwrap_or_default();
    let is_one_suite = profiles.iter().all(|profile| profile.suite == suite);
    let mut records: Vec<Record> = profiles.into_iter().flat_map(|profile| profile.records).collect();
    records.sort_by_key(|record| record.position);
    if !is_one_suite || records.iter().zip(1..).any(|(record, position)| record.position != position) {
        return Err(unusable("The shards were not made from the same items.".into()));
    }
    let mut writer = Writer::create(folder, run)?;
    records.iter().try_for_each(|record| writer.add(record))?;
    writer.finish(suite).map(|()| records)
}
