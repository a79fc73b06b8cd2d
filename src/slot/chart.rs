//! The chart parser, with its pruning (sections 3 and 4 of the report).
//!
//! Right boundaries are taken from left to right, and for each the phrases from short to long. So
//! every cell has been pruned before its phrases are used.

use super::candidates::Candidate;
use super::filling::{Filling, Pair, Passive, Scene};
use super::phrase::{Available, Phrase};
use super::pruning::{are_similar, can_replace, have_like_modifiers, is_worse};
use super::rules::{Owner, Rule, Test};
use super::words::promoted;
use super::{Node, show};
use crate::solve::{Fault, Interrupt, Limit, Limits};
use std::rc::Rc;
use std::time::Instant;

/// The phrases of a segment.
pub struct Chart<'a> {
    scene: &'a Scene<'a>,
    limits: Limits,
    interrupt: &'a Interrupt,
    started: Instant,
    /// By right boundary, then by left.
    pub cells: Vec<Vec<Vec<Rc<Phrase>>>>,
    pub added: usize,
    /// The flags `prune` and `prunedelta`.
    tolerance: Option<f64>,
    /// 1 for `ptrace`, 2 for `ftrace`, 3 for `fftrace`.
    tracing: usize,
    /// In it there is no beam, and pruning also compares what rules ask of a phrase's modifiers.
    is_second_pass: bool,
    /// Whether `trymax` has left some phrases untried.
    pub is_cut_short: bool,
    /// Whether `evalbeam` has.
    is_narrowed: bool,
    /// The pairs met and the rules tried for the current right boundary, and the flag `trymax`.
    attempts: usize,
    most_attempts: usize,
}

impl<'a> Chart<'a> {
    /// An empty chart.
    pub fn new(scene: &'a Scene<'a>, limits: Limits, interrupt: &'a Interrupt) -> Chart<'a> {
        let flags = scene.flags;
        let tracing = ["ptrace", "ftrace", "fftrace"]
            .iter()
            .rposition(|flag| flags.is_on(flag))
            .map_or(0, |level| level + 1);
        Chart {
            scene,
            limits,
            interrupt,
            started: Instant::now(),
            cells: Vec::new(),
            added: 0,
            tolerance: flags.is_on("prune").then(|| flags.value("prunedelta")),
            tracing,
            is_second_pass: false,
            is_cut_short: false,
            is_narrowed: false,
            attempts: 0,
            most_attempts: flags.value("trymax") as usize,
        }
    }

    /// Fills the chart, and gives the analyses of the whole segment.
    ///
    /// The phrases that the first pass drops seldom matter, so they are left to a second, for a
    /// segment that has no analysis without them. What that pass prints replaces what the first did.
    pub fn complete_analyses(&mut self) -> Result<Vec<Phrase>, Fault> {
        let printed = self.scene.output.borrow().len();
        let attempts = self.fill()?;
        let tops = self.tops();
        let has_probes = !self.scene.grammar.rules.probes.is_empty();
        let may_have_lost = self.is_narrowed || self.tolerance.is_some() && has_probes;
        if !tops.is_empty() || !may_have_lost || attempts > self.most_attempts {
            return Ok(tops);
        }
        self.scene.output.borrow_mut().truncate(printed);
        self.is_second_pass = true;
        self.fill()?;
        Ok(self.tops())
    }

    fn trace(&self, level: usize, line: impl FnOnce() -> String) {
        if self.tracing >= level {
            self.scene.output.borrow_mut().push_str(&(line() + "\n"));
        }
    }

    /// A phrase as a trace shows it.
    pub fn drawn(&self, phrase: &Phrase) -> String {
        show::tree(
            &Node::top(&self.scene.grammar.features, phrase),
            self.scene.segment,
            self.scene.flags,
        )
    }

    /// Builds the chart from the starters, and tells how many attempts that took.
    fn fill(&mut self) -> Result<usize, Fault> {
        let length = self.scene.segment.words.len();
        self.cells = (0..=length).map(|right| vec![Vec::new(); right]).collect();
        self.added = 0;
        for starter in &self.scene.starters {
            self.cells[starter.right][starter.left].push(starter.clone());
        }
        // By right boundary, the longest first.
        let mut finished = Vec::from_iter(self.cells.iter().map(|_| Vec::<Candidate>::new()));
        let mut total = 0;
        for right in 1..=length {
            self.attempts = 0;
            for left in (0..right).rev() {
                // The longer phrases that end here are given up. The next word starts afresh, so
                // the work grows only with the number of words.
                if self.is_spent() {
                    self.is_cut_short = true;
                    break;
                }
                let cell = self.finish_cell(left, right)?;
                self.meet_all(&finished[left], &cell)?;
                finished[right].splice(..0, cell);
            }
            total += self.attempts;
        }
        Ok(total)
    }

    fn is_spent(&self) -> bool {
        self.attempts > self.most_attempts
    }

    /// Adds what takes in no further word: clitics, and punctuation that is a conjunction. Gives
    /// the cell's phrases that are within their beams.
    fn finish_cell(&mut self, left: usize, right: usize) -> Result<Vec<Candidate>, Fault> {
        for phrase in &self.cells[right][left].clone() {
            self.attach_clitics(phrase)?;
        }
        if let Some(mark) = self.scene.segment.coordinator(left, right) {
            let higher = &Rc::new(promoted(
                self.scene.grammar,
                self.scene.flags,
                &mark.symbol,
                left,
            ));
            for modifier in &self.cells[right][left].clone() {
                self.combine(Pair {
                    modifier,
                    higher,
                    is_left: false,
                    are_adjacent: true,
                })?;
            }
        }
        let cell = &self.cells[right][left];
        let has_beam = self.tolerance.is_some() && !self.is_second_pass;
        let best = cell
            .iter()
            .map(|one| one.score)
            .fold(f64::INFINITY, f64::min);
        let mut candidates = Vec::with_capacity(cell.len());
        for phrase in cell {
            if has_beam && is_worse(phrase.score, best, phrase.beam) {
                self.is_narrowed = true;
            } else {
                candidates.push(Candidate::new(self.scene, phrase));
            }
        }
        Ok(candidates)
    }

    /// Tries each phrase of a cell with each that ends where it begins.
    fn meet_all(&mut self, before: &[Candidate], cell: &[Candidate]) -> Result<(), Fault> {
        let mut numbers = Vec::new();
        for later in cell {
            self.check_time()?;
            for earlier in before {
                if self.is_spent() {
                    return Ok(());
                }
                self.attempts += 1;
                if (self.tracing >= 2 || earlier.may_meet(later))
                    && earlier.phrase.clitics[1].is_empty()
                    && later.phrase.clitics[0].is_empty()
                {
                    self.meet(earlier, later, true, &mut numbers)?;
                    self.meet(later, earlier, false, &mut numbers)?;
                }
            }
        }
        Ok(())
    }

    fn check_time(&self) -> Result<(), Fault> {
        self.interrupt.check()?;
        let seconds = self.started.elapsed().as_secs() as usize + 1;
        self.limits.check(Limit::Seconds, seconds)
    }

    /// Combines two neighbours by the rules that both allow. A trace of slots shows every attempt.
    fn meet(
        &mut self,
        modifier: &Candidate,
        higher: &Candidate,
        is_left: bool,
        numbers: &mut Vec<usize>,
    ) -> Result<(), Fault> {
        let pair = Pair {
            modifier: &modifier.phrase,
            higher: &higher.phrase,
            is_left,
            are_adjacent: true,
        };
        modifier.list_rules(higher, is_left, numbers);
        self.attempts += numbers.len();
        if self.tracing >= 2 {
            self.combine(pair)?;
        } else if !numbers.is_empty() {
            self.combine_by(pair, numbers, !higher.is_open_mark)?;
        }
        Ok(())
    }

    /// Combines a phrase with its innermost clitic on either side, and the result with the next.
    fn attach_clitics(&mut self, phrase: &Rc<Phrase>) -> Result<(), Fault> {
        for side in (0..2).filter(|side| !phrase.clitics[*side].is_empty()) {
            let mut host = (**phrase).clone();
            let Some(clitic) = host.clitics[side].pop() else {
                continue;
            };
            let mut made = self.combine(Pair {
                modifier: &clitic,
                higher: &Rc::new(host.clone()),
                is_left: side == 0,
                are_adjacent: false,
            })?;
            if clitic.head.governs_host {
                let higher = &Rc::new(Phrase {
                    clitics: std::mem::take(&mut host.clitics),
                    ..(*clitic).clone()
                });
                made.extend(self.combine(Pair {
                    modifier: &Rc::new(host),
                    higher,
                    is_left: side == 1,
                    are_adjacent: false,
                })?);
            }
            made.iter()
                .try_for_each(|phrase| self.attach_clitics(phrase))?;
        }
        Ok(())
    }

    /// Tries every slot that the one phrase might fill in the other, and returns the phrases that were added.
    fn combine(&mut self, pair: Pair) -> Result<Vec<Rc<Phrase>>, Fault> {
        self.check_time()?;
        let all = Vec::from_iter(0..self.scene.grammar.rules.fillers.len());
        self.combine_by(pair, &all, false)
    }

    /// The same with some of the rules. If the pair `is_guarded`, it has passed their guards.
    fn combine_by(
        &mut self,
        pair: Pair,
        numbers: &[usize],
        is_guarded: bool,
    ) -> Result<Vec<Rc<Phrase>>, Fault> {
        let Pair {
            modifier,
            higher,
            is_left,
            ..
        } = pair;
        let rules = &self.scene.grammar.rules.fillers;
        let rules = numbers.iter().map(|number| &rules[*number]);
        let body = |rule: &'a Rule| {
            if is_guarded {
                &rule.guards.rest
            } else {
                &rule.body
            }
        };
        let mut made = Vec::new();
        if !is_left && higher.is_closed_on_the_right()
            || modifier.lacks("lconj")
            || modifier
                .clitics
                .iter()
                .flatten()
                .any(|clitic| !clitic.head.governs_host)
        {
            return Ok(Vec::new());
        }
        // A conjunction takes its right conjunct, then its left one, and only then anything else.
        let next: &[&str] = if higher.lacks("rconj") {
            &["rconj", "postconj"]
        } else if higher.lacks("lconj") {
            &["lconj"]
        } else {
            &[]
        };
        for (place, available) in higher
            .available
            .iter()
            .enumerate()
            .filter(|(_, one)| next.is_empty() || next.contains(&&*one.slot.name))
        {
            let name = &available.slot.name;
            if self.tracing >= 2 {
                self.trace_attempt(pair, name, "complement");
            }
            let own = rules
                .clone()
                .filter(|rule| matches!(&rule.owner, Owner::Complement(slot) if slot == name));
            if self.tracing < 2 && own.clone().next().is_none() {
                continue;
            }
            let filled = available.slot.options.iter().find_map(|option| {
                self.trace(2, || {
                    format!(
                        "{} ==> {}{}",
                        option.name,
                        self.scene.grammar.features.name(modifier.pos),
                        option
                            .cites
                            .iter()
                            .map(|cite| format!(" {cite}"))
                            .collect::<String>()
                    )
                });
                if !(option.cites.is_empty() || option.cites.contains(&modifier.head.cite)) {
                    return None;
                }
                let names = || [name.clone(), option.name.clone()];
                let mut tried = own
                    .clone()
                    .filter(|rule| {
                        rule.guards
                            .options
                            .as_ref()
                            .is_none_or(|all| all.contains(&option.name))
                    })
                    .map(|rule| self.fillings(pair, &names(), Some(available), body(rule)));
                tried.find(|fillings| !fillings.is_empty())
            });
            self.trace(if filled.is_some() { 2 } else { usize::MAX }, || {
                "option matched".into()
            });
            made.extend(
                filled
                    .into_iter()
                    .flatten()
                    .filter_map(|filling| self.completed(filling, Some(place))),
            );
        }
        let adjuncts =
            rules.filter(|rule| matches!(rule.owner, Owner::Adjunct(pos) if pos == modifier.pos));
        for (rule, number) in adjuncts.zip(1..).filter(|_| next.is_empty()) {
            if self.tracing >= 2 {
                self.trace_attempt(
                    pair,
                    &format!(
                        "{} rule {number}",
                        self.scene.grammar.features.name(modifier.pos)
                    ),
                    "adjunct",
                );
            }
            let fillings = self.fillings(pair, &self.scene.unnamed, None, body(rule));
            made.extend(
                fillings
                    .into_iter()
                    .filter_map(|filling| self.completed(filling, None)),
            );
        }
        let added = made
            .into_iter()
            .filter_map(|(phrase, fuzz)| self.add(phrase, fuzz))
            .collect();
        self.limits.check(Limit::Edges, self.added)?;
        self.limits
            .check(Limit::Memory, self.scene.output.borrow().len() >> 20)
            .map(|()| added)
    }

    /// The ways in which a rule succeeds: one at most, but for a passive with two objects.
    fn fillings(
        &self,
        pair: Pair,
        names: &[Rc<str>; 2],
        slot: Option<&Available>,
        rule: &Test,
    ) -> Vec<Filling<'a>> {
        let mut passed = Vec::new();
        let mut next = Some(Passive::Usual);
        while let Some(passive) = next {
            let mut filling = Filling::new(self.scene, pair, names.clone(), slot.cloned());
            filling.passive = passive;
            let passes = filling.passes(rule);
            next = (filling.passive == Passive::Ambiguous).then_some(Passive::Indirect);
            if passes {
                passed.push(filling);
            }
        }
        passed
    }

    fn trace_attempt(
        &self,
        Pair {
            modifier, higher, ..
        }: Pair,
        slot: &str,
        kind: &str,
    ) {
        let brief =
            |phrase: &Phrase| format!("{} {} {}", phrase.left, phrase.right, phrase.head.sense);
        let features = |phrase: &Phrase| {
            Vec::from_iter(
                phrase
                    .features
                    .ones()
                    .map(|feature| &**self.scene.grammar.features.name(feature)),
            )
            .join(" ")
        };
        self.trace(2, || {
            format!(
                "slot = {slot}, mod = {}, matrix = {} ({kind})",
                brief(modifier),
                brief(higher)
            )
        });
        self.trace(3, || {
            format!("mf: {}\nhf: {}", features(modifier), features(higher))
        });
    }

    fn completed(&self, mut filling: Filling, taken: Option<usize>) -> Option<(Phrase, f64)> {
        if !filling.passes_the_rest() {
            return None;
        }
        self.trace(2, || {
            format!(
                "slot rule or 'satisfied' succeeded\nslot = {}, filled",
                filling.names[0]
            )
        });
        let fuzz = self.fuzz(&filling);
        Some((filling.into_phrase(taken), fuzz))
    }

    /// How much worse than another the result of a filling may be. It is negative if a tie loses.
    fn fuzz(&self, filling: &Filling) -> f64 {
        let fuzz = filling.fuzz.max(self.tolerance.unwrap_or(0.0));
        if fuzz == 0.0 && filling.prunes_ties {
            -1.0
        } else {
            fuzz
        }
    }

    fn can_replace(&self, one: &Rc<Phrase>, other: &Rc<Phrase>) -> bool {
        can_replace(one, other)
            && (!self.is_second_pass || have_like_modifiers(self.scene, one, other))
    }

    /// Adds a phrase unless a better one can replace it, and deletes the worse ones that it can replace.
    fn add(&mut self, phrase: Phrase, fuzz: f64) -> Option<Rc<Phrase>> {
        let phrase = Rc::new(phrase);
        let prunes = self.tolerance.is_some();
        let tell = |one: &Phrase, what| {
            format!(
                "Phrase ({} to {}, {}) {what}. Evaluation (0.000000, {:.6}).",
                one.left, one.right, one.head.sense, one.score
            )
        };
        let mut cell = std::mem::take(&mut self.cells[phrase.right][phrase.left]);
        let is_beaten = prunes
            && cell.iter().any(|other| {
                is_worse(phrase.score, other.score, fuzz) && self.can_replace(other, &phrase)
            });
        if is_beaten {
            self.trace(1, || tell(&phrase, "not added"));
            self.cells[phrase.right][phrase.left] = cell;
            return None;
        }
        if prunes {
            let worse = cell.extract_if(.., |other| {
                is_worse(other.score, phrase.score, fuzz) && self.can_replace(&phrase, other)
            });
            for other in worse {
                self.trace(1, || tell(&other, "deleted"));
            }
        }
        self.trace(1, || {
            format!(
                "{}\n{}",
                tell(&phrase, "added"),
                self.drawn(&phrase).trim_end()
            )
        });
        cell.push(phrase.clone());
        self.added += 1;
        self.cells[phrase.right][phrase.left] = cell;
        Some(phrase)
    }

    fn tops(&self) -> Vec<Phrase> {
        let length = self.cells.len() - 1;
        let grammar = self.scene.grammar;
        let top = |phrase: &Rc<Phrase>| {
            let mut filling = Filling::top(self.scene, phrase, ["top".into(), "nop".into()]);
            if self.scene.flags.is_on("prefnp") && phrase.pos == grammar.features.own("noun") {
                const SHORT: f64 = 5.0;
                filling.score -= SHORT / length as f64;
            }
            (filling.passes_the_rest() && grammar.rules.top.iter().all(|rule| filling.passes(rule)))
                .then(|| {
                    (
                        self.fuzz(&filling).max(phrase.fuzz).max(0.0),
                        filling.into_top(),
                    )
                })
        };
        let tops: Vec<(f64, Phrase)> = self.cells[length][0]
            .iter()
            .filter(|phrase| phrase.is_satisfied() && phrase.clitics.iter().all(Vec::is_empty))
            .filter_map(top)
            .collect();
        // Nothing is left to complete, so now any similar analysis may prune another.
        let is_beaten = |fuzz: f64, top: &Phrase| {
            self.tolerance.is_some()
                && tops.iter().any(|(_, other)| {
                    is_worse(top.score, other.score, fuzz)
                        && are_similar(&grammar.features, other, top)
                })
        };
        let kept = tops.iter().filter(|(fuzz, top)| !is_beaten(*fuzz, top));
        kept.map(|(_, top)| top.clone()).collect()
    }
}
