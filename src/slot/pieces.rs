//! What is made of a segment that no phrase spans: its best pieces, joined if the grammar says how.

use super::filling::{Filling, Pair, Scene};
use super::phrase::{Modifier, Phrase};
use super::rules::Test;
use std::rc::Rc;

/// The slot of a piece that hangs from another.
pub const JOINED_PIECE: &str = "dep";

/// How much a piece, one with an unfilled slot, and a word in no piece count, where there is no `piece` rule.
const WHOLE: usize = 2;
const UNSATISFIED: usize = 3;
const SKIPPED: usize = 4;

/// The best way to cover the words up to some boundary.
#[derive(Clone, Default)]
struct Cover {
    /// What is compared first, and then the score.
    cost: (usize, f64),
    last: Option<Rc<Phrase>>,
}

/// The phrases that cover a segment best, from cells by right boundary. A word without any is skipped.
pub fn best(scene: &Scene, cells: &[Vec<Vec<Rc<Phrase>>>]) -> Vec<Rc<Phrase>> {
    let mut covers = vec![Cover::default()];
    for (right, cells) in cells.iter().enumerate().skip(1) {
        let (count, score) = covers[right - 1].cost;
        let mut best = Cover {
            cost: (count + SKIPPED, score),
            last: None,
        };
        for phrase in cells.iter().flatten() {
            let added = match &scene.grammar.rules.piece {
                Some(rule) => alone(scene, phrase, rule).map(|score| (0, score)),
                None if phrase.is_satisfied() => Some((WHOLE, 0.0)),
                None => Some((UNSATISFIED, 0.0)),
            };
            let Some(added) = added else { continue };
            let (count, score) = covers[phrase.left].cost;
            let cost = (count + added.0, score + added.1 + phrase.score);
            if cost < best.cost {
                let last = Some(phrase.clone());
                best = Cover { cost, last };
            }
        }
        covers.push(best);
    }
    let mut pieces = Vec::new();
    let mut right = covers.len() - 1;
    while right > 0 {
        let last = &covers[right].last;
        right = last.as_ref().map_or(right - 1, |piece| piece.left);
        pieces.extend(last.clone());
    }
    pieces.reverse();
    pieces
}

/// What a rule charges for a phrase by itself, if it passes that and its postponed tests.
fn alone(scene: &Scene, phrase: &Rc<Phrase>, rule: &Test) -> Option<f64> {
    let mut filling = Filling::top(scene, phrase, ["top".into(), "nop".into()]);
    let mut tests = phrase.tests.iter().chain([rule]);
    tests
        .all(|test| filling.passes(test))
        .then_some(filling.score)
}

/// The pieces with each run of adjacent ones made into one tree, if the grammar has a `join` rule.
pub fn joined(scene: &Scene, pieces: Vec<Rc<Phrase>>) -> Vec<Rc<Phrase>> {
    let Some(rule) = &scene.grammar.rules.join else {
        return pieces;
    };
    let runs = pieces.chunk_by(|one, next| one.right == next.left);
    runs.map(|run| join(scene, run, rule)).collect()
}

/// The head is the first of the pieces that `join`, with no side, charges least for. Earlier ones modify it.
/// A later one modifies the node on the right edge of the tree for which `join` charges least, or else the head.
fn join(scene: &Scene, pieces: &[Rc<Phrase>], rule: &Test) -> Rc<Phrase> {
    let as_top = |piece: &Rc<Phrase>| alone(scene, piece, rule).unwrap_or(f64::INFINITY);
    let main = (0..pieces.len())
        .min_by(|a, b| as_top(&pieces[*a]).total_cmp(&as_top(&pieces[*b])))
        .unwrap_or(0);
    let mut tree = pieces[main].clone();
    for piece in &pieces[main + 1..] {
        let depth = best_depth(scene, &tree, piece, rule);
        let mut node = Rc::make_mut(&mut tree);
        node.score += piece.score;
        for _ in 0..depth {
            node.right = piece.right;
            let last = node.right_modifiers.len() - 1;
            node = Rc::make_mut(&mut Rc::make_mut(&mut node.right_modifiers[last]).phrase);
        }
        node.right = piece.right;
        node.right_modifiers.push(dependent(piece));
    }
    let root = Rc::make_mut(&mut tree);
    for piece in pieces[..main].iter().rev() {
        root.left = piece.left;
        root.score += piece.score;
        root.left_modifiers.insert(0, dependent(piece));
    }
    tree
}

/// How far down the right edge of a tree a piece belongs. Of equal places the lowest is taken.
fn best_depth(scene: &Scene, tree: &Rc<Phrase>, piece: &Rc<Phrase>, rule: &Test) -> usize {
    let edge = std::iter::successors(Some(tree), |node| {
        node.right_modifiers.last().map(|last| &last.phrase)
    });
    let mut best = (0, f64::INFINITY);
    for (depth, higher) in edge.enumerate() {
        let pair = Pair {
            modifier: piece,
            higher,
            is_left: false,
            are_adjacent: true,
        };
        let mut filling = Filling::new(scene, pair, scene.unnamed.clone(), None);
        if filling.passes(rule) && filling.score <= best.1 {
            best = (depth, filling.score);
        }
    }
    best.0
}

fn dependent(piece: &Rc<Phrase>) -> Rc<Modifier> {
    Rc::new(Modifier {
        slot: JOINED_PIECE.into(),
        option: "nop".into(),
        phrase: piece.clone(),
        complement: None,
        understood: None,
    })
}
