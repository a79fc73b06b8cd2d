//! The sample grammar and the TDS grammar of Dahllöf (2002).

use crate::{Case, Test};

pub const TESTS: &[Test] = &[
    (
        "counts from source and from the state",
        "petfsg2-sample",
        |case| made(case, "make_sample.pl", "gram_sample.pl", "sampleII.2"),
    ),
    (
        "counts from source and from the state",
        "petfsg2-tds",
        |case| made(case, "make_tds.pl", "gram_tds.pl -G lex_tds.pl", "tds-jos"),
    ),
    (
        "edges as the baseline counts them",
        "petfsg2-sample",
        |case| edges(case, &["gram_sample.pl"]),
    ),
    ("edges as the baseline counts them", "petfsg2-tds", |case| {
        edges(case, &["gram_tds.pl", "lex_tds.pl"])
    }),
    (
        "the fast path gives the plain path's analyses",
        "petfsg2-sample",
        |case| same_analyses(case, "bench.txt"),
    ),
    (
        "the fast path gives the plain path's analyses",
        "petfsg2-tds",
        |case| same_analyses(case, "bench.txt"),
    ),
    ("suites", "petfsg2-sample", suites),
    ("readings", "petfsg2-tds", readings),
];

fn made(case: &Case, script: &str, sources: &str, name: &str) {
    case.run(&format!("petfsg run {script}"));
    case.check_counts("expected.tsv", 1, &format!("-G {sources}"));
    case.check_counts("expected.tsv", 1, &format!("-G {script} --plain"));
    case.run("rm *.pl");
    case.check_counts("expected.tsv", 1, &format!("-G out/{name}.sav"));
    let sentence = case
        .read("expected.tsv")
        .lines()
        .nth(1)
        .unwrap()
        .split('\t')
        .next()
        .unwrap()
        .replace(' ', "+");
    let page = case.run(&format!(
        "cd / && QUERY_STRING='act=parse&str={sentence}&al=nomod&a2=yes' \"$OLDPWD/out/{name}.cgi\""
    ));
    assert!(
        page.starts_with("Content-Type: text/html") && page.contains("Number of parses: 1"),
        "{page}"
    );
}

fn edges(case: &Case, files: &[&str]) {
    let baseline = case.shared.join("baseline/petfsg2.pl");
    let expected = case.run(&format!(
        "swipl '{}' -- . {} < bench.txt 2>/dev/null | cut -f1-3",
        baseline.display(),
        files.join(" ")
    ));
    let query = |sentence: &str| {
        format!(
            "findall(x, rec(\"{sentence}\", _), L), length(L, N), write(parses(N)), nl, chart.\n"
        )
    };
    std::fs::write(
        case.folder.path().join("queries"),
        case.read("bench.txt")
            .lines()
            .map(query)
            .collect::<String>(),
    )
    .unwrap();
    let counts = |answer: &str| {
        let rows = answer
            .lines()
            .filter(|line| line.starts_with(' '))
            .map(|row| row.split_whitespace().collect::<Vec<_>>());
        let sum = |column: usize| {
            rows.clone()
                .map(|row| row[column].parse::<usize>().unwrap())
                .sum::<usize>()
        };
        format!(
            "{}\t{}\t{}\n",
            answer.split(')').next().unwrap(),
            sum(2),
            sum(3)
        )
    };
    let answers = case.run(&format!(
        "petfsg --plain -G {} < queries",
        files.join(" -G ")
    ));
    assert_eq!(
        answers
            .split("parses(")
            .skip(1)
            .map(counts)
            .collect::<String>(),
        expected
    );
}

/// Checks that the trees and structures are the same with and without `--plain`.
pub fn same_analyses(case: &Case, sentences: &str) {
    same_analyses_with(case, "-G .", sentences);
}

pub fn same_analyses_with(case: &Case, grammar: &str, sentences: &str) {
    let analyses = |flags: &str| {
        let lines = case
            .run(&format!("petfsg parse {grammar} --format json --max-results 1000 {flags} < {sentences} 2>/dev/null"));
        let analyses = |line: &str| line.rsplit_once(",\"why\":").unwrap().0.to_string();
        lines.lines().map(analyses).collect::<Vec<_>>()
    };
    let (fast, plain) = (analyses(""), analyses("--plain"));
    assert!(!fast.is_empty() && fast.len() == plain.len());
    fast.iter()
        .zip(&plain)
        .for_each(|(fast, plain)| assert!(fast == plain, "{}", &fast[..fast.len().min(200)]));
}

fn suites(case: &Case) {
    for (suite, style, expected) in [
        ("s1", "tab", "<u>P0</u>"),
        ("s1", "txt", "Number of parses: 1"),
        ("s2", "tab", "Failure: "),
        ("s2", "txt", "|1|"),
    ] {
        case.run(&format!("petfsg run -G . -g \"petfsg_to_file([act=suite, al={suite}, sty={style}], 'page.html')\""));
        let page = case.read("page.html");
        assert!(
            page.contains(expected) && !page.contains("This item failed"),
            "{suite} in {style}"
        );
    }
}

/// The report's appendix A is the expected output, once its scanning errors are undone.
fn readings(case: &Case) {
    case.check_counts("expected.tsv", 2, "-G . --post scopal_resolution");
    case.run("petfsg run make_tds.pl");
    case.check_counts("expected.tsv", 2, "-G out --post scopal_resolution");
    let squeezed = |text: &str| -> String {
        let letters = text
            .replace("geq", "qeq")
            .replace(|c: char| c.is_whitespace(), "");
        letters.replace(['l', '1', ']'], "")
    };
    let report =
        squeezed(&std::fs::read_to_string(case.shared.join("specs/petfsg-ii.txt")).unwrap());
    let appendix = report
        .split_once(&squeezed("Appendix A: Sample Analyses"))
        .unwrap()
        .1;
    for (flags, values) in [("", 2), ("--post scopal_resolution", 8)] {
        let line = case.run(&format!(
            "petfsg parse -G . --format json {flags} 'Mary says that two students smiled'"
        ));
        let analysis = &serde_json::from_str::<serde_json::Value>(&line).unwrap()["analyses"][0];
        let structures = analysis["results"]
            .as_array()
            .cloned()
            .unwrap_or(vec![analysis["structure"].clone()]);
        let mut checked = 0;
        for (structure, feature) in structures.iter().flat_map(|structure| {
            ["tds", "qeqs", "para", "tree"].map(|feature| (structure, feature))
        }) {
            if let Some(term) = structure["features"]["cont"]["features"][feature]["term"].as_str()
            {
                assert!(
                    appendix.contains(&squeezed(&format!("{}{term}", feature.to_uppercase()))),
                    "{feature}: {term}"
                );
                checked += 1;
            }
        }
        assert_eq!(checked, values);
    }
}
