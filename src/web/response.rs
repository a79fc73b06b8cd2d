//! The answer to a request, in the format that it asks for.

use super::Context;
use super::acts::{self, Content};
use crate::render::{Figure, latex};
use crate::solve::Fault;
use crate::syntax::Diagnostic;
use serde::{Deserialize, Serialize};

/// What goes back to a browser or a program.
#[derive(Serialize, Deserialize)]
pub struct Response {
    pub status: u16,
    pub content_type: String,
    pub body: String,
}

impl Response {
    pub(super) fn new(status: u16, media: &str, body: String) -> Response {
        Response {
            status,
            content_type: format!("{media}; charset=utf-8"),
            body,
        }
    }
}

impl Content {
    /// The title and the figures, for the body of a LaTeX document.
    pub fn latex(&self) -> String {
        latex::heading(&self.title) + &self.figures.iter().map(Figure::latex).collect::<String>()
    }
}

impl Context<'_> {
    /// The result of the act.
    pub fn response(self) -> Result<Response, Fault> {
        let format = self.request.get("format").unwrap_or("html");
        self.with_settings(|| {
            let mut content = acts::perform(self)?;
            if let Some(number) = self
                .request
                .optional_number("fig", "the number of a figure")?
            {
                let figure = content.figures.into_iter().nth(number.wrapping_sub(1));
                content.figures =
                    vec![figure.ok_or_else(|| {
                        Fault::plain(format!("The page has no figure {number}."))
                    })?];
            }
            let (media, body) = match format {
                "html" => ("text/html", self.framed(&content)),
                "json" => ("application/json", format!("{}\n", content.json)),
                "latex" => (
                    "text/plain",
                    [latex::PREAMBLE, &content.latex(), latex::ENDING].concat(),
                ),
                "svg" => (
                    "image/svg+xml",
                    content
                        .figures
                        .first()
                        .ok_or_else(|| Fault::plain("The page has no figure."))?
                        .svg()
                        .0,
                ),
                _ => {
                    return Err(Fault::plain(format!(
                        "format must be html, json, latex or svg, but is {format}."
                    )));
                }
            };
            Ok(Response::new(200, media, body))
        })
    }

    /// The response that says what went wrong.
    pub fn refusal(self, fault: Fault) -> Response {
        let status = if matches!(fault, Fault::Limit(..)) {
            422
        } else {
            400
        };
        let problem = fault
            .recover()
            .unwrap_or_else(|_| Diagnostic::plain("The grammar's program halted."));
        if self.request.get("format") == Some("json") {
            let json = serde_json::json!({ "error": problem.message, "notes": problem.notes, "at": problem.span.location() });
            return Response::new(status, "application/json", format!("{json}\n"));
        }
        let html = maud::html! { pre.problem { (self.located(&problem.to_string())) } };
        Response::new(
            status,
            "text/html",
            self.framed(
                &Content {
                    html,
                    ..Content::default()
                }
                .titled("The request failed"),
            ),
        )
    }
}
