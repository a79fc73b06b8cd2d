//! The quick check: the types at a few paths, which rule out most unifications before they are tried.

use crate::grammar::Grammar;
use crate::tfs::{Feature, Node, Signature, Store, Type, Waivable};
use indexmap::IndexMap;
use std::collections::BTreeSet;

/// How many places are checked at most, and in a grammar with few rules.
const WIDTH: usize = 64;
const NARROW: usize = 24;
/// How many nodes may be passed on the way to them.
const MAX_STEPS: usize = 160;

/// How many features a path may have.
const MAX_DEPTH: usize = 31;

/// How many masks are compared at once.
const LANES: usize = 16;

/// The types that a structure has at the paths of a [`QuickCheck`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Vector {
    /// The types' masks, which show most clashes without a join being looked up.
    masks: [[u16; LANES]; WIDTH / LANES],
    types: [Type; WIDTH],
    /// A bit for each path whose type says more than the signature does.
    known: u64,
}

impl Vector {
    /// The vector that rules nothing out.
    pub const OPEN: Vector = Vector {
        masks: [[u16::MAX; LANES]; WIDTH / LANES],
        types: [Type::BOT; WIDTH],
        known: 0,
    };

    /// The pairs of types that may clash.
    #[inline]
    fn pairs<'v>(&'v self, other: &'v Vector) -> impl Iterator<Item = (Type, Type)> + 'v {
        let mut both = self.known & other.known;
        std::iter::from_fn(move || {
            let path = both.trailing_zeros() as usize;
            both &= both.wrapping_sub(1);
            Some((*self.types.get(path)?, other.types[path]))
        })
    }

    /// False only if structures with these vectors cannot unify.
    #[inline(always)]
    pub fn admits(&self, other: &Vector, signature: &Signature) -> bool {
        let mut both = self.known & other.known;
        for (own, theirs) in self.masks.iter().zip(&other.masks) {
            if both == 0 {
                break;
            }
            // Without a branch in it, this loop becomes a few vector instructions.
            let mut clashes = false;
            for lane in 0..LANES {
                clashes |= own[lane] & theirs[lane] == 0;
            }
            if clashes {
                return false;
            }
            both >>= LANES;
        }
        self.has_joins(other, signature)
    }

    #[inline(never)]
    fn has_joins(&self, other: &Vector, signature: &Signature) -> bool {
        self.pairs(other)
            .all(|(a, b)| signature.join(a, b).is_some())
    }

    /// False if the types show that a structure with this vector does not subsume one with the other.
    #[inline]
    pub fn may_subsume(&self, other: &Vector) -> bool {
        let lanes = self
            .masks
            .as_flattened()
            .iter()
            .zip(other.masks.as_flattened());
        self.known & !other.known == 0
            && lanes.fold(0, |lacking, (own, theirs)| lacking | theirs & !own) == 0
    }

    /// At least how many clashes must be waived for such structures to unify; `None` if one cannot be.
    pub fn clashes(
        &self,
        other: &Vector,
        signature: &Signature,
        waivable: Waivable,
    ) -> Option<u32> {
        // Several paths may lead to one node, so a pair of types counts once.
        let mut pairs = smallvec::SmallVec::<[(Type, Type); 8]>::new();
        for (a, b) in self.pairs(other) {
            if signature.join(a, b).is_some() || pairs.contains(&(a, b)) {
                continue;
            }
            if !waivable.covers(signature, a, b) {
                return None;
            }
            pairs.push((a, b));
        }
        Some(pairs.len() as u32)
    }
}

/// A node of the tree of paths.
#[derive(Clone, Copy)]
struct Step {
    /// How many features lead to its parent.
    depth: u8,
    feature: Feature,
    /// The number of the first step that is not below this one.
    after: u16,
    /// If its type is checked, the path's number and the type that any value there has.
    checked: Option<(u8, Type)>,
}

/// The paths to check.
#[derive(Default)]
pub struct QuickCheck {
    /// Their tree, depth first.
    steps: Vec<Step>,
    /// The number of the empty path, if that is one.
    root: Option<u8>,
    pub paths: Vec<Vec<Feature>>,
}

impl QuickCheck {
    /// Checks the paths at which unification failed most often, the worst first.
    pub fn choose(mut failures: IndexMap<Vec<Feature>, usize>, grammar: &Grammar) -> QuickCheck {
        failures.sort_by(|_, a, _, b| b.cmp(a));
        QuickCheck::of(failures.keys(), grammar)
    }

    /// Checks as many of these paths as it can.
    pub fn of<'p>(
        paths: impl IntoIterator<Item = &'p Vec<Feature>>,
        grammar: &Grammar,
    ) -> QuickCheck {
        let width = grammar.rules.len().clamp(NARROW, WIDTH);
        let mut check = QuickCheck::default();
        // In sorted order, the paths of a tree's nodes are depth first.
        let mut nodes = BTreeSet::<&[Feature]>::new();
        for path in paths {
            let fits = path.len() <= MAX_DEPTH && nodes.len() + path.len() < MAX_STEPS;
            if fits && check.paths.len() < width {
                nodes.extend((1..=path.len()).map(|length| &path[..length]));
                check.paths.push(path.clone());
            }
        }
        let signature = &grammar.signature;
        let number =
            |node: &[Feature]| Some(check.paths.iter().position(|path| path == node)? as u8);
        check.root = number(&[]);
        for (place, node) in nodes.iter().enumerate() {
            let feature = node[node.len() - 1];
            let given = signature.restriction(signature.introducer(feature), feature);
            let below = nodes.iter().filter(|other| other.starts_with(node));
            check.steps.push(Step {
                depth: node.len() as u8 - 1,
                feature,
                after: (place + below.count()) as u16,
                checked: number(node).map(|number| (number, given.unwrap_or(Type::BOT))),
            });
        }
        check
    }

    /// The vector of the structure at `root`.
    #[inline]
    pub fn vector(&self, store: &Store, root: Node) -> Vector {
        let mut vector = Vector::OPEN;
        self.fill(&mut vector, store, root);
        vector
    }

    /// The same in place, where `vector` is open.
    pub fn fill(&self, vector: &mut Vector, store: &Store, root: Node) {
        let signature = store.signature;
        let mut note = |path: u8, ty: Type, given: Type| {
            let path = path as usize % WIDTH;
            vector.types[path] = ty;
            vector.masks[path / LANES][path % LANES] = signature.mask(ty);
            vector.known |= u64::from(ty != given && ty != Type::BOT) << path;
        };
        // The nodes on the way to the present one.
        let mut way = [(Node::NOWHERE, Type::BOT); MAX_DEPTH + 1];
        way[0] = store.glance(root);
        if let Some(path) = self.root {
            note(path, way[0].1, Type::BOT);
        }
        let mut next = 0;
        while let Some(step) = self.steps.get(next) {
            let (parent, parents_type) = way[step.depth as usize];
            // A path that the structure lacks keeps the most general type, which rules nothing out.
            let Some(slot) = signature.slot_number(parents_type, step.feature) else {
                next = step.after as usize;
                continue;
            };
            let (node, ty) = match parent {
                // The parent is not expanded, so the value is whatever the signature says.
                Node::NOWHERE => (
                    Node::NOWHERE,
                    signature.slots(parents_type)[slot].restriction,
                ),
                expanded => store.glance(expanded.item(slot)),
            };
            way[step.depth as usize + 1] = (node, ty);
            if let Some((path, given)) = step.checked {
                note(path, ty, given);
            }
            next += 1;
        }
    }
}
