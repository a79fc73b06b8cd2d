//! PETFSG-I's layout: a star before each type, `#n` after each value, and `^n` where it comes again.

use super::{ItemId, Shape, Sheet};
use crate::syntax::{Operators, Style, Term, deep};
use rustc_hash::FxHashMap;

/// Draws items of one sheet, numbering their values as it goes.
pub struct Starred<'a> {
    sheet: &'a Sheet,
    operators: &'a Operators,
    count: usize,
    /// For each tag, its number and the item that has the value.
    numbers: FxHashMap<usize, (usize, ItemId)>,
    /// The number of each closed list, by the tags of its items. Two with the same items are one.
    lists: FxHashMap<Vec<usize>, usize>,
}

impl<'a> Starred<'a> {
    /// A drawing that has numbered nothing yet.
    pub fn new(sheet: &'a Sheet, operators: &'a Operators) -> Starred<'a> {
        Starred {
            sheet,
            operators,
            count: 0,
            numbers: FxHashMap::default(),
            lists: FxHashMap::default(),
        }
    }

    /// An item after `label`, at a level of indentation, with its line end.
    pub fn line(&mut self, level: usize, label: &str, id: ItemId) -> String {
        format!(
            "{}{label}{}",
            "  ".repeat(level),
            deep(|| self.value(level, id))
        )
    }

    fn term(&self, index: usize) -> String {
        Style::plain(self.operators).write(&Term::new("<>", [self.sheet.terms[index].clone()]))
    }

    fn value(&mut self, level: usize, id: ItemId) -> String {
        let item = &self.sheet.items[id];
        if let Some(&(number, first)) = item.tag.and_then(|tag| self.numbers.get(&tag)) {
            return match self.sheet.items[first].shape {
                Shape::Term(index) => format!("{} ^{number}\n", self.term(index)),
                _ => format!("^{number}\n"),
            };
        }
        if item.shape == Shape::List(Vec::new(), None) {
            return "[]\n".into();
        }
        if let Shape::List(items, None) = &item.shape
            && let Some(tags) = items.iter().map(|id| self.sheet.items[*id].tag).collect()
        {
            let number = *self.lists.entry(tags).or_insert(self.count + 1);
            if number <= self.count {
                self.numbers.extend(item.tag.map(|tag| (tag, (number, id))));
                return format!("^{number}\n");
            }
        }
        self.count += 1;
        let number = self.count;
        self.numbers.extend(item.tag.map(|tag| (tag, (number, id))));
        match &item.shape {
            Shape::Term(index) => format!("{} #{number}\n", self.term(*index)),
            Shape::Matrix(Some(name), _) if name.name() == "LIST" => {
                format!("$_{number} #{number}\n")
            }
            Shape::Matrix(Some(name), features) if name.name() != "ANY" => {
                let rows = features.iter().map(|(feature, value)| {
                    self.line(
                        level + 1,
                        &format!("{}: ", feature.name().to_uppercase()),
                        *value,
                    )
                });
                format!("* {name} #{number}\n{}", rows.collect::<String>())
            }
            Shape::List(items, tail) => {
                let mut text = format!("----- #{number} ---<\n");
                for item in items {
                    let has_star = matches!(&self.sheet.items[*item].shape,
                        Shape::Matrix(Some(name), _) if !matches!(name.name(), "ANY" | "LIST"));
                    text += &self.line(level + 1, if has_star { "***" } else { "*** " }, *item);
                }
                text.extend(tail.map(|tail| self.line(level + 1, "| ", tail)));
                format!("{text}{}>-----\n", "  ".repeat(level + 1))
            }
            _ => format!("_{number} #{number}\n"),
        }
    }
}
