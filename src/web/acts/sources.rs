//! The grammar's files, and links into them.

use super::content::Content;
use crate::session::symbols::{Kind, Role};
use crate::solve::Fault;
use crate::syntax::{Source, Span};
use crate::web::{Context, Delivery, Request};
use maud::{Markup, html};
use regex_lite::Regex;
use serde_json::json;
use std::path::Path;
use std::sync::LazyLock;

/// How many lines of a file a page shows.
const PAGE: usize = 2_000;

/// A text in which `link` has been given each `file:line` of these files, then the file, then the line.
pub fn with_links(
    text: &str,
    names: &[impl AsRef<str>],
    link: impl Fn(&str, &str, &str) -> Markup,
) -> Markup {
    static LINE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r":(\d+)(:\d+)?").expect("the pattern is well formed"));
    let mut parts = Vec::new();
    let mut done = 0;
    for found in LINE.captures_iter(text) {
        let Some(numbers) = found.get(0) else {
            continue;
        };
        let before = &text[done..numbers.start()];
        let fitting = names
            .iter()
            .map(AsRef::as_ref)
            .filter(|name| before.ends_with(name));
        let Some(name) = fitting.max_by_key(|name| name.len()) else {
            continue;
        };
        let start = numbers.start() - name.len();
        parts.push(
            html! { (text[done..start]) (link(&text[start..numbers.end()], name, &found[1])) },
        );
        done = numbers.end();
    }
    html! { @for part in parts { (part) } (text[done..]) }
}

impl Context<'_> {
    /// The files that pages may show. A CGI script is public, and shows none.
    pub fn shown_sources(self) -> Vec<Source> {
        match self.delivery {
            Delivery::Server => self.session.sources(),
            Delivery::Cgi | Delivery::File => Vec::new(),
        }
    }

    fn line_link(self, text: &str, file: &str, line: &str) -> Markup {
        let is_shown = self
            .shown_sources()
            .iter()
            .any(|source| *source.name() == *file);
        let url = self
            .url(&[("act", "source"), ("file", file), ("line", line)])
            .filter(|_| is_shown);
        html! { @match url { Some(url) => a.place href={ (url) "#here" } { (text) }, None => (text) } }
    }

    /// The names of one kind that the shown files define or declare, each with its role and its item.
    pub fn definitions(
        self,
        kind: Kind,
    ) -> Result<impl Iterator<Item = (String, Role, Span)>, Fault> {
        let notation = self.session.front_end()?.notation();
        Ok(self.shown_sources().into_iter().flat_map(move |source| {
            let mut mentions = notation.mentions(Path::new(&*source.name()), &source.text(), None);
            mentions.retain(|mention| mention.role != Role::Use && mention.kinds == [kind]);
            mentions.into_iter().map(move |mention| {
                let item = source.span(mention.item.start, mention.item.end);
                (mention.name, mention.role, item)
            })
        }))
    }

    /// Where something is written, as a link.
    pub fn place(self, span: Span) -> Markup {
        let Some(at) = span.position() else {
            return html! {};
        };
        let name = Path::new(&*at.file)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        self.line_link(
            &format!("{name}:{}", at.line),
            &at.file,
            &at.line.to_string(),
        )
    }

    /// A text in which each `file:line` is a link.
    pub fn located(self, text: &str) -> Markup {
        let names: Vec<_> = self.shown_sources().into_iter().map(Source::name).collect();
        with_links(text, &names, |text, file, line| {
            self.line_link(text, file, line)
        })
    }

    /// The line on which something begins, with that marked in it.
    pub fn source_line(self, span: Span) -> Markup {
        let Some(at) = span.position() else {
            return html! {};
        };
        let start = at
            .text
            .char_indices()
            .nth(at.column - 1)
            .map_or(at.text.len(), |(byte, _)| byte);
        let (before, rest) = at.text.split_at(start);
        let (own, after) = rest
            .split_at_checked(span.text().len())
            .unwrap_or((rest, ""));
        html! { p.quoted { (self.place(span)) " " code { (before.trim_start()) mark { (own) } (after) } } }
    }

    /// A whole clause, under its place.
    pub fn excerpt(self, span: Span) -> Markup {
        html! { @if span.source().is_some() { div.excerpt { (self.place(span)) pre.source { (span.text()) } } } }
    }
}

pub fn sources(context: Context) -> Result<Content, Fault> {
    let names: Vec<String> = context
        .shown_sources()
        .iter()
        .map(|source| source.name().to_string())
        .collect();
    Ok(Content {
        title: format!("The source files ({})", names.len()),
        html: html! { ul { @for name in &names { li { (context.link(name, &[("act", "source"), ("file", name)])) } } } },
        json: json!({ "files": names }),
        figures: Vec::new(),
    })
}

pub fn source(context: Context) -> Result<Content, Fault> {
    let name = context
        .request
        .required("file", "the name of a source file")?;
    let source = context
        .shown_sources()
        .into_iter()
        .find(|source| *source.name() == *name);
    let text = source
        .ok_or_else(|| Fault::plain(format!("The grammar has no source file {name}.")))?
        .text();
    let mut content = source_lines(context.request, name, &text)?;
    content.html =
        html! { p.links { (context.link("All files", &[("act", "sources")])) } (content.html) };
    Ok(content)
}

/// The lines of a file around the one that a request asks for.
pub fn source_lines(request: &Request, name: &str, text: &str) -> Result<Content, Fault> {
    let lines: Vec<&str> = text.lines().collect();
    let chosen = request.optional_number("line", "a line number")?;
    let first = match lines.len() {
        ..=PAGE => 0,
        all => chosen.unwrap_or(0).min(all).saturating_sub(PAGE / 2),
    };
    let shown = &lines[first..lines.len().min(first + PAGE)];
    let turn = |label, line: usize| {
        let url = request.clone().with(&[("line", &line.to_string())]).url();
        html! { a href=(url) { (label) } }
    };
    let html = html! {
        p.links {
            @if first > 0 { (turn("Earlier lines", first.saturating_sub(PAGE / 2))) }
            @if first + PAGE < lines.len() { (turn("Later lines", first + PAGE + PAGE / 2)) }
        }
        ol.lines start=(first + 1) {
            @for (line, number) in shown.iter().zip(first + 1..) {
                li id=[(chosen == Some(number)).then_some("here")] { (line) }
            }
        }
    };
    let json = json!({ "file": name, "first": first + 1, "lines": shown, "total": lines.len() });
    Ok(Content {
        title: name.into(),
        html,
        json,
        figures: Vec::new(),
    })
}
