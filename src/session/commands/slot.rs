//! Slot grammars in a session.

use super::Builtin::{Command, Relation};
use super::{Table, answer_with, arguments, atom_argument};
use crate::session::Session;
use crate::session::journal::directive;
use crate::slot::{self, Flags, Segment, is_grammar_file};
use crate::solve::{Fault, Limit};
use crate::syntax::{Diagnostic, Term, has_extension};
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

pub const BUILTINS: Table = &[
    ("slot_parse", 2, Relation(slot_parse)),
    ("slot_flag", 2, Command(slot_flag)),
];

/// The loaded slot grammar, and its flags.
#[derive(Default)]
pub struct Slot {
    pub(in crate::session) grammar: RefCell<Option<Rc<slot::Grammar>>>,
    pub flags: RefCell<Flags>,
}

/// The files of the slot grammar that some paths stand for; none if they are something else.
pub(in crate::session) fn slot_files(paths: &[PathBuf]) -> Vec<PathBuf> {
    let is_rule_file = |path: &PathBuf| has_extension(path, "gram");
    let inside = |path: &PathBuf| {
        let folder = if paths.len() == 1 && is_rule_file(path) && path.exists() {
            path.parent().unwrap_or(path)
        } else {
            path
        };
        let Ok(entries) = folder.read_dir() else {
            return vec![path.clone()];
        };
        let mut files: Vec<PathBuf> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|file| is_grammar_file(file))
            .collect();
        files.retain(|file| file == path || !is_rule_file(path) || !is_rule_file(file));
        files.sort();
        files
    };
    Some(paths.iter().flat_map(inside).collect::<Vec<_>>())
        .filter(|files| files.iter().any(is_rule_file))
        .unwrap_or_default()
}

impl Session {
    pub(in crate::session) fn load_slot_grammar(&self, files: &[PathBuf]) -> Result<(), Fault> {
        self.recording(directive("load_grammar", files), false, || {
            let sources = files
                .iter()
                .map(|file| self.read_source(file))
                .collect::<Result<Vec<_>, _>>()?;
            let (grammar, problems) = slot::Grammar::new(&sources, self.limits().get(Limit::Depth));
            problems
                .into_iter()
                .for_each(|problem| self.report(problem));
            self.slot.grammar.replace(Some(Rc::new(grammar)));
            self.application.take();
            self.journal.note_compilation();
            Ok(())
        })
    }

    /// The loaded grammar, if it is a slot grammar.
    pub fn slot_grammar(&self) -> Option<Rc<slot::Grammar>> {
        self.slot.grammar.borrow().clone()
    }

    /// The name of the loaded grammar, of whatever kind.
    pub fn grammar_name(&self) -> Result<String, Fault> {
        self.slot_grammar().map_or_else(
            || Ok(self.grammar()?.name.to_string()),
            |grammar| Ok(grammar.name.clone()),
        )
    }

    /// Parses a text as one segment.
    pub fn slot_parse(&self, text: &str) -> Result<slot::Parsed, Fault> {
        let grammar = self
            .slot_grammar()
            .ok_or_else(|| Fault::plain("This needs a slot grammar."))?;
        let text = if self.slot.flags.borrow().is_on("sgml") {
            slot::without_tags(text)
        } else {
            text.into()
        };
        let parsed = grammar.parse(
            Segment::new(&grammar, &text),
            &self.slot.flags.borrow(),
            self.limits(),
            &self.prolog.interrupt,
            self.options.max_results,
        )?;
        self.console().print(&parsed.output);
        Ok(parsed)
    }

    /// The same for a text or a list of words in Prolog.
    pub(super) fn slot_parse_term(&self, sentence: &Term) -> Result<slot::Parsed, Fault> {
        let text = sentence
            .words()
            .map(|words| words.join(" "))
            .or_else(|| sentence.text());
        self.slot_parse(&text.ok_or_else(|| {
            Diagnostic::error(sentence.span, "A sentence is a text or a list of atoms.")
        })?)
    }
}

/// `slot_parse(+Sentence, -Tree)`: each complete analysis, the best first.
pub fn slot_parse(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let parsed = session.slot_parse_term(&arguments(goal)[0])?;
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
    session
        .slot
        .flags
        .borrow_mut()
        .set(atom_argument(&a[0], "A flag")?.name(), value)?;
    Ok(true)
}
