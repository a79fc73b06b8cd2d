//! ALE's commands that run under the debugger.

use crate::chart::Strategy;
use crate::dialect::trale::state::theory;
use crate::grammar::{Provenance, Rule};
use crate::session::Session;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::{Table, atom_argument};
use crate::session::debugger::{Breakpoints, Debugger};
use crate::solve::Fault;
use crate::syntax::Term;
use crate::tfs::{Frozen, Node};

pub const BUILTINS: Table = &[
    ("drec", 1, Command(|session, a| drec(session, &a[0]))),
    ("dlex", 1, Command(|session, a| dlex(session, &a[0]))),
    ("dquery", 1, Command(|session, a| dquery(session, &a[0]))),
    (
        "dbreak",
        2,
        Command(|session, a| breakpoint(session, a, true)),
    ),
    (
        "dnobreak",
        2,
        Command(|session, a| breakpoint(session, a, false)),
    ),
];

fn breakpoint(session: &Session, a: &[Term], is_set: bool) -> Result<bool, Fault> {
    let (Some(file), Some(line)) = (a[0].as_atom(), a[1].as_count()) else {
        return Err(Fault::plain(
            "A breakpoint is the name of a file and the number of a line.",
        ));
    };
    session
        .state::<Breakpoints>()
        .set(file.name(), line, is_set);
    Ok(true)
}

/// Steps through the manual's algorithm, which tries every rule that it could.
fn drec(session: &Session, words: &Term) -> Result<bool, Fault> {
    let sentence = session.sentence_of(words)?;
    let workspace = session.workspace()?;
    // The rules are closed under the empty categories once, and a retry must take the same steps.
    session.parser(&workspace).make_plan(Strategy::Plain);
    let debugger = Debugger::new(session);
    let parsed = debugger.run(|| {
        let mut parser = session.parser(&workspace);
        parser.machine.observer = Some(&debugger);
        workspace.parse(&mut parser, sentence.clone(), Strategy::Plain)
    })?;
    let Some(parsed) = parsed else {
        return Ok(false);
    };
    let text =
        session.with_machine(|_, machine| session.analyses_as_text(&parsed, machine, None))?;
    session.console().print(&text);
    Ok(!parsed.parse.roots.is_empty())
}

/// Solves rules of no daughter, or of the one given with each; false if the user aborts.
fn step_through(session: &Session, rules: &[(&Rule, Option<&Frozen>)]) -> Result<bool, Fault> {
    let workspace = session.workspace()?;
    let debugger = Debugger::new(session);
    let finished = debugger.run(|| {
        let mut machine = session.parser(&workspace).machine;
        machine.mode = crate::solve::Mode::Engine;
        machine.observer = Some(&debugger);
        for (rule, input) in rules {
            let input = input.map_or(Node::NOWHERE, |input| machine.store.thaw(input).item(0));
            rule.apply(&mut machine, input)?;
        }
        Ok(())
    })?;
    Ok(finished.is_some())
}

/// Steps through the entries of a word, each from its description through its lexical rules.
fn dlex(session: &Session, word: &Term) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let lexicon = &grammar.lexicon;
    let mut rules = Vec::new();
    for (id, _) in lexicon.lookup(atom_argument(word, "A word")?.name()) {
        let lineage: Vec<_> = lexicon.lineage(id).collect();
        for (_, entry) in lineage.into_iter().rev() {
            match entry.provenance {
                Provenance::Written(span) => rules.extend(
                    grammar
                        .sources
                        .recipes(entry.form, span)
                        .into_iter()
                        .map(|rule| (rule, None)),
                ),
                Provenance::Derived { rule, from } => {
                    let input = lexicon.entries()[from as usize].structure();
                    rules.push((&grammar.lexical_rules[rule as usize].rule, Some(input)));
                }
            }
        }
    }
    // An entry that nothing meets is in no lexicon, and is the one most in need of stepping through.
    if rules.is_empty() {
        rules.extend(
            grammar
                .sources
                .recipes_for(atom_argument(word, "A word")?.name())
                .map(|rule| (rule, None)),
        );
    }
    let mut seen = rustc_hash::FxHashSet::default();
    rules.retain(|(rule, input)| seen.insert((std::ptr::from_ref(*rule), input.clone())));
    let rules = Vec::from_iter(rules.iter().map(|(rule, input)| (*rule, input.as_ref())));
    Ok(step_through(session, &rules)? && session.run(&Term::new("lex", [word.clone()]))?)
}

fn dquery(session: &Session, goal: &Term) -> Result<bool, Fault> {
    let rule = theory(session)?.query(&*session.grammar()?, &[], Some(goal), &session.limits())?;
    Ok(step_through(session, &[(&rule, None)])?
        && session.run(&Term::new("query", [goal.clone()]))?)
}
