//! The joins that have been asked for lately, in a hierarchy too large for a table of all.

use super::Type;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const SLOT_BITS: u32 = 17;
/// The bits of a type in an entry.
const TYPE_BITS: u32 = 21;
const NO_JOIN: u64 = (1 << TYPE_BITS) - 1;

/// Each entry has two types and their join in one word, so threads need no lock.
#[derive(Clone, Debug, Default)]
pub(super) struct JoinCache(Arc<[AtomicU64]>);

impl JoinCache {
    /// A cache with room in it. The default one has none.
    pub fn new() -> JoinCache {
        JoinCache((0..1 << SLOT_BITS).map(|_| AtomicU64::new(0)).collect())
    }

    /// The join of two different types, worked out by `find` unless it is known.
    #[inline]
    pub fn get(&self, a: Type, b: Type, find: impl FnOnce() -> Option<Type>) -> Option<Type> {
        let key = u64::from(a.0) << TYPE_BITS | u64::from(b.0);
        let place = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS);
        let Some(slot) = self.0.get(place as usize) else {
            return find();
        };
        let entry = slot.load(Relaxed);
        if entry >> TYPE_BITS == key {
            return (entry & NO_JOIN != NO_JOIN).then_some(Type((entry & NO_JOIN) as u32));
        }
        let join = find();
        slot.store(
            key << TYPE_BITS | join.map_or(NO_JOIN, |join| join.0.into()),
            Relaxed,
        );
        join
    }

    /// Whether so many types fit in the entries.
    pub fn can_hold(count: usize) -> bool {
        (count as u64) < NO_JOIN
    }
}
