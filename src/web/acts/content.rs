//! The result of an act.

use crate::render::{Figure, json::object};
use maud::{Markup, html};
use serde_json::Value;

/// What an act shows.
#[derive(Default)]
pub struct Content {
    pub title: String,
    pub html: Markup,
    pub json: Value,
    pub figures: Vec<Figure>,
}

impl Content {
    /// The same under a title.
    pub fn titled(self, title: impl Into<String>) -> Content {
        Content {
            title: title.into(),
            ..self
        }
    }

    /// The parts one after the other, each under its title.
    pub fn list(title: String, mut parts: Vec<Content>) -> Content {
        let html = html! {
            @for part in &parts { section { @if !part.title.is_empty() { h2 { (part.title) } } (part.html) } }
        };
        let entry = |part: Content| object([("title", part.title.into()), ("content", part.json)]);
        let figures = parts
            .iter_mut()
            .flat_map(|part| std::mem::take(&mut part.figures))
            .collect();
        Content {
            title,
            html,
            json: parts.into_iter().map(entry).collect(),
            figures,
        }
    }
}
