//! ALE's `Pattern becomes Pattern when Goal`.
//!
//! Productions run on the store, inside a solution of their lexical rule. So a Prolog variable is
//! the same in the rule's `a_` atoms, in the patterns and in the goal, whichever binds it.

use crate::solve::{Fault, Flow, Machine, Wanted};
use crate::syntax::{Atom, Diagnostic, Term, deep};
use crate::tfs::{Node, Outside, Store, Variables};
use std::ops::ControlFlow::{Break, Continue};

/// The productions of one lexical rule, of which the first that applies is used.
#[derive(Clone, Debug)]
pub struct Morphs {
    pub productions: Vec<Production>,
    /// The variables that the rule has too, each with its place in the rule's frame.
    pub shared: Vec<(u32, usize)>,
}

/// `Input becomes Output when Goal`.
#[derive(Clone, Debug)]
pub struct Production {
    pub input: Vec<Piece>,
    /// `Input became Output`, as universals see it.
    pub patterns: Term,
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

/// What a production has made of a stem.
pub struct Spelling {
    pub form: Atom,
    /// [`Production::patterns`] in the store, as the stem and the goal have bound them.
    pub patterns: Node,
}

/// The letters of a pattern, unless a part of it is no text, or is a variable that has not `matched`.
fn spell(pattern: &Term, matched: &[Match]) -> Option<String> {
    let mut letters = String::new();
    for part in pattern.operands(",") {
        if let Some(id) = part.as_var() {
            letters += matched.iter().find(|one| one.id == id)?.letters;
        } else if let Some(items) = part.items() {
            for item in items {
                letters += &spell_item(item, matched)?;
            }
        } else {
            letters += &part.atomic_text()?;
        }
    }
    Some(letters)
}

/// In a list, a number is a digit or else a character code.
fn spell_item(item: &Term, matched: &[Match]) -> Option<String> {
    match item.as_count() {
        Some(code @ 10..) => char::from_u32(code.try_into().ok()?).map(String::from),
        _ => deep(|| spell(item, matched)),
    }
}

/// The part of a stem that a variable of the input pattern stands for.
struct Match {
    id: u32,
    letters: &'static str,
    /// Whether the variable is an item of a list, rather than a list.
    is_one_letter: bool,
}

/// One stem on its way through the productions.
pub struct Rewriting<'a, 'g> {
    pub stem: Atom,
    /// Whether `then` looks at [`Spelling::patterns`].
    pub wants_patterns: bool,
    /// Is told the form, while the store has the bindings that made it.
    pub then: &'a mut dyn FnMut(&mut Machine<'g>, Spelling) -> Result<(), Fault>,
    /// Is told of a production that applies, and gives no form.
    pub lost: &'a mut dyn FnMut(Diagnostic),
}

/// What the variables of a production stand for so far.
#[derive(Default)]
struct Bindings {
    /// The nodes of those that the rule shares.
    shared: Variables,
    /// The letters of those that the rule has bound.
    given: Vec<(u32, String)>,
    /// Those that the input pattern has bound.
    matched: Vec<Match>,
}

impl Morphs {
    /// The form that productions make of a stem, if they share nothing with their rule.
    /// Why they make none is added to `lost`.
    pub fn respell(
        &self,
        machine: &mut Machine,
        stem: Atom,
        lost: &mut Vec<Diagnostic>,
    ) -> Result<Option<Atom>, Fault> {
        machine.attempt(|machine| {
            let mut form = None;
            let mut rewriting = Rewriting {
                stem,
                wants_patterns: false,
                then: &mut |_, spelling| {
                    form = Some(spelling.form);
                    Ok(())
                },
                lost: &mut |problem| lost.push(problem),
            };
            self.apply(machine, Node::NOWHERE, &mut rewriting)?;
            Ok(form)
        })
    }

    /// Applies the first production that fits. `frame` is the rule's frame in one of its solutions.
    pub fn apply<'g>(
        &self,
        machine: &mut Machine<'g>,
        frame: Node,
        work: &mut Rewriting<'_, 'g>,
    ) -> Result<(), Fault> {
        let mut bindings = Bindings::default();
        for &(id, place) in &self.shared {
            let value = machine
                .store
                .extract(frame.item(place), &mut Outside::default());
            bindings.shared.insert(id, frame.item(place));
            bindings
                .given
                .extend(spell(&value, &[]).map(|letters| (id, letters)));
        }
        let stem = work.stem.name();
        for production in &self.productions {
            if production
                .matching(machine, &production.input, stem, &mut bindings, work)?
                .is_break()
            {
                break;
            }
        }
        Ok(())
    }
}

impl Production {
    /// Breaks at the first way in which `pieces` match `letters` and the goal holds, shorter matches first.
    fn matching<'g>(
        &self,
        machine: &mut Machine<'g>,
        pieces: &[Piece],
        letters: &'static str,
        bindings: &mut Bindings,
        work: &mut Rewriting<'_, 'g>,
    ) -> Flow {
        let Some((&piece, later)) = pieces.split_first() else {
            return if letters.is_empty() {
                self.matched(machine, bindings, work)
            } else {
                Ok(Continue(()))
            };
        };
        let id = match piece {
            Piece::OneLetter(id) | Piece::Letters(id) => id,
            Piece::Letter(letter) => {
                let Some(rest) = letters.strip_prefix(letter) else {
                    return Ok(Continue(()));
                };
                return deep(|| self.matching(machine, later, rest, bindings, work));
            }
        };
        if let Some(known) = bindings.letters_of(id) {
            let Some(rest) = letters.strip_prefix(known) else {
                return Ok(Continue(()));
            };
            return deep(|| self.matching(machine, later, rest, bindings, work));
        }
        let ends = letters
            .char_indices()
            .map(|(at, _)| at)
            .chain([letters.len()]);
        for (length, end) in ends.enumerate() {
            let (taken, rest) = letters.split_at(end);
            let is_one_letter = matches!(piece, Piece::OneLetter(_));
            if !may_begin(later, rest) || is_one_letter && length != 1 {
                continue;
            }
            bindings.matched.push(Match {
                id,
                letters: taken,
                is_one_letter,
            });
            let flow = deep(|| self.matching(machine, later, rest, bindings, work));
            bindings.matched.pop();
            if flow?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    /// Runs the goal on one match of the input, and breaks if it holds.
    fn matched<'g>(
        &self,
        machine: &mut Machine<'g>,
        bindings: &Bindings,
        work: &mut Rewriting<'_, 'g>,
    ) -> Flow {
        machine.check_resources()?;
        // Most productions only put letters together, for which the store is not needed.
        let is_plain =
            self.condition.is_none() && bindings.shared.is_empty() && !work.wants_patterns;
        if is_plain && let Some(letters) = spell(&self.patterns.arguments()[1], &bindings.matched) {
            let spelling = Spelling {
                form: Atom::new(&letters),
                patterns: machine.store.fresh(),
            };
            return (work.then)(machine, spelling).map(Break);
        }
        let mark = machine.store.mark();
        let flow = match bindings.put_in(&mut machine.store) {
            Some(mut variables) => self.try_goal(machine, &mut variables, work),
            None => Ok(Continue(())),
        };
        machine.store.rollback(mark);
        flow
    }

    fn try_goal<'g>(
        &self,
        machine: &mut Machine<'g>,
        variables: &mut Variables,
        work: &mut Rewriting<'_, 'g>,
    ) -> Flow {
        let mut has_held = false;
        let goal = self
            .condition
            .as_ref()
            .map(|goal| machine.store.build(goal, variables));
        let mut finish = |machine: &mut Machine<'g>| {
            has_held = true;
            let patterns = machine.store.build(&self.patterns, variables);
            self.finish(machine, patterns, work).map(Break)
        };
        let flow = match goal {
            Some(goal) => machine.call(goal, Wanted::First, &mut finish),
            None => machine.settle(&mut finish),
        };
        match flow {
            Err(Fault::Error(error)) if !has_held => {
                (work.lost)(error.or_at(self.source.span));
                Ok(Break(()))
            }
            flow => flow,
        }
    }

    fn finish<'g>(
        &self,
        machine: &mut Machine<'g>,
        patterns: Node,
        work: &mut Rewriting<'_, 'g>,
    ) -> Result<(), Fault> {
        let output = machine.store.resolve(patterns).argument(1);
        let output = machine.store.extract(output, &mut Outside::default());
        let Some(letters) = spell(&output, &[]) else {
            let message = "The output of this production is not known to its last letter.";
            (work.lost)(Diagnostic::warning(self.source.span, message));
            return Ok(());
        };
        (work.then)(
            machine,
            Spelling {
                form: Atom::new(&letters),
                patterns,
            },
        )
    }
}

/// False if the first of `pieces` shows that they cannot match `letters`.
fn may_begin(pieces: &[Piece], letters: &str) -> bool {
    match pieces.first() {
        None => letters.is_empty(),
        Some(Piece::Letter(letter)) => letters.starts_with(*letter),
        Some(_) => true,
    }
}

impl Bindings {
    fn letters_of(&self, id: u32) -> Option<&str> {
        match self.given.iter().find(|(known, _)| *known == id) {
            Some((_, letters)) => Some(letters),
            None => Some(self.matched.iter().find(|one| one.id == id)?.letters),
        }
    }

    /// The nodes of the variables, unless a match contradicts what the rule says of one.
    fn put_in(&self, store: &mut Store) -> Option<Variables> {
        let mut variables = self.shared.clone();
        for one in &self.matched {
            let value = if one.is_one_letter {
                Term::atom(one.letters)
            } else {
                Term::chars(one.letters)
            };
            let node = store.build(&value, &mut Variables::default());
            let known = *variables.entry(one.id).or_insert(node);
            if !store.unify(known, node) {
                return None;
            }
        }
        Some(variables)
    }
}
