//! Seeded property tests of the round trips: through text, and through the engine.

use super::{Options, Session};
use crate::conventions::TermForm;
use crate::solve::Wanted;
use crate::syntax::{Kind, Operators, Style, Term, read_term};
use crate::tfs::properties::{build, equivalent, recipes, seeded, signature};
use crate::tfs::{Cell, Store};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

const NAMES: [&str; 24] = [
    "a", "b", "-", "+", ":-", ",", ";", "|", "[]", "{}", ".", "...", "\\+", "mod", "dynamic",
    "A b", "it's", "\\", "\n", "", "§", "bär", "→", "/*",
];

fn terms() -> impl Strategy<Value = Term> {
    let name = || prop::sample::select(&NAMES[..]);
    let leaf = prop_oneof![
        name().prop_map(Term::atom),
        (0..3u32).prop_map(Term::var),
        any::<i64>().prop_map(Term::int),
        (-3..3).prop_map(Term::int),
        (-1e30..1e30f64).prop_map(|value| Kind::Float(value).into()),
        Just(Kind::Big("123456789012345678901234567890".into()).into()),
    ];
    leaf.prop_recursive(4, 24, 3, move |inner| {
        let parts = || prop::collection::vec(inner.clone(), 1..4);
        prop_oneof![3 => (name(), parts()).prop_map(|(name, parts)| Term::new(name, parts)),
            1 => parts().prop_map(Term::list)]
    })
}

#[test]
fn a_printed_term_reads_back_the_same() {
    let check = |term: Term| {
        let text = Style::quoted(Operators::standard()).write(&term);
        let read = read_term("printed", &format!("{text} ."), Operators::standard());
        prop_assert!(
            read.is_ok_and(|read| read.renumbered() == term.renumbered()),
            "{text}"
        );
        Ok(())
    };
    TestRunner::new(seeded(3000)).run(&terms(), check).unwrap();
}

#[test]
fn a_term_comes_back_from_the_engine_the_same() {
    let session = Session::new(Options::default(), &[], &[]);
    let check = |term: Term| {
        let answers = session
            .solutions(&Term::new("=", [term.clone(), Term::var(9)]), Wanted::First)
            .unwrap();
        prop_assert!(
            crate::tfs::unshare(&answers[0]).0.arguments()[1].renumbered() == term.renumbered(),
            "{term}"
        );
        Ok(())
    };
    TestRunner::new(seeded(500)).run(&terms(), check).unwrap();
}

#[test]
fn a_structure_comes_back_from_the_engine_the_same() {
    for conventions in crate::dialect::CONVENTIONS {
        let (session, signature) = (
            Session::new(Options::default(), &[], &[]),
            signature(conventions),
        );
        session.announce(conventions.types.term_form);
        let check = |recipe: Vec<_>| {
            let store = &mut Store::new(&signature);
            let original = build(store, &recipe);
            let goal = store.compound("=".into(), [Cell::link(original), Cell::ANY]);
            let answers = session
                .solutions(&store.export(goal), Wanted::First)
                .unwrap();
            let returned = store
                .import(&answers[0])
                .and_then(|answer| store.children(answer).nth(1));
            // Appendix E has no place for the identity of a structure about which all is known.
            let is_same = match conventions.types.term_form {
                TermForm::Levels => returned.is_some_and(|returned| {
                    let again = store.export(original);
                    let again = store.import(&again);
                    store.subsumes(returned, original) && equivalent(store, Some(returned), again)
                }),
                _ => equivalent(store, Some(original), returned),
            };
            prop_assert!(is_same);
            Ok(())
        };
        TestRunner::new(seeded(300)).run(&recipes(), check).unwrap();
    }
}
