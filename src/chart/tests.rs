//! The parsers, on tiny grammars.

use super::filter::QuickCheck;
use super::{Parse, Parser, Plans, Strategy};
use crate::conventions::{Algorithm, Conventions};
use crate::grammar::testing::{BOTTOM_UP, Fixture, PREDICTIVE};
use crate::solve::{Fault, Limit, Mode};
use crate::tfs::Store;

/// Adds a category over no words: as an entry, or where the algorithm takes none, as a rule.
fn add_empty(fixture: &mut Fixture, description: &str) {
    if fixture.grammar.conventions().parsing.algorithm == Algorithm::BottomUp {
        let entry = fixture.entry("", description);
        fixture.grammar.empties.push(entry);
    } else {
        let rule = fixture.rule(&format!("gap(({description}))"));
        fixture.grammar.rules.push(rule);
    }
}

/// The fast path, and both algorithms of the plain one.
const PARSERS: [(&Conventions, Strategy); 3] = [
    (BOTTOM_UP, Strategy::Fast),
    (BOTTOM_UP, Strategy::Manual),
    (PREDICTIVE, Strategy::Manual),
];

fn english(conventions: &'static Conventions) -> Fixture {
    let rules = [
        "clause((s, num:N), (np, num:N), (vp, num:N))",
        "phrase((np, num:N), (det, num:N), (n, num:N))",
    ];
    let words = [
        ("the", "det"),
        ("a", "det, num:sg"),
        ("owl", "n, num:sg"),
        ("sheep", "n, num:sg"),
        ("sheep", "n, num:pl"),
        ("sleep", "vp, num:pl"),
        ("slept", "vp"),
    ];
    Fixture::new(conventions).with(&rules, &words)
}

fn ambiguous(conventions: &'static Conventions) -> Fixture {
    Fixture::new(conventions).with(&["both(x, x, x)"], &[("a", "x")])
}

fn parse(fixture: &Fixture, strategy: Strategy, text: &str) -> Result<Parse, Fault> {
    let plans = Plans::default();
    let tokens: Vec<String> = text.split_whitespace().map(String::from).collect();
    Parser::new(&fixture.grammar, &plans, fixture.setting(), Mode::Native)
        .parse(&tokens, None, strategy)
}

fn readings(fixture: &Fixture, strategy: Strategy, text: &str) -> Vec<String> {
    let analyses = parse(fixture, strategy, text).unwrap().analyses(usize::MAX);
    analyses
        .iter()
        .map(|analysis| fixture.shown(&analysis.structure))
        .collect()
}

#[test]
fn all_parsers_enforce_agreement() {
    for (conventions, strategy) in PARSERS {
        let fixture = english(conventions);
        assert_eq!(
            readings(&fixture, strategy, "the sheep slept"),
            ["s num:sg", "s num:pl"]
        );
        assert_eq!(
            readings(&fixture, strategy, "the sheep sleep"),
            ["s num:pl"]
        );
        assert!(readings(&fixture, strategy, "a sheep sleep").is_empty());
        assert!(readings(&fixture, strategy, "owl the slept").is_empty());
    }
}

#[test]
fn all_parsers_give_the_same_distinct_trees() {
    let [fast, bottom_up, predictive] = PARSERS.map(|(conventions, strategy)| {
        let parse = parse(&ambiguous(conventions), strategy, "a a a a a").unwrap();
        let mut trees: Vec<Vec<(usize, usize)>> = Vec::new();
        for analysis in parse.analyses(usize::MAX) {
            trees.push(
                analysis
                    .tree
                    .nodes()
                    .map(|node| (node.start, node.end))
                    .collect(),
            );
        }
        trees
    });
    assert_eq!(fast.len(), 14);
    assert!(fast.windows(2).all(|pair| pair[0] != pair[1]));
    assert_eq!(fast, bottom_up);
    assert_eq!(fast, predictive);
}

#[test]
fn the_chart_of_the_worked_example_is_as_told() {
    let parse = parse(&ambiguous(BOTTOM_UP), Strategy::Fast, "a a a").unwrap();
    let edges = parse.chart.edges.iter();
    let edges: Vec<_> = edges
        .map(|edge| (edge.start, edge.end, edge.derivations.len()))
        .collect();
    assert_eq!(
        edges,
        [
            (2, 3, 1),
            (1, 2, 1),
            (1, 3, 1),
            (0, 1, 1),
            (0, 2, 1),
            (0, 3, 2)
        ]
    );
}

#[test]
fn a_packed_chart_counts_more_trees_than_a_machine_word_can() {
    let parse = parse(&ambiguous(BOTTOM_UP), Strategy::Fast, &"a ".repeat(40)).unwrap();
    // The 39th Catalan number, from one edge for each span.
    assert_eq!(parse.count().to_string(), "680425371729975800390");
    assert_eq!(parse.chart.edges.len(), 40 * 41 / 2);
    assert_eq!(parse.analyses(3).len(), 3);
}

#[test]
fn an_empty_category_stands_wherever_it_is_needed() {
    for (conventions, strategy) in PARSERS {
        let mut fixture = english(conventions);
        add_empty(&mut fixture, "det, num:pl");
        assert_eq!(readings(&fixture, strategy, "sheep slept"), ["s num:pl"]);
        assert!(readings(&fixture, strategy, "owl slept").is_empty());
    }
}

#[test]
fn two_uses_of_an_empty_category_share_nothing() {
    for (conventions, strategy) in PARSERS {
        let rule = "around(s, n, (det, num:sg), (det, num:pl))";
        let mut fixture = Fixture::new(conventions).with(&[rule], &[("owl", "n")]);
        add_empty(&mut fixture, "det");
        assert!(readings(&fixture, strategy, "owl").contains(&"s".to_string()));
    }
}

#[test]
fn a_cycle_of_rules_meets_a_limit() {
    for (conventions, strategy) in PARSERS {
        let fixture = Fixture::new(conventions).with(&["again(x, x)"], &[("a", "x")]);
        assert!(matches!(
            parse(&fixture, strategy, "a"),
            Err(Fault::Limit(Limit::Chain, _))
        ));
    }
}

#[test]
fn an_interrupt_stops_every_parser() {
    for (conventions, strategy) in PARSERS {
        let fixture = ambiguous(conventions);
        fixture.interrupt.set(true);
        assert!(matches!(
            parse(&fixture, strategy, &"a ".repeat(8)),
            Err(Fault::Interrupted)
        ));
    }
}

#[test]
fn the_quick_check_refuses_only_what_cannot_unify() {
    let fixture = Fixture::new(BOTTOM_UP);
    let signature = &*fixture.grammar.signature;
    let paths: [&[&str]; 4] = [&[], &["num"], &["first", "num"], &["rest"]];
    let feature = |name: &&str| signature.find_feature((*name).into()).unwrap();
    let failures = paths.map(|path| (path.iter().map(feature).collect(), 1));
    let check = QuickCheck::choose(failures.into_iter().collect(), &fixture.grammar);
    let descriptions = [
        "_",
        "cat",
        "np",
        "num:sg",
        "vp, num:pl",
        "list",
        "cons",
        "rest:null",
        "rest:cons",
        "first:num:sg",
        "first:num:pl",
        "first:term(a)",
    ];
    let mut refused = Vec::new();
    for a in descriptions {
        for b in descriptions {
            let mut store = Store::new(signature);
            let [left, right] = [a, b].map(|text| store.thaw(&fixture.structure(text)).item(0));
            if !check
                .vector(&store, left)
                .admits(&check.vector(&store, right), signature)
            {
                assert!(!store.unify(left, right), "{a} unifies with {b}");
                refused.push((a, b));
            }
        }
    }
    assert!(refused.contains(&("first:num:sg", "first:num:pl")));
}
