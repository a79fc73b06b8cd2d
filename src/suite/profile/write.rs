//! Writing a profile item by item, so that a run that is killed can be resumed.
//!
//! An item's row in `parse` is written last. Whatever lacks that row is dropped on resuming.

use super::table::{Schema, compressed};
use super::{MARK, Profile, Run, VERSION, is_profile};
use crate::session::{Replacement, shown, write_atomically};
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
    move |error| {
        Fault::plain(format!(
            "Cannot write the profile {}: {error}.",
            shown(folder)
        ))
    }
}

/// Moves the files of the profile in a folder to its subfolder.
fn set_aside(folder: &Path) -> std::io::Result<()> {
    let previous = folder.join(PREVIOUS);
    if is_profile(&previous) {
        std::fs::remove_dir_all(&previous)?;
    }
    std::fs::create_dir_all(&previous)?;
    let schema = Schema::parse(&std::fs::read_to_string(folder.join("relations"))?);
    let names = schema
        .relations()
        .flat_map(|name| [name.into(), format!("{name}.gz")])
        .chain(["relations".into()]);
    let mut present =
        names.filter(|name: &String| !name.contains(['/', '\\']) && folder.join(name).is_file());
    present.try_for_each(|name| std::fs::rename(folder.join(&name), previous.join(&name)))
}

/// Whether there is anything in a relation's file, or in its compressed twin.
fn has_rows(path: &Path) -> bool {
    let is_filled = |path: &Path| path.metadata().is_ok_and(|file| file.len() > 0);
    is_filled(path) || is_filled(&compressed(path))
}

/// Removes the compressed twin of a file that has been written, so that no reader takes it for the newer.
fn remove_twin(path: &Path) -> std::io::Result<()> {
    match std::fs::remove_file(compressed(path)) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(()),
        result => result,
    }
}

impl Writer {
    /// Starts a profile. One that is there already is kept in the subfolder `previous`.
    pub fn create(folder: &Path, run: Run) -> Result<Writer, Fault> {
        if is_profile(folder) {
            set_aside(folder).map_err(unwritable(folder))?;
        } else if GROWING.iter().any(|name| has_rows(&folder.join(name))) {
            return Err(Fault::unusable(format!(
                "{} is not a profile, and has files that one would replace.",
                shown(folder)
            )));
        }
        Writer::open(folder, run, std::iter::empty())
    }

    /// Goes on with a profile after its finished records.
    pub fn resume(profile: &Profile) -> Result<Writer, Fault> {
        Writer::open(&profile.folder, profile.run.clone(), profile.records()?)
    }

    fn open(
        folder: &Path,
        run: Run,
        records: impl Iterator<Item = Result<Record, Fault>>,
    ) -> Result<Writer, Fault> {
        let mut writer = Writer {
            folder: folder.into(),
            schema: Schema::parse(RELATIONS),
            run,
            files: Vec::new(),
            count: 0,
        };
        let start = |name| Replacement::of(&folder.join(name)).map_err(unwritable(folder));
        let copies = GROWING
            .into_iter()
            .map(start)
            .collect::<Result<Vec<_>, _>>()?;
        for record in records {
            writer.write(&record?, copies.iter().map(Replacement::file))?;
            writer.count += 1;
        }
        writer.write_run("running", String::new())?;
        for copy in copies {
            writer
                .files
                .push(copy.complete().map_err(unwritable(folder))?);
        }
        for name in GROWING.into_iter().chain(["run"]) {
            remove_twin(&folder.join(name)).map_err(unwritable(folder))?;
        }
        write_atomically(&folder.join("relations"), RELATIONS.as_bytes(), false).map(|()| writer)
    }

    fn write_run(&self, status: &str, suite: String) -> Result<(), Fault> {
        let values = [
            ("run-id", "1".into()),
            ("run-comment", format!("{MARK}{VERSION}")),
            (
                "application",
                concat!("petfsg ", env!("CARGO_PKG_VERSION")).into(),
            ),
            ("environment", self.run.fingerprint.clone()),
            ("grammar", self.run.grammar.clone()),
            ("items", self.count.to_string()),
            ("status", status.into()),
            ("shard", self.run.shard.clone()),
            ("suite", suite),
        ];
        write_atomically(
            &self.folder.join("run"),
            self.schema.line("run", &values).as_bytes(),
            false,
        )
    }

    /// A record's lines in each of the growing relations.
    fn rows(&self, record: &Record) -> [String; 3] {
        let (item, position, time) = (
            &record.item,
            record.position.to_string(),
            record.milliseconds.to_string(),
        );
        let results = record
            .analyses
            .iter()
            .enumerate()
            .map(|(number, analysis)| {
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
            (
                "i-format",
                if item.is_split { "words" } else { "none" }.into(),
            ),
            ("i-input", item.text.clone()),
            (
                "i-wf",
                item.expected
                    .is_grammatical()
                    .map_or(2, u8::from)
                    .to_string(),
            ),
            ("i-length", item.text.split_whitespace().count().to_string()),
            ("i-comment", item.comment.clone()),
            (
                "i-parses",
                if let Expectation::Exactly(count) = item.expected {
                    count.to_string()
                } else {
                    "-1".into()
                },
            ),
            (
                "i-root",
                item.root
                    .as_ref()
                    .map(|root| Style::quoted(&Operators::default()).write(root))
                    .unwrap_or_default(),
            ),
            ("i-phenomenon", item.phenomenon.clone()),
        ];
        let of_parse = [
            ("parse-id", position.clone()),
            ("run-id", "1".into()),
            ("i-id", item.id.to_string()),
            (
                "readings",
                record
                    .found
                    .as_ref()
                    .map_or("-1".into(), ToString::to_string),
            ),
            ("total", time.clone()),
            ("treal", time),
            ("pedges", record.edges[0].to_string()),
            ("aedges", record.edges[1].to_string()),
            ("error", record.found.clone().err().unwrap_or_default()),
            ("comment", record.reasons.join("\n")),
            (
                "used",
                Vec::from_iter(record.used.iter().map(u32::to_string)).join(" "),
            ),
        ];
        [
            results.collect(),
            self.schema.line("item", &of_item),
            self.schema.line("parse", &of_parse),
        ]
    }

    fn write<'f>(
        &self,
        record: &Record,
        files: impl Iterator<Item = &'f File>,
    ) -> Result<(), Fault> {
        let mut lines = files.zip(self.rows(record));
        lines
            .try_for_each(|(mut file, text)| file.write_all(text.as_bytes()))
            .map_err(unwritable(&self.folder))
    }

    /// Adds a record.
    pub fn add(&mut self, record: &Record) -> Result<(), Fault> {
        self.count += 1;
        self.write(record, self.files.iter())
    }

    /// Marks the run as finished. `suite` is a checksum of its items, those of other shards included.
    pub fn finish(self, suite: String) -> Result<(), Fault> {
        self.files
            .iter()
            .try_for_each(File::sync_all)
            .map_err(unwritable(&self.folder))?;
        self.write_run("complete", suite)
    }
}
