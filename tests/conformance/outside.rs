//! Other people's ALE and TRALE grammars. `PETFSG_OUTSIDE` names a folder with checkouts of
//! `HPSG-Lehrbuch`, `Alpino`, `ALE-English-Grammar`, `GeoGram` and `kahina`;
//! without it these tests are ignored.

use crate::Case;
use crate::petfsg2::same_analyses_with;
use libtest_mimic::Trial;
use std::path::Path;

type Test = fn(&Case, &Path);

pub fn trials(shared: Option<&Path>) -> impl Iterator<Item = Trial> {
    let tests: [(&str, Test); 9] = [
        ("the textbook", textbook),
        ("Penn's HPSG", hpsg),
        ("Chaves's grammar", chaves),
        ("gengram", gengram),
        ("GeoGram", geogram),
        ("Kahina's grammars", kahina),
        ("the Grammar Matrix", crate::tdl::matrix),
        ("the ERG", crate::tdl::erg),
        ("the LKB's textbook", crate::tdl::textbook),
    ];
    let outside =
        std::env::var_os("PETFSG_OUTSIDE").map(|folder| std::path::absolute(folder).unwrap());
    tests.into_iter().map(move |(name, test)| {
        let folders = shared.map(Path::to_path_buf).zip(outside.clone());
        let ignored = folders.is_none();
        let run = move || {
            let (shared, outside) = folders.unwrap_or_default();
            test(
                &Case {
                    folder: tempfile::tempdir()?,
                    shared,
                },
                &outside,
            );
            Ok(())
        };
        Trial::test(format!("outside: {name}"), run).with_ignored_flag(ignored)
    })
}

fn textbook(case: &Case, outside: &Path) {
    let chapters = outside
        .join("HPSG-Lehrbuch/Grammatiken")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let (mut passed, mut failures) = (0, Vec::new());
    for chapter in chapters.filter(|chapter| chapter.join("theory.pl").exists()) {
        let grammar = format!("-G '{}'", chapter.display());
        let (_, output) =
            crate::common::shell(case.folder.path(), &format!("petfsg test {grammar}"));
        passed += output
            .lines()
            .last()
            .unwrap()
            .split(' ')
            .next()
            .unwrap()
            .parse::<usize>()
            .unwrap();
        failures.extend(
            output
                .lines()
                .filter(|line| line.starts_with("FAIL"))
                .map(String::from),
        );
        case.run(&format!(
            "petfsg run {grammar} -g 'forall(t(_,S,_,_,_), format(\"~s~n\",[S]))' > sentences"
        ));
        same_analyses_with(case, &grammar, "sentences");
    }
    // Chapter 10 has this sentence twice, with the same root, expecting both 0 parses and 1.
    assert_eq!(
        (passed, failures),
        (
            728,
            vec!["FAIL 7 Der Affe graut.: 0 parses, expected 1".to_string()]
        )
    );
}

fn counts(case: &Case, table: &str, grammar: &str) {
    case.check_counts(case.shared.join("outside").join(table), 1, grammar);
    same_analyses_with(case, grammar, "sentences");
}

fn hpsg(case: &Case, outside: &Path) {
    counts(
        case,
        "ale-hpsg.tsv",
        &format!(
            "-G '{}'",
            outside
                .join("Alpino/Hdrug/Applications/Ale/Hpsg/hpsg.pl")
                .display()
        ),
    );
}

fn chaves(case: &Case, outside: &Path) {
    case.run("echo ':- op(600, xfy, [=>, &]).' > operators.pl");
    let files =
        "signature macros_functions cons lex_rules lexicon phrase_rules if_rules".split(' ');
    let flags: String = files
        .map(|file| format!(" -G '{}/ALE-English-Grammar/{file}.pl'", outside.display()))
        .collect();
    counts(
        case,
        "ale-english-grammar.tsv",
        &format!("-G operators.pl{flags}"),
    );
}

fn gengram(case: &Case, outside: &Path) {
    case.run(
        "printf 'sentence\\tparses\\njohn leaves\\t2\\njohn sees mark\\t2\\nmark calls you up often\\t2\\n' > table",
    );
    let grammar = format!(
        "-G '{}'",
        outside
            .join("Alpino/Hdrug/Applications/Ale/Gen/gengram.pl")
            .display()
    );
    case.check_counts("table", 1, &grammar);
    same_analyses_with(case, &grammar, "sentences");
}

fn geogram(case: &Case, outside: &Path) {
    for (number, items) in (1..).zip([16, 26, 57, 92, 95, 1080]) {
        let grammar = format!("-G '{}/GeoGram/gr{number}/theory.pl'", outside.display());
        let (status, output) =
            crate::common::shell(case.folder.path(), &format!("petfsg test {grammar}"));
        assert_eq!(
            (status, output.lines().last().unwrap()),
            (0, &*format!("{items} passed, 0 failed"))
        );
        case.run(&format!(
            "petfsg run {grammar} -g 'forall(t(_,S,_,_,_), format(\"~s~n\",[S]))' > sentences"
        ));
        same_analyses_with(case, &grammar, "sentences");
    }
}

fn kahina(case: &Case, outside: &Path) {
    let folder = outside.join("kahina/src/org/kahina/tralesld/test");
    for name in ["ps94", "webcourse"] {
        let grammar = format!("-G '{}/{name}/theory.pl'", folder.display());
        let project = case.read(folder.join(format!("{name}/{name}-project.xml")));
        let suite =
            std::fs::read_to_string(folder.join(name).join("testsuite")).unwrap_or_default();
        let listed = project
            .split("sentence=\"")
            .skip(1)
            .filter_map(|rest| rest.split('"').next());
        let queried = suite
            .split("rec[")
            .skip(1)
            .filter_map(|rest| rest.split(']').next());
        let sentences: Vec<String> = listed
            .chain(queried)
            .map(|words| words.replace(',', " "))
            .collect();
        assert!(!sentences.is_empty());
        std::fs::write(case.folder.path().join("sentences"), sentences.join("\n")).unwrap();
        let counts = case.run(&format!(
            "petfsg parse {grammar} --format count < sentences 2> /dev/null"
        ));
        assert_eq!(
            counts
                .lines()
                .filter(|line| !line.starts_with(['0', 'e']))
                .count(),
            sentences.len(),
            "{counts}"
        );
        same_analyses_with(case, &grammar, "sentences");
    }
}
