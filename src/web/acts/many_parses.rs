//! The overview of many parses, and the constituents that tell them apart (Carter 1997).

use super::categories::Categories;
use super::content::Content;
use super::one_parse::structures_of;
use crate::chart::{Analysis, EdgeId, Licence, Tree};
use crate::grammar::{EntryId, Grammar, Provenance};
use crate::render::{Branch, Figure, html};
use crate::session::{Parsed, counted};
use crate::solve::Fault;
use crate::syntax::deep;
use crate::web::Context;
use indexmap::IndexMap;
use maud::{Markup, html};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::json;

/// How many trees a page has.
const PAGE: usize = 12;

/// A constituent, and the parses that have it.
struct Discriminant {
    edge: EdgeId,
    licence: Licence,
    span: (usize, usize),
    parses: Vec<usize>,
}

/// What requests call a constituent: its span, and its rule or entry.
fn key(node: &Tree) -> String {
    let licence = match node.licence {
        Licence::Rule(number) => format!("r{number}"),
        Licence::Entry(number) => format!("w{number}"),
        Licence::Empty(number) => format!("e{number}"),
    };
    format!("{}-{}-{licence}", node.start, node.end)
}

fn discriminants(analyses: &[Analysis]) -> IndexMap<String, Discriminant> {
    let mut all = IndexMap::<String, Discriminant>::new();
    for (index, analysis) in analyses.iter().enumerate() {
        for node in analysis.tree.nodes() {
            let known = all.entry(key(node)).or_insert(Discriminant {
                edge: node.edge,
                licence: node.licence,
                span: (node.start, node.end),
                parses: Vec::new(),
            });
            if known.parses.last() != Some(&index) {
                known.parses.push(index);
            }
        }
    }
    // Short phrases are the easiest to judge. A word's entries, and what is over no words, are harder.
    all.sort_by_key(|_, one| {
        (
            one.span.1 - one.span.0 < 2,
            one.span.0 == one.span.1,
            one.span.1 - one.span.0,
            one.span.0,
        )
    });
    all
}

/// How many of the trees have each phrase with all that is in it, by its bracketing.
fn count_subtrees(branch: &Branch, counts: &mut FxHashMap<String, usize>) -> String {
    let children: String = deep(|| {
        branch
            .children
            .iter()
            .map(|child| count_subtrees(child, counts))
            .collect()
    });
    let own = format!(
        "({} {} {}{children})",
        branch.start,
        branch.label,
        branch.lexical_history.len()
    );
    *counts.entry(own.clone()).or_default() += 1;
    own
}

/// A small tree, in which a phrase that all `trees` have in common is only its words.
fn abridged(branch: &Branch, counts: &FxHashMap<String, usize>, trees: usize) -> Branch {
    let is_common = counts[&count_subtrees(branch, &mut FxHashMap::default())] >= trees;
    if is_common && !branch.words.is_empty() {
        return Branch {
            label: branch.words.clone(),
            is_word: true,
            children: Vec::new(),
            ..branch.clone()
        };
    }
    let children = deep(|| {
        branch
            .children
            .iter()
            .map(|child| abridged(child, counts, trees))
            .collect()
    });
    Branch {
        children,
        ..branch.clone()
    }
}

/// The address of this page with a constituent added to one of the lists `yes` and `no`, or taken out of both.
fn deciding(context: Context, key: &str, list: Option<&str>) -> Option<String> {
    let [yes, no] = ["yes", "no"].map(|own| {
        let others = context.request.list(own).filter(|other| *other != key);
        Vec::from_iter(others.chain((list == Some(own)).then_some(key))).join(",")
    });
    context.variant_url(&[("yes", &yes), ("no", &no), ("from", "")])
}

/// An entry by its derivation and its line, since a word may have several.
fn entry_name(grammar: &Grammar, id: EntryId) -> String {
    let history = Branch::history(grammar, id).join(" + ");
    match grammar
        .lexicon
        .lineage(id)
        .last()
        .map(|(_, entry)| entry.provenance)
    {
        Some(Provenance::Written(span)) if let Some(at) = span.position() => {
            format!("{history}, of line {}", at.line)
        }
        _ => history,
    }
}

/// The same, with a number if one description has several solutions.
fn distinct_entry_name(grammar: &Grammar, id: EntryId) -> String {
    let name = entry_name(grammar, id);
    let form = grammar.lexicon.entries()[id as usize].form;
    let mut alike = Vec::from_iter(grammar.lexicon.lookup(form.name()).map(|(other, _)| other));
    alike.retain(|other| entry_name(grammar, *other) == name);
    match alike.iter().position(|other| *other == id) {
        Some(place) if alike.len() > 1 => format!("{name}, alternative {}", place + 1),
        _ => name,
    }
}

/// The words of a span. A long one is known by its ends.
fn span_words(parsed: &Parsed, (start, end): (usize, usize)) -> String {
    let chart = &parsed.parse.chart;
    match end - start {
        ..=5 => chart.words(start, end),
        _ => format!(
            "{} … {}",
            chart.words(start, start + 2),
            chart.words(end - 2, end)
        ),
    }
}

fn described(parsed: &Parsed, categories: &mut Categories, one: &Discriminant) -> String {
    let name = match one.licence {
        Licence::Entry(id) => distinct_entry_name(&parsed.grammar, id),
        licence => categories.name(licence),
    };
    let category = categories
        .of_edge(one.edge)
        .map(|label| label + " ")
        .unwrap_or_default();
    match span_words(parsed, one.span) {
        words if words.is_empty() => format!("{category}{name} at {}", one.span.0),
        words => format!(
            "{category}{name}: \"{words}\" ({}–{})",
            one.span.0, one.span.1
        ),
    }
}

/// The `analyses` that the request's decisions leave.
pub fn page(context: Context, parsed: &Parsed, analyses: &[Analysis]) -> Result<Content, Fault> {
    let all = discriminants(analyses);
    let mut categories = Categories::new(context.session, parsed)?;
    let mut left: Vec<usize> = (0..analyses.len()).collect();
    let mut decisions = Vec::new();
    for (list, is_wanted) in [("yes", true), ("no", false)] {
        for key in context.request.list(list) {
            let one = all.get(key);
            left.retain(|index| one.is_some_and(|one| one.parses.contains(index)) == is_wanted);
            let name =
                one.map_or_else(|| key.into(), |one| described(parsed, &mut categories, one));
            decisions.push((key, is_wanted, name));
        }
    }
    // Of the constituents that divide the parses in the same way, one is enough.
    let mut divisions = FxHashSet::default();
    let mut open = Vec::new();
    for (key, one) in &all {
        let having: Vec<usize> = one
            .parses
            .iter()
            .copied()
            .filter(|index| left.binary_search(index).is_ok())
            .collect();
        let count = having.len();
        if count > 0 && count < left.len() && divisions.insert(having) {
            open.push((key.as_str(), described(parsed, &mut categories, one), count));
        }
    }
    let first = context
        .request
        .optional_number("from", "a number of parses")?
        .unwrap_or(0)
        .min(left.len());
    let end = left.len().min(first + PAGE);
    let shown = &left[first..end];
    let mut branches = Vec::new();
    for analysis in shown.iter().map(|index| &analyses[*index]) {
        // A bare edge may be too general for the label that it has in its parse.
        let structures = match categories.has_labels() {
            true => structures_of(context, parsed, analysis)?,
            false => None,
        };
        branches.push(categories.branch(&analysis.tree, structures.as_ref()));
    }
    let html = html! {
        p.links {
            b #left { (left.len()) " of " (counted(analyses.len(), "parse")) }
            (context.variant("All structures on one page", &[("view", "all")]))
            (context.sentence_link("Draw the chart", &[("act", "chart")]))
        }
        @if parsed.parse.told_count() != analyses.len().to_string() {
            p.problem { "Only the first " (analyses.len()) " are examined. To see more: --max-results N" }
        }
        div.many {
            (choices(context, &decisions, &open))
            div.overview {
                (small_trees(context, analyses, shown, &branches))
                p.links {
                    @if first > 0 { (context.variant("Earlier trees", &[("from", &first.saturating_sub(PAGE).to_string())])) }
                    @if end < left.len() { (context.variant("Later trees", &[("from", &end.to_string())])) }
                }
            }
        }
    };
    let figures = branches.into_iter().map(Figure::Tree).collect();
    Ok(Content {
        title: String::new(),
        html,
        json: json!({}),
        figures,
    })
}

fn choices(
    context: Context,
    decisions: &[(&str, bool, String)],
    open: &[(&str, String, usize)],
) -> Markup {
    let link = |label: &str, key: &str, list, name: &str| {
        html! { a href=[deciding(context, key, list)] aria-label={ (label) " " (name) } { (label) } }
    };
    html! {
        ul.discriminants aria-label="Constituents that tell the parses apart" {
            @for (key, is_wanted, name) in decisions {
                li.decided {
                    span { b { @if *is_wanted { "With " } @else { "Without " } } (name) } (link("Undo", key, None, name))
                }
            }
            @for (key, name, count) in open {
                li {
                    span { (name) " " span.legend { (counted(*count, "parse")) } }
                    (link("Accept", key, Some("yes"), name)) (link("Reject", key, Some("no"), name))
                }
            }
            @if open.is_empty() { li { "No constituent tells these parses apart." } }
        }
    }
}

fn small_trees(
    context: Context,
    analyses: &[Analysis],
    indices: &[usize],
    branches: &[Branch],
) -> Markup {
    let mut counts = FxHashMap::default();
    for branch in branches {
        count_subtrees(branch, &mut counts);
    }
    // Trees that are all alike would be nothing but their words.
    let differ = branches
        .iter()
        .any(|branch| counts[&count_subtrees(branch, &mut FxHashMap::default())] < branches.len());
    let trees = if differ { branches.len() } else { usize::MAX };
    // Disjunctions and relations can give one tree many structures. Such a tree is drawn once.
    let mut first_with = FxHashMap::default();
    html! {
        @for (index, branch) in indices.iter().zip(branches) {
            @let number = (index + 1).to_string();
            @let constituents = Vec::from_iter(analyses[*index].tree.nodes().map(key));
            @let first = first_with.entry(constituents).or_insert(number.clone());
            div.small {
                (context.variant(&format!("Parse {number}"), &[("n", &number)]))
                @if *first == number {
                    (html::marked_tree(&abridged(branch, &counts, trees), &|_| false))
                } @else {
                    div { "has the tree of parse " (first) "." }
                    (context.sentence_link("Compare their structures", &[("act", "compare"), ("a1", first), ("a2", &number)]))
                }
            }
        }
    }
}
