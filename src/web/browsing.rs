//! The commands that show something in the browser, from the prompt.

use super::acts::Content;
use super::acts::trale::{Automata, chosen_automata};
use super::server::{Showing, show};
use super::{Context, Delivery, Request};
use crate::render::html::{self, Brush};
use crate::render::{Figure, ItemId, Sheet, automaton};
use crate::session::Builtin::{self, Command};
use crate::session::results::results;
use crate::session::{Session, shown, write_atomically};
use crate::solve::Fault;
use crate::syntax::Term;
use maud::{Markup, html};

/// They start a server, whose workers are the `petfsg` program, so a program that embeds us lacks them.
pub const BROWSING: &[(&str, usize, Builtin)] = &[
    ("show_chart", 0, Command(show_chart)),
    ("grisu_on", 0, Command(grisu_on)),
    ("grisu_off", 0, Command(grisu_off)),
    (
        "lr_show_global",
        0,
        Command(|session, _| show_automata(session, Automata::Global, "lr_global.dot")),
    ),
    (
        "lr_show_automata",
        0,
        Command(|session, _| show_automata(session, Automata::Classes, "lr_automata.dot")),
    ),
    ("lr_show_automaton", 1, Command(show_automaton)),
    ("show_automaton", 1, Command(show_automaton)),
];

fn show_chart(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let parsed = session.latest()?;
    let words = parsed.sentence.tokens.join(" ");
    let request = [
        ("act", "chart"),
        ("str", &words),
        ("words", "yes"),
        ("gram", parsed.grammar.name.name()),
    ];
    if !session.is_read_only() {
        show(
            session,
            Showing::Act(Request::default().with(&request).url()),
        )?;
    }
    Ok(true)
}

/// A grammar that is merely being loaded opens no browser.
fn grisu_on(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    if !session.is_read_only() {
        results(session).outbox.borrow_mut().get_or_insert_default();
    }
    Ok(true)
}

fn grisu_off(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    results(session).outbox.take();
    Ok(true)
}

fn show_automaton(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let word = a[0]
        .atomic_text()
        .ok_or_else(|| Fault::plain(format!("A word was expected, not {}.", a[0])))?;
    show_automata(session, Automata::Of(&word), "lr_automaton.dot")
}

fn show_automata(session: &Session, wanted: Automata, file: &str) -> Result<bool, Fault> {
    if session.is_read_only() {
        return Ok(true);
    }
    let (automata, path) = (
        chosen_automata(session, wanted)?,
        session.places(&Term::atom(file))?.swap_remove(0),
    );
    let dot: String = automata
        .iter()
        .map(|(title, one)| automaton::dot(one, title))
        .collect();
    session.console().print(&dot);
    write_atomically(&path, dot.as_bytes(), false)?;
    session.console().log(&format!("Wrote {}.\n", shown(&path)));
    let body = html! { @for (title, one) in &automata { h2 { (title) } div.figure { (automaton::drawing(one)) } } };
    show_page(session, "The interaction of the lexical rules", body).map(|()| true)
}

fn show_page(session: &Session, title: &str, html: Markup) -> Result<(), Fault> {
    let context = Context {
        session,
        request: &Request::default(),
        delivery: Delivery::File,
    };
    show(
        session,
        Showing::Page(
            context.framed(
                &Content {
                    html,
                    ..Content::default()
                }
                .titled(title),
            ),
        ),
    )
}

/// Shows what commands have printed since the last call, if results go to the browser.
pub fn deliver_results(session: &Session) -> Result<(), Fault> {
    let mut figures = results(session)
        .outbox
        .borrow_mut()
        .as_mut()
        .map(std::mem::take)
        .unwrap_or_default();
    if figures.is_empty() {
        return Ok(());
    }
    for index in (1..figures.len())
        .rev()
        .filter(|_| results(session).prefers_structures.get())
    {
        if let [Figure::Tree(_), Figure::Structures(..)] = figures[index - 1..=index] {
            figures.swap(index - 1, index);
        }
    }
    let colours = session
        .application()
        .map(|application| application.interface.colours.clone())
        .unwrap_or_default();
    let panel = |sheet: &Sheet, marked: &[ItemId]| {
        let brush = Brush {
            sheet,
            as_text: false,
            colours: &colours,
            folding: &Default::default(),
            marked,
        };
        html! { div.panel { @for root in &sheet.roots { div.row { (brush.draw(*root)) } } (brush.waiting()) } }
    };
    let body = html! {
        @for figure in &figures {
            @match figure {
                Figure::Structures(sheet, _) => (panel(sheet, &[])),
                Figure::Contrast(sheets, marks) => div.beside {
                    @for (sheet, marked) in sheets.iter().zip(marks) { (panel(sheet, marked)) }
                },
                Figure::Tree(branch) => (html::tree(branch, &|_| None, None)),
                Figure::Drawing(drawing) => (drawing),
            }
        }
    };
    show_page(session, "Results", body)
}
