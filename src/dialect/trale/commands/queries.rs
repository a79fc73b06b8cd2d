//! ALE's and TRALE's commands for looking at a theory and trying it out.

use crate::chart::try_rule;
use crate::dialect::trale::state::theory;
use crate::grammar::{Cursor, Rule};
use crate::render::text::{self, hang};
use crate::render::{Panel, Part};
use crate::session::Session;
use crate::session::builtin::Builtin::Command;
use crate::session::builtin::{Table, type_argument, unknown};
use crate::session::commands::inspect::show_entry;
use crate::session::results::{nodes_result, structure_result};
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Style, Term};
use crate::tfs::{Frozen, Identity, Store};
use std::ops::ControlFlow::Continue;

pub const BUILTINS: Table = &[
    ("mgsat", 1, Command(|session, a| mgsat(session, &a[0]))),
    ("query", 1, Command(query)),
    ("macro", 1, Command(show_macro)),
    ("lex_desc", 2, Command(lex_desc)),
    ("empty", 0, Command(empty)),
    ("iso_desc", 2, Command(iso_desc)),
    (
        "rec_list",
        2,
        Command(|session, a| rec_each(session, a, false)),
    ),
    (
        "rec_best",
        2,
        Command(|session, a| rec_each(session, a, true)),
    ),
    ("show_clause", 1, Command(show_clause)),
    ("show_cons", 1, Command(show_cons)),
];

/// The frames of the first solutions of descriptions and a goal, with the rule that was solved.
pub fn satisfiers(
    session: &Session,
    descriptions: &[Term],
    goal: Option<&Term>,
) -> Result<(Vec<Frozen>, Rule), Fault> {
    let rule =
        theory(session)?.query(&*session.grammar()?, descriptions, goal, &session.limits())?;
    let most = session
        .options
        .max_results
        .min(session.limits().get(Limit::Solutions));
    let solve = |machine: &mut Machine| {
        let (frame, mut frames) = (machine.store.thaw(&rule.frame), Vec::new());
        let places: Vec<_> = (0..descriptions.len())
            .map(|place| frame.item(place))
            .collect();
        let flow = rule.advance(machine, frame, Cursor::default(), &mut |machine, _| {
            frames.push(machine.store.freeze(&places));
            Ok(if frames.len() > most {
                std::ops::ControlFlow::Break(())
            } else {
                Continue(())
            })
        });
        flow.map(|_| frames)
    };
    let mut frames = session.with_machine(|_, machine| machine.attempt(solve))?;
    if frames.len() > most {
        frames.pop();
        session.console().log(&format!(
            "Only the first {most} solutions are shown. To see more: --max-results N\n"
        ));
    }
    Ok((frames, rule))
}

/// Prints each solution as `show` lays out its structures, or why there is none.
fn show_solutions(
    session: &Session,
    descriptions: &[Term],
    goal: Option<&Term>,
    show: impl Fn(&[String]) -> String,
) -> Result<bool, Fault> {
    let ((frames, rule), grammar) = (satisfiers(session, descriptions, goal)?, session.grammar()?);
    for frame in &frames {
        let mut store = Store::new(&grammar.signature);
        let tuple = store.thaw(frame);
        let nodes = (0..frame.width()).map(|place| tuple.item(place)).collect();
        // What `show` makes of empty structures is the most that it puts beside them.
        let frame_alone = show(&vec![String::new(); frame.width()]);
        let margin = frame_alone.lines().map(|line| line.chars().count()).max();
        let rows = vec![(Part::Structure, nodes)];
        let Panel { sheet, .. } = session.with_margin(margin.unwrap_or(0), || {
            nodes_result(session, &grammar, &mut store, rows)
        })?;
        let drawn: Vec<String> = sheet
            .roots
            .iter()
            .map(|root| text::item(&sheet, *root))
            .collect();
        session
            .console()
            .say(&format!("{}\n{}", show(&drawn), text::waiting(&sheet)));
    }
    if frames.is_empty() {
        let attempt = session.with_machine(|_, machine| try_rule(machine, &rule, &[]))?;
        session.console().say(&format!(
            "No solution: {}",
            attempt.reason(&grammar, &Default::default(), &[])
        ));
    }
    Ok(!frames.is_empty())
}

fn quoted(session: &Session, term: &Term) -> String {
    Style::quoted(&session.prolog.operators.borrow()).write(term)
}

pub fn mgsat(session: &Session, description: &Term) -> Result<bool, Fault> {
    show_solutions(session, std::slice::from_ref(description), None, |drawn| {
        drawn[0].clone()
    })
}

fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() {
        name.into()
    } else {
        hang(&format!("{name}("), &arguments.join(",\n")) + ")"
    }
}

/// A call with a new variable for each argument, and descriptions that tie those to the arguments.
fn spread(call: &Term) -> Option<(Term, Vec<Term>)> {
    let (name, arguments) = call.callable()?;
    let variables: Vec<Term> = (call.next_var()..)
        .take(arguments.len())
        .map(Term::var)
        .collect();
    let tied = variables
        .iter()
        .zip(arguments)
        .map(|(variable, argument)| Term::new(",", [variable.clone(), argument.clone()]));
    Some((
        Term::new(name, variables.clone()).at(call.span),
        tied.collect(),
    ))
}

fn query(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let is_literal = a[0]
        .indicator()
        .is_some_and(|key| theory(session).is_ok_and(|theory| theory.relations.contains_key(&key)));
    if let Some(((goal, descriptions), (name, _))) =
        spread(&a[0]).filter(|_| is_literal).zip(a[0].parts())
    {
        return show_solutions(session, &descriptions, Some(&goal), |drawn| {
            applied(name, drawn)
        });
    }
    let named = a[0].named_variables();
    let anonymous = || {
        a[0].subterms()
            .filter_map(Term::as_var)
            .collect::<indexmap::IndexSet<_>>()
            .into_iter()
            .map(|id| (format!("_{id}").as_str().into(), Term::var(id)))
            .collect()
    };
    let (names, variables): (Vec<crate::syntax::Atom>, Vec<Term>) =
        if named.is_empty() { anonymous() } else { named }
            .into_iter()
            .unzip();
    let lines = |drawn: &[String]| {
        names
            .iter()
            .zip(drawn)
            .map(|(name, value)| hang(&format!("{name} = "), value))
            .collect::<Vec<_>>()
            .join("\n")
    };
    show_solutions(session, &variables, Some(&a[0]), lines)
}

fn show_macro(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let theory = theory(session)?;
    let is_wanted = |key: &&(crate::syntax::Atom, usize)| {
        a[0].indicator().is_none_or(|wanted| {
            wanted == **key || wanted == (key.0, 0) && !theory.macros.0.contains_key(&wanted)
        })
    };
    let keys: Vec<_> = theory.macros.0.keys().filter(is_wanted).collect();
    let mut any = false;
    for key in &keys {
        let call = if a[0].indicator() == Some(**key) {
            a[0].clone()
        } else {
            crate::prolog::most_general(**key)
        };
        let Some((call, mut descriptions)) = spread(&call) else {
            continue;
        };
        descriptions.push(Term::new("@", [call]));
        let layout = |drawn: &[String]| {
            format!(
                "MACRO:\n{}\nABBREVIATES:\n{}",
                hang("    ", &applied(key.0.name(), &drawn[..key.1])),
                hang("    ", &drawn[key.1])
            )
        };
        any |= show_solutions(session, &descriptions, None, layout)?;
    }
    if keys.is_empty() {
        Err(unknown(
            "macro",
            &a[0],
            theory.macros.0.keys().map(|key| key.0.name()),
        ))
    } else {
        Ok(any)
    }
}

fn lex_desc(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (grammar, mut any) = (session.grammar()?, false);
    let root = theory(session)?.root(&grammar, &a[1], &session.limits())?;
    let wanted = (0..).zip(grammar.lexicon.entries()).filter(|(_, entry)| {
        entry.is_word && a[0].text().is_none_or(|form| form == entry.form.name())
    });
    for (id, entry) in wanted {
        let fits = |machine: &mut Machine| {
            let structure = machine.store.thaw(&entry.structure()).item(0);
            root.as_ref().map_or(Ok(true), |root| {
                root.apply(machine, structure)
                    .map(|results| !results.is_empty())
            })
        };
        if session.with_machine(|_, machine| machine.attempt(fits))? {
            show_entry(session, &grammar, id, &entry.structure())?;
            any = true;
        }
    }
    Ok(any)
}

fn empty(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    for category in &grammar.empties {
        let drawn = structure_result(session, &grammar, &category.structure())?.text(false);
        session.console().say(&format!(
            "EMPTY CATEGORY:\n{}",
            hang("    ", drawn.trim_end())
        ));
    }
    Ok(!grammar.empties.is_empty())
}

fn iso_desc(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let mut store = Store::new(&grammar.signature);
    Ok(satisfiers(session, a, None)?.0.iter().any(|frame| {
        let tuple = store.thaw(frame);
        store.identity(tuple.item(0), tuple.item(1)) == Identity::Same
    }))
}

/// Parses each of a list of sentences; if `until_found`, only up to the first that has a parse.
fn rec_each(session: &Session, a: &[Term], until_found: bool) -> Result<bool, Fault> {
    let mut any = false;
    for sentence in a[0]
        .items()
        .ok_or_else(|| Fault::plain("A list of sentences was expected."))?
    {
        if !(any && until_found) {
            any |= session.recognise(
                session.described(session.sentence_of(sentence)?, &a[1])?,
                None,
            )?;
        }
    }
    Ok(any)
}

fn show_clause(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (theory, (name, arity)) = (
        theory(session)?,
        a[0].infix("/")
            .map_or((&a[0], None), |(name, arity)| (name, arity.as_count())),
    );
    let wanted = theory.relations.iter().filter(|(key, _)| {
        name.as_atom() == Some(key.0) && arity.is_none_or(|arity| arity == key.1)
    });
    let clauses: Vec<&Term> = wanted.flat_map(|(_, clauses)| clauses).collect();
    for (head, body) in clauses.iter().filter_map(|clause| clause.infix("if")) {
        session.console().say(&format!(
            "HEAD: {}\nBODY: {}\n",
            quoted(session, head),
            quoted(session, body)
        ));
    }
    if clauses.is_empty() {
        Err(unknown(
            "relation",
            name,
            theory.relations.keys().map(|key| key.0.name()),
        ))
    } else {
        Ok(true)
    }
}

fn show_cons(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    type_argument(&session.grammar()?.signature, &a[0])?;
    let theory = theory(session)?;
    let principles = theory
        .principles
        .iter()
        .filter(|principle| principle.arguments()[0].operands(",").contains(&&a[0]));
    let operators = session.prolog.operators.borrow();
    let side = |term: &Term| Style::quoted(&operators).write_operand(term, 999);
    for (name, sides) in principles.filter_map(Term::parts) {
        let right = sides[1].infix("goal").map_or_else(
            || side(&sides[1]),
            |(left, goal)| format!("{} goal {}", side(left), side(goal)),
        );
        session
            .console()
            .say(&format!("{} {name} {right}.", side(&sides[0])));
    }
    Ok(true)
}
