//! Matching the items of one stream against those of another.

use crate::solve::Fault;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::hash::Hash;

/// A stream from which items are taken by their keys, in any order. It holds only the items that
/// it had to skip, so streams that run in step take no memory.
pub struct Lookahead<K, T, S> {
    stream: S,
    /// How many items of each key have not been taken. A key that has none is not searched for.
    left: FxHashMap<K, usize>,
    skipped: IndexMap<K, VecDeque<T>>,
}

impl<K: Hash + Eq, T, S: Iterator<Item = Result<(K, T), Fault>>> Lookahead<K, T, S> {
    /// `keys` are those of the items in `stream`.
    pub fn new(keys: impl Iterator<Item = Result<K, Fault>>, stream: S) -> Result<Self, Fault> {
        let mut left = FxHashMap::default();
        for key in keys {
            *left.entry(key?).or_default() += 1;
        }
        Ok(Lookahead {
            stream,
            left,
            skipped: IndexMap::new(),
        })
    }

    /// The first item with this key that has not been taken.
    pub fn take(&mut self, key: &K) -> Result<Option<T>, Fault> {
        let Some(left) = self.left.get_mut(key).filter(|left| **left > 0) else {
            return Ok(None);
        };
        *left -= 1;
        if let Some(item) = self.skipped.get_mut(key).and_then(VecDeque::pop_front) {
            return Ok(Some(item));
        }
        for next in &mut self.stream {
            match next? {
                (found, item) if found == *key => return Ok(Some(item)),
                (found, item) => self.skipped.entry(found).or_default().push_back(item),
            }
        }
        Ok(None)
    }

    /// The items that have not been taken.
    pub fn rest(self) -> impl Iterator<Item = Result<T, Fault>> {
        self.skipped
            .into_values()
            .flatten()
            .map(Ok)
            .chain(self.stream.map(|next| next.map(|(_, item)| item)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_only_what_it_skips() {
        let items = [('a', 1), ('b', 2), ('a', 3), ('c', 4), ('d', 5)];
        let mut stream = Lookahead::new(
            items.iter().map(|(key, _)| Ok(*key)),
            items.into_iter().map(Ok),
        )
        .unwrap();
        assert_eq!(
            ['z', 'a'].map(|key| stream.take(&key).unwrap()),
            [None, Some(1)]
        );
        assert!(stream.skipped.is_empty());
        assert_eq!(
            ['c', 'a', 'a'].map(|key| stream.take(&key).unwrap()),
            [Some(4), Some(3), None]
        );
        assert_eq!(Vec::from_iter(stream.rest().map(Result::unwrap)), [2, 5]);
    }
}
