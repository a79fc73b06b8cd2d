//! Many sentences, on several threads, with their results in order.
//!
//! The other threads have no engine. A sentence whose hooks need it is parsed again on the
//! session's own thread when its turn comes, so side effects happen one by one and in order.
//! What hooks print on the other threads is kept until then too.

use super::{Parsed, Sentence, Session, Workspace};
use crate::chart::{Parser, Strategy};
use crate::solve::{Fault, Host, Interrupt, Limits, Machine, Printed, Stats};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// What is kept of a parsed sentence. It is worked out on the thread that parsed it.
pub type Digest<'d, T> = &'d (dyn Fn(Parsed, &mut Machine) -> Result<T, Fault> + Sync);
/// What is done with each sentence's number and digest, in order, on the session's thread.
pub type Consume<'c, T> =
    &'c mut dyn FnMut(usize, Result<T, Fault>, &mut Machine) -> Result<(), Fault>;

/// A run over many sentences.
pub struct Batch<'s> {
    session: &'s Session,
    jobs: usize,
    stats: Stats,
    started: Instant,
    progress: Option<ProgressBar>,
    done: u64,
    /// How many sentences there are, if that is known.
    pub total: Option<u64>,
}

impl<'s> Batch<'s> {
    /// A batch on `jobs` threads, or on one for each core. If `timed`, rules and hooks are timed.
    pub fn new(session: &'s Session, jobs: Option<usize>, timed: bool) -> Result<Batch<'s>, Fault> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let (workspace, strategy) = (
            session.workspace()?,
            if session.options.plain {
                Strategy::Plain
            } else {
                Strategy::Fast
            },
        );
        session.parser(&workspace).prepare(strategy);
        let jobs = if session.options.plain {
            1
        } else {
            jobs.unwrap_or_else(cores)
        };
        Ok(Batch {
            session,
            jobs,
            stats: Stats {
                timed,
                ..Stats::default()
            },
            started: Instant::now(),
            progress: None,
            done: 0,
            total: None,
        })
    }

    /// How many sentences to hand to [`Batch::run`] at a time: fewer if their charts are kept.
    pub fn block_size(&self, digests_are_small: bool) -> usize {
        self.jobs * if digests_are_small { 512 } else { 16 }
    }

    /// Parses a block of sentences.
    pub fn run<T: Send>(
        &mut self,
        sentences: Vec<Result<Sentence, Fault>>,
        digest: Digest<T>,
        consume: Consume<T>,
    ) -> Result<(), Fault> {
        let (session, workspace) = (self.session, self.session.workspace()?);
        let mut early: Vec<Option<Early<T>>> = sentences.iter().map(|_| None).collect();
        if self.jobs > 1 && sentences.len() > 1 {
            let share = Share {
                workspace: &workspace,
                limits: session.limits(),
                interrupt: &session.prolog.interrupt,
                timed: self.stats.timed,
                sentences: &sentences,
                next: AtomicUsize::new(0),
            };
            for (results, stats) in share.among(self.jobs.min(sentences.len()), digest) {
                for (index, result) in results {
                    early[index] = Some(result);
                }
                self.stats.absorb(&stats);
            }
        }
        let version = session.prolog.database.borrow().version;
        let mut parser = session.parser(&workspace);
        parser.machine.stats.timed = self.stats.timed;
        for (index, (sentence, early)) in sentences.into_iter().zip(early).enumerate() {
            // A hook of an earlier sentence may have changed what the other threads have read.
            let early = early.filter(|_| session.prolog.database.borrow().version == version);
            let result = session.aside(|| match early {
                Some((result, printed))
                    if printed.pieces.is_empty() || parser.machine.may_print() =>
                {
                    session.show(&printed);
                    result
                }
                _ => digested(&workspace, &mut parser, sentence?, digest),
            });
            match &self.progress {
                Some(bar) if result.is_err() => {
                    bar.suspend(|| consume(index, result, &mut parser.machine))?
                }
                _ => consume(index, result, &mut parser.machine)?,
            }
            self.advance();
        }
        self.stats.absorb(&parser.machine.stats);
        Ok(())
    }

    /// Shows progress once a run has proved long, unless its results scroll by on the same terminal.
    fn advance(&mut self) {
        self.done += 1;
        if self.progress.is_none() && self.started.elapsed() > Duration::from_secs(1) {
            let is_seen = std::io::stderr().is_terminal()
                && (self.total.is_some() || !std::io::stdout().is_terminal());
            let template = if self.total.is_some() {
                "{wide_bar} {pos}/{len} sentences, {eta} left"
            } else {
                "{spinner} {pos} sentences in {elapsed}"
            };
            let bar = ProgressBar::with_draw_target(
                self.total,
                if is_seen {
                    ProgressDrawTarget::stderr()
                } else {
                    ProgressDrawTarget::hidden()
                },
            );
            self.progress = Some(
                bar.with_style(
                    ProgressStyle::with_template(template)
                        .unwrap_or_else(|_| ProgressStyle::default_bar()),
                ),
            );
        }
        if let Some(bar) = &self.progress {
            bar.set_position(self.done);
        }
    }

    /// What the run cost.
    pub fn finish(self) -> Stats {
        self.progress.iter().for_each(ProgressBar::finish_and_clear);
        self.stats
    }
}

fn digested<T>(
    workspace: &Workspace,
    parser: &mut Parser,
    sentence: Sentence,
    digest: Digest<T>,
) -> Result<T, Fault> {
    digest(
        workspace.parse(parser, sentence, Strategy::Fast)?,
        &mut parser.machine,
    )
}

/// A block of sentences from which threads help themselves.
struct Share<'a> {
    workspace: &'a Workspace,
    limits: Limits,
    interrupt: &'a Interrupt,
    timed: bool,
    sentences: &'a [Result<Sentence, Fault>],
    next: AtomicUsize,
}

/// The digest of a sentence that was parsed before its turn, and what its hooks printed.
type Early<T> = (Result<T, Fault>, Printed);
type Work<T> = (Vec<(usize, Early<T>)>, Stats);

impl Share<'_> {
    fn among<T: Send>(&self, jobs: usize, digest: Digest<T>) -> Vec<Work<T>> {
        std::thread::scope(|scope| {
            // What a thread that cannot start leaves undone, the others do.
            let helpers: Vec<_> = (1..jobs)
                .filter_map(|_| {
                    std::thread::Builder::new()
                        .spawn_scoped(scope, || self.work(digest))
                        .ok()
                })
                .collect();
            let own = self.work(digest);
            helpers
                .into_iter()
                .filter_map(|helper| helper.join().ok())
                .chain([own])
                .collect()
        })
    }

    fn work<T>(&self, digest: Digest<T>) -> Work<T> {
        let (mut parser, mut results) = (
            self.workspace.parser(None, self.limits, self.interrupt),
            Vec::new(),
        );
        parser.machine.stats.timed = self.timed;
        loop {
            let index = self.next.fetch_add(1, Ordering::Relaxed);
            parser.printed = Some(Printed::default());
            match self
                .sentences
                .get(index)
                .map(|sentence| digested(self.workspace, &mut parser, sentence.clone()?, digest))
            {
                Some(Err(Fault::Declined)) => {
                    self.next.store(self.sentences.len(), Ordering::Relaxed)
                }
                Some(result) => {
                    results.push((index, (result, parser.printed.take().unwrap_or_default())))
                }
                None => return (results, parser.machine.stats),
            }
        }
    }
}
