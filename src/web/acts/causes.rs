//! Why a sentence has no parse: each cause with its two structures and its two lines of the grammar.

use super::content::Content;
use crate::chart::{Diagnosis, Side, Statement};
use crate::grammar::Grammar;
use crate::solve::Fault;
use crate::tfs::Frozen;
use crate::web::Context;
use maud::{Markup, html};

impl Context<'_> {
    /// A structure in which the value at `path`, if one is given, is marked.
    pub fn structure_at(
        self,
        grammar: &Grammar,
        structure: &Frozen,
        path: Option<&[String]>,
    ) -> Result<Content, Fault> {
        let panel = self
            .session
            .structure_panel(grammar, structure, self.medium())?;
        let marks = Vec::from_iter(path.map(|path| panel.sheet.follow(panel.sheet.roots[0], path)));
        self.draw(&panel, false, &marks)
    }
}

/// Structures side by side, of which only the ways to their marks are shown until more is asked for.
pub fn narrowed(sides: Markup) -> Markup {
    html! {
        div.narrowed {
            div.beside { (sides) }
            label.legend { input.whole type="checkbox"; " Show the other features" }
        }
    }
}

fn side(context: Context, grammar: &Grammar, side: &Side) -> Result<Markup, Fault> {
    let drawn = side
        .structure
        .as_ref()
        .map(|structure| context.structure_at(grammar, structure, Some(&side.path)))
        .transpose()?;
    Ok(html! {
        div.side {
            h3 { (side.owner) ": " i { (side.value) } }
            @match &side.blame {
                Some(blame) => (context.source_line(blame.span)),
                None => p.quoted { "From the signature" },
            }
            @if let Some(drawn) = drawn { (drawn.html) }
            @if let Some(blame) = &side.blame { p.legend.way { "From " (context.located(&blame.way)) } }
        }
    })
}

pub fn causes(context: Context, grammar: &Grammar, diagnosis: &Diagnosis) -> Result<Markup, Fault> {
    let mut items = Vec::new();
    for Statement { text, sides } in &diagnosis.statements {
        let drawn: Vec<Markup> = sides
            .iter()
            .flatten()
            .map(|one| side(context, grammar, one))
            .collect::<Result<_, _>>()?;
        items.push(html! {
            li.cause[sides.is_some()] {
                (context.located(text))
                @if sides.is_some() { (narrowed(html! { @for side in drawn { (side) } })) }
            }
        });
    }
    Ok(html! { @if !items.is_empty() { ul.why { @for item in items { (item) } } } })
}
