//! Pages that list named things, such as rules or macros.

use super::content::Content;
use crate::solve::Fault;
use crate::web::{Context, Delivery};
use maud::html;

/// A listing of more things than this begins with their names.
const FEW: usize = 5;
/// A served page draws no further thing once it has so many bytes. A browser takes a second for them.
const MOST_BYTES: usize = 400_000;

/// The things whose name is `a1`, or else all, each as the titled parts that `draw` makes of it.
/// Names lead to `act`. The title gets the number of things.
pub fn listing<T>(
    context: Context,
    act: &str,
    title: &str,
    things: impl IntoIterator<Item = (String, T)>,
    draw: impl Fn(&str, &T) -> Result<Vec<Content>, Fault>,
) -> Result<Content, Fault> {
    let request = context.request;
    let mut things = Vec::from_iter(things);
    things.retain(|(name, _)| request.get("a1").is_none_or(|chosen| chosen == name));
    let is_browsed = context.delivery == Delivery::Server && request.wants_page();
    let may_stop = is_browsed && request.get("view") != Some("all");
    let link = |text: &str, name: &str| context.link(text, &[("act", act), ("a1", name)]);
    let (mut parts, mut sections, mut drawn) = (Vec::new(), String::new(), 0);
    for (name, thing) in &things {
        if may_stop && sections.len() > MOST_BYTES {
            break;
        }
        for part in draw(name, thing)? {
            sections += &html! { section { h2 { (link(&part.title, name)) } (part.html) } }.0;
            parts.push(part);
        }
        drawn += 1;
    }
    let mut names = Vec::from_iter(things.iter().map(|(name, _)| name));
    names.sort();
    names.dedup();
    let html = html! {
        @if is_browsed && things.len() > FEW {
            p.links.index { @for name in names { (link(name, name)) " " } }
        }
        @if drawn < things.len() {
            p.legend { (drawn) " of them are below. " (context.variant("All on one page", &[("view", "all")])) }
        }
        (maud::PreEscaped(sections))
    };
    Ok(Content {
        html,
        ..Content::list(format!("{title} ({})", things.len()), parts)
    })
}
