//! The quick check: the types at a few paths, which rule out most unifications before they are tried.

use crate::grammar::Grammar;
use crate::tfs::{Feature, Node, Signature, Store, Type, Waivable};
use indexmap::IndexMap;

/// How many places are checked at most, and in a grammar with few rules.
const WIDTH: usize = 64;
const NARROW: usize = 24;
/// How many nodes may be passed on the way to them.
const MAX_STEPS: usize = 160;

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
    #[inline]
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
        self.pairs(other)
            .all(|(a, b)| signature.join(a, b).is_some())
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

/// The paths to check, as a tree whose node 0 is the root of a structure.
#[derive(Default)]
pub struct QuickCheck {
    /// For each further node, its parent and the feature that leads from there.
    steps: Vec<(usize, Feature)>,
    /// The nodes that are checked, each with the type that any value there has.
    checked: Vec<(usize, Type)>,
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
        let signature = &grammar.signature;
        let width = grammar.rules.len().clamp(NARROW, WIDTH);
        let mut check = QuickCheck::default();
        for path in paths {
            if check.checked.len() < width && check.steps.len() + path.len() < MAX_STEPS {
                let end = path
                    .iter()
                    .fold(0, |parent, feature| check.step(parent, *feature));
                let last = path.last();
                let given =
                    last.and_then(|last| signature.restriction(signature.introducer(*last), *last));
                check.checked.push((end, given.unwrap_or(Type::BOT)));
                check.paths.push(path.clone());
            }
        }
        check
    }

    fn step(&mut self, parent: usize, feature: Feature) -> usize {
        let known = self
            .steps
            .iter()
            .position(|step| *step == (parent, feature));
        1 + known.unwrap_or_else(|| {
            self.steps.push((parent, feature));
            self.steps.len() - 1
        })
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
        let mut nodes = [Node::NOWHERE; MAX_STEPS];
        let mut types = [Type::BOT; MAX_STEPS];
        (nodes[0], types[0]) = store.glance(root);
        for (index, &(parent, feature)) in self.steps.iter().enumerate() {
            // A path that the structure lacks keeps the most general type, which rules nothing out.
            let Some(slot) = signature.slot_number(types[parent], feature) else {
                continue;
            };
            (nodes[index + 1], types[index + 1]) = match nodes[parent] {
                // The parent is not expanded, so the value is whatever the signature says.
                Node::NOWHERE => (
                    Node::NOWHERE,
                    signature.slots(types[parent])[slot].restriction,
                ),
                expanded => store.glance(expanded.item(slot)),
            };
        }
        for (path, &(node, given)) in self.checked.iter().enumerate() {
            let ty = types[node];
            vector.types[path] = ty;
            vector.masks[path / LANES][path % LANES] = signature.mask(ty);
            vector.known |= u64::from(ty != given && ty != Type::BOT) << path;
        }
    }
}
