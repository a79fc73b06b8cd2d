//! Drawings in SVG. All text is in a fixed-width font, so that it can be measured here.

mod arcs;
mod chart;
mod graph;
mod matrix;
mod tree;

pub use arcs::{arcs, arcs_over};
pub use chart::{Bar, chart};
pub use graph::{Box as GraphBox, graph};
pub use matrix::structures;
pub use tree::tree;

use maud::{Markup, PreEscaped, html};
use unicode_width::UnicodeWidthStr;

/// The width of a character and the height of a line, in pixels.
const CHARACTER: usize = 8;
const LINE: usize = 18;
const MARGIN: usize = 8;

const STYLE: &str = "\
.drawing text{font:13px ui-monospace,Menlo,Consolas,monospace;fill:#1c2430;white-space:pre}\
.drawing path,.drawing rect{fill:none;stroke:#5d6877}\
.drawing .italic{font-style:italic}.drawing .faint{fill:#5d6877}\
.drawing .dashed{stroke-dasharray:4 3;stroke:#b06a00;stroke-opacity:.35}\
.drawing .box rect{fill:#f4f6f9;stroke:#aab4c1}.drawing .used rect{fill:#d9e8fb;stroke:#1f5fae}\
.drawing .active rect{fill:#fff;stroke-dasharray:4 3}\
.drawing a:hover rect,.drawing .chosen rect{fill:#ffe9a8;stroke:#8a6100}";

fn width_of(text: &str) -> usize {
    text.width() * CHARACTER
}

fn document(width: usize, height: usize, body: Markup) -> Markup {
    let width = width + 2 * MARGIN;
    let height = height + 2 * MARGIN;
    html! {
        svg.drawing xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={
            "0 0 " (width) " " (height)
        } {
            style { (PreEscaped(STYLE)) }
            (moved(MARGIN, MARGIN, body))
        }
    }
}

fn moved(x: usize, y: usize, body: Markup) -> Markup {
    html! { g transform={ "translate(" (x) "," (y) ")" } { (body) } }
}

/// A line of text whose top left corner is at `x`, `y`. XML has no place for control characters.
fn line(x: usize, y: usize, class: &str, text: &str) -> Markup {
    html! {
        text x=(x) y=(y + LINE - 5) class=[Some(class).filter(|class| !class.is_empty())] {
            (text.replace(char::is_control, " "))
        }
    }
}

fn linked(url: &Option<String>, body: Markup) -> Markup {
    html! { @match url { Some(url) => a href=(url) { (body) }, None => (body) } }
}
