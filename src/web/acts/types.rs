//! The type hierarchy, and the page of one type.

use super::clauses::principles_of;
use super::content::Content;
use crate::render::Figure;
use crate::render::svg::{self, GraphBox};
use crate::session::appropriateness;
use crate::session::symbols::{Kind, Role};
use crate::solve::{Fault, Limit, Origin};
use crate::syntax::{Span, deep};
use crate::tfs::{Frozen, Signature, Type};
use crate::web::{Context, Delivery};
use indexmap::IndexMap;
use maud::{Markup, html};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::json;
use std::ops::ControlFlow::Break;

/// A hierarchy with more types than this is too large to be taken in as a graph.
const SMALL: usize = 40;
/// How many types a list of links has at most.
const MOST_LISTED: usize = 300;

/// The types from `top` down, each with the features that it introduces or narrows.
fn hierarchy(context: Context, signature: &Signature, top: Type) -> Markup {
    let rows: Vec<_> = signature
        .outline(top)
        .into_iter()
        .filter(|row| !row.is_repeat)
        .collect();
    let numbers: FxHashMap<Type, usize> = rows
        .iter()
        .enumerate()
        .map(|(number, row)| (row.ty, number))
        .collect();
    let nodes = rows.iter().map(|row| {
        let name = signature.type_name(row.ty).name();
        GraphBox {
            depth: row.depth,
            lines: [name.into()]
                .into_iter()
                .chain(appropriateness(signature, row.ty, row.ty != top))
                .collect(),
            parents: signature
                .parents(row.ty)
                .iter()
                .filter_map(|parent| numbers.get(parent).copied())
                .collect(),
            url: context.url(&[("act", "type"), ("a1", name)]),
        }
    });
    svg::graph(&Vec::from_iter(nodes))
}

fn table(signature: &Signature, top: Type) -> Markup {
    html! {
        table.listing {
            tr { th { "Type" } th { "Features" } }
            @for row in signature.outline(top) {
                tr {
                    td style={ "padding-left:" (row.depth * 18 + 6) "px" } {
                        span.type { @if row.is_repeat { "&" } (signature.type_name(row.ty)) }
                    }
                    td { @if !row.is_repeat { (appropriateness(signature, row.ty, true).join(", ")) } }
                }
            }
        }
    }
}

pub fn types(context: Context) -> Result<Content, Fault> {
    let grammar = context.session.grammar()?;
    let signature = &grammar.signature;
    let top = context.request.get("a1").map_or(Ok(Type::BOT), |name| {
        signature.known_type(name.into(), Default::default())
    })?;
    let drawing = hierarchy(context, signature, top);
    let size = signature.subtypes(top).count();
    let is_file = context.delivery == Delivery::File;
    let graph = html! {
        p.legend { "A dashed line leads to a further supertype." }
        div.figure { (drawing) }
    };
    let html = html! {
        (search(context, signature))
        @if top != Type::BOT {
            p.links { b { "Below:" } (type_link(context, signature, top)) b { "Supertypes:" } (type_links(context, signature, signature.parents(top))) }
        }
        @if is_file || size <= SMALL {
            (graph)
            (table(signature, top))
        } @else {
            div.outline { (outline(context, signature, top, &mut FxHashSet::default())) }
            @if size <= context.session.limits().get(Limit::Drawn) {
                details { summary { "All of them as a graph" } (graph) }
            }
        }
    };
    let entry = |ty| {
        let subtypes: Vec<&str> = subtypes(signature, ty)
            .iter()
            .map(|ty| signature.type_name(*ty).name())
            .collect();
        json!({
            "type": signature.type_name(ty).name(), "subtypes": subtypes,
            "features": appropriateness(signature, ty, true)
        })
    };
    Ok(Content {
        title: "The type hierarchy".into(),
        html,
        json: signature
            .declared_types()
            .filter(|ty| signature.subsumes(top, *ty))
            .map(entry)
            .collect(),
        figures: vec![Figure::Drawing(drawing)],
    })
}

fn type_link(context: Context, signature: &Signature, ty: Type) -> Markup {
    let name = signature.type_name(ty).name();
    html! { span.type { (context.link(name, &[("act", "type"), ("a1", name)])) } }
}

fn type_links(context: Context, signature: &Signature, types: &[Type]) -> Markup {
    html! {
        @for ty in types.iter().take(MOST_LISTED) { (type_link(context, signature, *ty)) " " }
        @if types.len() > MOST_LISTED { span { "and " (types.len() - MOST_LISTED) " more" } }
    }
}

fn subtypes(signature: &Signature, ty: Type) -> Vec<Type> {
    signature
        .children(ty)
        .iter()
        .copied()
        .filter(|ty| *ty != signature.term_type)
        .collect()
}

/// A search, and the types that have `q` in their name or introduce a feature that has.
fn search(context: Context, signature: &Signature) -> Markup {
    let wanted = context.request.get("q").map(str::to_lowercase);
    let mut found = Vec::new();
    if let Some(wanted) = &wanted {
        let has_it = |name: crate::syntax::Atom| name.name().to_lowercase().contains(wanted);
        let features = signature
            .features()
            .filter(|feature| has_it(signature.feature_name(*feature)));
        let introducers: FxHashSet<Type> = features
            .map(|feature| signature.introducer(feature))
            .collect();
        found.extend(
            signature
                .declared_types()
                .filter(|ty| has_it(signature.type_name(*ty)) || introducers.contains(ty)),
        );
        found.sort_by_key(|ty| signature.type_name(*ty).name().len());
    }
    html! {
        (context.form("types", html! {
            input name="q" value=[context.request.get("q")] placeholder="A type or feature" aria-label="Search";
            button { "Search" }
        }))
        @if wanted.is_some() {
            p.links.hits { b { (found.len()) " found:" } (type_links(context, signature, &found)) }
        }
    }
}

/// The subtypes of a type, each of which unfolds to its own. One that has been shown is marked with &.
fn outline(
    context: Context,
    signature: &Signature,
    ty: Type,
    seen: &mut FxHashSet<Type>,
) -> Markup {
    let mut sorted = subtypes(signature, ty);
    sorted.sort_by_key(|ty| signature.type_name(*ty).name());
    html! {
        ul {
            @for below in sorted {
                @let is_new = seen.insert(below);
                @let count = subtypes(signature, below).len();
                li {
                    @if !is_new { "&" }
                    (type_link(context, signature, below))
                    @if is_new { " " span.legend { (appropriateness(signature, below, true).join(", ")) } }
                    @if is_new && count > 0 {
                        details {
                            summary { (count) " below" }
                            (deep(|| outline(context, signature, below, seen)))
                        }
                    }
                }
            }
        }
    }
}

/// The most general structure of a type, with its constraints applied.
fn satisfier(context: Context, ty: Type) -> Result<Option<Frozen>, Fault> {
    context.session.with_machine(|_, machine| {
        machine.attempt(|machine| {
            let node = machine.store.fresh();
            let mut found = None;
            machine.store.add_type(node, ty);
            let _ = machine.settle(&mut |machine| {
                found = Some(machine.store.freeze(&[node]));
                Ok(Break(()))
            })?;
            Ok(found)
        })
    })
}

/// Where a type is defined, or else where it is first named as a subtype.
fn declaration(context: Context, name: &str) -> Result<Option<Span>, Fault> {
    let mut first = None;
    for (_, role, item) in context
        .definitions(Kind::Type)?
        .filter(|(other, ..)| other == name)
    {
        if role == Role::Definition {
            return Ok(Some(item));
        }
        first = first.or(Some(item));
    }
    Ok(first)
}

/// One type, with its neighbours, features and constraints.
pub fn one_type(context: Context) -> Result<Content, Fault> {
    let grammar = context.session.grammar()?;
    let signature = &*grammar.signature;
    let name = context.request.required("a1", "the name of a type")?;
    let ty = signature.known_type(name.into(), Default::default())?;
    let (above, below) = (signature.parents(ty), subtypes(signature, ty));
    let takes_it =
        |feature: &_| signature.restriction(signature.introducer(*feature), *feature) == Some(ty);
    let carriers: Vec<_> = signature
        .features()
        .filter(takes_it)
        .take(MOST_LISTED)
        .collect();
    let principles: Vec<_> = principles_of(context.session)
        .into_values()
        .flatten()
        .collect();
    // A principle is known by its antecedent, but is shown whole.
    let whole = |origin: &Origin| {
        principles
            .iter()
            .copied()
            .find(|clause| clause.contains(origin.span))
            .unwrap_or(origin.span)
    };
    let written = grammar
        .program
        .constraints_on(ty)
        .filter(|(_, origin)| origin.span.source().is_some());
    let mut constraints: IndexMap<_, Type> = written
        .map(|(owner, origin)| (whole(origin), owner))
        .collect();
    constraints.reverse();
    let structure = match satisfier(context, ty) {
        Ok(Some(structure)) => context.structure(&grammar, &structure)?,
        Ok(None) => Content {
            html: html! { p.problem { "Nothing meets its constraints." } },
            ..Content::default()
        },
        Err(fault) => Content {
            html: html! { pre.problem { (context.located(&fault.recover()?.to_string())) } },
            ..Content::default()
        },
    };
    let html = html! {
        (search(context, signature))
        @if let Some(item) = declaration(context, name)? { p.links { b { "Declared at:" } (context.place(item)) } }
        @if !above.is_empty() { p.links { b { "Supertypes:" } (type_links(context, signature, above)) } }
        @if !below.is_empty() {
            p.links {
                b { "Subtypes:" } (type_links(context, signature, &below))
                (context.link("All below it", &[("act", "types"), ("a1", name)]))
            }
        }
        @if !carriers.is_empty() && ty != Type::BOT {
            p.links {
                b { "Value of:" }
                @for feature in carriers {
                    span { (signature.feature_name(feature)) " in " (type_link(context, signature, signature.introducer(feature))) }
                }
            }
        }
        @if constraints.values().any(|owner| *owner == ty) { h2 { "Constraints" } }
        @for (span, _) in constraints.iter().rev().filter(|(_, owner)| **owner == ty) { (context.excerpt(*span)) }
        div.beside {
            @if !signature.slots(ty).is_empty() {
                div {
                    h2 { "Features" }
                    table.listing {
                        tr { th { "Feature" } th { "Value" } th { "From" } }
                        @for slot in signature.slots(ty).iter().filter(|slot| !signature.is_built_in(slot.feature)) {
                            tr {
                                td { (signature.feature_name(slot.feature)) }
                                td { (type_link(context, signature, slot.restriction)) }
                                td { (type_link(context, signature, signature.introducer(slot.feature))) }
                            }
                        }
                    }
                }
            }
            div { h2 { "Most general structure" } (structure.html) }
        }
        @if constraints.values().any(|owner| *owner != ty) { h2 { "Inherited constraints" } }
        @for (span, owner) in constraints.iter().filter(|(_, owner)| **owner != ty) {
            h3 { "From " (type_link(context, signature, *owner)) }
            (context.excerpt(*span))
        }
    };
    let names =
        |types: &[Type]| Vec::from_iter(types.iter().map(|ty| signature.type_name(*ty).name()));
    let constraints = constraints.iter().map(|(span, owner)| json!({ "type": signature.type_name(*owner).name(), "at": span.location() }));
    let json = json!({
        "type": name, "supertypes": names(above), "subtypes": names(&below),
        "features": appropriateness(signature, ty, false), "constraints": Vec::from_iter(constraints),
        "structure": structure.json
    });
    Ok(Content {
        title: format!("The type {name}"),
        html,
        json,
        figures: structure.figures,
    })
}
