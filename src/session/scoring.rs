//! Putting analyses in order by the grammar's own hook.

use super::Parsed;
use crate::chart::{Analysis, Tree};
use crate::grammar::Grammar;
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Kind, deep};
use crate::tfs::{Cell, Content, Node, Store};

/// `analysis_score(+Tree, +Structure, -Score)`.
pub const HOOK: &str = "analysis_score";

/// Has the analyses of a sentence come best first. Equal ones keep their order.
pub fn rank(parsed: &mut Parsed, machine: &mut Machine) -> Result<(), Fault> {
    let limits = machine.setting.limits;
    let blamed = |fault: Fault| fault.within(Default::default(), || format!("the hook {HOOK}/3"));
    // The best of some would pass for the best of all.
    if !parsed.parse.is_counted() {
        return Err(blamed(limits.exceeded(Limit::Solutions)));
    }
    let mut scored = Vec::new();
    for analysis in parsed.all_analyses(limits).map_err(blamed)? {
        let score = machine.attempt(|machine| score(machine, &parsed.grammar, &analysis));
        scored.push((score.map_err(blamed)?, analysis));
    }
    scored.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    parsed.parse.ranked = Some(scored.into_iter().map(|(_, analysis)| analysis).collect());
    Ok(())
}

/// An analysis on which the hook fails has the lowest score.
fn score(machine: &mut Machine, grammar: &Grammar, analysis: &Analysis) -> Result<f64, Fault> {
    let store = &mut machine.store;
    let tree = tree_term(store, grammar, &analysis.tree);
    let structure = store.thaw(&analysis.structure).item(0);
    let score = store.fresh();
    let goal = store.compound(HOOK.into(), [tree, structure, score].map(Cell::link));
    let found = machine.call_once(goal, |store| {
        let number = match store.content(score) {
            Content::Constant(cell) => Some(cell.to_term().kind.clone()),
            _ => None,
        };
        match number {
            Some(Kind::Int(number)) => Ok(number as f64),
            Some(Kind::Float(number)) => Ok(number),
            _ => Err(Fault::plain("A score must be a number.")),
        }
    })?;
    Ok(found.unwrap_or(f64::NEG_INFINITY))
}

/// `tree(Name, Start, End, Daughters)`.
fn tree_term(store: &mut Store, grammar: &Grammar, tree: &Tree) -> Node {
    let daughter = |child| Cell::link(deep(|| tree_term(store, grammar, child)));
    let daughters: Vec<Cell> = tree.children.iter().map(daughter).collect();
    let daughters = Cell::link(store.list(daughters));
    let name = Cell::atom(tree.licence.name(grammar));
    let [start, end] = [tree.start, tree.end].map(|vertex| Cell::count(vertex as u32));
    store.compound("tree".into(), [name, start, end, daughters])
}
