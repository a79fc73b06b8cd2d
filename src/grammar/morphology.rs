//! How a lexical rule changes the spelling of a word.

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
    Productions(Vec<Production>),
}

/// ALE's `Input becomes Output when Goal`.
#[derive(Clone, Debug)]
pub struct Production {
    pub input: Vec<Piece>,
    pub output: Vec<Piece>,
    pub condition: Option<Term>,
    /// The production as it was written.
    pub source: Term,
}

/// Part of a pattern. Numbers are variables.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Letter(char),
    OneLetter(u32),
    Letters(u32),
}

/// The third argument of `hook(Process, Stem, Form)`.
fn reshape(machine: &mut Machine, hook: Atom, process: &Term, stem: Atom) -> Result<Option<Atom>, Fault> {
    machine.attempt(|machine| {
        let (built, form) = (machine.store.build(process, &mut Variables::default()), machine.store.fresh());
        let goal = machine.store.compound(hook, [Cell::link(built), Cell::atom(stem), Cell::link(form)]);
        machine.call_once(goal, |store| match store.content(form) {
            Content::Constant(cell) => Ok(cell.as_atom().unwrap_or_else(|| Atom::new(&cell.to_term().to_string()))),
            _ => {
                let solved = store.extract(goal, &mut Outside::default());
                Err(Diagnostic::error(process.span, format!("{solved} does not give an atom.")).into())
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
            Process::Productions(productions) => {
                productions.iter().map(|production| write(&production.source)).collect::<Vec<_>>().join(", ")
            }
        }
    }

    /// The spellings that the process makes of `stem`.
    pub fn apply(&self, machine: &mut Machine, morphology: &Morphology, stem: Atom) -> Result<Vec<Atom>, Fault> {
        let inapplicable = |what: &str, process: &Term| {
            Diagnostic::error(process.span, format!("{what} ({process}).")).note(format!("it gives no form of {stem}"))
        };
        match self {
            Process::Framed => Ok(vec![stem]),
            Process::Function(name, span) => {
                if let Some(forms) = morphology.suppletive.get(&(*name, stem)) {
                    return Ok(forms.clone());
                }
                let Some(reshapings) = morphology.regular.get(name) else {
                    let error = Diagnostic::error(*span, format!("No such morphological function ({name})."));
                    return Err(error.note(format!("it has no infl_reg, and no suppletive_form for {stem}")).into());
                };
                for reshaping in reshapings {
                    if let Some(form) = reshape(machine, atom!("atom_reshaping"), reshaping, stem)? {
                        return Ok(vec![form]);
                    }
                }
                Err(inapplicable("Inapplicable atom reshaping function", &reshapings[0]).into())
            }
            Process::Hook(process) => match reshape(machine, atom!("morphology"), process, stem)? {
                Some(form) => Ok(vec![form]),
                None => Err(inapplicable("Unknown morphological process", process).into()),
            },
            Process::Productions(productions) => {
                let letters: Vec<char> = stem.name().chars().collect();
                for production in productions {
                    if let Some(form) = production.matching(machine, &production.input, &letters, &mut Vec::new())? {
                        return Ok(vec![Atom::new(&form)]);
                    }
                }
                Ok(Vec::new())
            }
        }
    }
}

impl Production {
    /// The output for the first way in which `pieces` match `letters`, shorter matches first.
    fn matching(
        &self,
        machine: &mut Machine,
        pieces: &[Piece],
        letters: &[char],
        bound: &mut Vec<(u32, Term)>,
    ) -> Result<Option<String>, Fault> {
        let Some((piece, later)) = pieces.split_first() else {
            return if letters.is_empty() { self.output(machine, bound) } else { Ok(None) };
        };
        let shortest = if later.is_empty() { letters.len() } else { 0 };
        let lengths = if let Piece::Letters(_) = piece { shortest..=letters.len() } else { 1..=letters.len().min(1) };
        for length in lengths {
            let text: String = letters[..length].iter().collect();
            let binding = match *piece {
                Piece::Letter(letter) if letter == letters[0] => None,
                Piece::Letter(_) => continue,
                Piece::OneLetter(id) => Some((id, Term::atom(text.as_str()))),
                Piece::Letters(id) => Some((id, Term::chars(&text))),
            };
            if binding.as_ref().is_some_and(|(id, value)| bound.iter().any(|old| old.0 == *id && old.1 != *value)) {
                continue;
            }
            let before = bound.len();
            bound.extend(binding);
            if let Some(form) = self.matching(machine, later, &letters[length..], bound)? {
                return Ok(Some(form));
            }
            bound.truncate(before);
        }
        Ok(None)
    }

    fn output(&self, machine: &mut Machine, bound: &[(u32, Term)]) -> Result<Option<String>, Fault> {
        let fill = |term: &Term| {
            term.rewrite(&mut |term| bound.iter().find(|(id, _)| term.as_var() == Some(*id)).map(|old| old.1.clone()))
        };
        let mut pieces = fill(&Term::list(self.output.iter().map(|piece| match *piece {
            Piece::Letter(letter) => Term::int(letter as u32),
            Piece::OneLetter(id) | Piece::Letters(id) => Term::var(id),
        })));
        if let Some(condition) = &self.condition {
            let goal = Term::new(",", [fill(condition), Term::new("=", [pieces.clone(), pieces])]);
            let Some(solved) = machine.first_solution(&goal)? else { return Ok(None) };
            pieces = solved.arguments()[1].arguments()[0].clone();
        }
        let text = |piece: &&Term| {
            if piece.as_count().is_some() { Term::list([(*piece).clone()]).text() } else { piece.text() }
        };
        let form = pieces.items().unwrap_or_default().iter().map(text).collect::<Option<String>>();
        form.map(Some).ok_or_else(|| {
            Diagnostic::error(self.source.span, "The output of this production is not known to its last letter.").into()
        })
    }
}
