//! The published grammars, which are not part of this project. `PETFSG_SHARED` names the folder
//! that has them; without it these tests are ignored.

#[path = "../common/mod.rs"]
mod common;
mod iso;
mod outside;
mod petfsg1;
mod petfsg2;
mod tdl;

use libtest_mimic::{Arguments, Trial};
use std::path::{Path, PathBuf};

/// A name, the folder below `conformance/` to work in a copy of, and the test.
type Test = (&'static str, &'static str, fn(&Case));

/// A writable copy of one conformance folder.
struct Case {
    folder: tempfile::TempDir,
    shared: PathBuf,
}

impl Case {
    /// The output of a shell command that must succeed.
    fn run(&self, command: &str) -> String {
        let (status, output) = common::shell(self.folder.path(), command);
        assert_eq!(status, 0, "{command}\n{output}");
        output
    }

    fn read(&self, file: impl AsRef<Path>) -> String {
        std::fs::read_to_string(self.folder.path().join(file)).unwrap()
    }

    /// Checks that `petfsg parse` with `flags` gives the counts in a column of a table of sentences.
    fn check_counts(&self, table: impl AsRef<Path>, column: usize, flags: &str) {
        let table = self.read(table);
        let rows: Vec<Vec<&str>> = table
            .lines()
            .skip(1)
            .map(|row| row.split('\t').collect())
            .collect();
        let rows: Vec<_> = rows.into_iter().filter(|row| row[column] != "-").collect();
        assert!(!rows.is_empty());
        std::fs::write(
            self.folder.path().join("sentences"),
            rows.iter()
                .map(|row| format!("{}\n", row[0]))
                .collect::<String>(),
        )
        .unwrap();
        let expected: String = rows
            .iter()
            .map(|row| format!("{}\t{}\n", row[column], row[0]))
            .collect();
        assert_eq!(
            self.run(&format!(
                "petfsg parse --format count {flags} < sentences 2>/dev/null"
            )),
            expected,
            "{flags}"
        );
    }
}

fn main() {
    let shared =
        std::env::var_os("PETFSG_SHARED").map(|folder| std::path::absolute(folder).unwrap());
    let trial = |&(name, folder, test): &Test| {
        let (ignored, shared) = (shared.is_none(), shared.clone().unwrap_or_default());
        let run = move || {
            let case = Case {
                folder: tempfile::tempdir()?,
                shared,
            };
            common::copy_folder(
                &case.shared.join("conformance").join(folder),
                case.folder.path(),
            );
            test(&case);
            Ok(())
        };
        Trial::test(format!("{folder}: {name}"), run).with_ignored_flag(ignored)
    };
    libtest_mimic::run(
        &Arguments::from_args(),
        [petfsg2::TESTS, petfsg1::TESTS]
            .into_iter()
            .flatten()
            .map(trial)
            .chain(outside::trials(shared.as_deref()))
            .chain([iso::trial()])
            .collect(),
    )
    .exit();
}
