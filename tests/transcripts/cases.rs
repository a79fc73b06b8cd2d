//! Runs the small cases in `tests/cases`.
//!
//! A case is a folder with a shell command in `cmd`, whose comment says what is right. Its standard
//! output must equal `expected`. Each line of `shows` is a regular expression that its two outputs
//! together must match, or must not match if the line begins with `!`.

use crate::{common, read};
use libtest_mimic::{Failed, Trial};
use regex_lite::RegexBuilder;
use std::path::Path;

/// A test for each case at or below `folder`.
pub fn trials(root: &Path, folder: &Path) -> Vec<Trial> {
    if folder.join("cmd").is_file() {
        let (name, case) = (
            folder.strip_prefix(root).unwrap().display().to_string(),
            folder.to_path_buf(),
        );
        return vec![Trial::test(name, move || run(&case))];
    }
    let mut inside: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    inside.sort();
    inside
        .iter()
        .flat_map(|folder| trials(root, folder))
        .collect()
}

fn run(case: &Path) -> Result<(), Failed> {
    let (expected, shows) = (case.join("expected"), case.join("shows"));
    assert!(
        expected.exists() || shows.exists(),
        "the case expects nothing"
    );
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path().join("case");
    common::copy_folder(case, &folder);
    let (_, output) = common::shell(&folder, "sh cmd 2> ../errors");
    let both = output.clone() + &read(&scratch.path().join("errors"));
    if expected.exists() && output != read(&expected) {
        return Err(format!("--- expected\n{}--- found\n{both}", read(&expected)).into());
    }
    let patterns = if shows.exists() {
        read(&shows)
    } else {
        String::new()
    };
    for line in patterns.lines() {
        let pattern = RegexBuilder::new(line.trim_start_matches('!'))
            .multi_line(true)
            .build()?;
        if pattern.is_match(&both) == line.starts_with('!') {
            return Err(format!("--- fails\n{line}\n--- found\n{both}").into());
        }
    }
    Ok(())
}
