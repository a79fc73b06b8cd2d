//! Derivation trees as [incr tsdb()] writes them: `(number name score start end child...)`.

use super::Branch;
use crate::syntax::deep;

/// A tree on one line. Its nodes are numbered from the top, so equal trees give equal text.
pub fn derivation(branch: &Branch) -> String {
    let mut text = String::new();
    write(branch, &mut 0, &mut text);
    text
}

fn write(branch: &Branch, count: &mut usize, text: &mut String) {
    // A word's lexical rules are nodes above its entry.
    let names: Vec<&String> = if branch.is_word {
        branch.lexical_history.iter().rev().collect()
    } else {
        vec![&branch.label]
    };
    for name in &names {
        *count += 1;
        let name = name.replace(|c: char| c.is_whitespace() || "()\"@^".contains(c), "_");
        let space = if *count > 1 { " " } else { "" };
        *text += &format!(
            "{space}({count} {} 0 {} {}",
            if name.is_empty() { "_" } else { &name },
            branch.start,
            branch.end
        );
    }
    if branch.children.is_empty() {
        *text += &format!(
            " (\"{}\")",
            branch.words.replace('\\', r"\\").replace('"', "\\\"")
        );
    }
    for child in branch.children.iter() {
        deep(|| write(child, count, text));
    }
    *text += &")".repeat(names.len());
}
