//! Generating with the loaded theory.

use super::state::{flag, theory};
use crate::grammar::{Generator, Rule};
use crate::session::Session;
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::Term;
use crate::tfs::Frozen;
use indexmap::IndexSet;
use std::ops::ControlFlow::{Break, Continue};
use std::time::{Duration, Instant};

/// ALE's default is 4, which loses sentences of all but small grammars.
const DEFAULT_CHAIN_LENGTH: usize = 10;

/// What is to be generated from.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// A structure, with which the results must unify.
    Structure(&'a Frozen),
    /// Only the meaning of a structure, and what the results must meet beside it.
    Meaning(&'a Frozen, Option<&'a Rule>),
}

/// The distinct strings found, and what stopped the search before its end.
pub struct Generated {
    pub strings: IndexSet<String>,
    pub stopped: Option<Fault>,
}

/// The rule that gives two structures one meaning: by `semantics/1`, or else by `cont_path/1`.
fn same_meaning(session: &Session) -> Result<Rule, Fault> {
    let (grammar, theory, [from, to, meaning]) = (
        session.grammar()?,
        theory(session)?,
        [0, 1, 2].map(Term::var),
    );
    let usual = Term::list(["synsem", "loc", "cont"].map(Term::atom));
    let has_usual = ["synsem", "loc", "cont"]
        .iter()
        .all(|name| grammar.signature.find_feature((*name).into()).is_some());
    let relation = session
        .facts("semantics", 1)?
        .first()
        .and_then(|fact| fact.arguments()[0].as_atom());
    let path = session.setting("cont_path")?.or(has_usual.then_some(usual));
    let has_meaning = |sign: &Term| match (relation, path.as_ref().and_then(Term::items)) {
        (Some(name), _) => Ok(Term::new(name, [sign.clone(), meaning.clone()])),
        (_, Some(path)) => Ok(Term::new(
            "=",
            [
                sign.clone(),
                path.into_iter().rev().fold(meaning.clone(), |inner, step| {
                    Term::new(":", [step.clone(), inner])
                }),
            ],
        )),
        _ => Err(Fault::plain(
            "To generate, the grammar must say where meanings are, with semantics/1 or cont_path/1.",
        )),
    };
    let goal = Term::new(",", [has_meaning(&from)?, has_meaning(&to)?]);
    theory.query(&grammar, &[from, to], Some(&goal), &session.limits())
}

/// The strings for a source, up to the number of results that are shown.
pub fn generate(session: &Session, source: Source) -> Result<Generated, Fault> {
    let (same_meaning, mut strings, most) = (
        same_meaning(session)?,
        IndexSet::new(),
        session.options.max_results,
    );
    let chain_length = flag(session, "chain_length")
        .and_then(|length| length.as_count())
        .unwrap_or(DEFAULT_CHAIN_LENGTH);
    let result = session.with_machine(|grammar, machine| {
        let generator = Generator {
            grammar,
            same_meaning: &same_meaning,
            chain_length,
        };
        machine.deadline = Instant::now().checked_add(Duration::from_secs(
            session.limits().get(Limit::Seconds) as u64,
        ));
        machine.attempt(|machine| {
            for goal in goals(&generator, machine, source)? {
                let goal = machine.store.thaw(&goal).item(0);
                let flow = generator.generate(machine, goal, 0, &mut |_, words| {
                    strings.insert(Vec::from_iter(words.iter().map(|word| word.name())).join(" "));
                    Ok(if strings.len() > most {
                        Break(())
                    } else {
                        Continue(())
                    })
                })?;
                if flow.is_break() {
                    strings.pop();
                    return Err(Fault::plain(format!(
                        "There are more than {most} strings. To see more: --max-results N"
                    )));
                }
            }
            Ok(())
        })
    });
    Ok(Generated {
        strings,
        stopped: result
            .err()
            .map(|fault| fault.within(Default::default(), || "generation".into())),
    })
}

fn goals(
    generator: &Generator,
    machine: &mut Machine,
    source: Source,
) -> Result<Vec<Frozen>, Fault> {
    let (structure, root) = match source {
        Source::Structure(structure) => return Ok(vec![structure.clone()]),
        Source::Meaning(structure, root) => (machine.store.thaw(structure).item(0), root),
    };
    let mut goals = Vec::new();
    let flow = generator.template(machine, structure, &mut |machine, template| {
        match root {
            Some(root) => goals.extend(root.apply(machine, template)?),
            None => goals.push(machine.store.freeze(&[template])),
        }
        Ok(Continue(()))
    });
    flow.map(|_| goals)
}
