//! One structure for many entries, with holes where they differ.
//!
//! Without Prolog, all that can be asked of a constant is whether it is the same as another. So
//! those that only entries mention can be renamed, one to one, and every description, principle
//! and rule then gives the same results, renamed. Work is therefore done once, on a pattern whose
//! holes stand for such constants. Whatever comes to a Prolog goal or a fault there is left to be
//! done for each entry, which keeps side effects and messages as they would be.

use super::Stored;
use crate::conventions::TermForm;
use crate::solve::{Fault, Machine, Procedures};
use crate::syntax::Atom;
use crate::tfs::{Cell, Frozen};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::sync::{Arc, LazyLock, OnceLock};

/// The constants that are not renamed, since more than entries may mention them.
pub type Vocabulary = FxHashSet<Cell>;

/// The constants for a pattern's holes, all different, by the numbers of the holes.
pub type Fillers = Arc<[Cell]>;

/// The atoms that stand in holes. An entry that needs more is built by itself.
pub static HOLES: LazyLock<[Atom; 64]> =
    LazyLock::new(|| std::array::from_fn(|number| Atom::new(&format!("\0hole {number}"))));

/// A structure with holes.
#[derive(Debug)]
pub struct Pattern {
    pub structure: Frozen,
    /// The places in the structure that have a hole, each with the hole's number.
    holes: Box<[(u32, usize)]>,
    vocabulary: Arc<Vocabulary>,
    /// Whether its entries are word forms, once that has been asked.
    pub(super) is_leaf: OnceLock<bool>,
}

impl Pattern {
    /// The pattern of a structure whose constants are [`HOLES`], or else in the vocabulary.
    pub fn new(structure: Frozen, vocabulary: &Arc<Vocabulary>) -> Arc<Pattern> {
        let hole = |(place, atom)| Some((place, HOLES.iter().position(|hole| *hole == atom)?));
        let holes = structure.atoms().filter_map(hole).collect();
        Arc::new(Pattern {
            structure,
            holes,
            vocabulary: vocabulary.clone(),
            is_leaf: OnceLock::new(),
        })
    }

    /// The pattern of a structure that has been made from this one.
    pub fn derived(&self, structure: Frozen) -> Arc<Pattern> {
        Pattern::new(structure, &self.vocabulary)
    }

    /// The structure with its holes filled.
    pub(super) fn filled(&self, fillers: &[Cell]) -> Frozen {
        let changes = self.holes.iter();
        self.structure
            .changed(changes.map(|(place, hole)| (*place, fillers[*hole])))
    }

    /// What stands for a spelling beside this pattern, and the fillers that then go with both.
    fn spelling(&self, form: Atom, fillers: &Fillers) -> Option<(Atom, Fillers)> {
        let cell = Cell::atom(form);
        if self.vocabulary.contains(&cell) {
            return Some((form, fillers.clone()));
        }
        if let Some(number) = fillers.iter().position(|filler| *filler == cell) {
            return Some((HOLES[number], fillers.clone()));
        }
        let hole = *HOLES.get(fillers.len())?;
        Some((hole, fillers.iter().copied().chain([cell]).collect()))
    }
}

/// A structure with holes for its atoms that are not in the vocabulary, and what fills those.
pub(super) fn with_holes(structure: &Frozen, vocabulary: &Vocabulary) -> Option<(Frozen, Fillers)> {
    let mut fillers: IndexSet<Cell, FxBuildHasher> = IndexSet::default();
    let mut changes = Vec::new();
    for (place, atom) in structure.atoms() {
        let cell = Cell::atom(atom);
        if !vocabulary.contains(&cell) {
            let hole = HOLES.get(fillers.insert_full(cell).0)?;
            changes.push((place, Cell::atom(*hole)));
        }
    }
    Some((structure.changed(changes), fillers.into_iter().collect()))
}

/// The result of `work`, unless it comes to a Prolog goal or a fault.
pub fn without_prolog<'g, R>(
    machine: &mut Machine<'g>,
    work: impl FnMut(&mut Machine<'g>) -> Result<R, Fault>,
) -> Option<R> {
    static SUSPENDED: LazyLock<Procedures> = LazyLock::new(|| {
        let mut procedures = Procedures::new(TermForm::IdentifiedPairs);
        procedures.are_suspended = Arc::new(true.into());
        procedures
    });
    let setting = machine.setting;
    machine.setting.procedures = &SUSPENDED;
    machine.setting.host = None;
    let result = machine.attempt(work);
    machine.setting = setting;
    result.ok()
}

/// What makes structures of a structure and a spelling.
pub(super) type Work<'w, 'g> =
    &'w dyn Fn(&mut Machine<'g>, &Frozen, Atom) -> Result<Vec<Frozen>, Fault>;

/// What one kind of work has made of patterns.
#[derive(Default)]
pub struct Outcomes(FxHashMap<(*const Pattern, Atom), Outcome>);

struct Outcome {
    /// Holding this keeps its address from being used for another.
    _input: Arc<Pattern>,
    outputs: Option<Vec<Arc<Pattern>>>,
}

impl Outcomes {
    /// What `work` makes of a structure, if that is a pattern's and the work can be done on the
    /// pattern. Work that does not look at the spelling is given none.
    pub(super) fn of_pattern<'g>(
        &mut self,
        machine: &mut Machine<'g>,
        input: &Stored,
        form: Option<Atom>,
        work: Work<'_, 'g>,
    ) -> Option<Vec<Stored>> {
        let Stored::Filled(pattern, fillers) = input else {
            return None;
        };
        let (form, fillers) = match form {
            Some(form) => pattern.spelling(form, fillers)?,
            None => (HOLES[0], fillers.clone()),
        };
        let known = self.0.entry((Arc::as_ptr(pattern), form));
        let outcome = known.or_insert_with(|| {
            let made = without_prolog(machine, |machine| work(machine, &pattern.structure, form));
            let derived = |structure| pattern.derived(structure);
            Outcome {
                _input: pattern.clone(),
                outputs: made.map(|made| made.into_iter().map(derived).collect()),
            }
        });
        let filled = |output: &Arc<Pattern>| Stored::Filled(output.clone(), fillers.clone());
        Some(outcome.outputs.as_ref()?.iter().map(filled).collect())
    }

    /// The same for any structure.
    pub(super) fn of<'g>(
        &mut self,
        machine: &mut Machine<'g>,
        input: &Stored,
        form: Option<Atom>,
        work: Work<'_, 'g>,
    ) -> Result<Vec<Stored>, Fault> {
        if let Some(outputs) = self.of_pattern(machine, input, form, work) {
            return Ok(outputs);
        }
        let (structure, form) = (input.whole(), form.unwrap_or(HOLES[0]));
        let made = machine.attempt(|machine| work(machine, &structure, form))?;
        Ok(made.into_iter().map(Stored::from).collect())
    }
}
