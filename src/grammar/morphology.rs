//! How a lexical rule changes the spelling of a word.

use super::Morphs;
use crate::solve::{Fault, Machine};
use crate::syntax::{Atom, Diagnostic, Operators, Span, Style, Term, atom};
use crate::tfs::{Cell, Content, Outside, Variables};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// PETFSG-II's morphological functions.
#[derive(Clone, Default)]
pub struct Morphology {
    /// The atom reshaping functions of each, of which the first that applies is used.
    pub regular: IndexMap<Atom, Vec<Term>>,
    /// By function and stem.
    pub suppletive: FxHashMap<(Atom, Atom), Vec<Atom>>,
}

/// What a lexical rule does to a spelling.
#[derive(Clone, Debug)]
pub enum Process {
    /// The form stays, and the rule is applied by [`super::closure`].
    Framed,
    /// PETFSG-II: one of the grammar's morphological functions.
    Function(Atom, Span),
    /// PETFSG-I: the first argument of `morphology/3`.
    Hook(Term),
    /// ALE: the first of these that matches.
    Productions(Morphs),
    /// The grammar's [`super::Analyser`] undoes these affixes.
    Affixed(String),
}

/// The third argument of `hook(Process, Stem, Form)`.
fn reshape(
    machine: &mut Machine,
    hook: Atom,
    process: &Term,
    stem: Atom,
) -> Result<Option<Atom>, Fault> {
    machine.attempt(|machine| {
        let built = machine.store.build(process, &mut Variables::default());
        let form = machine.store.fresh();
        let goal = machine.store.compound(
            hook,
            [Cell::link(built), Cell::atom(stem), Cell::link(form)],
        );
        machine.call_once(goal, |store| match store.content(form) {
            Content::Constant(cell) => Ok(cell
                .as_atom()
                .unwrap_or_else(|| Atom::new(&cell.to_term().to_string()))),
            _ => {
                let solved = store.extract(goal, &mut Outside::default());
                Err(
                    Diagnostic::error(process.span, format!("{solved} does not give an atom."))
                        .into(),
                )
            }
        })
    })
}

impl Process {
    /// The process as it was written.
    pub fn describe(&self, operators: &Operators) -> String {
        let write = |term| Style::quoted(operators).write(term);
        match self {
            Process::Framed => "the same form; what the output leaves out is carried over".into(),
            Process::Function(name, _) => name.to_string(),
            Process::Hook(process) => write(process),
            Process::Affixed(affixes) => affixes.clone(),
            Process::Productions(morphs) => morphs
                .productions
                .iter()
                .map(|production| write(&production.source))
                .collect::<Vec<_>>()
                .join(", "),
        }
    }

    /// The spellings that the process makes of `stem`.
    pub fn apply(
        &self,
        machine: &mut Machine,
        morphology: &Morphology,
        stem: Atom,
    ) -> Result<Vec<Atom>, Fault> {
        let inapplicable = |what: &str, process: &Term| {
            Diagnostic::error(process.span, format!("{what} ({process})."))
                .note(format!("it gives no form of {stem}"))
        };
        match self {
            Process::Framed => Ok(vec![stem]),
            Process::Function(name, span) => {
                if let Some(forms) = morphology.suppletive.get(&(*name, stem)) {
                    return Ok(forms.clone());
                }
                let Some(reshapings) = morphology.regular.get(name) else {
                    let error = Diagnostic::error(
                        *span,
                        format!("No such morphological function ({name})."),
                    );
                    return Err(error
                        .note(format!(
                            "it has no infl_reg, and no suppletive_form for {stem}"
                        ))
                        .into());
                };
                for reshaping in reshapings {
                    if let Some(form) = reshape(machine, atom!("atom_reshaping"), reshaping, stem)?
                    {
                        return Ok(vec![form]);
                    }
                }
                Err(inapplicable("Inapplicable atom reshaping function", &reshapings[0]).into())
            }
            Process::Hook(process) => match reshape(machine, atom!("morphology"), process, stem)? {
                Some(form) => Ok(vec![form]),
                None => Err(inapplicable("Unknown morphological process", process).into()),
            },
            // These share variables with their rule, and are applied inside its solutions.
            Process::Productions(_) | Process::Affixed(_) => Ok(Vec::new()),
        }
    }
}
