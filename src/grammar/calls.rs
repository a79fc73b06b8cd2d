//! Which macros, relations and named structures call which. It is read off their text when an
//! explanation asks, so loading and parsing pay nothing.

use crate::solve::Origin;
use crate::syntax::{Atom, Span, Token, tokens};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// How a call of a clause is written.
#[derive(Clone, Copy)]
pub struct Call {
    /// What stands before the name, such as `@`.
    mark: &'static str,
    name: Atom,
}

impl Call {
    /// A call that is a name after a mark.
    pub fn after(mark: &'static str, name: Atom) -> Call {
        Call { mark, name }
    }

    /// A call that is only a name.
    pub fn bare(name: Atom) -> Call {
        Call::after("", name)
    }
}

/// The clauses that descriptions call on.
#[derive(Default)]
pub(super) struct Clauses {
    all: Vec<(Origin, Call)>,
    /// For each text that has been read, the numbers of the clauses that it may call.
    callees: Mutex<FxHashMap<Span, Arc<[usize]>>>,
}

impl Clauses {
    pub fn add(&mut self, origin: Origin, call: Call) {
        self.all.push((origin, call));
    }

    pub fn origins(&self) -> impl Iterator<Item = &Origin> {
        self.all.iter().map(|(origin, _)| origin)
    }

    /// The clauses on the way from an item to `span`. Of several ways, only what they have in common is certain.
    pub fn towards(&self, from: Span, span: Span) -> Vec<&Origin> {
        let Some(goal) = self.origins().position(|clause| clause.span.contains(span)) else {
            return Vec::new();
        };
        let mut way = self.way(from, goal, None).unwrap_or_default();
        way.retain(|clause| self.way(from, goal, Some(*clause)).is_none());
        way.push(goal);
        way.into_iter().map(|clause| &self.all[clause].0).collect()
    }

    /// The clauses between an item and the clause `goal`, on a shortest way that is not through `avoided`.
    fn way(&self, from: Span, goal: usize, avoided: Option<usize>) -> Option<Vec<usize>> {
        let mut callers = IndexMap::<usize, Option<usize>>::new();
        let mut caller: Option<usize> = None;
        for visited in 0.. {
            let text = caller.map_or(from, |clause| self.all[clause].0.span);
            for &callee in self.callees(text).iter() {
                if Some(callee) != avoided {
                    callers.entry(callee).or_insert(caller);
                }
            }
            if callers.contains_key(&goal) {
                break;
            }
            caller = Some(*callers.get_index(visited)?.0);
        }
        let mut way = Vec::from_iter(std::iter::successors(callers[&goal], |clause| {
            callers[clause]
        }));
        way.reverse();
        Some(way)
    }

    fn callees(&self, item: Span) -> Arc<[usize]> {
        let mut known = self.callees.lock().unwrap_or_else(PoisonError::into_inner);
        known
            .entry(item)
            .or_insert_with(|| self.read_callees(item).into())
            .clone()
    }

    /// The clauses that are called between the start of `item` and the next full stop.
    fn read_callees(&self, item: Span) -> Vec<usize> {
        let Some(text) = item.source().map(|source| source.text()) else {
            return Vec::new();
        };
        let mut callees = Vec::new();
        // The first name is no call: it is what the item defines, or a mark.
        let mut before = None::<&str>;
        for (token, bytes) in tokens(&text, item.start()) {
            match (token, before) {
                (Token::Punctuation(b'('), _) => continue,
                (Token::Name(name) | Token::QuotedName(name), Some(before)) => {
                    for (number, (_, call)) in self.all.iter().enumerate() {
                        if call.name == name && before.ends_with(call.mark) {
                            callees.push(number);
                        }
                    }
                }
                _ => {}
            }
            before = Some(&text[bytes]);
        }
        callees
    }
}
