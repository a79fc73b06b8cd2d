//! The pages of a slot grammar.

use super::content::Content;
use crate::render::{Branch, Figure, svg};
use crate::session::{Session, counted};
use crate::slot::{Node, Parsed, show};
use crate::solve::Fault;
use crate::syntax::deep;
use crate::web::Context;
use maud::html;

pub fn start(context: Context) -> Result<Content, Fault> {
    let (name, (rules, lemmas)) = (
        context.session.grammar_name()?,
        crate::dialect::slot::grammar(context.session)
            .map(|grammar| grammar.size())
            .unwrap_or_default(),
    );
    let html = html! { p { (counted(rules, "rule")) " and " (counted(lemmas, "lemma")) "." } };
    let json =
        serde_json::json!({ "application": name, "sizes": { "rules": rules, "lemmas": lemmas } });
    Ok(Content {
        title: format!("The slot grammar {name}"),
        html,
        json,
        figures: Vec::new(),
    })
}

pub fn parse(context: Context) -> Result<Content, Fault> {
    Ok(analyses(
        context.session,
        &crate::dialect::slot::parse(
            context.session,
            context.request.required("str", "a sentence")?,
        )?,
    ))
}

/// The analyses of a segment, as arcs and in the standard display.
pub fn analyses(session: &Session, parsed: &Parsed) -> Content {
    let drawings: Vec<_> = parsed.analyses.iter().map(svg::arcs).collect();
    let html = html! {
        ul.why { @for reason in parsed.reasons() { li { (reason) } } }
        @for ((analysis, drawing), number) in parsed.analyses.iter().zip(&drawings).zip(1..) {
            section.analysis {
                h2 {
                    @if parsed.count == 0 { "The pieces" } @else {
                        "Parse " (number) " of " (parsed.count) ", score " (format!("{:.2}", analysis.score))
                    }
                }
                div.figure { (drawing) }
                pre.source { (show::tree(analysis, &parsed.segment, &crate::dialect::slot::flags(session).borrow())) }
            }
        }
    };
    let figures = drawings
        .into_iter()
        .zip(&parsed.analyses)
        .flat_map(|(drawing, top)| [Figure::Drawing(drawing), Figure::Tree(branch(top))]);
    Content {
        title: format!(
            "\"{}\": {}",
            parsed.segment.text,
            counted(parsed.count, "parse")
        ),
        html,
        json: show::json(parsed),
        figures: figures.collect(),
    }
}

fn branch(node: &Node) -> Branch {
    let (label, (start, end)) = (format!("{}: {}", node.slot, node.word), node.place);
    let children = deep(|| node.left.iter().chain(&node.right).map(branch).collect());
    Branch {
        label,
        category: None,
        words: node.word.clone(),
        start,
        end,
        edge: 0,
        is_word: false,
        lexical_history: Vec::new(),
        children,
    }
}
