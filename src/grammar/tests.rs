//! Rules, lexical rules, productions and universals, on tiny grammars.

use super::testing::{BOTTOM_UP, Fixture, show, term};
use super::{
    Cursor, Expansion, ExpansionEvent, LexicalRule, Morphs, Piece, Process, Production, Reached,
    Step, Universal, constrained, refusing,
};
use crate::solve::{Fault, Limit, Mode};
use crate::syntax::Span;
use std::ops::ControlFlow::Continue;

/// The production that replaces one ending by another.
fn ending(old: &str, new: &str) -> Production {
    let patterns = term(&format!("became((Stem, '{old}'), (Stem, '{new}'))"));
    let mut input = vec![Piece::Letters(0)];
    input.extend(old.chars().map(Piece::Letter));
    Production {
        input,
        source: patterns.clone(),
        patterns,
        condition: None,
    }
}

fn add_lexical_rule(fixture: &mut Fixture, text: &str, productions: Vec<Production>) {
    let morphs = Morphs {
        productions,
        shared: Vec::new(),
    };
    let rule = LexicalRule::new(fixture.rule(text), Process::Productions(morphs));
    fixture.grammar.lexical_rules.push(rule);
}

fn universal(fixture: &Fixture, name: &str, clause: &str) -> Universal {
    Universal {
        name: name.into(),
        span: Span::default(),
        block: fixture.block(clause),
        sees_patterns: false,
    }
}

/// The derived entries, and the problems that were reported.
fn expand(fixture: &Fixture, depth: Option<usize>) -> Result<(Vec<String>, Vec<String>), Fault> {
    let mut lexicon = fixture.grammar.lexicon.clone();
    let mut problems = Vec::new();
    let mut report = |event| {
        if let ExpansionEvent::Problem(problem) = event {
            problems.push(problem.to_string());
        }
    };
    let mut expansion = Expansion {
        grammar: &fixture.grammar,
        machine: &mut fixture.machine(),
        report: &mut report,
    };
    expansion.run(&mut lexicon, depth)?;
    let derived = lexicon.entries().iter().filter(|entry| entry.cycle > 0);
    let derived =
        derived.map(|entry| format!("{}: {}", entry.form, fixture.shown(&entry.structure())));
    Ok((derived.collect(), problems))
}

fn nouns() -> Fixture {
    let words = [
        ("owl", "n, num:sg"),
        ("fly", "n, num:sg"),
        ("a", "det, num:sg"),
    ];
    Fixture::new(BOTTOM_UP).with(&[], &words)
}

const PLURAL: &str = "plural((n, num:pl), (n, num:sg))";

#[test]
fn a_rule_makes_a_mother_for_each_solution() {
    let fixture = Fixture::new(BOTTOM_UP);
    let rule = fixture.rule("r(((np ; s), num:N), (n, num:N))");
    let mothers = |description| -> Vec<String> {
        let mut machine = fixture.machine();
        let input = machine.store.thaw(&fixture.structure(description)).item(0);
        let mothers = rule.apply(&mut machine, input).unwrap();
        mothers.iter().map(|mother| fixture.shown(mother)).collect()
    };
    assert_eq!(mothers("n, num:pl"), ["np num:pl", "s num:pl"]);
    assert!(mothers("vp").is_empty());
}

#[test]
fn a_list_of_daughters_is_taken_item_by_item_and_must_end() {
    let fixture = Fixture::new(BOTTOM_UP);
    let sought = |list: &str| {
        let mut rule = fixture.rule(&format!("r(s, ({list}))"));
        rule.steps[1] = Step::Daughters(1);
        let mut machine = fixture.machine();
        let frame = machine.store.thaw(&rule.frame);
        let mut daughters = Vec::new();
        let flow = rule.advance(
            &mut machine,
            frame,
            Cursor::default(),
            &mut |machine, mut reached| {
                while let Reached::Needs {
                    daughter, after, ..
                } = reached
                {
                    daughters.push(show(&machine.store, daughter));
                    let _ = rule.advance(machine, frame, after, &mut |_, next| {
                        reached = next;
                        Ok(Continue(()))
                    })?;
                }
                Ok(Continue(()))
            },
        );
        flow.map(|_| daughters)
    };
    assert_eq!(
        sought("first:np, rest:(first:vp, rest:null)").unwrap(),
        ["np", "vp"]
    );
    assert!(matches!(sought("first:np"), Err(Fault::Error(_))));
}

#[test]
fn a_sketch_ignores_what_only_prolog_can_decide() {
    let fixture = Fixture::new(BOTTOM_UP);
    let rule = fixture.rule("r((np ; vp), n) :- prolog(fail)");
    let sketches = rule.sketches(&mut fixture.machine(), &[Mode::Sketch]);
    let mothers: Vec<String> = sketches.iter().map(|frame| fixture.shown(frame)).collect();
    assert_eq!(mothers, ["np", "vp"]);
}

#[test]
fn the_first_production_that_matches_is_the_only_one_used() {
    let mut fixture = nouns();
    add_lexical_rule(
        &mut fixture,
        PLURAL,
        vec![ending("y", "ies"), ending("", "s")],
    );
    assert_eq!(
        expand(&fixture, None).unwrap().0,
        ["owls: n num:pl", "flies: n num:pl"]
    );
}

#[test]
fn a_production_whose_goal_fails_gives_way_to_the_next() {
    let mut fixture = nouns();
    let guarded = Production {
        condition: Some(term("p(_)")),
        ..ending("", "en")
    };
    fixture
        .procedures
        .define(("p".into(), 1), vec![term("p([f, l, y])")], None);
    add_lexical_rule(&mut fixture, PLURAL, vec![guarded, ending("", "s")]);
    assert_eq!(
        expand(&fixture, None).unwrap().0,
        ["owls: n num:pl", "flyen: n num:pl"]
    );
}

#[test]
fn a_rule_that_feeds_itself_stops_at_the_depth_or_at_the_limit() {
    let mut fixture = nouns();
    add_lexical_rule(&mut fixture, "longer(det, det)", vec![ending("", "h")]);
    assert_eq!(
        expand(&fixture, Some(2)).unwrap().0,
        ["ah: det", "ahh: det"]
    );
    assert!(matches!(
        expand(&fixture, None),
        Err(Fault::Limit(Limit::Cycles, _))
    ));
}

#[test]
fn universals_refine_an_entry_and_the_one_that_refuses_it_is_named() {
    let fixture = Fixture::new(BOTTOM_UP);
    let universals = [
        universal(&fixture, "numbered", "u(num:(sg ; pl), _)"),
        universal(&fixture, "nominal", "u(n, _)"),
    ];
    let machine = &mut fixture.machine();
    let sheep = fixture.entry("sheep", "cat");
    let refined = constrained(machine, &universals, &sheep, &mut Default::default()).unwrap();
    let refined: Vec<String> = refined
        .iter()
        .map(|one| fixture.shown(&one.whole()))
        .collect();
    assert_eq!(refined, ["n num:sg", "n num:pl"]);
    let refuser = refusing(machine, &universals, &fixture.entry("slept", "vp"));
    assert_eq!(refuser.unwrap().name.name(), "nominal");
}

#[test]
fn a_derived_form_that_a_universal_refuses_is_reported() {
    let mut fixture = nouns();
    add_lexical_rule(&mut fixture, PLURAL, vec![ending("", "s")]);
    let spelling = universal(&fixture, "spelling", "u(_, Form) :- \\+ Form = term(flys)");
    fixture.grammar.universals.push(spelling);
    let (derived, problems) = expand(&fixture, None).unwrap();
    assert_eq!(derived, ["owls: n num:pl"]);
    assert_eq!(problems.len(), 1);
    assert!(problems[0].contains("The universal spelling refuses the form flys."));
}
