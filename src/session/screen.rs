//! The terminal that standard output is, if it is one, and text that is laid out for it.

use super::Session;
use crate::conventions::TextStyle;
use crate::grammar::Grammar;
use crate::render::text::{self, Fitter, ListNames};
use crate::render::{Branch, Look, Panel, Part};
use std::cell::Cell;
use std::io::IsTerminal;
use unicode_width::UnicodeWidthStr;

/// The size that is assumed of a terminal that tells none.
const USUAL: Size = Size {
    columns: 80,
    lines: 24,
};
/// Nothing is laid out in fewer columns than this.
const LEAST_COLUMNS: usize = 30;

/// The size of a terminal.
#[derive(Clone, Copy)]
pub struct Size {
    pub columns: usize,
    pub lines: usize,
}

/// How the indented layout writes lists.
#[derive(Clone, Copy, PartialEq)]
pub enum ListNotation {
    /// `< a, b >`
    Angles,
    /// By their types and features, as ALE does.
    Features,
}

#[derive(Default)]
struct Screen {
    is_used: Cell<bool>,
    /// The columns that a caller will put before each line.
    margin: Cell<usize>,
    /// What `list_notation/1` has chosen.
    lists: Cell<Option<ListNotation>>,
}

fn positive_variable(name: &str) -> Option<usize> {
    let value = std::env::var(name).ok()?;
    value.trim().parse().ok().filter(|value| *value > 0)
}

impl Session {
    /// Lays text out for the terminal from now on, if standard output is one. A program that embeds
    /// us gets the same text wherever its own output goes.
    pub fn use_screen(&self) {
        let is_terminal = std::io::stdout().is_terminal();
        self.state::<Screen>().is_used.set(is_terminal);
    }

    /// The present size of the terminal that text is laid out for.
    pub fn screen_size(&self) -> Option<Size> {
        if !self.state::<Screen>().is_used.get() {
            return None;
        }
        let told = match console::Term::stdout().size_checked() {
            Some((lines, columns)) => Size {
                columns: columns.into(),
                lines: lines.into(),
            },
            None => USUAL,
        };
        let columns = positive_variable("COLUMNS").unwrap_or(told.columns);
        Some(Size {
            columns: columns.max(LEAST_COLUMNS),
            lines: positive_variable("LINES").unwrap_or(told.lines),
        })
    }

    /// The columns that text may take. Without a screen there is no bound.
    fn columns(&self) -> usize {
        self.screen_size().map_or(usize::MAX, |size| size.columns)
    }

    /// Runs `work`, whose structures will be printed `margin` columns from the left.
    pub fn with_margin<R>(&self, margin: usize, work: impl FnOnce() -> R) -> R {
        let outer = self.state::<Screen>().margin.replace(margin);
        let result = work();
        self.state::<Screen>().margin.set(outer);
        result
    }

    /// Running text, with the lines broken that are too long for the screen.
    pub fn wrapped(&self, text: &str) -> String {
        text::wrap(text, self.columns())
    }

    /// A derivation tree that fits the screen.
    pub fn tree_text(&self, branch: &Branch) -> String {
        text::tree_within(branch, self.columns())
    }

    /// Has lists written in one way, on a screen and elsewhere.
    pub fn choose_list_notation(&self, notation: ListNotation) {
        self.state::<Screen>().lists.set(Some(notation));
    }

    /// The notation for a grammar's lists, if it is not the one that its dialect prints.
    pub(super) fn list_notation(&self, grammar: &Grammar) -> Option<ListNotation> {
        if grammar.conventions().layout.text != TextStyle::Indented {
            return None;
        }
        let screen = self.state::<Screen>();
        let usual = screen.is_used.get().then_some(ListNotation::Angles);
        screen.lists.get().or(usual)
    }

    /// Gives a panel's structures the text that they have on the screen, or in the chosen notation.
    /// The structures stay as they are, so saved results do not depend on where they were shown.
    pub(super) fn fit(&self, grammar: &Grammar, look: &Look, panel: &mut Panel) {
        let has_angles = self.list_notation(grammar) == Some(ListNotation::Angles);
        let is_printed_by_hooks = !panel.sheet.portrayed.is_empty();
        if is_printed_by_hooks || !has_angles && self.screen_size().is_none() {
            return;
        }
        // In brackets, a hidden head or tail would look like an unknown one.
        let is_whole = |names: &ListNames| {
            let hidden = &look.hidden_features;
            !hidden.contains(&names.head) && !hidden.contains(&names.tail)
        };
        let lists = ListNames::of(&grammar.signature).filter(|names| has_angles && is_whole(names));
        let (sheet, columns) = (&panel.sheet, self.columns());
        let margin = self.state::<Screen>().margin.get();
        let (mut fitter, mut fitted) = (Fitter::new(sheet, lists), Vec::new());
        for (part, items) in &panel.rows {
            let width = columns.saturating_sub(margin + label_width(*part));
            let width = width.max(LEAST_COLUMNS / 2);
            for &id in items {
                if has_angles || !fits(&text::item(sheet, id), width) {
                    fitted.push((id, fitter.item(id, width)));
                }
            }
        }
        if has_angles || !fits(&text::waiting(sheet), columns) {
            for waiting in &sheet.waiting {
                if let Some(&first) = waiting.arguments.first() {
                    let width = columns.saturating_sub(margin).max(LEAST_COLUMNS / 2);
                    fitted.push((first, fitter.waiting(waiting, width)));
                }
            }
        }
        panel.sheet.portrayed.extend(fitted);
    }
}

/// The columns that a row's label and punctuation take.
fn label_width(part: Part) -> usize {
    let empty_row = match part {
        Part::Structure => return 0,
        Part::Call(name) => format!("Prolog call: {name}()"),
        _ => Panel::labelled(Panel::label(part, false), ""),
    };
    empty_row.trim_end_matches('\n').width()
}

fn fits(text: &str, width: usize) -> bool {
    text.lines().all(|line| line.width() <= width)
}
