//! Which of the failures on the way to no solution is worth telling of.

use super::machine::Frame;
use super::{Machine, Origin};
use crate::tfs::Clash;

/// How near a failure came to success. A greater one came nearer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nearness {
    /// Whether the clash is between values without features.
    is_plain: bool,
    depth: usize,
    /// How much had been unified by then.
    changes: usize,
}

impl Nearness {
    /// That of an attempt in which nothing clashed.
    pub const COMPLETE: Nearness = Nearness {
        is_plain: true,
        depth: usize::MAX,
        changes: 0,
    };
}

/// The failure that came closest to success.
#[derive(Clone, Debug)]
pub struct Failure {
    pub clash: Option<Clash>,
    /// The principle that was at work, and the relation in which it failed.
    pub origins: Vec<Origin>,
    pub nearness: Nearness,
}

impl<'g> Machine<'g> {
    /// The principle and the relation that a frame works for.
    pub(super) fn origins(&self, frame: &Frame<'g>) -> Vec<Origin> {
        let mut origins = vec![
            self.setting.program.origin(frame.cause).clone(),
            frame.block.origin.clone(),
        ];
        origins.dedup();
        origins.retain(|origin| !origin.name.is_empty());
        origins
    }

    /// Notes a failure if it came nearer than any before it.
    #[cold]
    pub(super) fn examine_failure(&mut self, frame: Option<&Frame<'g>>, clashed: bool) {
        let clash = clashed.then(|| self.store.clash(&self.explained_roots));
        let nearness = Nearness {
            is_plain: clashed && self.store.is_conflict_plain(),
            depth: clash.as_ref().map_or(0, |clash| clash.features.len()),
            changes: self.store.changes(),
        };
        if self
            .failure
            .as_ref()
            .is_none_or(|known| nearness > known.nearness)
        {
            self.failure = Some(Failure {
                clash,
                origins: frame.map(|frame| self.origins(frame)).unwrap_or_default(),
                nearness,
            });
        }
    }
}
