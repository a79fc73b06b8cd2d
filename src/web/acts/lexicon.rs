//! The listings of word forms and lexemes.

use super::content::Content;
use crate::grammar::Provenance;
use crate::render::Branch;
use crate::solve::Fault;
use crate::syntax::near_matches;
use crate::web::{Context, Delivery};
use maud::html;
use serde_json::json;

/// How many spellings a page lists, where further pages can be asked for.
const PAGE: usize = 600;

pub fn spellings(context: Context, of_words: bool) -> Result<Content, Fault> {
    let (grammar, wanted) = (
        context.session.grammar()?,
        context.request.get("q").unwrap_or(""),
    );
    let mut found: Vec<(&str, Option<usize>)> = match &grammar.analyser {
        // Its entries are known only once a word is looked up.
        Some(analyser) if of_words => analyser
            .spellings()
            .into_iter()
            .map(|stem| (stem, None))
            .collect(),
        _ => grammar
            .lexicon
            .spellings(of_words)
            .map(|(form, count)| (form, Some(count)))
            .collect(),
    };
    found.retain(|(form, _)| form.contains(wanted));
    found.sort_unstable_by_key(|(form, _)| (!form.starts_with(wanted), *form));
    let first = context
        .request
        .get("from")
        .map_or(Ok(0), |_| {
            context.request.number("from", "a position in the list")
        })?
        .min(found.len());
    let end = if context.delivery == Delivery::File {
        found.len()
    } else {
        found.len().min(first + PAGE)
    };
    let html = html! {
        (context.form(if of_words { "lifor" } else { "lilex" }, html! {
            input name="q" value=(wanted) placeholder="Part of a word" aria-label="Search"; button { "Search" }
        }))
        ul.words {
            @for (form, count) in &found[first..end] {
                li { (context.link(form, &[("act", "word"), ("str", form)])) @if let Some(count) = count { ": " (count) } }
            }
        }
        p.links {
            @if first > 0 { (context.variant("Earlier", &[("from", &first.saturating_sub(PAGE).to_string())])) }
            @if end < found.len() { (context.variant("Later", &[("from", &end.to_string())])) }
        }
    };
    let listed: Vec<_> = found[first..end]
        .iter()
        .map(|(form, count)| json!({ "form": form, "entries": count }))
        .collect();
    let title = format!(
        "{} ({})",
        if grammar.analyser.is_some() && of_words {
            "The stems"
        } else if of_words {
            "The surface word forms"
        } else {
            "The lexemes"
        },
        found.len()
    );
    Ok(Content {
        title,
        html,
        json: json!({ "total": found.len(), "from": first, "spellings": listed }),
        figures: Vec::new(),
    })
}

pub fn word(context: Context) -> Result<Content, Fault> {
    let form = context.request.required("str", "a word")?;
    let grammar = context.session.grammar_for_word(form)?;
    let mut entries: Vec<_> = match grammar.analyser {
        Some(_) => (0..).zip(grammar.lexicon.entries()).collect(),
        None => grammar.lexicon.lookup(form).collect(),
    };
    entries.sort_by_key(|(_, entry)| !entry.is_word);
    let written_at = |id| match grammar.lexicon.lineage(id).last()?.1.provenance {
        Provenance::Written(span) => span.location(),
        Provenance::Derived { .. } => None,
    };
    let mut parts = Vec::new();
    for (id, entry) in &entries {
        let (drawn, history) = (
            context.structure(&grammar, &entry.structure())?,
            Branch::history(&grammar, *id),
        );
        let html = html! {
            p {
                "Cycle: " (entry.cycle)
                @if history.len() > 1 {
                    ". From "
                    // An analyser's entries have names, which are not words.
                    @if grammar.analyser.is_some() { (history[0]) } @else {
                        (context.link(&history[0], &[("act", "word"), ("str", &history[0])]))
                    }
                    @for (step, rule) in history[1..].iter().enumerate() {
                        @if step == 0 { " by " } @else { ", then " }
                        (context.link(rule, &[("act", "lexrules"), ("a1", rule)]))
                    }
                }
                "." @if let Some(place) = written_at(*id) { " Written at " code { (context.located(&place)) } "." }
            }
            (drawn.html)
        };
        let json = json!({ "cycle": entry.cycle, "derivation": history, "structure": drawn.json });
        parts.push(Content {
            title: if entry.is_word {
                "Surface form"
            } else {
                "Lexeme"
            }
            .into(),
            html,
            json,
            figures: drawn.figures,
        });
    }
    let content = Content::list(
        format!("The entries for \"{form}\" ({} found)", entries.len()),
        parts,
    );
    let near = if entries.is_empty() {
        near_matches(form, grammar.spellings())
    } else {
        Vec::new()
    };
    Ok(Content {
        html: html! {
            (content.html)
            @for form in near { p { "Did you mean " (context.link(form, &[("act", "word"), ("str", form)])) "?" } }
        },
        ..content
    })
}
