//! Derivation trees, a node to a line.

use super::wrap::fill;
use crate::render::Branch;
use unicode_width::UnicodeWidthStr;

/// A subtree is set apart if its top would get fewer columns than this.
const NARROW: usize = 20;

/// A derivation tree, however wide it gets.
pub fn tree(branch: &Branch) -> String {
    tree_within(branch, usize::MAX)
}

/// A derivation tree in `width` columns. Subtrees that lie too deep follow it, each under a number.
pub fn tree_within(branch: &Branch, width: usize) -> String {
    let (mut text, mut parts, mut number) = (String::new(), vec![branch], 0);
    while let Some(&part) = parts.get(number) {
        if number > 0 {
            text.push_str(&format!("subtree {number}:\n"));
        }
        draw(part, width, &mut text, &mut parts);
        number += 1;
    }
    text
}

/// Adds a tree to `text`, and the subtrees that it only points to to `parts`.
fn draw<'b>(top: &'b Branch, width: usize, text: &mut String, parts: &mut Vec<&'b Branch>) {
    let mut pending = vec![(top, String::new(), String::new())];
    while let Some((branch, lead, under)) = pending.pop() {
        let is_cramped = !lead.is_empty() && width.saturating_sub(lead.width()) < NARROW;
        if is_cramped && !branch.children.is_empty() {
            text.push_str(&format!("{lead}see subtree {}\n", parts.len()));
            parts.push(branch);
            continue;
        }
        let node = format!("{} {}", branch.label, branch.gloss());
        let stem = if branch.children.is_empty() {
            ' '
        } else {
            '│'
        };
        let continued = format!("{under}{stem}   ");
        text.push_str(&fill(&lead, &continued, node.trim_end(), width));
        text.push('\n');
        for (index, child) in branch.children.iter().rev().enumerate() {
            let (joint, bar) = if index == 0 {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            pending.push((child, format!("{under}{joint}"), format!("{under}{bar}")));
        }
    }
}
