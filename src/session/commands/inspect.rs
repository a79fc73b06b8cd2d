//! Commands that show the parts of a grammar.

use super::Builtin::Command;
use super::{Table, atom_argument, done};
use crate::grammar::{Grammar, Process, Rule};
use crate::render::Branch;
use crate::session::{Medium, Session};
use crate::solve::Fault;
use crate::syntax::{Atom, Diagnostic, Term};
use crate::tfs::{Signature, Type};

pub const BUILTINS: Table = &[
    ("lex", 1, Command(word)),
    ("word", 1, Command(word)),
    ("rule", 1, Command(|session, a| rule(session, &a[0], false))),
    (
        "lex_rule",
        1,
        Command(|session, a| rule(session, &a[0], true)),
    ),
    ("rules", 0, Command(rules)),
    ("nfs", 1, Command(named)),
    ("show_type", 1, Command(show_type)),
    (
        "types",
        0,
        Command(|session, _| {
            session.console().print(&type_tree(
                &session.grammar()?.signature,
                Type::BOT,
                usize::MAX,
            ));
            Ok(true)
        }),
    ),
    (
        "use_grammar",
        1,
        Command(|session, a| {
            done(session.select_grammar(Some(atom_argument(&a[0], "A grammar's name")?.name()))?)
        }),
    ),
    ("load_grammar", 1, Command(load_grammar)),
    ("reload", 0, Command(|session, _| done(session.reload()?))),
];

fn load_grammar(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let place = |file: &Term| {
        session
            .find_file(file)
            .or_else(|_| session.places(file).map(|places| places[0].clone()))
    };
    done(
        session.open(
            &a[0]
                .items()
                .unwrap_or(vec![&a[0]])
                .into_iter()
                .map(place)
                .collect::<Result<Vec<_>, _>>()?,
        )?,
    )
}

/// The error for a name that the grammar does not have.
pub fn unknown<'a>(what: &str, name: &Term, known: impl IntoIterator<Item = &'a str>) -> Fault {
    Diagnostic::error(name.span, format!("Unknown {what} ({name})."))
        .suggest(&name.text().unwrap_or_default(), known)
        .into()
}

fn word(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (grammar, form) = (session.grammar()?, a[0].text());
    let wanted = (0..)
        .zip(grammar.lexicon.entries())
        .filter(|(_, entry)| form.as_ref().is_none_or(|form| entry.form.name() == form))
        .filter(|(id, _)| !grammar.lexicon.is_retracted(*id));
    let mut found = false;
    for (id, entry) in wanted {
        session.prolog.interrupt.check()?;
        session.show_entry(&grammar, id, &entry.structure)?;
        found = true;
    }
    let spellings = || {
        grammar
            .lexicon
            .spellings(true)
            .chain(grammar.lexicon.spellings(false))
            .map(|(form, _)| form)
    };
    if found {
        Ok(true)
    } else {
        Err(unknown("word", &a[0], spellings()))
    }
}

impl Session {
    /// Prints an entry's form and where it comes from, and a structure for it.
    pub(super) fn show_entry(
        &self,
        grammar: &Grammar,
        id: u32,
        structure: &crate::tfs::Frozen,
    ) -> Result<(), Fault> {
        let (entry, history) = (
            &grammar.lexicon.entries()[id as usize],
            Branch::history(grammar, id),
        );
        self.console().say(&format!(
            "{}: {}",
            if entry.is_word { "WORD" } else { "LEXEME" },
            entry.form
        ));
        if history.len() > 1 {
            self.console()
                .say(&format!("FROM: {}", history.join(" + ")));
        }
        self.console().say(&format!(
            "ENTRY:\n{}",
            self.structure_panel(grammar, structure, Medium::Terminal)?
                .text(false)
        ));
        Ok(())
    }
}

fn rule(session: &Session, name: &Term, is_lexical: bool) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let lexical = grammar
        .lexical_rules
        .iter()
        .map(|lexical| (&lexical.rule, Some(&lexical.process)));
    let all: Vec<(&Rule, Option<&Process>)> = grammar
        .rules
        .iter()
        .filter(|_| !is_lexical)
        .map(|rule| (rule, None))
        .chain(lexical)
        .collect();
    let is_wanted = |(rule, process): &&(&Rule, Option<&Process>)| {
        name.as_atom()
            .map_or(process.is_some() == is_lexical, |name| name == rule.name)
    };
    if name.as_var().is_none()
        && !all
            .iter()
            .any(|(rule, _)| name.as_atom() == Some(rule.name))
    {
        return Err(unknown(
            "rule",
            name,
            all.iter().map(|(rule, _)| rule.name.name()),
        ));
    }
    for (index, (rule, process)) in all.iter().enumerate().filter(|(_, rule)| is_wanted(rule)) {
        let namesakes = all[..index]
            .iter()
            .filter(|(other, _)| (other.name, other.span) == (rule.name, rule.span));
        for text in session.rule_texts(rule, process.is_some(), namesakes.count())? {
            let kind = if process.is_some() {
                "LEX RULE"
            } else {
                "RULE"
            };
            session
                .console()
                .print(&format!("{kind}: {}\n{text}", rule.name));
            session.console().say(
                &process
                    .map(|process| {
                        format!(
                            "MORPHS: {}\n",
                            process.describe(&session.prolog.operators.borrow())
                        )
                    })
                    .unwrap_or_default(),
            );
        }
    }
    Ok(all.iter().any(|rule| is_wanted(&rule)))
}

fn rules(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let names =
        |names: &mut dyn Iterator<Item = Atom>| names.map(Atom::name).collect::<Vec<_>>().join(" ");
    session.console().say(&format!(
        "Rules: {}",
        names(&mut grammar.rules.iter().map(|rule| rule.name))
    ));
    session.console().say(&format!(
        "Lexical rules: {}",
        names(
            &mut grammar
                .lexical_rules
                .iter()
                .map(|lexical| lexical.rule.name)
        )
    ));
    Ok(true)
}

fn named(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let structure = a[0].as_atom().and_then(|name| grammar.named.get(&name));
    let structure = structure.ok_or_else(|| {
        unknown(
            "fs name",
            &a[0],
            grammar.named.keys().map(|name| name.name()),
        )
    })?;
    session.console().print(
        &session
            .structure_panel(&grammar, structure, Medium::Terminal)?
            .text(false),
    );
    Ok(true)
}

/// The type that an argument names.
pub fn type_argument(signature: &Signature, term: &Term) -> Result<Type, Fault> {
    Ok(signature.known_type(atom_argument(term, "A type")?, term.span)?)
}

/// `feature:type` for each feature of a type, or only for those that it introduces or narrows.
pub fn appropriateness(signature: &Signature, ty: Type, only_new: bool) -> Vec<String> {
    let is_new = |slot: &&crate::tfs::FeatureSlot| {
        signature
            .parents(ty)
            .iter()
            .all(|up| signature.restriction(*up, slot.feature) != Some(slot.restriction))
    };
    let slots = signature
        .slots(ty)
        .iter()
        .filter(|slot| !signature.is_built_in(slot.feature) && (!only_new || is_new(slot)));
    slots
        .map(|slot| {
            format!(
                "{}:{}",
                signature.feature_name(slot.feature),
                signature.type_name(slot.restriction)
            )
        })
        .collect()
}

/// The types down to `depth` levels below `top`, indented. A type met before is marked `&`.
pub fn type_tree(signature: &Signature, top: Type, depth: usize) -> String {
    let lines = signature
        .outline(top)
        .into_iter()
        .filter(|row| row.depth <= depth)
        .map(|row| {
            let features = if row.is_repeat {
                Vec::new()
            } else {
                appropriateness(signature, row.ty, true)
            };
            let line = format!(
                "{}{}{} {}",
                "  ".repeat(row.depth),
                if row.is_repeat { "&" } else { "" },
                signature.type_name(row.ty),
                features.join(" ")
            );
            format!("{}\n", line.trim_end())
        });
    lines.collect()
}

fn show_type(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    let (signature, console) = (&grammar.signature, session.console());
    let ty = type_argument(signature, &a[0])?;
    let is_named = |ty: &&Type| **ty != Type::BOT || signature.conventions.types.top_is_declared;
    let names = |types: &[Type]| {
        types
            .iter()
            .filter(is_named)
            .map(|ty| signature.type_name(*ty).name())
            .collect::<Vec<_>>()
            .join(",")
    };
    console.say(&format!(
        "TYPE: {}\nSUBTYPES: [{}]\nSUPERTYPES: [{}]",
        a[0],
        names(signature.children(ty)),
        names(signature.parents(ty))
    ));
    console.say(&format!(
        "FEATURES: [{}]",
        appropriateness(signature, ty, false).join(",")
    ));
    if !signature.conventions.types.is_totally_well_typed {
        return Ok(true);
    }
    console.say("MOST GENERAL SATISFIER:");
    let filled = std::mem::replace(&mut session.look.borrow_mut().filled, true);
    let satisfiable = super::queries::mgsat(session, &a[0]);
    session.look.borrow_mut().filled = filled;
    satisfiable
}
