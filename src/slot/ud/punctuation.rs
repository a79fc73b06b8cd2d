//! Attaches punctuation to the phrase that it sets off, without making arcs cross.

use super::tree::Tree;
use std::ops::Range;
use std::rc::Rc;

/// The words that a run of marks can hang from: up the phrases that end before it, then down those
/// that begin after it. Arcs do not cross if later marks take later heads.
struct Frontier {
    heads: Vec<usize>,
    /// The place in `heads` for a mark that is not one of a pair.
    usual: usize,
}

/// Gives a head to each mark that has been taken out of the tree.
pub fn attach(tree: &mut Tree, pairs: &[[Rc<str>; 2]]) {
    let count = tree.words.len();
    let extents = extents(tree);
    let partners = partners(tree, pairs);
    let is_loose = Vec::from_iter(tree.words.iter().map(|word| word.is_loose()));
    let mut start = 0;
    for run in is_loose.chunk_by(|a, b| a == b) {
        let marks = start..start + run.len();
        start = marks.end;
        if !run[0] {
            continue;
        }
        let frontier = frontier(tree, &extents, &marks, count);
        let wish = |mark: usize| frontier.enclosed_head(mark, partners[mark]?);
        let wishes = Vec::from_iter(marks.clone().map(wish));
        // A lone mark gives way to the next one that has a partner.
        let mut places = vec![0; wishes.len()];
        let mut most = usize::MAX;
        for (place, wish) in places.iter_mut().zip(&wishes).rev() {
            most = wish.unwrap_or(most);
            *place = wish.unwrap_or(frontier.usual.min(most));
        }
        let mut least = 0;
        for (mark, place) in marks.zip(places) {
            least = place.max(least);
            tree.attach(mark, Some(frontier.heads[least]));
        }
    }
}

impl Frontier {
    /// The place of the highest head that lies between a mark and its partner.
    fn enclosed_head(&self, mark: usize, partner: usize) -> Option<usize> {
        let mut heads = self.heads.iter();
        if mark < partner {
            heads.position(|head| (mark..partner).contains(head))
        } else {
            heads.rposition(|head| (partner..mark).contains(head))
        }
    }
}

fn frontier(tree: &Tree, extents: &[Range<usize>], marks: &Range<usize>, count: usize) -> Frontier {
    let is_before = |at: usize| at < marks.start;
    let is_on_one_side =
        |at: usize| extents[at].end <= marks.start || extents[at].start >= marks.end;
    let climb = |from: usize| {
        let mut chain = vec![from];
        for head in tree.ancestors(from) {
            if is_before(head) != is_before(from) || !is_on_one_side(chain[chain.len() - 1]) {
                break;
            }
            chain.push(head);
        }
        chain
    };
    let left = marks.start.checked_sub(1).map_or(Vec::new(), climb);
    let right = Some(marks.end)
        .filter(|next| *next < count)
        .map_or(Vec::new(), climb);
    let whole = |chain: &[usize]| chain.iter().rposition(|at| is_on_one_side(*at));
    let total = left.len() + right.len();
    // Of two sisters, the one farther from their head is the one that is set off.
    let usual = match (whole(&left), whole(&right)) {
        (Some(place), Some(_))
            if tree.words[left[place]]
                .head
                .is_some_and(|head| !is_before(head)) =>
        {
            place
        }
        (_, Some(place)) => total - 1 - place,
        (Some(place), None) => place,
        (None, None) => 0,
    };
    let heads = left.into_iter().chain(right.into_iter().rev()).collect();
    Frontier { heads, usual }
}

/// For each word, the stretch from its first descendant to its last.
fn extents(tree: &Tree) -> Vec<Range<usize>> {
    let mut extents = Vec::from_iter((0..tree.words.len()).map(|at| at..at + 1));
    for at in 0..tree.words.len() {
        for head in tree.ancestors(at) {
            extents[head] = extents[head].start.min(at)..extents[head].end.max(at + 1);
        }
    }
    extents
}

/// For each mark that opens or closes, the other of its pair.
fn partners(tree: &Tree, pairs: &[[Rc<str>; 2]]) -> Vec<Option<usize>> {
    let mut partners = vec![None; tree.words.len()];
    for [opening, closing] in pairs {
        let mut open = Vec::new();
        for (at, word) in tree.words.iter().enumerate() {
            if !word.is_loose() || partners[at].is_some() {
                continue;
            }
            if word.folded == **closing
                && let Some(partner) = open.pop()
            {
                partners[at] = Some(partner);
                partners[partner] = Some(at);
            } else if word.folded == **opening {
                open.push(at);
            }
        }
    }
    partners
}
