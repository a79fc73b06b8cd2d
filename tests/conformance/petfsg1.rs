//! The sample grammar and TBMRS of Dahllöf (1999), and the figures of Covington (1989).

use crate::petfsg2::same_analyses;
use crate::{Case, Test};

pub const TESTS: &[Test] = &[
    ("the printed queries", "petfsg1-sample", |case| {
        printed(case, "load_sample_grammar.pl", "queries")
    }),
    ("the printed analyses", "petfsg1-tbmrs", |case| {
        printed(case, "load.pl", "examples")
    }),
    ("counts", "petfsg1-sample", counts),
    ("counts", "petfsg1-tbmrs", counts),
    ("the figures", "gulp", gulp),
];

fn counts(case: &Case) {
    case.check_counts("expected.tsv", 1, "-G .");
    case.check_counts("expected.tsv", 1, "-G . --plain");
    same_analyses(case, "sentences");
}

/// The original gave one number to Prolog terms that are merely equal. So those lose their tags
/// here, and the other values are numbered anew.
fn normalised(text: &str) -> Vec<String> {
    let mut numbers: Vec<String> = Vec::new();
    let line = |line: &str| {
        let is_term = line.contains("<>");
        let word = |word: &str| match word.split_at_checked(1) {
            Some(("#" | "^", _)) if is_term => None,
            Some(("#", number)) => {
                numbers.truncate(if number == "1" { 0 } else { usize::MAX });
                numbers.push(number.into());
                Some(format!("#{}", numbers.len()))
            }
            Some(("^", number)) => Some(format!(
                "^{:?}",
                numbers.iter().position(|known| known == number)
            )),
            _ if word.contains('_') => Some(
                word.split('_')
                    .map(|part| part.trim_start_matches(char::is_numeric))
                    .collect::<Vec<_>>()
                    .join("_"),
            ),
            _ => Some(word.replace("parses", "parse(s)")),
        };
        line.split_whitespace()
            .filter_map(word)
            .collect::<Vec<_>>()
            .join(" ")
    };
    text.lines().map(line).collect()
}

fn printed(case: &Case, script: &str, queries: &str) {
    for flags in ["", "--plain"] {
        let found = normalised(&case.run(&format!(
            "petfsg run {flags} {script} {queries}.pl 2>/dev/null"
        )));
        let expected = normalised(&case.read(format!("{queries}.expected")));
        found
            .iter()
            .zip(&expected)
            .zip(1..)
            .for_each(|((found, expected), line)| {
                assert_eq!(found, expected, "line {line} {flags}")
            });
        assert_eq!(found.len(), expected.len());
    }
}

fn gulp(case: &Case) {
    for row in case.read("expected.tsv").lines().skip(1) {
        let [file, goal, result, drs, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let (status, output) =
            crate::common::shell(case.folder.path(), &format!("petfsg run {file} -g {goal}"));
        assert_eq!(
            (status, output.contains("The goal failed")),
            if result == "succeeds" {
                (0, false)
            } else {
                (1, true)
            },
            "{row}\n{output}"
        );
        assert!(
            drs == "-" || output.lines().any(|line| line == drs),
            "{row}\n{output}"
        );
    }
}
