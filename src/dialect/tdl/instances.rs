//! From instances to structures, rules and roots.

use super::compiler::Instance;
use super::definitions::Definitions;
use super::settings::Settings;
use crate::chart::try_rule;
use crate::grammar::{Grammar, Rule, Step};
use crate::session::Session;
use crate::solve::{Clause, Description, Fault, Goal, Machine, Origin};
use crate::syntax::{Atom, Diagnostic, Span};
use crate::tfs::{Feature, Frozen, Node, Store};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// Solves instances, once the types are complete.
pub struct Builder<'a, 'g> {
    pub session: &'a Session,
    pub grammar: &'a Grammar,
    pub settings: &'a Settings,
    pub machine: &'a mut Machine<'g>,
}

impl Instance {
    /// The rule without daughters whose one solution is the instance's structure.
    pub fn recipe(&self, grammar: &Grammar) -> Rule {
        let clause = Clause {
            head: vec![self.description.clone()],
            body: Goal::TRUE,
        };
        let block = grammar.program.add(&clause, Origin::default());
        Rule {
            name: self.name,
            span: self.span,
            frame: Frozen::blank(1),
            steps: vec![Step::Describe(block)],
        }
    }
}

/// The solution of a recipe, or why it has none.
pub fn solve(
    grammar: &Grammar,
    machine: &mut Machine,
    recipe: &Rule,
) -> Result<Result<Frozen, Diagnostic>, Fault> {
    machine.new_task();
    let solved = recipe.apply(machine, Node::NOWHERE);
    if let Some(structure) = solved
        .map_err(|fault| fault.within(recipe.span, || recipe.name.to_string()))?
        .pop()
    {
        return Ok(Ok(structure));
    }
    let reason = try_rule(machine, recipe, &[])?.reason(grammar, &Default::default(), &[]);
    Ok(Err(Diagnostic::error(
        recipe.span,
        format!("Nothing meets the definition of {}: {reason}.", recipe.name),
    )))
}

/// The value at a path, if the structure has all its features.
pub fn follow(store: &mut Store, node: Node, path: &[Atom]) -> Option<Node> {
    path.iter().try_fold(node, |node, name| {
        let feature = store.signature.find_feature(*name)?;
        store.signature.slot_number(store.type_of(node)?, feature)?;
        store.feature(node, feature)
    })
}

/// The items of a list, up to the node `last` if there is one.
pub fn items(store: &mut Store, mut list: Node, last: Option<Node>) -> Vec<Node> {
    let mut items = Vec::new();
    while let Some(lists) = store.signature.lists
        && store
            .type_of(list)
            .is_some_and(|ty| store.signature.subsumes(lists.cons, ty))
        && last.is_none_or(|last| store.resolve(last) != store.resolve(list))
        && let Some((item, rest)) = store
            .feature(list, lists.head)
            .zip(store.feature(list, lists.tail))
        && store.type_of(rest).is_some()
        && items.len() < MOST_ITEMS
    {
        items.push(item);
        list = rest;
    }
    items
}

/// A list type whose rest is of its own type has no end, though no cycle either.
const MOST_ITEMS: usize = 100_000;

/// The text of a string.
pub fn text(store: &Store, node: Node) -> Option<Atom> {
    match store.content(store.peek(node, Feature::TERM)?) {
        crate::tfs::Content::Constant(cell) => cell.as_atom(),
        _ => None,
    }
}

/// The rule of one daughter that it meets if it meets one of the named instances.
pub fn root(
    grammar: &Grammar,
    instances: &IndexMap<Atom, Instance>,
    names: &[Atom],
    span: Span,
) -> Result<Rule, Fault> {
    let mut cases = Vec::new();
    for name in names {
        let Some(instance) = instances.get(name) else {
            let error = Diagnostic::error(span, format!("The root {name} is not an instance."));
            return Err(error
                .suggest(name.name(), instances.keys().map(|name| name.name()))
                .into());
        };
        // A block of its own keeps each root's tags apart.
        let clause = Clause {
            head: vec![instance.description.clone()],
            body: Goal::TRUE,
        };
        cases.push(Goal::Block(
            grammar.program.add(&clause, Origin::default()),
            vec![Description::Variable(0)],
        ));
    }
    // An edge that meets two roots is still one parse.
    let clause = Clause {
        head: vec![Description::Variable(0)],
        body: Goal::All(vec![Goal::Any(cases), Goal::Cut]),
    };
    let block = grammar.program.add(&clause, Origin::default());
    let listed: Vec<&str> = names.iter().map(|name| name.name()).collect();
    Ok(Rule {
        name: Atom::new(&format!("the root {}", listed.join(" or "))),
        span: names.first().map_or(span, |name| instances[name].span),
        frame: Frozen::blank(1),
        steps: vec![Step::Daughter(0), Step::Describe(block)],
    })
}

/// The names that [`root`] made a rule of.
pub fn root_names(root: &Rule) -> Vec<Atom> {
    let listed = root.name.name().trim_start_matches("the root ");
    listed.split(" or ").map(Atom::new).collect()
}

impl Builder<'_, '_> {
    /// The structure of an instance. If it has none, that is reported.
    pub fn structure(&mut self, instance: &Instance) -> Result<Option<Frozen>, Fault> {
        let solved = solve(self.grammar, self.machine, &instance.recipe(self.grammar));
        match solved.or_else(|fault| fault.recover().map(Err))? {
            Ok(structure) => return Ok(Some(structure)),
            Err(problem) => self.session.report(problem),
        }
        Ok(None)
    }

    /// A rule whose daughters are the items of ARGS. Its mother is without the deleted daughters.
    pub fn rule(&mut self, instance: &Instance) -> Result<Option<Rule>, Fault> {
        let Some(structure) = self.structure(instance)? else {
            return Ok(None);
        };
        let signature = &self.grammar.signature;
        let deleted: Vec<Feature> = self
            .settings
            .deleted_daughters
            .iter()
            .filter_map(|name| signature.find_feature(*name))
            .collect();
        let frame = self.machine.store.trying(|store| {
            let mother = store.thaw(&structure).item(0);
            let daughters =
                follow(store, mother, &["args".into()]).map(|list| items(store, list, None));
            let places = [
                vec![store.without(mother, &deleted)],
                daughters.unwrap_or_default(),
            ]
            .concat();
            store.freeze(&places)
        });
        if frame.width() == 1 {
            self.session.report(Diagnostic::error(
                instance.span,
                format!("The rule {} has no daughter in ARGS.", instance.name),
            ));
            return Ok(None);
        }
        let steps = (1..frame.width()).map(Step::Daughter).collect();
        Ok(Some(Rule {
            name: instance.name,
            span: instance.span,
            frame,
            steps,
        }))
    }

    /// Reports the most general of the types that nothing can be of.
    pub fn check_types(&mut self, definitions: &Definitions) -> Result<(), Fault> {
        let signature = &self.grammar.signature;
        let mut empty = FxHashSet::default();
        for ty in signature.types().filter(|ty| signature.is_constrained(*ty)) {
            let name = signature.type_name(ty);
            let Some(parts) = definitions.types.get(&name) else {
                continue;
            };
            let instance = Instance {
                name,
                span: parts[0].span,
                description: Description::Type(ty),
            };
            if signature
                .parents(ty)
                .iter()
                .any(|parent| empty.contains(parent))
                || self.structure(&instance)?.is_none()
            {
                empty.insert(ty);
            }
        }
        Ok(())
    }
}
