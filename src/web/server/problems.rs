//! What is wrong with the grammar's files, as pages tell it.

use super::worker::Loaded;
use crate::web::acts::sources::{source_lines, with_links};
use crate::web::{NOTICE_PLACE, Request, Response, document_parts};
use maud::{Markup, PreEscaped, html};
use std::collections::HashMap;

/// The diagnostics of a loading that had errors.
#[derive(Default)]
pub struct Problems {
    diagnostics: Vec<String>,
    /// The files that they name. Workers may have an older version, with other lines.
    texts: HashMap<String, String>,
}

impl Problems {
    pub fn of(loaded: Loaded) -> Problems {
        match loaded.errors {
            0 => Problems::default(),
            _ => Problems {
                diagnostics: loaded.diagnostics,
                texts: loaded.quoted,
            },
        }
    }

    /// The diagnostics, with a link from each place, after what follows from them.
    pub fn notice(&self, consequence: &str) -> Markup {
        let link = |text: &str, file: &str, line: &str| {
            let keys = [
                ("act", "source"),
                ("file", file),
                ("line", line),
                ("faulty", "yes"),
            ];
            html! { a.place href={ (Request::default().with(&keys).url()) "#here" } { (text) } }
        };
        let names = Vec::from_iter(self.texts.keys());
        html! {
            @if !self.diagnostics.is_empty() {
                p.problem { b { "The grammar has errors. " (consequence) } }
                pre.problem { (with_links(&self.diagnostics.join("\n"), &names, link)) }
            }
        }
    }

    /// The page behind such a link. Once the file is mended there is none, and a worker shows the file.
    pub fn page(&self, request: &Request) -> Option<Response> {
        let is_asked = request.get("act") == Some("source") && request.get("faulty") == Some("yes");
        if !is_asked || !request.wants_page() {
            return None;
        }
        let name = request.get("file")?;
        // A worker explains a malformed request.
        let content = source_lines(request, name, self.texts.get(name)?).ok()?;
        let body = html! {
            header { nav { a href="?" { "Start page" } } }
            main { (PreEscaped(NOTICE_PLACE)) h1 { (name) ", as it is now" } (content.html) }
            script src="/script.js" {}
        };
        Some(Response::new(
            200,
            "text/html",
            document_parts(name).join(&body.0),
        ))
    }
}
