//! Questions about two structures that do not change what they mean.

use super::{Cell, Content, Node, Store, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether two nodes are one.
#[derive(PartialEq, Debug)]
pub enum Identity {
    Same,
    /// Not yet; that can change only when one of these two does.
    Open(Node, Node),
    Never,
}

impl Store<'_> {
    /// Compares by sharing; Prolog terms and extensional types are compared by their parts.
    pub fn identity(&mut self, a: Node, b: Node) -> Identity {
        let mut pending = Vec::new();
        let mut next = Some((a, b));
        let mut assumed = FxHashSet::default();
        let mut unfolded = FxHashSet::default();
        let mut verdict = Identity::Same;
        while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
            let (a, b) = (self.resolve(a), self.resolve(b));
            let by_parts = match (self.content(a), self.content(b)) {
                _ if a == b => continue,
                (Content::Typed(s), Content::Typed(t)) if self.signature.join(s, t).is_none() => {
                    return Identity::Never;
                }
                (Content::Typed(s), Content::Typed(t)) => {
                    // Two untouched nodes of a recursive type would unfold for ever.
                    let untouched = self.children(a).len() + self.children(b).len() == 0
                        && self.signature.arity(s) > 0;
                    s == t && self.signature.is_extensional(s) && (!untouched || unfolded.insert(s))
                }
                (Content::Typed(Type::BOT), _) | (_, Content::Typed(Type::BOT)) => false,
                (s, t) if s == t => true,
                _ => return Identity::Never,
            };
            if !by_parts {
                verdict = Identity::Open(a, b);
                continue;
            }
            let (a, b) = (self.expand(a), self.expand(b));
            if self.children(a).len() > 0 && assumed.insert((a, b)) {
                pending.extend(self.children(a).zip(self.children(b)));
            }
        }
        verdict
    }

    /// Whether `specific` says all that `general` says, sharing included. Waiting goals are not compared.
    pub fn subsumes(&mut self, general: Node, specific: Node) -> bool {
        self.trying(|store| {
            let mut images = FxHashMap::default();
            let mut pending = vec![(general, specific)];
            while let Some((general, specific)) = pending.pop() {
                let (general, content) = (store.resolve(general), store.content(general));
                let specific = if store.children(general).len() > 0 {
                    store.expand(specific)
                } else {
                    specific
                };
                if let Some(earlier) = images.insert(general, specific) {
                    if store.identity(earlier, specific) == Identity::Same {
                        continue;
                    }
                    return false;
                }
                match (content, store.content(specific)) {
                    (Content::Typed(Type::BOT), _) => {}
                    (Content::Typed(s), Content::Typed(t)) if store.signature.subsumes(s, t) => {
                        for (slot, value) in
                            store.signature.slots(s).iter().zip(store.children(general))
                        {
                            let there = if store.follow(value).1 == Cell::ANY {
                                store.slot(specific, slot.feature)
                            } else {
                                store.feature(specific, slot.feature)
                            };
                            pending.extend(there.map(|there| (value, there)));
                        }
                    }
                    (s, t) if s == t => {
                        pending.extend(store.children(general).zip(store.children(specific)))
                    }
                    _ => return false,
                }
            }
            true
        })
    }
}
