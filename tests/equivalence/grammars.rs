//! The fast path and `--plain` give the same analyses on seeded random grammars.

use crate::{common, pick};
use fastrand::Rng;

const WORDS: [&str; 4] = ["p", "q", "r", "s"];
const GRAMMARS: u64 = 25;
/// Only edges of some size share their structure, so each word has a list of this length.
const PADDING: [usize; 4] = [0, 20, 80, 200];

fn padding(length: usize) -> String {
    format!("pad:[{}]", vec!["one"; length].join(", "))
}

/// A feature and a value for each of some features. `shared` are the variables of the item.
fn constraints(random: &mut Rng, shared: &[&str]) -> Vec<String> {
    let values = [&["val", "one", "two", "many"], shared, shared].concat();
    let mut parts = vec![pick(random, &["sign", "sign", "left", "right"]).to_string()];
    for feature in ["f", "g"] {
        if random.u8(..3) > 0 {
            parts.push(format!("{feature}:{}", pick(random, &values)));
        }
    }
    parts
}

fn petfsg2(random: &mut Rng) -> String {
    let mut text = "grammar(random, 'out/').
        declaration [sign subsumes [left subsumes [], right subsumes [], top subsumes []],
                     val subsumes [one subsumes [], many subsumes [two subsumes [], three subsumes []]]]
        where [sign features [f:val, g:val]].
        initial_symbol [sign].\nleaf_symbol [sign].\n"
        .to_string();
    let sign =
        |random: &mut Rng, shared: &[&str]| format!("[{}]", constraints(random, shared).join(", "));
    for number in 0..random.usize(2..5) {
        let mut items: Vec<String> = (0..random.usize(2..4))
            .map(|_| sign(random, &["xA", "xB"]))
            .collect();
        if random.u8(..4) == 0 {
            items.insert(random.usize(1..=items.len()), "prolog [choose, xA]".into());
        }
        text += &format!(
            "rule{number} rule {} ===> [{}].\n",
            sign(random, &["xA", "xB"]),
            items.join(", ")
        );
    }
    for word in WORDS.iter().chain(&WORDS[..2]) {
        text += &format!("{word} >>> {}.\n", sign(random, &["xA"]));
    }
    text
}

/// With `prolog/1`, the rules have two daughters, and there may be one more kind of item.
fn ale(random: &mut Rng, has_prolog: bool) -> String {
    let mut text = "bot sub [sign, val, gap, list].
        list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].
        :- dynamic(noted/0).
        alike(X, X).
        traced(Goal) :- write(trying), nl, Goal, write(held), nl.
        noting(Goal) :- retractall(noted), Goal.
        sign sub [left, right, top] intro [f:val, g:val, pad:list].
        val sub [one, many, odd]. many sub [two, three]. odd sub [three].
        small(one) if true. small(two) if true.
        first(X) if small(X), !.
        same(X, X) if true.
        sized(one, many) if !. sized(many, X) if (small(X) ; same(X, three)).
        chained(X, Y) if same(X, Z), (small(Z) -> sized(Z, Y) ; same(Y, odd)), when(Y = two, same(X, one)).
        lift rule (top, f:X) ===> cat> (left, g:X).\n"
        .to_string();
    let simple = |random: &mut Rng| format!("({})", constraints(random, &["A", "B"]).join(", "));
    let sign = |random: &mut Rng| match random.u8(..6) {
        0 => format!("({} ; {})", simple(random), simple(random)),
        1 => format!("({}, f:A, g:(=\\= A))", simple(random)),
        _ => simple(random),
    };
    text += pick(
        random,
        &[
            "",
            "(right, f:one) *> g:many.\n",
            "left cons f:X goal when(X = many, small(X)).\n",
        ],
    );
    if has_prolog {
        text += pick(
            random,
            &[
                "empty gap.\nskip rule (top, f:X) ===> cat> gap, cat> (right, f:X).\n",
                "listed rule (top, g:X) ===> cat> (left, f:X), cats> [(right, g:X)].\n",
                "turn lex_rule (left, f:X) **> (right, g:X) morphs W becomes W.\n",
            ],
        );
    }
    for number in 0..random.usize(2..5) {
        let mut items: Vec<String> = (0..if has_prolog { 2 } else { random.usize(2..4) })
            .map(|_| format!("cat> {}", sign(random)))
            .collect();
        if random.bool() {
            let tests = [
                "small(A)",
                "first(B)",
                "(\\+ small(A))",
                "(A =@ B)",
                "(\\+ same(A, one))",
            ];
            let goal = pick(
                random,
                &[
                    &tests[..],
                    &[
                        "same(A, B)",
                        "sized(A, B)",
                        "sized(one, A)",
                        "chained(A, B)",
                    ],
                ]
                .concat(),
            );
            items.insert(random.usize(1..=items.len()), format!("goal> {goal}"));
        }
        if has_prolog {
            let goal = pick(
                random,
                &[
                    "A = B",
                    "A \\= B",
                    "alike(A, B)",
                    "member(A, [B, B])",
                    "(A = B -> true ; true)",
                ],
            );
            let wrapper = pick(random, &["call", "traced", "noting"]);
            items.push(format!("goal> prolog({wrapper}({goal}))"));
        }
        text += &format!(
            "rule{number} rule {} ===> {}.\n",
            sign(random),
            items.join(", ")
        );
    }
    for (word, length) in WORDS.iter().zip(PADDING) {
        text += &format!("{word} ---> ({}, {}).\n", sign(random), padding(length));
    }
    text
}

/// Signs that keep their daughters and gather their meanings, by a relation that waits for its list.
fn hpsg(random: &mut Rng) -> String {
    let mut text = "bot sub [sign, val, list].
        list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].
        sign sub [left, right] intro [f:val, g:val, dtrs:list, sem:list, pad:list].
        val sub [one, many]. many sub [two, three].
        append(A, B, C) if when(A = (e_list ; ne_list), appended(A, B, C)).
        appended([], B, B) if true.
        appended([H|T], B, [H|C]) if append(T, B, C).
        (sign, dtrs:[sem:A, sem:B]) *> (sign, dtrs:[sem:X, sem:Y], sem:Z) goal append(X, Y, Z).\n"
        .to_string();
    // These look into what a restrictor leaves out.
    let principles = [
        "(left, dtrs:hd:f:one) *> g:many.\n",
        "(right, sem:hd:two) *> f:many.\n",
        "(sign, dtrs:[dtrs:ne_list, dtrs:ne_list]) *> f:one.\n",
        "sign cons (sem:S, g:G) goal when(S = tl:tl:ne_list, G = many).\n",
    ];
    for principle in principles {
        if random.u8(..3) == 0 {
            text += principle;
        }
    }
    let sign = |random: &mut Rng| constraints(random, &["A", "B"]).join(", ");
    for number in 0..random.usize(2..4) {
        let [mother, first, second] = [(); 3].map(|()| sign(random));
        text += &format!(
            "rule{number} rule ({mother}, dtrs:[D, E]) ===> cat> (D, {first}), cat> (E, {second}).\n"
        );
    }
    for (word, length) in WORDS.iter().zip([0, 0, 20, 20]) {
        let meaning = pick(random, &["one", "two", "A"]);
        text += &format!(
            "{word} ---> ({}, dtrs:[], sem:[{meaning}], {}).\n",
            sign(random),
            padding(length)
        );
    }
    text
}

fn same_on_both_paths(generate: fn(&mut Rng) -> String, most_words: usize, restrictors: &[&str]) {
    let (folder, mut parses) = (tempfile::tempdir().unwrap(), 0);
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write(
        "application_procedures.pl",
        "call_prolog([_, _]).\ncall_prolog([_, _]).\n",
    );
    for seed in 0..GRAMMARS {
        let random = &mut Rng::with_seed(seed);
        let grammar = generate(random);
        let sentence = |_| {
            (0..random.usize(2..most_words + 1))
                .map(|_| pick(random, &WORDS))
                .collect::<Vec<_>>()
                .join(" ")
                + "\n"
        };
        write("sentences", &(0..6).map(sentence).collect::<String>());
        write("grammar.pl", &grammar);
        // Each sentence's count, and its analyses in a fixed order if they are few enough to be listed.
        let results = |flags: &str| {
            let most = if flags.contains("--first") {
                ""
            } else {
                "--max-results 200"
            };
            let command =
                format!("petfsg parse -G grammar.pl --format json {most} {flags} < sentences");
            let (_, output) = common::shell(folder.path(), &command);
            let summary = |line: &str| {
                let result: serde_json::Value = serde_json::from_str(line).unwrap();
                let count = result["parses"]
                    .as_u64()
                    .or((result["parses"] == "at least 200").then_some(200))
                    .unwrap_or_else(|| panic!("{grammar}\n{output}"));
                let listed = result["analyses"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .filter(|_| count <= 200);
                let mut analyses: Vec<String> = listed.map(ToString::to_string).collect();
                analyses.sort();
                (count, analyses)
            };
            let results: Vec<_> = output
                .lines()
                .filter(|line| line.starts_with('{'))
                .map(summary)
                .collect();
            assert_eq!(results.len(), 6, "{grammar}\n{output}");
            let traces = output
                .lines()
                .filter(|line| matches!(*line, "trying" | "held"));
            (results, Vec::from_iter(traces.map(String::from)))
        };
        let fast = results("");
        assert!(fast == results("--plain"), "seed {seed}:\n{grammar}");
        for restrictor in restrictors {
            let packed = results(&format!("--limit unpacked=0 --restrictor {restrictor}"));
            assert!(
                fast == packed,
                "seed {seed}, restrictor {restrictor}:\n{grammar}"
            );
        }
        // A search for the first analyses packs by subsumption. Where they are few, it finds all.
        if let Some(restrictor) = restrictors.first() {
            let first = results(&format!(
                "--limit unpacked=0 --restrictor {restrictor} --first 200"
            ));
            for (all, found) in fast.0.iter().zip(&first.0) {
                assert!(
                    all.0 >= 200 || all == found,
                    "seed {seed}, --first:\n{grammar}"
                );
            }
        }
        parses += fast.0.iter().filter(|(count, _)| *count > 0).count() as u64;
    }
    assert!(parses > GRAMMARS, "only {parses} sentences have a parse");
}

pub fn random_petfsg2_grammars() {
    same_on_both_paths(petfsg2, 4, &[]);
}

pub fn random_ale_grammars() {
    same_on_both_paths(|random| ale(random, false), 4, &["f", "f,g"]);
}

pub fn random_hpsg_grammars() {
    same_on_both_paths(hpsg, 4, &["dtrs,sem", "dtrs"]);
}

/// A sentence whose hooks print is not packed, and these grammars are very ambiguous.
pub fn random_ale_grammars_with_prolog() {
    same_on_both_paths(|random| ale(random, true), 2, &[]);
}
