//! The DELPH-IN grammars. Under `PETFSG_OUTSIDE`, `matrix` is the Grammar Matrix with its regression
//! grammars written to `tests/regression/grammars`, `erg` is the ERG of July 2007, and `lkb` is the
//! LKB's `src/data/itfs`.

use crate::Case;
use std::path::Path;

pub fn matrix(case: &Case, outside: &Path) {
    let regression = outside.join("matrix/tests/regression");
    let mut passed = 0;
    for gold in regression.join("home/gold").read_dir().unwrap() {
        let gold = gold.unwrap();
        let grammar = regression.join("grammars").join(gold.file_name());
        if grammar.is_dir() {
            let output = case.run(&format!(
                "petfsg test -G '{}' '{}'",
                grammar.display(),
                gold.path().display()
            ));
            let summary = output.lines().last().unwrap();
            passed += summary.split(' ').next().unwrap().parse::<usize>().unwrap();
        }
    }
    assert_eq!(passed, 19_169);
}

pub fn erg(case: &Case, outside: &Path) {
    case.run(&format!(
        "cp '{}'/erg/* . && cp -f '{}'/outside/erg2007-* .",
        outside.display(),
        case.shared.display()
    ));
    let table = case.read("erg2007-csli.tsv");
    let command = "tail -n +2 erg2007-csli.tsv | cut -f1 | petfsg parse -G erg2007-config.tdl --format count 2>/dev/null";
    let (_, output) = crate::common::shell(case.folder.path(), command);
    let rows: Vec<(&str, &str)> = table
        .lines()
        .skip(1)
        .filter_map(|row| row.split_once('\t'))
        .collect();
    assert_eq!(output.lines().count(), rows.len());
    let differing: Vec<&str> = output
        .lines()
        .zip(&rows)
        .filter(|(line, (_, count))| line.split('\t').next() != Some(count))
        .map(|(line, _)| line)
        .collect();
    assert!(differing.len() * 100 <= rows.len(), "{differing:#?}");
}

/// The items that fail lie beyond their grammars, as `docs/tdl.md` shows.
pub fn textbook(case: &Case, outside: &Path) {
    for (name, failing) in [
        ("an6", "3"),
        ("an7", ""),
        ("an8", ""),
        ("catgram", "3"),
        ("g5lex", "3 8 9"),
        ("g6morph", "13 14 15 16 18 19 20"),
        ("g7sem", ""),
        ("g8gap", "32 33"),
    ] {
        let folder = outside.join("lkb").join(name);
        let command = format!("petfsg test -G '{0}' '{0}/test.items'", folder.display());
        let (_, output) = crate::common::shell(case.folder.path(), &command);
        let found: Vec<&str> = output
            .lines()
            .filter_map(|line| line.strip_prefix("FAIL ")?.split(' ').next())
            .collect();
        assert_eq!(found.join(" "), failing, "{output}");
        assert!(output.contains(" passed, "), "{output}");
    }
}
