//! The page of one parse: a tree whose nodes open in place, with tags that hold across it.

use super::categories::Categories;
use super::content::Content;
use crate::chart::{Analysis, structures_in_tree};
use crate::render::html::{caption, tree_of};
use crate::render::{Branch, Figure, Look, Sheet, tags_within};
use crate::session::{Panel, Parsed, Part};
use crate::solve::{Fault, Limit};
use crate::tfs::{Frozen, Node, Store};
use crate::web::Context;
use maud::{Markup, html};

/// The nodes of an analysis, as the whole tree leaves them.
pub struct Nodes<'p> {
    context: Context<'p>,
    parsed: &'p Parsed,
    /// None if they cannot be had.
    structures: Option<Frozen>,
    look: Look,
}

/// The structures of all nodes of an analysis, unless its hooks need the engine.
pub fn structures_of(
    context: Context,
    parsed: &Parsed,
    analysis: &Analysis,
) -> Result<Option<Frozen>, Fault> {
    let (chart, root) = (&parsed.parse.chart, parsed.sentence.root.as_ref());
    context.session.with_machine(|_, machine| {
        Ok(structures_in_tree(
            &parsed.grammar,
            machine,
            chart,
            analysis,
            root,
        ))
    })
}

impl<'p> Nodes<'p> {
    pub fn new(
        context: Context<'p>,
        parsed: &'p Parsed,
        analysis: &Analysis,
    ) -> Result<Nodes<'p>, Fault> {
        let structures = structures_of(context, parsed, analysis)?;
        let look = Look {
            lists_as_matrices: false,
            ..context.session.look().borrow().clone()
        };
        Ok(Nodes {
            context,
            parsed,
            structures,
            look,
        })
    }

    fn with_signs<R>(&self, work: impl FnOnce(&mut Store, &[Node]) -> R) -> Option<R> {
        let structures = self.structures.as_ref()?;
        let mut store = Store::new(&self.parsed.grammar.signature);
        let tuple = store.thaw(structures);
        let signs: Vec<Node> = (0..structures.width())
            .map(|place| tuple.item(place))
            .collect();
        Some(work(&mut store, &signs))
    }

    /// The structure of the node with this number, with the tags of the whole tree.
    pub fn drawn(&self, index: usize) -> Result<Option<Content>, Fault> {
        let (session, grammar) = (self.context.session, &self.parsed.grammar);
        let sheet = self.with_signs(|store, signs| {
            let operators = session.prolog.operators.borrow();
            Sheet::among(
                store,
                &[signs[index]],
                signs,
                &grammar.program,
                &self.look,
                &operators,
            )
        });
        let Some(mut sheet) = sheet else {
            return Ok(None);
        };
        session.limits().check(Limit::Depth, sheet.depth())?;
        session.survive(session.front_end()?.run_printing_hooks(
            session,
            grammar,
            &mut sheet,
            self.context.medium(),
        ))?;
        let rows = vec![(Part::Structure, sheet.roots.clone())];
        self.context
            .draw(&Panel { sheet, rows }, false, &[])
            .map(Some)
    }

    /// For each node, its tags with blanks between them.
    fn tags(&self) -> Vec<String> {
        let tags = self.with_signs(|store, signs| {
            tags_within(store, signs, &self.parsed.grammar.program, &self.look)
        });
        let spaced = |tags: Vec<usize>| Vec::from_iter(tags.iter().map(usize::to_string)).join(" ");
        tags.into_iter().flatten().map(spaced).collect()
    }

    /// What opens below a node.
    fn opened(&self, index: usize, node: &Branch) -> Result<Markup, Fault> {
        let context = self.context;
        let wants_bare = is_listed(context, "bare", index);
        let in_parse = if wants_bare { None } else { self.drawn(index)? };
        let is_bare = in_parse.is_none();
        let drawn = match in_parse {
            Some(drawn) => drawn,
            None => context.structure(
                &self.parsed.grammar,
                &self.parsed.parse.chart.edges[node.edge as usize].structure,
            )?,
        };
        Ok(html! {
            div.opened.bare[is_bare] id={ "opened-" (index) } {
                p.links.legend {
                    span { @if is_bare { "The bare edge" } @else { "In this parse" } " " (node.gloss()) }
                    @if self.structures.is_some() {
                        a.switch data-node=(index) href=[toggled(context, "bare", index)] {
                            @if is_bare { "In this parse" } @else { "Bare edge" }
                        }
                    }
                }
                (drawn.html)
            }
        })
    }
}

fn is_listed(context: Context, key: &str, index: usize) -> bool {
    context
        .request
        .list(key)
        .any(|listed| listed.parse() == Ok(index))
}

/// The address of this page with a node added to a list of nodes, or taken out of it.
fn toggled(context: Context, key: &str, index: usize) -> Option<String> {
    let own = index.to_string();
    let mut listed: Vec<&str> = context
        .request
        .list(key)
        .filter(|listed| *listed != own)
        .collect();
    if !is_listed(context, key, index) {
        listed.push(&own);
    }
    context.variant_url(&[(key, &listed.join(","))])
}

/// Links to the parses beside this one, and to other views of it.
fn links(context: Context, parsed: &Parsed, number: usize, of: usize) -> Markup {
    let to = |label: &str, other: usize| {
        context.variant(
            label,
            &[("n", &other.to_string()), ("open", ""), ("bare", "")],
        )
    };
    let own = number.to_string();
    html! {
        p.links {
            @if of == 1 { span { "Number of parses: " (parsed.parse.told_count()) "." } } @else {
                b { "Parse " (number) " of " (parsed.parse.told_count()) }
                (context.variant("All parses", &[("n", ""), ("open", ""), ("bare", "")]))
            }
            @if number > 1 { (to("Previous", number - 1)) }
            @if number < of { (to("Next", number + 1)) }
            @if number > 1 {
                @let other = (number - 1).to_string();
                (context.sentence_link(&format!("Compare with parse {other}"), &[("act", "compare"), ("a1", &other), ("a2", &own)]))
            }
            @if context.session.mrs_writer().is_ok_and(|writer| writer.is_some()) {
                (context.sentence_link("MRS", &[("act", "mrs"), ("a1", &own)]))
            }
            (context.sentence_link("Draw the chart", &[("act", "chart")]))
            span.legend { "Click a node to open it." }
        }
    }
}

/// The parse with this number from 1, of the `analyses` that can be browsed.
pub fn page(
    context: Context,
    parsed: &Parsed,
    analyses: &[Analysis],
    number: usize,
) -> Result<Content, Fault> {
    let analysis = super::analysis::nth(analyses, number)?;
    let nodes = Nodes::new(context, parsed, analysis)?;
    let branch =
        Categories::new(context.session, parsed)?.branch(&analysis.tree, nodes.structures.as_ref());
    let order = branch.nodes();
    let mut opened = Vec::new();
    for (index, node) in order.iter().enumerate() {
        opened.push(
            is_listed(context, "open", index)
                .then(|| nodes.opened(index, node))
                .transpose()?,
        );
    }
    let tags = nodes.tags();
    let tree = tree_of(&branch, &|node| {
        let index = order
            .iter()
            .position(|other| std::ptr::eq(*other, node))
            .unwrap_or(0);
        html! {
            a.node data-node=(index) data-holds=[tags.get(index)] href=[toggled(context, "open", index)]
                aria-expanded=(opened[index].is_some()) title=(node.gloss()) { (caption(node)) }
            @if let Some(opened) = &opened[index] { (opened) }
        }
    });
    let mut whole = match nodes.drawn(0)? {
        Some(drawn) => drawn,
        None => context.structure(&parsed.grammar, &analysis.structure)?,
    };
    let html = html! {
        (links(context, parsed, number, analyses.len()))
        @if nodes.structures.is_none() {
            p.legend { "Nodes show their bare edges: the tree cannot be built again without running its hooks in the engine." }
        }
        div.parse.tags {
            (tree)
            div #sentence { (whole.html) }
        }
        @if number <= context.session.options.max_results {
            p.links { (context.exports("Tree", 2 * number - 1)) (context.exports("Structure", 2 * number)) }
        }
    };
    whole.figures.push(Figure::Tree(branch.clone()));
    Ok(Content { html, ..whole })
}
