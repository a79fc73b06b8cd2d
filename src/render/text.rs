//! Matrices and trees in a fixed-width font: PETFSG-II's `txt` style, and ALE's layout.

mod fitted;
mod tree;
mod wrap;

pub use fitted::{Fitter, ListNames};
pub use tree::{tree, tree_within};
pub use wrap::wrap;

use super::{ItemId, Printed, Shape, Sheet};
use crate::conventions::TextStyle;
use crate::syntax::deep;
use unicode_width::UnicodeWidthStr;

/// Part of a drawing.
pub enum Piece<'a> {
    Plain(&'a str),
    Term(&'a Printed),
}

/// One of a sheet's items.
pub fn item(sheet: &Sheet, id: ItemId) -> String {
    if let Some(portrayed) = sheet.portrayed.get(&id) {
        return portrayed.clone();
    }
    let mut text = String::new();
    draw(sheet, id, &mut |piece| match piece {
        Piece::Term(printed) => text.push_str(&printed.plain()),
        Piece::Plain(plain) => text.push_str(plain),
    });
    text
}

/// Draws an item from column 0, and returns the column at which each of its terms begins.
pub fn draw(sheet: &Sheet, id: ItemId, put: &mut dyn FnMut(Piece)) -> Vec<(usize, usize)> {
    let mut pen = Pen {
        sheet,
        put,
        column: 0,
        term_columns: Vec::new(),
    };
    pen.item(id);
    pen.term_columns
}

/// The goals and inequations that wait on a sheet's structures, each on its lines.
pub fn waiting(sheet: &Sheet) -> String {
    let lines = sheet.waiting.iter().map(|waiting| {
        let first = waiting.arguments.first();
        if let Some(portrayed) = first.and_then(|id| sheet.portrayed.get(id)) {
            return portrayed.clone();
        }
        let arguments: Vec<String> = waiting
            .arguments
            .iter()
            .map(|id| item(sheet, *id))
            .collect();
        match &waiting.origin {
            Some(origin) => hang(&format!("WAITING: {origin} on "), &beside(&arguments, ", ")),
            // The TRALE manual's printer indents the right side by seven.
            None => format!(
                "{}\n =\\= {}",
                arguments[0],
                arguments[1..].concat().replace('\n', "\n       ")
            ),
        }
    });
    lines.map(|line| line + "\n").collect()
}

/// Drawings on one line if they fit, else below each other.
pub fn beside(parts: &[String], separator: &str) -> String {
    let fit = parts.iter().all(|part| !part.contains('\n'));
    parts.join(&if fit {
        separator.into()
    } else {
        format!("{}\n", separator.trim_end())
    })
}

/// `text` after `label`, with its further lines under its first.
pub fn hang(label: &str, text: &str) -> String {
    format!(
        "{label}{}",
        text.replace('\n', &format!("\n{}", " ".repeat(label.width())))
    )
}

struct Pen<'a> {
    sheet: &'a Sheet,
    put: &'a mut dyn FnMut(Piece),
    column: usize,
    term_columns: Vec<(usize, usize)>,
}

impl Pen<'_> {
    fn write(&mut self, text: &str) {
        self.column += text.width();
        (self.put)(Piece::Plain(text));
    }

    fn new_line(&mut self, column: usize) {
        (self.put)(Piece::Plain(&format!("\n{}", " ".repeat(column))));
        self.column = column;
    }

    fn item(&mut self, id: ItemId) {
        let item = &self.sheet.items[id];
        let layout = &self.sheet.conventions.layout;
        let is_indented = layout.text == TextStyle::Indented;
        let before_tag = self.column;
        if let Some(tag) = item.tag {
            self.write(&if is_indented {
                format!("[{tag}]")
            } else {
                format!("|{tag}|")
            });
            self.write(if item.shape == Shape::Repeat { "" } else { " " });
        }
        deep(|| match &item.shape {
            Shape::Repeat => {}
            Shape::Term(index) => {
                self.write(layout.term_prefix);
                self.term_columns.push((*index, self.column));
                (self.put)(Piece::Term(&self.sheet.printed[*index]));
            }
            Shape::Matrix(name, features) => {
                let bracketed = !is_indented && !features.is_empty();
                self.write(if bracketed { "[" } else { "" });
                let left = if is_indented { before_tag } else { self.column };
                self.write(name.map_or("", |name| name.name()));
                for (index, (feature, value)) in features.iter().enumerate() {
                    if index > 0 || name.is_some() || is_indented && item.tag.is_some() {
                        self.new_line(left);
                    }
                    self.write(&format!("{} ", feature.name().to_uppercase()));
                    self.item(*value);
                }
                self.write(if bracketed { "]" } else { "" });
            }
            Shape::List(items, tail) => {
                self.write(if items.is_empty() { "< " } else { "<" });
                let left = self.column;
                for (index, item) in items.iter().chain(tail).enumerate() {
                    if index > 0 {
                        self.write(if index < items.len() { "," } else { " |" });
                        self.new_line(left);
                    }
                    self.item(*item);
                }
                self.write(">");
            }
        });
    }
}
