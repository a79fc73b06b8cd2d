//! Generation from an edge, and the automata of lexical rules.

use super::chart::{charted, edge_number};
use super::content::Content;
use crate::dialect::trale::{self, Generated, Source};
use crate::grammar::Automaton;
use crate::render::{Figure, automaton};
use crate::session::{Session, counted};
use crate::solve::Fault;
use crate::web::Context;
use maud::html;
use serde_json::json;

pub fn generate(context: Context) -> Result<Content, Fault> {
    let parsed = charted(context)?;
    let id = edge_number(context, &parsed, "edge")?
        .ok_or_else(|| Fault::plain("The request lacks edge, the number of an edge."))?;
    let (chart, edge) = (&parsed.parse.chart, &parsed.parse.chart.edges[id as usize]);
    let is_a_parse = parsed.parse.roots.iter().any(|(root, _)| *root == id);
    let Generated { strings, stopped } = trale::generate(
        context.session,
        Source::Meaning(
            &edge.structure,
            parsed.sentence.root.as_ref().filter(|_| is_a_parse),
        ),
    )?;
    let stopped = stopped.map(Fault::recover).transpose()?;
    let html = html! {
        p { (context.sentence_link("Back to the chart", &[("act", "chart"), ("edge", &id.to_string())])) }
        ul { @for string in &strings { li { (context.link(string, &[("act", "parse"), ("str", string)])) } } }
        @if let Some(problem) = &stopped { pre.problem { (problem) } }
    };
    let title = format!(
        "{} with the meaning of \"{}\"",
        counted(strings.len(), "string"),
        chart.words(edge.start, edge.end)
    );
    Ok(Content {
        title,
        html,
        json: json!({ "strings": Vec::from_iter(strings), "stopped": stopped.map(|problem| problem.message) }),
        figures: Vec::new(),
    })
}

/// Which automata are wanted.
#[derive(Clone, Copy)]
pub enum Automata<'a> {
    Global,
    Classes,
    Of(&'a str),
}

/// Automata with their titles.
pub fn chosen_automata(
    session: &Session,
    wanted: Automata,
) -> Result<Vec<(String, Automaton)>, Fault> {
    let interaction = trale::interaction(session)?;
    let classes = interaction
        .classes
        .iter()
        .filter(|(_, words)| !matches!(wanted, Automata::Of(word) if !words.contains(&crate::syntax::Atom::new(word))));
    let titled = classes.map(|(automaton, words)| {
        (
            Vec::from_iter(words.iter().map(|word| word.name())).join(", "),
            automaton.clone(),
        )
    });
    match (wanted, Vec::from_iter(titled)) {
        (Automata::Global, _) => Ok(vec![("global".into(), interaction.global.clone())]),
        (Automata::Of(word), found) if found.is_empty() => {
            Err(Fault::plain(format!("There is no base entry for {word}.")))
        }
        (_, found) => Ok(found),
    }
}

pub fn automata(context: Context) -> Result<Content, Fault> {
    let wanted = context
        .request
        .get("str")
        .map_or(vec![Automata::Global, Automata::Classes], |word| {
            vec![Automata::Of(word)]
        });
    let all = wanted
        .into_iter()
        .map(|wanted| chosen_automata(context.session, wanted))
        .collect::<Result<Vec<_>, _>>()?;
    let part = |(title, one): (String, Automaton)| {
        let drawing = automaton::drawing(&one);
        Content {
            html: html! { div.figure { (drawing) } },
            json: automaton::dot(&one, &title).into(),
            title,
            figures: vec![Figure::Drawing(drawing)],
        }
    };
    Ok(Content::list(
        "The interaction of the lexical rules".into(),
        all.into_iter().flatten().map(part).collect(),
    ))
}
