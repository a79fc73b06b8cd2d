//! Parsing a sentence: the choice between the fast path and the plain one.

use super::bottom_up::{Keeping, parse_within};
use super::packing::Attempts;
use super::tokens::lexical_edges;
use super::{Chart, Needs, Parse, Plan, predictive};
use crate::conventions::Algorithm;
use crate::grammar::{Grammar, Rule};
use crate::solve::{Fault, Limit, Limits, Machine, Mode, Printed, Setting};
use crate::tfs::Commons;
use std::ops::ControlFlow::Continue;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// How to parse. All three give the same analyses.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Strategy {
    /// Filtered and packed, with pure hooks run on the store.
    Fast,
    /// The manual's algorithm, with pure hooks run on the store.
    Manual,
    /// The manual's algorithm, with every hook run by the engine.
    Plain,
}

/// The plans of one grammar with one set of procedures, by strategy, each made when first needed.
pub type Plans = Arc<[PlanSlot; 3]>;

/// A plan, once it has been made.
#[derive(Default)]
pub struct PlanSlot {
    plan: OnceLock<Plan>,
    /// A limit that making it has run into. That may take long, and would happen again with each sentence.
    failure: Mutex<Option<(Limits, Fault)>>,
}

impl PlanSlot {
    fn get(
        &self,
        machine: &mut Machine,
        make: impl FnOnce(&mut Machine) -> Result<Plan, Fault>,
    ) -> Result<&Plan, Fault> {
        if let Some(plan) = self.plan.get() {
            return Ok(plan);
        }
        let limits = machine.setting.limits;
        let failure = || self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, fault)) = failure().as_ref().filter(|(then, _)| *then == limits) {
            return Err(fault.clone());
        }
        let stats = machine.stats.clone();
        let made = make(machine);
        machine.stats = stats;
        if let Err(fault @ Fault::Limit(..)) = &made {
            *failure() = Some((limits, fault.clone()));
        }
        let plan = made?;
        Ok(self.plan.get_or_init(|| plan))
    }
}

/// The fast path's plan, unless making it needs the engine.
pub fn fast_plan<'p>(
    grammar: &Grammar,
    plans: &'p Plans,
    machine: &mut Machine,
) -> Option<&'p Plan> {
    let make = |machine: &mut Machine| {
        let plan = machine.speculate(Mode::Native, 0, |machine| {
            Ok(Plan::new(grammar, machine, true))
        });
        plan.unwrap_or(Err(Fault::Declined))
    };
    plans[Strategy::Fast as usize].get(machine, make).ok()
}

/// A grammar and a machine to parse on.
pub struct Parser<'g> {
    pub grammar: &'g Grammar,
    pub machine: Machine<'g>,
    /// Without a host, what hooks print is put here. If there is no such place, they are declined.
    pub printed: Option<Printed>,
    /// If the grammar analyses tokens, the one for those of the latest sentence. Its entries are the chart's.
    pub analysed: Option<Grammar>,
    /// If this is said, a parse may have no more analyses in its chart than are needed.
    pub needs: Option<Needs>,
    plans: &'g [PlanSlot; 3],
}

impl<'g> Parser<'g> {
    /// A parser whose other work, such as diagnoses, runs hooks in `mode`.
    pub fn new(
        grammar: &'g Grammar,
        plans: &'g Plans,
        setting: Setting<'g>,
        mode: Mode,
    ) -> Parser<'g> {
        Parser {
            grammar,
            machine: Machine::new(setting, mode),
            printed: None,
            analysed: None,
            needs: None,
            plans,
        }
    }

    /// Does now what the first sentence would otherwise have to wait for, as far as no hook's
    /// side effect is needed.
    pub fn prepare(&mut self, strategy: Strategy) {
        if strategy == Strategy::Fast {
            self.make_plan(strategy);
        }
    }

    /// Makes the plan of a bottom-up parse, if that can be done without error.
    pub fn make_plan(&mut self, strategy: Strategy) {
        let _ = self.with(strategy, |parser| parser.plan(strategy));
    }

    /// Parses a sentence. `root` picks the parses among the spanning edges; without one, all count.
    pub fn parse(
        &mut self,
        tokens: &[String],
        root: Option<&Rule>,
        strategy: Strategy,
    ) -> Result<Parse, Fault> {
        let started = Instant::now();
        let limits = self.machine.setting.limits;
        limits.check(Limit::Words, tokens.len())?;
        self.machine.deadline =
            started.checked_add(Duration::from_secs(limits.get(Limit::Seconds) as u64));
        self.machine.output.was_wanted = false;
        self.analysed = self.grammar.for_tokens(&mut self.machine, tokens)?;
        let mut parse = self.with(strategy, |parser| parser.run(tokens, root, strategy));
        // Prediction may keep a rule from being tried on what makes it run away or raise an error.
        let predicts = strategy == Strategy::Fast
            && self.grammar.conventions().parsing.algorithm == Algorithm::Predictive;
        if predicts
            && matches!(
                parse,
                Err(
                    Fault::Limit(Limit::Chain | Limit::Steps | Limit::Solutions, _)
                        | Fault::Error(_)
                )
            )
        {
            parse = self.with(Strategy::Manual, |parser| {
                parser.run(tokens, root, Strategy::Manual)
            });
        }
        if matches!(parse, Err(Fault::Declined)) && self.machine.output.was_wanted {
            parse = self.run_with_output(tokens, root);
        }
        if matches!(parse, Err(Fault::Declined)) && self.machine.setting.host.is_some() {
            parse = self.with(Strategy::Plain, |parser| {
                parser.run(tokens, root, Strategy::Plain)
            });
        }
        self.machine.deadline = None;
        let stats = &mut self.machine.stats;
        stats.parsing += started.elapsed();
        stats.sentences += u64::from(!matches!(parse, Err(Fault::Declined)));
        if let Ok(parse) = &parse {
            stats.inactive_edges += parse.chart.edges.len() as u64;
            stats.active_edges += parse.chart.active.len() as u64;
        }
        parse
    }

    /// Parses on the store with hooks that print. Only the manual's algorithm calls them as often as
    /// the plain path does, and in its order.
    fn run_with_output(&mut self, tokens: &[String], root: Option<&Rule>) -> Result<Parse, Fault> {
        let host = self.machine.setting.host;
        if self.printed.is_none() && !self.machine.may_print() {
            return Err(Fault::Declined);
        }
        self.machine.output.held = Some(Printed::at(host.map_or(0, |host| host.column())));
        let parse = self.with(Strategy::Manual, |parser| {
            parser.run(tokens, root, Strategy::Manual)
        });
        let printed = self.machine.output.held.take().unwrap_or_default();
        match host {
            _ if matches!(parse, Err(Fault::Declined)) => {}
            Some(host) => host.show(&printed),
            None => self.printed = Some(printed),
        }
        parse
    }

    fn with<R>(&mut self, strategy: Strategy, work: impl FnOnce(&mut Self) -> R) -> R {
        let mode = self.machine.mode;
        let mark = self.machine.store.mark();
        self.machine.mode = if strategy == Strategy::Plain {
            Mode::Engine
        } else {
            Mode::Native
        };
        let result = work(self);
        self.machine.mode = mode;
        self.machine.store.rollback(mark);
        result
    }

    fn plan(&mut self, strategy: Strategy) -> Result<&'g Plan, Fault> {
        self.plans[strategy as usize].get(&mut self.machine, |machine| {
            // A plan outlives its sentence, so what its hooks print cannot be held with that.
            let held = machine.output.held.take();
            let plan = Plan::new(self.grammar, machine, strategy == Strategy::Fast);
            machine.output.held = held;
            plan
        })
    }

    fn run(
        &mut self,
        tokens: &[String],
        root: Option<&Rule>,
        strategy: Strategy,
    ) -> Result<Parse, Fault> {
        let is_bottom_up = strategy == Strategy::Fast
            || self.grammar.conventions().parsing.algorithm == Algorithm::BottomUp;
        let plan = is_bottom_up.then(|| self.plan(strategy)).transpose()?;
        let grammar = self.analysed.as_ref().unwrap_or(self.grammar);
        let machine = &mut self.machine;
        let commons = &Commons::open(&machine.store, grammar.signature.clone());
        let parse = |machine: &mut Machine| {
            let words = lexical_edges(grammar, machine, tokens, commons)?;
            match (plan, &self.needs) {
                (Some(plan), Some(needs)) if strategy == Strategy::Fast => {
                    let attempts = Attempts {
                        grammar,
                        plan,
                        tokens,
                        words,
                        root,
                        needs,
                        commons,
                    };
                    attempts.parse(machine)
                }
                (Some(plan), _) => {
                    let (input, keeping) = ((tokens.to_vec(), words), Keeping::Shared(commons));
                    let chart = parse_within(grammar, plan, machine, input, keeping, usize::MAX)?;
                    rooted(grammar, machine, chart, root, commons)
                }
                (None, _) => {
                    let chart = predictive::parse(grammar, machine, Chart::of(tokens), words)?;
                    rooted(grammar, machine, chart, root, commons)
                }
            }
        };
        if strategy != Strategy::Fast {
            commons.close(&mut machine.store);
            return parse(machine);
        }
        let parse = machine.optimising(parse);
        commons.close(&mut machine.store);
        parse
    }
}

/// The parse that a chart holds.
pub(super) fn rooted(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: Chart,
    root: Option<&Rule>,
    commons: &Arc<Commons>,
) -> Result<Parse, Fault> {
    let mut roots = Vec::new();
    for (id, edge) in chart.spanning(0, chart.tokens.len()) {
        if edge.is_excluded_entry(grammar) {
            continue;
        }
        let Some(root) = root else {
            roots.push((id, edge.structure.clone()));
            continue;
        };
        let mark = machine.store.mark();
        let structure = edge.structure.put(&mut machine.store);
        let frame = machine.store.thaw(&root.frame);
        let (size, earlier) = (edge.structure.size(), roots.len());
        machine.new_task();
        let flow = root.each_use(machine, frame, structure, &mut |machine| {
            let held = commons.hold(&mut machine.store, mark, frame.item(0), size);
            roots.push((id, held));
            let limits = &machine.setting.limits;
            limits.check(Limit::Solutions, roots.len() - earlier)?;
            Ok(Continue(()))
        });
        machine.store.rollback_keeping(mark);
        let _ = flow?;
    }
    Ok(Parse::new(chart, roots))
}
