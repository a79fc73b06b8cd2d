//! A grammar from the cache, or else compiled and put there.

use super::CONVENTIONS;
use super::compiler::{Compiled, Instance, compile};
use super::definitions::Definitions;
use super::lexicon::Words;
use super::settings::Settings;
use crate::chart::{Plans, fast_plan};
use crate::grammar::{Grammar, LexicalRule, Process, Rule};
use crate::session::{CacheSlot, Session};
use crate::solve::{Fault, Limit, Program};
use crate::syntax::{Atom, Diagnostic, Severity, Span};
use crate::tfs::{Feature, StoredSignature};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

/// A grammar with fewer bytes than this compiles too quickly to be worth keeping.
pub const SMALLEST_KEPT: usize = 512 << 10;

/// The limits that compiling can meet.
const LIMITS: [Limit; 6] = [
    Limit::Joins,
    Limit::Depth,
    Limit::Nesting,
    Limit::Steps,
    Limit::Solutions,
    Limit::Memory,
];

#[derive(Serialize, Deserialize)]
struct Stored {
    signature: StoredSignature,
    program: Arc<Program>,
    rules: Vec<Rule>,
    /// Each with its affixes.
    lexical_rules: Vec<(Rule, String)>,
    spanning_only: Vec<u32>,
    restrictor: Option<Vec<Feature>>,
    checked_paths: Option<Vec<Vec<Feature>>>,
    root: Option<Rule>,
    words: Arc<Words>,
    others: Vec<Span>,
    /// The warnings and notes of the compilation.
    reports: Vec<Diagnostic>,
}

/// The grammar of the configuration or script at `path`.
pub fn load(
    session: &Session,
    path: &Path,
    name: Atom,
    settings: &Settings,
) -> Result<Compiled, Fault> {
    let limits = LIMITS.map(|limit| session.limits().get(limit));
    // A check must examine everything anew.
    let slot = session
        .cache_slot(path, &(settings, limits))
        .filter(|_| !session.options.costly_lints);
    if let Some(stored) = slot.as_ref().and_then(CacheSlot::load::<Stored>) {
        return stored.restore(session, name, settings);
    }
    let (compiled, reports) = session.recording_reports(|| {
        let definitions = Definitions::read(session, settings)?;
        let files = (definitions.sources.clone(), definitions.absent.clone());
        Ok::<_, Fault>((compile(session, name, settings, definitions)?, files))
    });
    let (mut compiled, (mut sources, absent)) = compiled?;
    let is_large = sources
        .iter()
        .map(|source| source.text().len())
        .sum::<usize>()
        >= SMALLEST_KEPT;
    let is_sound = reports
        .iter()
        .all(|report| report.severity != Severity::Error);
    if let Some(slot) = slot.filter(|_| is_large && is_sound) {
        for (path, _) in &settings.irregular_forms {
            sources.insert(session.read_source(path)?);
        }
        compiled.grammar.checked_paths = checked_paths(session, &compiled.grammar);
        slot.store(&Stored::of(&compiled, reports), sources, absent);
    }
    Ok(compiled)
}

/// The paths of the quick check, which take long to find.
fn checked_paths(session: &Session, grammar: &Grammar) -> Option<Vec<Vec<Feature>>> {
    let workspace = session.workspace_for(Arc::new(grammar.clone()));
    let plans = Plans::default();
    let plan = fast_plan(grammar, &plans, &mut session.parser(&workspace).machine)?;
    Some(plan.checked_paths().to_vec())
}

impl Stored {
    fn of(compiled: &Compiled, reports: Vec<Diagnostic>) -> Stored {
        let grammar = compiled.grammar.clone();
        let with_affixes = |lexical: LexicalRule| match lexical.process {
            Process::Affixed(affixes) => (lexical.rule, affixes),
            _ => (lexical.rule, String::new()),
        };
        Stored {
            signature: StoredSignature::of(&grammar.signature),
            program: grammar.program,
            rules: grammar.rules,
            lexical_rules: grammar
                .lexical_rules
                .into_iter()
                .map(with_affixes)
                .collect(),
            spanning_only: grammar.spanning_only,
            restrictor: grammar.restrictor,
            checked_paths: grammar.checked_paths,
            root: grammar.root,
            words: compiled.words.clone(),
            others: compiled
                .others
                .values()
                .map(|instance| instance.span)
                .collect(),
            reports,
        }
    }

    fn restore(
        self,
        session: &Session,
        name: Atom,
        settings: &Settings,
    ) -> Result<Compiled, Fault> {
        for report in self.reports {
            session.report(report);
        }
        let signature = Arc::new(self.signature.restore(CONVENTIONS));
        let mut others = indexmap::IndexMap::new();
        for span in self.others {
            let instance = Instance::read_again(span, &signature, &settings.names)?;
            others.insert(instance.name, instance);
        }
        let lexical = |(rule, affixes)| LexicalRule::new(rule, Process::Affixed(affixes));
        let grammar = Grammar {
            program: self.program,
            rules: self.rules,
            lexical_rules: self.lexical_rules.into_iter().map(lexical).collect(),
            spanning_only: self.spanning_only,
            restrictor: self.restrictor,
            checked_paths: self.checked_paths,
            root: self.root,
            bare_entries_are_parses: settings.bare_entries_are_parses,
            analyser: Some(self.words.clone()),
            ..Grammar::new(name, signature)
        };
        Ok(Compiled {
            grammar,
            others,
            words: self.words,
        })
    }
}
