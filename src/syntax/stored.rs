//! Atoms and spans in a file of compiled data. Their numbers hold only within one process, so an
//! atom is stored as its text, and a source as its place in a list that goes with the data.

use super::{Atom, Source};
use indexmap::IndexSet;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::cell::RefCell;

thread_local! {
    static LISTED: RefCell<IndexSet<Source>> = RefCell::default();
}

/// Runs `work`, which stores or loads spans into `sources`. Storing adds those that are not there yet.
pub fn with_sources<R>(sources: &mut IndexSet<Source>, work: impl FnOnce() -> R) -> R {
    let outer = LISTED.replace(std::mem::take(sources));
    let result = work();
    *sources = LISTED.replace(outer);
    result
}

impl Serialize for Atom {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.name().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Atom {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Atom, D::Error> {
        <&str>::deserialize(deserializer).map(Atom::new)
    }
}

impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (place, _) = LISTED.with_borrow_mut(|listed| listed.insert_full(*self));
        place.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Source, D::Error> {
        let place = usize::deserialize(deserializer)?;
        let source = LISTED.with_borrow(|listed| listed.get_index(place).copied());
        source.ok_or_else(|| D::Error::custom("a source that is not listed"))
    }
}
