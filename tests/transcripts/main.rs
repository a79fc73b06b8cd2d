//! Runs the shell sessions in the README, in `docs/` and in this folder, and the cases in `tests/cases`.
//!
//! Each Markdown file is run in an empty folder that has copies of `apps/`, `grammars/` and
//! `tests/fixtures/` (as `fixtures/`). A code block whose first line ends in `file=NAME` is written
//! to that file. In a `console` block, a line that begins with `$ ` is a command, continued by lines
//! that begin with `> `, and the lines after it are its output, standard error included. There a
//! line `...` stands for any lines, `[..]` for any text within a line, and a last line `[exit N]`
//! gives a status other than 0.

mod cases;
#[path = "../common/mod.rs"]
mod common;

use libtest_mimic::{Arguments, Failed, Trial};
use std::path::{Path, PathBuf};

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let listed = |folder: &str| {
        root.join(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    let mut files: Vec<PathBuf> = listed("docs")
        .chain(listed("tests/transcripts"))
        .chain([root.join("README.md")])
        .collect();
    files.retain(|file| {
        file.extension().is_some_and(|extension| extension == "md")
            && read(file).contains("```console")
    });
    files.sort();
    let trial = |file: PathBuf| {
        Trial::test(
            file.strip_prefix(root).unwrap().display().to_string(),
            move || run(root, &read(&file)),
        )
    };
    let trials = files
        .into_iter()
        .map(trial)
        .chain(cases::trials(root, &root.join("tests/cases")));
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

fn read(file: &Path) -> String {
    std::fs::read_to_string(file).unwrap()
}

fn run(root: &Path, markdown: &str) -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    for (from, to) in [
        ("apps", "apps"),
        ("grammars", "grammars"),
        ("tests/fixtures", "fixtures"),
    ] {
        if root.join(from).is_dir() {
            common::copy_folder(&root.join(from), &folder.path().join(to));
        }
    }
    let (mut lines, mut failures) = (markdown.lines(), Vec::new());
    while let Some(line) = lines.next() {
        let Some(kind) = line.strip_prefix("```") else {
            continue;
        };
        let block: Vec<&str> = lines.by_ref().take_while(|line| *line != "```").collect();
        if let Some((_, name)) = kind.split_once("file=") {
            let file = folder.path().join(name);
            std::fs::create_dir_all(file.parent().unwrap())?;
            std::fs::write(file, block.join("\n") + "\n")?;
        } else if kind == "console" {
            failures.extend(
                block
                    .chunk_by(|_, next| !next.starts_with("$ "))
                    .filter_map(|exchange| check(folder.path(), exchange)),
            );
        }
    }
    if failures.is_empty() {
        Ok(())
    } else {
        Err(failures.join("\n").into())
    }
}

/// Runs one command, and says what is wrong if its output is not the one given.
fn check(folder: &Path, exchange: &[&str]) -> Option<String> {
    let (command, expected) = exchange.split_at(
        1 + exchange[1..]
            .iter()
            .take_while(|line| line.starts_with("> "))
            .count(),
    );
    let command = command
        .iter()
        .map(|line| &line[2..])
        .collect::<Vec<_>>()
        .join("\n");
    let (status, output) = common::shell(folder, &command);
    let output = if status == 0 {
        output
    } else {
        format!("{}\n[exit {status}]", output.trim_end())
    };
    let (found, expected) = (output.trim_matches('\n').trim_end(), expected.join("\n"));
    let (found, expected): (Vec<&str>, Vec<&str>) = (
        found.lines().collect(),
        expected.trim_matches('\n').lines().collect(),
    );
    let status_agrees = (status != 0)
        == expected
            .last()
            .is_some_and(|line| line.starts_with("[exit "));
    let agrees = status_agrees && lines_match(&expected, &found);
    (!agrees).then(|| {
        format!(
            "$ {command}\n--- expected\n{}\n--- found\n{}\n",
            expected.join("\n"),
            found[..found.len().min(80)].join("\n")
        )
    })
}

fn lines_match(expected: &[&str], found: &[&str]) -> bool {
    match (expected, found) {
        ([], _) => found.is_empty(),
        (["...", rest @ ..], _) => {
            (0..=found.len()).any(|skipped| lines_match(rest, &found[skipped..]))
        }
        ([pattern, rest @ ..], [line, others @ ..]) => {
            line_matches(pattern.trim_end(), line.trim_end()) && lines_match(rest, others)
        }
        _ => false,
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("[..]") else {
        return pattern == line;
    };
    line.strip_prefix(start).is_some_and(|after| {
        (0..=after.len()).any(|at| after.get(at..).is_some_and(|tail| line_matches(rest, tail)))
    })
}
