//! Slot grammars in a session.

use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, answer_with, arguments, atom_argument};
use crate::session::{Session, directive};
use crate::slot::{self, Flags, Segment};
use crate::solve::{Fault, Limit};
use crate::syntax::{Diagnostic, Term};
use std::any::Any;
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

pub const BUILTINS: Table = &[
    ("slot_parse", 2, Relation(analyses)),
    ("slot_flag", 2, Command(slot_flag)),
];

pub fn load_slot_grammar(session: &Session, files: &[PathBuf]) -> Result<(), Fault> {
    session.recording(directive("load_grammar", files), false, || {
        let sources = files
            .iter()
            .map(|file| session.read_source(file))
            .collect::<Result<Vec<_>, _>>()?;
        let (grammar, mut problems) =
            slot::Grammar::new(&sources, session.limits().get(Limit::Depth));
        if session.options.costly_lints {
            problems.extend(grammar.unmapped_slots());
        }
        for problem in problems {
            session.report(problem);
        }
        session.install_own_parser(Rc::new(grammar));
        Ok(())
    })
}

/// A text as one segment, whose tags are skipped if the flags say so.
pub fn segment(session: &Session, grammar: &slot::Grammar, text: &str) -> Segment {
    Segment::read(grammar, text, flags(session).borrow().is_on("sgml"))
}

/// Parses a text as one segment.
pub fn parse(session: &Session, text: &str) -> Result<slot::Parsed, Fault> {
    let grammar = grammar(session).ok_or_else(|| Fault::plain("This needs a slot grammar."))?;
    let parsed = grammar.parse(
        segment(session, &grammar, text),
        &flags(session).borrow(),
        session.limits(),
        &session.prolog.interrupt,
        session.options.max_results,
    )?;
    session.console().print(&parsed.output);
    if let Some(warning) = &parsed.warning {
        session.report(warning.clone());
    }
    Ok(parsed)
}

/// The same for a text or a list of words in Prolog.
pub fn slot_parse_term(session: &Session, sentence: &Term) -> Result<slot::Parsed, Fault> {
    let text = sentence
        .words()
        .map(|words| words.join(" "))
        .or_else(|| sentence.text());
    parse(
        session,
        &text.ok_or_else(|| {
            Diagnostic::error(sentence.span, "A sentence is a text or a list of atoms.")
        })?,
    )
}

/// `slot_parse(+Sentence, -Tree)`: each complete analysis, the best first.
pub fn analyses(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let parsed = slot_parse_term(session, &arguments(goal)[0])?;
    Ok(parsed
        .analyses
        .iter()
        .take(parsed.count)
        .map(|top| answer_with(goal, &slot::show::term(top)))
        .collect())
}

/// `slot_flag(+Name, +Number)`.
fn slot_flag(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let value = a[1]
        .atomic_text()
        .and_then(|text| text.parse().ok())
        .ok_or_else(|| Fault::plain("A flag's value is a number."))?;
    flags(session)
        .borrow_mut()
        .set(atom_argument(&a[0], "A flag")?.name(), value)?;
    Ok(true)
}

/// The loaded grammar, if it is a slot grammar.
pub fn grammar(session: &Session) -> Option<Rc<slot::Grammar>> {
    let parser: Rc<dyn Any> = session.own_parser()?;
    parser.downcast().ok()
}

/// The parser's flags, which start as the options have them.
pub fn flags(session: &Session) -> &RefCell<Flags> {
    session
        .state::<std::cell::OnceCell<RefCell<Flags>>>()
        .get_or_init(|| {
            let mut flags = Flags::default();
            for (name, value) in &session.options.slot_flags {
                // Each was checked as it was read.
                let _ = flags.set(name, *value);
            }
            RefCell::new(flags)
        })
}
