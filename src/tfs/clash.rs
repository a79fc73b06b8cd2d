//! Why a unification failed: the two values, and the path to them.

use super::{Cell, Content, Feature, Node, Signature, Store};
use crate::conventions::ListForm;
use crate::syntax::{Term, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::fmt;

/// The nodes passed on the way to a value, each with the number of the child taken.
type Route = Vec<(Node, usize)>;

/// Two values that contradict each other.
#[derive(Clone, PartialEq, Debug)]
pub struct Clash {
    pub left: String,
    pub right: String,
    /// Whether both values are lists.
    pub of_lists: bool,
    /// Which of the roots the path starts from, if the place can be reached from any.
    pub root: Option<usize>,
    /// The features that lead there.
    pub features: Vec<Feature>,
    /// The same path as users read it, with `LI(n)` for the nth item of a PETFSG list.
    pub path: Vec<String>,
}

impl Clash {
    /// What contradicts what, without the path.
    pub fn headline(&self) -> String {
        let values = format!("{} contradicts {}", self.left, self.right);
        if self.of_lists {
            format!("incompatible lists ({values})")
        } else {
            values
        }
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.headline())?;
        if self.path.is_empty() {
            Ok(())
        } else {
            write!(out, " at {}", self.path.join(":"))
        }
    }
}

impl Store<'_> {
    /// Explains the unification that has just failed and has not been rolled back, by the
    /// shortest path from the first of `roots` that has one.
    pub fn clash(&self, roots: &[Node]) -> Clash {
        let (node, other) = self.conflict;
        let other_node = other.is_link().then(|| other.target());
        let (root, route) = match roots
            .iter()
            .enumerate()
            .find_map(|(n, root)| Some((n, self.route(*root, [Some(node), other_node])?)))
        {
            Some((root, route)) => (Some(root), route),
            None => (None, Vec::new()),
        };
        let (left, left_list) = self.describe(Cell::link(node));
        let (right, right_list) = self.describe(other);
        let (features, path) = self.name_route(&route);
        let in_term = route
            .iter()
            .any(|(node, _)| self.type_of(*node) == Some(self.signature.term_type));
        Clash {
            left,
            right,
            of_lists: left_list && right_list && !in_term,
            root,
            features,
            path,
        }
    }

    /// The shortest path from one node to another, as users read it.
    pub fn path_to(&self, root: Node, node: Node) -> Option<Vec<String>> {
        Some(self.name_route(&self.route(root, [Some(node), None])?).1)
    }

    /// Unifies two structures, or explains why not: if it can, by a path along which they
    /// contradict each other as they stand, rather than by way of what they share.
    pub fn clash_between(&mut self, a: Node, b: Node) -> Option<Clash> {
        let direct = self
            .direct_conflict(a, b)
            .map(|(route, pair)| (self.name_route(&route), pair));
        let direct =
            direct.map(|(names, pair)| (names, pair.map(|node| self.describe(Cell::link(node)).0)));
        let clash = (!self.unify(a, b)).then(|| self.clash(&[a]))?;
        Some(match direct {
            Some(((features, path), values))
                if values.contains(&clash.left) && values.contains(&clash.right) =>
            {
                Clash {
                    features,
                    path,
                    root: Some(0),
                    ..clash
                }
            }
            _ => clash,
        })
    }

    fn direct_conflict(&self, a: Node, b: Node) -> Option<(Route, [Node; 2])> {
        let mut queue = VecDeque::from([(Route::new(), [a, b])]);
        let mut seen = FxHashSet::default();
        while let Some((route, pair)) = queue.pop_front() {
            let [a, b] = pair.map(|node| self.resolve(node));
            if a == b || !seen.insert([a, b]) {
                continue;
            }
            let partners: Vec<Option<Node>> = match (self.content(a), self.content(b)) {
                (Content::Typed(left), Content::Typed(right))
                    if self.signature.join(left, right).is_none() =>
                {
                    return Some((route, [a, b]));
                }
                (Content::Typed(left), Content::Typed(_)) => self
                    .signature
                    .slots(left)
                    .iter()
                    .map(|slot| self.peek(b, slot.feature))
                    .collect(),
                (left, right) if left == right => self.children(b).map(Some).collect(),
                _ => continue,
            };
            for (number, (child, partner)) in self.children(a).zip(partners).enumerate() {
                queue.extend(
                    partner
                        .map(|partner| ([&route[..], &[(a, number)]].concat(), [child, partner])),
                );
            }
        }
        None
    }

    /// The shortest route to one of `goals`.
    fn route(&self, root: Node, goals: [Option<Node>; 2]) -> Option<Route> {
        let mut came_from: FxHashMap<Node, Option<(Node, usize)>> =
            FxHashMap::from_iter([(self.resolve(root), None)]);
        let mut queue = VecDeque::from([self.resolve(root)]);
        while let Some(mut node) = queue.pop_front() {
            if goals.contains(&Some(node)) {
                let mut route = Vec::new();
                while let Some(step) = came_from[&node] {
                    route.push(step);
                    node = step.0;
                }
                route.reverse();
                return Some(route);
            }
            for (number, child) in self
                .children(node)
                .map(|child| self.resolve(child))
                .enumerate()
            {
                came_from.entry(child).or_insert_with(|| {
                    queue.push_back(child);
                    Some((node, number))
                });
            }
        }
        None
    }

    fn name_route(&self, route: &[(Node, usize)]) -> (Vec<Feature>, Vec<String>) {
        let signature = self.signature;
        let mut features = Vec::new();
        let mut path = Vec::new();
        let mut passed = 0;
        for &(node, number) in route {
            let feature = self
                .type_of(node)
                .map(|ty| signature.slots(ty)[number].feature);
            match self.type_of(node) {
                Some(ty) if ty == signature.term_type => break,
                Some(ty) if Some(ty) == signature.wrapped_list => continue,
                _ => features.extend(feature),
            }
            match feature.filter(|feature| !signature.is_built_in(*feature)) {
                Some(feature) => path.push(signature.feature_name(feature).to_string()),
                None if number == 1 => passed += 1,
                None => path.push(format!("LI({})", std::mem::take(&mut passed) + 1)),
            }
        }
        (features, path)
    }

    /// A value in a few words, and whether it is a list.
    fn describe(&self, value: Cell) -> (String, bool) {
        let content = match value {
            _ if value.is_link() => self.content(value.target()),
            _ if value.is_typed() => Content::Typed(value.ty()),
            _ => Content::Constant(value),
        };
        match content {
            Content::Typed(ty) => describe_type(self.signature, ty),
            Content::Constant(cell) => {
                (cell.to_term().to_string(), cell == Cell::atom(atom!("[]")))
            }
            Content::Compound(name, 2) if name == atom!(".") => ("[...]".into(), true),
            Content::Compound(name, arity) => (format!("{}/{arity}", Term::atom(name)), false),
        }
    }
}

fn describe_type(signature: &Signature, ty: super::Type) -> (String, bool) {
    match signature
        .lists
        .filter(|_| matches!(signature.conventions.types.lists, ListForm::BuiltIn(..)))
    {
        Some(lists) if ty == lists.empty => ("an empty list".into(), true),
        Some(lists) if ty == lists.cons => ("a further item".into(), true),
        _ => (signature.type_name(ty).to_string(), false),
    }
}
