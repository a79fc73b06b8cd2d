//! What all pages share: the frame around an act, and the ways of drawing its parts.

use super::Request;
use super::acts::{Content, listings};
use crate::dialect::trale;
use crate::render::html::Brush;
use crate::render::{Figure, Folding, ItemId, json};
use crate::session::{Medium, Panel, Part, Session};
use crate::solve::Fault;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::Value;

/// The keys that hold for every page reached from a page.
const LASTING: [&str; 4] = ["gf", "gram", "sty", "fill"];
/// The keys that say which sentence a page is about, and which chart of it.
const SENTENCE: [&str; 4] = ["str", "words", "item", "chart"];
/// Where the server puts what it has to say about the grammar's files.
pub const NOTICE_PLACE: &str = "<!--notice-->";
/// What served pages do beyond their links and forms.
pub const SCRIPT: &str = concat!(
    include_str!("assets/matrices.js"),
    include_str!("assets/tree.js"),
    include_str!("assets/script.js"),
);

/// How a page gets to its reader.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Delivery {
    /// Nothing will answer a link, and nothing is fetched from elsewhere.
    File,
    Cgi,
    Server,
}

/// A request being answered.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub session: &'a Session,
    pub request: &'a Request,
    pub delivery: Delivery,
}

/// The HTML of a self-contained document before and after its body's content.
pub fn document_parts(title: &str) -> [String; 2] {
    let head = html! {
        meta charset="utf-8";
        meta name="viewport" content="width=device-width, initial-scale=1";
        title { (title) }
        style { (PreEscaped(include_str!("assets/style.css"))) }
    };
    [
        format!(
            "{}<html lang=\"en\"><head>{}</head><body>\n",
            DOCTYPE.0, head.0
        ),
        "\n</body></html>\n".into(),
    ]
}

impl Context<'_> {
    /// Does `work` with the grammar and the look that the request asks for.
    pub fn with_settings<R>(self, work: impl FnOnce() -> Result<R, Fault>) -> Result<R, Fault> {
        if self.session.own_parser().is_some() {
            return work();
        }
        let (grammar, filled) = (
            self.session.grammar()?.name,
            self.session.look().borrow().filled,
        );
        if let Some(style) = self
            .request
            .get("sty")
            .filter(|style| !matches!(*style, "tab" | "txt"))
        {
            return Err(Fault::plain(format!(
                "sty must be tab or txt, but is {style}."
            )));
        }
        self.session.select_grammar(
            self.request
                .get("gram")
                .or((self.delivery == Delivery::File).then_some(grammar.name())),
        )?;
        self.session.look().borrow_mut().filled = self
            .request
            .get("fill")
            .map_or(filled, |fill| fill == "yes");
        let result = work();
        self.session.look().borrow_mut().filled = filled;
        self.session
            .select_grammar(Some(grammar.name()))
            .and(result)
    }

    /// The whole page for what an act shows.
    pub fn framed(self, content: &Content) -> String {
        let application = self.session.application().ok();
        let name = application
            .as_ref()
            .map_or("petfsg", |application| application.name.name());
        let [before, after] = document_parts(&format!("{} – {name}", content.title));
        let style_sheet = application
            .as_ref()
            .and_then(|application| application.interface.css_url.clone());
        let is_served = self.delivery == Delivery::Server;
        let page = html! {
            header { (self.top_panel(name)) }
            main {
                @if is_served { (PreEscaped(NOTICE_PLACE)) }
                h1 { (content.title) } (content.html)
                @if self.delivery != Delivery::File && !content.json.is_null() {
                    footer.links {
                        "Export this page:" (self.variant("JSON", &[("format", "json")]))
                        @if content.figures.iter().any(|figure| !matches!(figure, Figure::Drawing(_))) {
                            (self.variant("LaTeX", &[("format", "latex")]))
                        }
                        @if !content.figures.is_empty() {
                            (self.variant(if content.figures.len() > 1 {
                                "SVG of the first figure"
                            } else { "SVG" }, &[("format", "svg")]))
                        }
                    }
                }
            }
            @if is_served { script src="/script.js" {} }
            // Last, so that a sheet that cannot be reached does not hold the page up.
            @if let Some(url) = style_sheet.filter(|_| self.delivery != Delivery::File) {
                link rel="stylesheet" href=(url);
            }
        };
        format!("{before}{}{after}", page.0)
    }

    /// Links that export the figure with this number, from 1.
    pub fn exports(self, what: &str, figure: usize) -> Markup {
        let link = |label, format| {
            self.variant(label, &[("format", format), ("fig", &figure.to_string())])
        };
        html! {
            @if self.delivery != Delivery::File {
                span.exports { (what) " as " (link("LaTeX", "latex")) ", " (link("SVG", "svg")) }
            }
        }
    }

    fn top_panel(self, name: &str) -> Markup {
        let sentence = html! {
            input.sentence name="str" value=[self.request.get("str")] placeholder="A sentence" aria-label="Sentence" required;
        };
        let runs = html! { @if self.session.options.profiles.is_some() { (self.link("Test runs", &[("act", "runs")])) } };
        let Ok(application) = self.session.application() else {
            return html! {
                nav { strong { (self.link(name, &[("act", "start")])) } (runs) }
                @if self.session.own_parser().is_some() {
                    (self.form("parse", html! { (sentence) button { "Parse" } }))
                }
            };
        };
        let current = self
            .session
            .grammar()
            .map_or("", |grammar| grammar.name.name());
        let is_filled = self.request.get("fill") == Some("yes");
        let is_parse = self.request.get("act") == Some("parse");
        let procedure = self
            .request
            .get("a1")
            .filter(|_| is_parse)
            .unwrap_or("nomod");
        let is_text = self.request.get("sty") == Some("txt");
        html! {
            nav {
                strong {
                    (self.link(name, &[("act", "start")])) @if application.grammars.len() > 1 { " (" (current) ")" }
                }
                @if self.delivery != Delivery::File {
                    @for listing in listings(self) { (self.link(listing.label, &[("act", listing.act)])) }
                    @if !self.shown_sources().is_empty() { (self.link("Sources", &[("act", "sources")])) }
                    @if trale::interaction(self.session).is_ok() { (self.link("Automata", &[("act", "automata")])) }
                    (runs)
                    @for suite in application.interface.suites.keys() {
                        (self.link(&format!("Suite {suite}"), &[("act", "suite"), ("a1", suite.name())]))
                    }
                    @for grammar in application.grammars.iter().filter(|grammar| grammar.name.name() != current) {
                        (self.link(grammar.name.name(), &[("act", "start"), ("gram", grammar.name.name())]))
                    }
                    span.switches {
                        (self.variant(if is_filled { "Hide empty features" } else { "Show all features" },
                            &[("fill", if is_filled { "no" } else { "yes" })]))
                        (self.variant(if is_text { "Matrices" } else { "Plain text" },
                            &[("sty", if is_text { "tab" } else { "txt" })]))
                    }
                }
            }
            (self.form("parse", html! {
                (sentence)
                @if !application.interface.postparse_procedures.is_empty() {
                    select name="a1" aria-label="Postparse procedure" {
                        @for name in application.interface.postparse_procedures.iter().map(|name| name.name()).chain(["nomod"]) {
                            option selected[procedure == name] { (name) }
                        }
                    }
                }
                label {
                    input type="checkbox" name="a2" value="yes" checked[self.request.get("a2") == Some("yes")]; " chart"
                }
                button { "Parse" }
            }))
        }
    }

    /// A form that asks for an act, where forms can be answered.
    pub fn form(self, act: &str, fields: Markup) -> Markup {
        self.form_for(self.onward(&[("act", act)]), fields)
    }

    /// A form that asks for an act on the present sentence.
    pub fn sentence_form(self, act: &str, fields: Markup) -> Markup {
        self.form_for(
            self.onward(&[("act", act)]).within(self.request, &SENTENCE),
            fields,
        )
    }

    fn form_for(self, request: Request, fields: Markup) -> Markup {
        html! {
            @if self.delivery != Delivery::File {
                form { @for (key, value) in request.pairs() { input type="hidden" name=(key) value=(value); } (fields) }
            }
        }
    }

    /// The URL of another page about the present sentence.
    pub fn sentence_url(self, values: &[(&str, &str)]) -> Option<String> {
        (self.delivery != Delivery::File)
            .then(|| self.onward(values).within(self.request, &SENTENCE).url())
    }

    /// A link to such a page, where links can be followed.
    pub fn sentence_link(self, text: &str, values: &[(&str, &str)]) -> Markup {
        html! { @if let Some(url) = self.sentence_url(values) { a href=(url) { (text) } } }
    }

    /// A request with these values, and the lasting ones of this request.
    pub fn onward(self, values: &[(&str, &str)]) -> Request {
        Request::default()
            .with(values)
            .within(self.request, &LASTING)
    }

    /// The URL of another page, where links can be followed.
    pub fn url(self, values: &[(&str, &str)]) -> Option<String> {
        (self.delivery != Delivery::File).then(|| self.onward(values).url())
    }

    /// A link to another page, or just its text.
    pub fn link(self, text: &str, values: &[(&str, &str)]) -> Markup {
        html! { @match self.url(values) { Some(url) => a href=(url) { (text) }, None => (text) } }
    }

    /// The URL of this page with other values for some keys.
    pub fn variant_url(self, changes: &[(&str, &str)]) -> Option<String> {
        (self.delivery != Delivery::File).then(|| self.request.clone().with(changes).url())
    }

    /// A link to it.
    pub fn variant(self, text: &str, changes: &[(&str, &str)]) -> Markup {
        html! { @if let Some(url) = self.variant_url(changes) { a href=(url) { (text) } } }
    }

    /// What structures are drawn on.
    pub fn medium(self) -> Medium {
        if self.request.get("sty") == Some("txt") {
            Medium::TextPage
        } else {
            Medium::TablePage
        }
    }

    /// A panel, with attention drawn to `marked`.
    pub fn draw(
        self,
        panel: &Panel,
        is_lexical: bool,
        marked: &[ItemId],
    ) -> Result<Content, Fault> {
        let application = self.session.application()?;
        // A file may be printed, and has no script to unfold it with.
        let folding = match self.delivery {
            Delivery::File => Folding::default(),
            _ => Folding::new(&panel.sheet, marked),
        };
        let brush = Brush {
            sheet: &panel.sheet,
            as_text: self.medium() == Medium::TextPage,
            colours: &application.interface.colours,
            marked,
            folding: &folding,
        };
        let html = html! {
            div.panel {
                @for (part, items) in &panel.rows {
                    div.row {
                        @if *part != Part::Structure {
                            span.label {
                                (Panel::label(*part, is_lexical)) ":"
                                @if let Part::Call(name) = part { " " code { (name) } }
                            }
                        }
                        @for item in items { (brush.draw(*item)) }
                    }
                }
                (brush.waiting())
            }
        };
        let row = |(part, items): &(Part, Vec<ItemId>)| {
            let values: Value = items
                .iter()
                .map(|id| json::item(&panel.sheet, *id))
                .collect();
            json::object([
                (
                    "part",
                    Panel::label(*part, is_lexical).to_lowercase().into(),
                ),
                ("values", values),
            ])
        };
        let json = match panel.rows.as_slice() {
            [(Part::Structure, items)] => json::item(&panel.sheet, items[0]),
            rows => rows.iter().map(row).collect(),
        };
        let label = |part: Part| {
            if part == Part::Structure {
                String::new()
            } else {
                format!("{}: ", Panel::label(part, is_lexical))
            }
        };
        let rows = panel
            .rows
            .iter()
            .flat_map(|(part, items)| items.iter().map(|id| (label(*part), *id)));
        Ok(Content {
            title: String::new(),
            html,
            json,
            figures: vec![Figure::Structures(panel.sheet.clone(), rows.collect())],
        })
    }
}
