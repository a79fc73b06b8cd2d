//! Running test items.

use super::{Analysis, Item, Record, Usage};
use crate::chart::{Counting, Tree, differences};
use crate::render::{Branch, Look, Sheet, derivation, json};

use crate::session::{Batch, MrsWriter, Parsed, Sentence, Session};
use crate::solve::{Fault, Machine};
use crate::syntax::{Diagnostic, Operators, Severity, abridged, deep};
use crate::tfs::Store;

/// How many of the parses of a sentence that has too many are shown.
const MOST_SHOWN: usize = 4;

/// What is kept of the analyses, for a profile.
struct Keeping {
    most: usize,
    look: Look,
    operators: Operators,
    mrs: Option<std::sync::Arc<dyn MrsWriter>>,
}

/// Runs items with the current grammar.
pub struct Runner<'s> {
    session: &'s Session,
    jobs: Option<usize>,
    keeping: Option<Keeping>,
}

impl<'s> Runner<'s> {
    /// A runner on `jobs` threads, whose records have the analyses in them if it `keeps_analyses`.
    pub fn new(
        session: &'s Session,
        jobs: Option<usize>,
        keeps_analyses: bool,
    ) -> Result<Runner<'s>, Fault> {
        let (look, operators) = (
            session.look().borrow().clone(),
            session.prolog.operators.borrow().clone(),
        );
        let mut mrs = None;
        if keeps_analyses
            && session.application().is_ok()
            && let Err(fault) = session.mrs_writer().map(|writer| mrs = writer)
        {
            session.report(Diagnostic {
                severity: Severity::Warning,
                ..fault.recover()?.note("the profile gets no MRS")
            });
        }
        let keeping = Keeping {
            most: session.options.max_results,
            look,
            operators,
            mrs,
        };
        Ok(Runner {
            session,
            jobs,
            keeping: keeps_analyses.then_some(keeping),
        })
    }

    /// Parses items, which come with their positions, and tells `each` of every record in order.
    pub fn run(
        self,
        mut items: impl Iterator<Item = Result<(u64, Item), Fault>>,
        each: &mut dyn FnMut(Record) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.session.application().is_err() {
            for item in items {
                let (position, item) = item?;
                each(match self.session.own_parser() {
                    Some(parser) => {
                        super::own_parser::record(self.session, &*parser, position, item)?
                    }
                    None => super::program::record(self.session, position, item)?,
                })?;
            }
            return Ok(());
        }
        let (keeping, mut batch) = (self.keeping, Batch::new(self.session, self.jobs, false)?);
        let mut needs = self.session.needs(
            keeping.as_ref().map_or(MOST_SHOWN, |keeping| keeping.most),
            Counting::Needed,
        )?;
        needs.is_ordered = keeping.is_some();
        let digest = |parsed: Parsed, _: &mut Machine| {
            let analyses = keeping
                .as_ref()
                .map(|keeping| keeping.analyses(&parsed))
                .unwrap_or_default();
            Ok((analyses, parsed))
        };
        loop {
            let block: Vec<(u64, Item)> = items
                .by_ref()
                .take(batch.block_size(false))
                .collect::<Result<_, _>>()?;
            if block.is_empty() {
                batch.finish();
                return Ok(());
            }
            let sentences = block
                .iter()
                .map(|(_, item)| {
                    self.session.aside(|| {
                        Ok(Sentence {
                            needs: Some(needs.clone()),
                            ..item.sentence(self.session)?
                        })
                    })
                })
                .collect();
            batch.run(sentences, &digest, &mut |index, result, machine| {
                let (position, item) = block[index].clone();
                let blank = Record::blank(position, item);
                let record = result.and_then(|(analyses, parsed)| {
                    completed(
                        Record {
                            analyses,
                            ..blank.clone()
                        },
                        &parsed,
                        machine,
                    )
                });
                each(record.or_else(|fault| {
                    Ok::<_, Fault>(Record {
                        found: Err(fault.recover()?.to_string()),
                        ..blank
                    })
                })?)
            })?;
        }
    }
}

fn completed(blank: Record, parsed: &Parsed, machine: &mut Machine) -> Result<Record, Fault> {
    let chart = &parsed.parse.chart;
    let mut record = Record {
        found: Ok(parsed.parse.count()),
        edges: [chart.edges.len(), chart.active.len()],
        milliseconds: parsed.time.as_millis() as u64,
        used: Usage::of(parsed),
        ..blank
    };
    if !record.passed() {
        let shown = |analysis: crate::chart::Analysis| {
            format!(
                "parsed as {}",
                abridged(&bracketed(&analysis.tree, parsed), 300)
            )
        };
        record.reasons = match record.has_parse() {
            true => parsed
                .parse
                .analyses(MOST_SHOWN)
                .into_iter()
                .map(shown)
                .chain(differences(&parsed.grammar, &parsed.parse))
                .collect(),
            false => parsed.diagnose(machine)?.lines(),
        };
    }
    Ok(record)
}

fn bracketed(tree: &Tree, parsed: &Parsed) -> String {
    let children: String = deep(|| {
        tree.children
            .iter()
            .map(|child| format!(" {}", bracketed(child, parsed)))
            .collect()
    });
    let name = tree.licence.name(&parsed.grammar);
    if children.is_empty() {
        name.to_string()
    } else {
        format!("[{name}{children}]")
    }
}

impl Keeping {
    fn analyses(&self, parsed: &Parsed) -> Vec<Analysis> {
        let grammar = &parsed.grammar;
        let kept = |analysis: crate::chart::Analysis| {
            let mut store = Store::new(&grammar.signature);
            let root = store.thaw(&analysis.structure).item(0);
            let sheet = Sheet::new(
                &mut store,
                &[root],
                &grammar.program,
                &self.look,
                &self.operators,
            );
            Analysis {
                derivation: derivation(&Branch::new(&analysis.tree, &parsed.parse.chart, grammar)),
                mrs: self
                    .mrs
                    .as_ref()
                    .map(|writer| writer.write(parsed, &analysis))
                    .unwrap_or_default(),
                structure: deep(|| json::item(&sheet, sheet.roots[0]).to_string()),
            }
        };
        parsed
            .parse
            .analyses(self.most)
            .into_iter()
            .map(kept)
            .collect()
    }
}
