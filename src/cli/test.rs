//! `petfsg test`, `merge` and `compare`.

use super::arguments::Test;
use crate::session::{Session, Stamps, counted, shown, write_atomically};
use crate::solve::Fault;
use crate::suite::{
    self, Item, Junit, Profile, Record, Report, Run, Runner, Selection, Suspects, Usage, Writer,
};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How many unused items of a kind are named, unless all are asked for.
const MOST_UNUSED: usize = 10;

/// Runs the suites with the loaded grammar.
pub fn run(session: &Session, grammars: &[PathBuf], options: &Test) -> Result<(), Fault> {
    if session.application().is_ok() || !session.defines("test_sentence", 1) {
        session
            .select_grammar(options.gram.as_deref())
            .map_err(super::as_misuse)?;
    }
    let selection = Selection {
        ids: options.ids.clone(),
        phenomena: options.phenomena.clone(),
    };
    let all = suite::read_suites(session, &suites(session, grammars, options))?;
    let mut chosen = all
        .filter(|item| item.as_ref().map_or(true, |item| selection.admits(item)))
        .peekable();
    if chosen.peek().is_none() {
        let is_narrowed = !selection.ids.is_empty() || !selection.phenomena.is_empty();
        return Err(Fault::unusable(if is_narrowed {
            "No test item is selected."
        } else {
            "The grammar has no test items; name a suite."
        }));
    }
    let (share, shares) = options.shard.unwrap_or((1, 1));
    // All shards of a run see all its items, so this tells whether they belong together.
    let checksum = std::cell::RefCell::new(crc32fast::Hasher::new());
    let mut items = chosen
        .inspect(|item| {
            item.iter().for_each(|item| {
                checksum
                    .borrow_mut()
                    .update(format!("{} {}\n", item.id, item.text).as_bytes())
            })
        })
        .zip(1..)
        .filter(|(item, position)| item.is_err() || (position - 1) % shares == share - 1)
        .map(|(item, position)| Ok((position, item?)));
    let (mut writer, resumed) = start_profile(session, options, &mut items)?;
    let (mut report, mut usage, mut junit) = (
        Report::default(),
        Usage::default(),
        options.junit.as_ref().map(|_| Junit::default()),
    );
    let mut suspects = Suspects::default();
    let mut take = |record: &Record| {
        suspects.add(record);
        report.add(record);
        usage.add(&record.used);
        junit.iter_mut().for_each(|junit| junit.add(record));
        if !record.passed() {
            session.console().say(&record.describe());
        }
        session.console().check()
    };
    resumed
        .iter()
        .flat_map(Profile::outcomes)
        .try_for_each(|record| take(&record?))?;
    Runner::new(session, options.jobs.map(usize::from), writer.is_some())?.run(
        items,
        &mut |record| {
            writer
                .iter_mut()
                .try_for_each(|writer| writer.add(&record))
                .and_then(|()| take(&record))
        },
    )?;
    writer
        .map(|writer| writer.finish(format!("{:08x}", checksum.take().finalize())))
        .transpose()?;
    if let Some((junit, path)) = junit.zip(options.junit.as_ref()) {
        write_atomically(
            path,
            junit
                .document(&session.grammar_name().unwrap_or_default())
                .as_bytes(),
            false,
        )?;
    }
    session.console().print(&report.table());
    let unused = session.grammar().map(|grammar| {
        usage.unused(
            &grammar,
            if options.unused {
                usize::MAX
            } else {
                MOST_UNUSED
            },
        )
    });
    unused
        .iter()
        .flatten()
        .for_each(|line| session.console().say(line));
    for line in suspects.section(session)? {
        session.console().say(&line);
    }
    session.console().say(&report.summary());
    if report.counts().1 > 0 {
        Err(Fault::Halt(1))
    } else {
        Ok(())
    }
}

/// The suites that are named. If none is, any that lies beside the grammar.
pub fn suites(session: &Session, grammars: &[PathBuf], options: &Test) -> Vec<PathBuf> {
    if options.suites.is_empty() {
        return Vec::from_iter(suite::suite_beside(session, grammars));
    }
    options.suites.clone()
}

/// The profile to write, if there is to be one, and the run that it resumes, whose `items` are skipped.
fn start_profile(
    session: &Session,
    options: &Test,
    items: &mut impl Iterator<Item = Result<(u64, Item), Fault>>,
) -> Result<(Option<Writer>, Option<Profile>), Fault> {
    let Some(folder) = &options.profile else {
        return Ok((None, None));
    };
    let version = session
        .setting("grammar_version")?
        .and_then(|version| version.text());
    let run = Run {
        grammar: version.unwrap_or(session.grammar_name().unwrap_or_default()),
        fingerprint: session.fingerprint(),
        shard: options
            .shard
            .map(|(share, shares)| format!("{share}/{shares}"))
            .unwrap_or_default(),
    };
    if !options.resume || !suite::is_profile(folder) {
        return Ok((Some(Writer::create(folder, run)?), None));
    }
    let resumed = Profile::read(folder)?;
    if resumed.run != run {
        let folder = shown(folder);
        return Err(Fault::unusable(format!(
            "Cannot resume {folder}: it was made with another grammar or shard."
        )));
    }
    let key = |position: u64, item: &Item| {
        let root = item.root.as_ref().map(|root| root.renumbered().to_string());
        (position, item.id, item.text.clone(), item.expected, root)
    };
    for record in resumed.outcomes() {
        let record = record?;
        let next = items
            .next()
            .transpose()?
            .map(|(position, item)| key(position, &item));
        if next != Some(key(record.position, &record.item)) {
            return Err(Fault::unusable(
                "Cannot resume: the profile was made from other items.",
            ));
        }
    }
    Ok((Some(Writer::resume(&resumed)?), Some(resumed)))
}

/// Calls `run` again whenever one of the `suites`, or of the files that it returns, has been saved.
pub fn watch(
    session: &Session,
    suites: &[PathBuf],
    run: impl Fn() -> Vec<PathBuf>,
) -> Result<(), Fault> {
    const PAUSE: Duration = Duration::from_millis(200);
    let mut stamps = Stamps::of(suites.into());
    loop {
        stamps.add(run());
        session
            .console()
            .log("Waiting for a file to be saved. Ctrl-C ends.\n");
        while !stamps.refresh() {
            std::thread::sleep(PAUSE);
        }
        // An editor may save in several steps.
        std::thread::sleep(PAUSE);
        stamps.refresh();
    }
}

/// Joins the profiles of shards.
pub fn merge(session: &Session, folder: &Path, shards: &[PathBuf]) -> Result<(), Fault> {
    let mut report = Report::default();
    suite::merge(folder, shards, |record| report.add(record))?;
    session.console().say(&(report.table() + &report.summary()));
    Ok(())
}

/// Lists what has changed between two profiles.
pub fn compare(session: &Session, old: &Path, new: &Path) -> Result<(), Fault> {
    let (old, new) = (Profile::read_finished(old)?, Profile::read_finished(new)?);
    let changes = suite::compare(&old, &new)?;
    for change in &changes {
        session.console().say(&format!(
            "{} {}: {}",
            change.item.id, change.item.text, change.summary
        ));
        change
            .details
            .iter()
            .for_each(|line| session.console().say(&format!("    {line}")));
    }
    session
        .console()
        .say(&format!("{} changed", counted(changes.len(), "item")));
    if changes.is_empty() {
        Ok(())
    } else {
        Err(Fault::Halt(1))
    }
}
