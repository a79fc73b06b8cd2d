//! Who owns the source texts: each run its own.
//!
//! A span holds only the number of its text, which keeps it small and `Copy`. The numbers are
//! counted for the whole process and are not used again, so any thread can look a span up, and a
//! span that outlives its run points nowhere rather than into another run's text.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::num::NonZeroU32;
use std::rc::{Rc, Weak};
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

/// The number of a text.
pub(super) type Id = NonZeroU32;

/// A text, and the name that messages give it.
#[derive(Clone, Default)]
pub(super) struct Text {
    pub name: Arc<str>,
    pub text: Arc<str>,
}

/// The texts that are alive, by number.
#[derive(Default)]
struct Index {
    texts: FxHashMap<Id, Text>,
    latest: u32,
}

static INDEX: LazyLock<RwLock<Index>> = LazyLock::new(RwLock::default);

/// The numbers of one owner's texts, which go with it.
#[derive(Default)]
struct Owned(RefCell<Vec<Id>>);

thread_local! {
    /// The runs that have begun on this thread, the latest last.
    static RUNS: RefCell<Vec<Weak<Owned>>> = RefCell::default();
    /// What is read outside any run goes when its thread ends.
    static STRAYS: Rc<Owned> = Rc::default();
}

/// The texts of one run: all that is read on this thread while this is the latest run alive on it.
/// They are freed when it is dropped. So runs may nest on a thread, but not take turns on it.
pub struct Texts {
    _owned: Rc<Owned>,
}

impl Texts {
    /// Begins a run on this thread.
    pub fn begin() -> Texts {
        let owned = Rc::default();
        RUNS.with_borrow_mut(|runs| {
            runs.retain(|run| run.strong_count() > 0);
            runs.push(Rc::downgrade(&owned));
        });
        Texts { _owned: owned }
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        let mut index = INDEX.write().unwrap_or_else(PoisonError::into_inner);
        for id in self.0.get_mut() {
            index.texts.remove(id);
        }
    }
}

/// Gives a text to the present run. One that it has lately been given keeps its number.
pub(super) fn add(name: &str, text: &str) -> Id {
    const RECENT: usize = 512;
    let run = RUNS.with_borrow(|runs| runs.iter().rev().find_map(Weak::upgrade));
    let run = run.unwrap_or_else(|| STRAYS.with(Rc::clone));
    let mut ids = run.0.borrow_mut();
    let index = INDEX.read().unwrap_or_else(PoisonError::into_inner);
    for id in ids.iter().rev().take(RECENT) {
        let known = &index.texts[id];
        if *known.name == *name && *known.text == *text {
            return *id;
        }
    }
    drop(index);
    let id = add_for_ever(name, text);
    ids.push(id);
    id
}

/// Adds a text that no run owns.
pub(super) fn add_for_ever(name: &str, text: &str) -> Id {
    let (name, text) = (name.into(), text.into());
    let mut index = INDEX.write().unwrap_or_else(PoisonError::into_inner);
    // After four thousand million texts the count starts again, and skips those that are alive.
    loop {
        index.latest = index.latest.wrapping_add(1);
        if let Some(id) = Id::new(index.latest)
            && !index.texts.contains_key(&id)
        {
            index.texts.insert(id, Text { name, text });
            return id;
        }
    }
}

/// The text with this number, unless its run has ended.
pub(super) fn find(id: Id) -> Option<Text> {
    let index = INDEX.read().unwrap_or_else(PoisonError::into_inner);
    index.texts.get(&id).cloned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Source;

    #[test]
    fn texts_go_with_their_run() {
        let outer = Texts::begin();
        let kept = Source::new("g.pl", "a.");
        assert_eq!(Source::new("g.pl", "a."), kept);

        let inner = Texts::begin();
        let freed = Source::new("g.pl", "a.");
        assert_ne!(freed, kept);
        let memory = Arc::downgrade(&freed.text());
        drop(inner);
        assert!(memory.upgrade().is_none());

        let later = Source::new("h.pl", "b.");
        assert_ne!(later, freed);
        assert_eq!(freed.span(0, 1).location(), None);
        assert_eq!(kept.span(0, 1).location().unwrap(), "g.pl:1:1");
        drop(outer);
        assert_eq!(later.span(0, 1).location(), None);
    }
}
