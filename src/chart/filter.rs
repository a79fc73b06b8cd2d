//! The quick check: the types at a few paths, which rule out most unifications before they are tried.

use crate::tfs::{Feature, Node, Signature, Store, Type, Waivable};
use indexmap::IndexMap;

/// How many places are checked at most, and in a grammar with few rules.
const WIDTH: usize = 63;
const NARROW: usize = 24;
/// How many nodes may be passed on the way to them.
const MAX_STEPS: usize = 160;

/// The types that a structure has at the paths of a [`QuickCheck`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Vector {
    types: [Type; WIDTH],
    length: u32,
}

impl Vector {
    /// The vector that rules nothing out.
    pub const OPEN: Vector = Vector {
        types: [Type::BOT; WIDTH],
        length: 0,
    };

    fn types(&self) -> &[Type] {
        &self.types[..self.length as usize]
    }

    /// False only if structures with these vectors cannot unify.
    #[inline]
    pub fn admits(&self, other: &Vector, signature: &Signature) -> bool {
        self.types()
            .iter()
            .zip(other.types())
            .all(|(a, b)| signature.join(*a, *b).is_some())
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
        for (&a, &b) in self.types().iter().zip(other.types()) {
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
    checked: Vec<usize>,
}

impl QuickCheck {
    /// Checks the paths at which unification failed most often, the worst first.
    pub fn choose(mut failures: IndexMap<Vec<Feature>, usize>, rules: usize) -> QuickCheck {
        let width = rules.clamp(NARROW, WIDTH);
        failures.sort_by(|_, a, _, b| b.cmp(a));
        let mut check = QuickCheck::default();
        for path in failures.keys() {
            if check.checked.len() < width && check.steps.len() + path.len() < MAX_STEPS {
                let end = path
                    .iter()
                    .fold(0, |parent, feature| check.step(parent, *feature));
                check.checked.push(end);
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
    pub fn vector(&self, store: &Store, root: Node) -> Vector {
        let signature = store.signature;
        let mut nodes = [Node::NOWHERE; MAX_STEPS];
        let mut types = [Type::BOT; MAX_STEPS];
        (nodes[0], types[0]) = (
            store.resolve(root),
            store.type_of(root).unwrap_or(Type::BOT),
        );
        for (index, &(parent, feature)) in self.steps.iter().enumerate() {
            // A path that the structure lacks keeps the most general type, which rules nothing out.
            let Some(slot) = signature.slot_number(types[parent], feature) else {
                continue;
            };
            types[index + 1] = match store.peek(nodes[parent], feature) {
                Some(value) => {
                    nodes[index + 1] = store.resolve(value);
                    store.type_of(nodes[index + 1]).unwrap_or(Type::BOT)
                }
                // The parent is not expanded, so the value is whatever the signature says.
                None => signature.slots(types[parent])[slot].restriction,
            };
        }
        let mut vector = Vector::OPEN;
        vector.length = self.checked.len() as u32;
        for (ty, node) in vector.types.iter_mut().zip(&self.checked) {
            *ty = types[*node];
        }
        vector
    }
}
