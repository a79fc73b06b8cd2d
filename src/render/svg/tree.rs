//! Derivation trees.

use super::{CHARACTER, LINE, document, line, width_of};
use crate::render::Branch;
use crate::syntax::deep;
use maud::{Markup, html};

const LEVEL: usize = 2 * LINE + 4;

/// A derivation tree.
pub fn tree(branch: &Branch) -> Markup {
    let mut body = html! {};
    let mut height = 0;
    let (width, _) = place(branch, 0, 0, &mut body, &mut height);
    document(width, height, body)
}

fn breadth(branch: &Branch) -> usize {
    deep(|| branch.children.iter().map(breadth).sum::<usize>())
        .max(width_of(&branch.label) + 2 * CHARACTER)
}

/// Draws a subtree from `left` on. Returns its right end, and the middle of its top node.
fn place(
    branch: &Branch,
    left: usize,
    top: usize,
    body: &mut Markup,
    height: &mut usize,
) -> (usize, usize) {
    let width = breadth(branch);
    let middle = left + width / 2;
    let mut next = left + (width - branch.children.iter().map(breadth).sum::<usize>()) / 2;
    for child in &branch.children {
        let (right, below) = deep(|| place(child, next, top + LEVEL, body, height));
        body.0 +=
            &html! { path d={ "M" (middle) " " (top + LINE) "L" (below) " " (top + LEVEL) } {} }.0;
        next = right;
    }
    body.0 += &line(
        middle - width_of(&branch.label) / 2,
        top,
        if branch.is_word { "italic" } else { "" },
        &branch.label,
    )
    .0;
    *height = (*height).max(top + LINE);
    (left + width, middle)
}
