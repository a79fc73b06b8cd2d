//! Large grammars and long sentences. These runs are long, so each is made once.

use crate::{Bench, compare, counter, outside, read};
use std::fmt::Write;
use std::path::Path;

pub fn erg(bench: &Bench) {
    /// ACE's times for the suite and for compiling, as multiples of the baseline's for TDS.
    const ACE_SUITE: f64 = 5.0;
    const ACE_COMPILING: f64 = ACE_SUITE * 2.7 / 16.7;
    let Some(erg) = outside("erg") else { return };
    let folder = tempfile::tempdir().unwrap();
    let config = bench.shared.join("outside/erg2007-config.tdl");
    for file in erg
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([config])
    {
        std::fs::write(
            folder.path().join(file.file_name().unwrap()),
            std::fs::read(&file).unwrap(),
        )
        .unwrap();
    }
    let table = read(bench.shared.join("outside/erg2007-csli.tsv"));
    let sentences: Vec<String> = table
        .lines()
        .skip(1)
        .filter_map(|row| Some(format!("{}\n", row.split_once('\t')?.0)))
        .collect();
    let cache = format!("PETFSG_CACHE={}", folder.path().join("cache").display());
    let job = |input: String| {
        let mut job = counter(folder.path(), "-G erg2007-config.tdl --jobs 1", input);
        job.words.splice(0..0, ["env".into(), cache.clone()]);
        job
    };
    let cold = job(sentences[0].clone()).once().0;
    let cached = job(sentences[0].clone()).cost();
    let loading = job(String::new()).cost();
    let all = job(sentences.concat()).once().0;
    let what = format!(
        "{} sentences in {:.0} MB (target 400)",
        sentences.len(),
        all.megabytes
    );
    compare(
        &what,
        all.cpu - loading.cpu,
        ACE_SUITE * bench.yardstick(),
        1.5,
    );
    let compiling = ACE_COMPILING * bench.yardstick();
    compare("to the first parse, cold", cold.cpu, compiling, 1.0);
    compare(
        "to the first parse, from the cache",
        cached.cpu,
        compiling,
        10.0,
    );
}

/// Sentences whose parses are Catalan numbers.
pub fn attachments(bench: &Bench) {
    let english = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/trale-english");
    let (cost, printed) = counter(
        &english,
        "-G .",
        format!("kim sees the dog{}", " in the park".repeat(10)),
    )
    .once();
    assert!(printed.contains("58786\t"), "{printed}");
    println!(
        "  trale-english, 58,786 parses: {:.1} s, {:.0} MB",
        cost.cpu, cost.megabytes
    );
    let Some(folder) = outside("HPSG-Lehrbuch/Grammatiken/Kapitel-14") else {
        return;
    };
    let run = |phrases: usize, flags: &str, expected: &str| {
        let sentence = format!(
            "Der Affe kennt das Kind{}.",
            " in der Speisekammer".repeat(phrases)
        );
        let (cost, printed) = counter(&folder, &format!("-G theory.pl {flags}"), sentence).once();
        assert!(printed.contains(expected), "{printed}");
        cost
    };
    let counted = run(8, "", "4862\t");
    println!(
        "  Kapitel-14, 4,862 parses: {:.1} s, {:.0} MB (target 300)",
        counted.cpu, counted.megabytes
    );
    let [short, long] = [15, 30].map(|phrases| run(phrases, "--first 1", "at least 1\t"));
    compare(
        &format!(
            "the first parse of 50 words in {:.0} MB (target 300)",
            short.megabytes
        ),
        short.cpu,
        bench.yardstick(),
        1.0,
    );
    println!(
        "  95 words: {:.1} times as long (target at most 16), {:.0} MB",
        long.cpu / short.cpu,
        long.megabytes
    );
}

/// Generated grammars: many large entries, many stems, and many crossed types.
pub fn large(bench: &Bench) {
    let each = |feature: &str, value: &str| {
        Vec::from_iter((0..10).map(|number| format!("{feature}{number}:{value}"))).join(", ")
    };
    let mut text = format!(
        "bot sub [sign, value, node]. value sub [p, q]. sign intro [key:(a_ _), body:node].
         node sub [inner, leaf]. inner intro [{}]. leaf intro [{}].
         small macro ({}). middle macro ({}). big macro ({}).\n",
        each("f", "node"),
        each("g", "value"),
        each("g", "p"),
        each("f", "(@small)"),
        each("f", "(@middle)")
    );
    for number in 0..40_000 {
        writeln!(text, "w{number} ---> (key:(a_ w{number}), body:(@big)).").unwrap();
    }
    let (cost, printed) = counter(
        bench.write("entries.pl", &text),
        "-G entries.pl",
        "w7".into(),
    )
    .once();
    assert!(printed.contains("1\tw7"), "{printed}");
    println!(
        "  40,000 entries of 1,100 nodes: {:.1} s, {:.0} MB (target 300)",
        cost.cpu, cost.megabytes
    );

    // Stems for the English grammar's macros, of which its lexical rules make the words.
    let kinds = ["noun_stem", "transitive", "intransitive", "adjective"];
    let mut text = String::new();
    for (number, kind) in (0..20_000).zip(kinds.iter().cycle()) {
        writeln!(text, "w{number}k ---> @{kind}((a_ w{number}k)).").unwrap();
    }
    let theory = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/trale-english/theory.pl");
    let (cost, printed) = counter(
        bench.write("stems.pl", &text),
        &format!("-G {} -G stems.pl", theory.display()),
        "the w4k w6ks".into(),
    )
    .once();
    assert!(printed.contains("1\tthe w4k w6ks"), "{printed}");
    println!(
        "  trale-english with 20,000 more stems: {:.1} s, {:.0} MB",
        cost.cpu, cost.megabytes
    );

    // The product of two binary trees.
    const SIDE: usize = 141;
    let below = |parent: usize| (2 * parent + 1..SIDE).take(2);
    let mut text = String::from("bot sub [w, c0_0].\nx ---> w.\n");
    for (row, column) in (0..SIDE * SIDE).map(|number| (number / SIDE, number % SIDE)) {
        let lower = below(row).map(|row| format!("c{row}_{column}"));
        let subtypes =
            Vec::from_iter(lower.chain(below(column).map(|column| format!("c{row}_{column}"))));
        writeln!(text, "c{row}_{column} sub [{}].", subtypes.join(", ")).unwrap();
    }
    let (cost, printed) = counter(bench.write("types.pl", &text), "-G types.pl", "x".into()).once();
    assert!(printed.contains("1\tx"), "{printed}");
    println!(
        "  20,000 crossed types: {:.1} s, {:.0} MB",
        cost.cpu, cost.megabytes
    );
}
