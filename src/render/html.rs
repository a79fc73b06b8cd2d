//! Matrices and trees as HTML. The looks are in the pages' style sheet.

use super::text::{self, Piece};
use super::{Branch, Folding, ItemId, Printed, Shape, Sheet, harmless};
use crate::syntax::{Atom, deep};
use maud::{Markup, PreEscaped, html};
use rustc_hash::FxHashMap;

/// How a sheet is drawn.
#[derive(Clone, Copy)]
pub struct Brush<'a> {
    pub sheet: &'a Sheet,
    /// PETFSG-II's `txt` style rather than its `tab` style.
    pub as_text: bool,
    /// Background colours by type. They must be safe in a style attribute.
    pub colours: &'a FxHashMap<Atom, String>,
    /// Items to draw attention to.
    pub marked: &'a [ItemId],
    pub folding: &'a Folding,
}

fn term(printed: &Printed) -> Markup {
    html! { @if printed.is_markup { (PreEscaped(harmless(&printed.text))) } @else { (printed.text) } }
}

impl Brush<'_> {
    /// One of the sheet's items.
    pub fn draw(self, id: ItemId) -> Markup {
        if !self.as_text {
            return html! { div.avm { (self.item(id)) } };
        }
        let mut inside = String::new();
        text::draw(self.sheet, id, &mut |piece| match piece {
            Piece::Plain(plain) => inside.push_str(&html! { (plain) }.0),
            Piece::Term(printed) => inside.push_str(&term(printed).0),
        });
        html! { pre.avm { (PreEscaped(inside)) } }
    }

    /// The goals and inequations that wait on the sheet's structures.
    pub fn waiting(self) -> Markup {
        html! {
            @for waiting in &self.sheet.waiting {
                div.waiting {
                    @if let Some(origin) = &waiting.origin { span { "Waiting: " (origin) " on" } }
                    @for (index, argument) in waiting.arguments.iter().enumerate() {
                        @if index > 0 { span { @if waiting.origin.is_some() { "," } @else { "≠" } } }
                        (self.draw(*argument))
                    }
                }
            }
        }
    }

    /// A simple value is repeated beside its tag, if its first occurrence may be folded away.
    fn shape(&self, id: ItemId) -> &Shape {
        let shown = self.sheet.items[id]
            .tag
            .and_then(|tag| self.folding.simple.get(&tag));
        &self.sheet.items[shown.copied().unwrap_or(id)].shape
    }

    fn item(self, id: ItemId) -> Markup {
        let item = &self.sheet.items[id];
        let colour = |name: &Option<Atom>| {
            self.colours
                .get(&(*name)?)
                .map(|colour| format!("background:{colour}"))
        };
        let ways = &self.folding.ways;
        let is_aside =
            |value| ways.contains(&id) && !self.marked.contains(&id) && !ways.contains(&value);
        deep(|| {
            html! {
                div.value.marked[self.marked.contains(&id)] {
                    @if let Some(tag) = item.tag { span.tag data-tag=(tag) { (tag) } }
                    @match self.shape(id) {
                        Shape::Repeat => {}
                        Shape::Term(index) => span.term { (term(&self.sheet.printed[*index])) },
                        Shape::Matrix(name, features) if features.is_empty() => {
                            span.type.coloured[colour(name).is_some()] style=[colour(name)] {
                                (name.map_or("", |name| name.name()))
                            }
                        }
                        Shape::Matrix(name, features) => details.matrix.coloured[colour(name).is_some()]
                            open[!self.folding.folded.contains(&id)] style=[colour(name)] {
                            summary.type aria-label=[name.is_none().then_some("matrix")] { (name.map_or("", |name| name.name())) }
                            table {
                                @for (feature, value) in features {
                                    tr.aside[is_aside(*value)] { th { span { (feature) } } td { (self.item(*value)) } }
                                }
                            }
                        },
                        Shape::List(items, tail) => div.list {
                            span.angle { "⟨" }
                            @for (index, item) in items.iter().enumerate() {
                                @if index > 0 { span.comma { "," } } (self.item(*item))
                            }
                            @if let Some(tail) = tail { span.comma { "|" } (self.item(*tail)) }
                            span.angle { "⟩" }
                        },
                    }
                }
            }
        })
    }
}

/// The address of a node's structure, where there is one.
type Link<'a> = &'a dyn Fn(&Branch) -> Option<String>;

/// What a node of a tree says: its category, if it has one, and its rule or word.
pub fn caption(branch: &Branch) -> Markup {
    html! {
        @if let Some(category) = &branch.category { b.category { (category) } }
        span.word[branch.is_word] { (branch.label) }
    }
}

/// A derivation tree, one of whose nodes may be the chosen one.
pub fn tree(branch: &Branch, link: Link, chosen: Option<&Branch>) -> Markup {
    tree_of(branch, &|node| {
        let is_chosen = chosen.is_some_and(|chosen| std::ptr::eq(chosen, node));
        html! { a.node.chosen[is_chosen] href=[link(node)] title=(node.gloss()) { (caption(node)) } }
    })
}

/// A derivation tree, with attention drawn to some nodes.
pub fn marked_tree(branch: &Branch, is_marked: &dyn Fn(&Branch) -> bool) -> Markup {
    tree_of(
        branch,
        &|node| html! { span.node.marked[is_marked(node)] title=(node.gloss()) { (caption(node)) } },
    )
}

/// A tree with what `draw` makes of each node.
pub fn tree_of(branch: &Branch, draw: &dyn Fn(&Branch) -> Markup) -> Markup {
    html! { div.tree { ul { (subtree(branch, draw)) } } }
}

fn subtree(branch: &Branch, draw: &dyn Fn(&Branch) -> Markup) -> Markup {
    html! {
        li {
            (draw(branch))
            @if !branch.children.is_empty() {
                ul { @for child in &branch.children { (deep(|| subtree(child, draw))) } }
            }
        }
    }
}
