//! The profiles of a run's shards, joined to the profile of the whole run.

use super::{Profile, Run, Writer};
use crate::solve::Fault;
use crate::suite::Record;
use std::path::{Path, PathBuf};

/// Writes the profile of the run of which `shards` are all the shares, and tells `each` of its records.
pub fn merge(
    folder: &Path,
    shards: &[PathBuf],
    mut each: impl FnMut(&Record),
) -> Result<(), Fault> {
    if folder.canonicalize().is_ok_and(|folder| {
        shards
            .iter()
            .any(|shard| shard.canonicalize().is_ok_and(|one| one == folder))
    }) {
        return Err(Fault::unusable(
            "The merged profile needs a folder that is not one of the shards.",
        ));
    }
    let profiles = shards
        .iter()
        .map(|shard| Profile::read_finished(shard))
        .collect::<Result<Vec<_>, _>>()?;
    let Some(first) = profiles.first() else {
        return Ok(());
    };
    let run = Run {
        shard: String::new(),
        ..first.run.clone()
    };
    let total = first
        .run
        .shard
        .split_once('/')
        .and_then(|(_, total)| total.parse().ok())
        .unwrap_or(shards.len());
    let share = |number| {
        let wanted = Run {
            shard: format!("{number}/{total}"),
            ..run.clone()
        };
        profiles
            .iter()
            .find(|profile| profile.run == wanted)
            .ok_or_else(|| {
                let rule = "Give each shard of one run once, all made with the same grammar";
                Fault::unusable(format!(
                    "{rule}: there is no shard {} among these.",
                    wanted.shard
                ))
            })
    };
    let shares = (1..=total.max(shards.len()))
        .map(share)
        .collect::<Result<Vec<_>, _>>()?;
    let mismatch = || Fault::unusable("The shards were not made from the same items.");
    if shares.iter().any(|share| share.suite != first.suite) {
        return Err(mismatch());
    }
    // All is read once before anything is written, so that a faulty shard replaces no profile.
    for (record, position) in
        in_turn(shares.iter().map(|share| share.outcomes()).collect()).zip(1..)
    {
        if record?.position != position {
            return Err(mismatch());
        }
    }
    let records = in_turn(
        shares
            .iter()
            .map(|share| share.records())
            .collect::<Result<_, _>>()?,
    );
    let mut writer = Writer::create(folder, run)?;
    for record in records {
        writer.add(&record.inspect(&mut each)?)?;
    }
    writer.finish(first.suite.clone())
}

/// An item of each stream in turn, which is how items were dealt to the shards.
fn in_turn<S: Iterator>(
    mut streams: std::collections::VecDeque<S>,
) -> impl Iterator<Item = S::Item> {
    std::iter::from_fn(move || {
        loop {
            let mut stream = streams.pop_front()?;
            if let Some(item) = stream.next() {
                streams.push_back(stream);
                return Some(item);
            }
        }
    })
}
