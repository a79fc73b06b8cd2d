//! ALE's and TRALE's commands for looking at a theory and trying it out.

use super::Builtin::{Command, Relation};
use super::inspect::{type_argument, type_tree, unknown};
use super::{Table, appropriateness, arguments};
use crate::chart::try_rule;
use crate::grammar::{Cursor, Rule};
use crate::render::text::{self, hang};
use crate::session::{Medium, Panel, Part, Sentence, Session};
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Style, Term};
use crate::tfs::{Frozen, Identity, Signature, Store, Type};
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
    (
        "show_approp",
        1,
        Command(|session, a| {
            about_type(session, a, |s, ty| {
                format!(
                    "{} {}\n",
                    s.type_name(ty),
                    appropriateness(s, ty, false).join(" ")
                )
            })
        }),
    ),
    (
        "show_subtypes",
        1,
        Command(|session, a| about_type(session, a, |signature, ty| type_tree(signature, ty, 1))),
    ),
    (
        "show_all_subtypes",
        1,
        Command(|session, a| {
            about_type(session, a, |signature, ty| {
                type_tree(signature, ty, usize::MAX)
            })
        }),
    ),
    (
        "show_supertypes",
        1,
        Command(|session, a| about_type(session, a, supertypes)),
    ),
    (
        "show_all_supertypes",
        1,
        Command(|session, a| about_type(session, a, all_supertypes)),
    ),
    (
        "type",
        1,
        Relation(|session, goal| {
            table(session, goal, |signature, types| {
                types[0]
                    .iter()
                    .map(|ty| vec![name(signature, *ty)])
                    .collect()
            })
        }),
    ),
    (
        "extensional",
        1,
        Relation(|session, goal| {
            table(session, goal, |s, types| {
                types[0]
                    .iter()
                    .filter(|ty| s.is_extensional(**ty))
                    .map(|ty| vec![name(s, *ty)])
                    .collect()
            })
        }),
    ),
    (
        "sub_type",
        2,
        Relation(|session, goal| {
            table(session, goal, |s, types| {
                pairs(types)
                    .filter(|(a, b)| s.subsumes(*a, *b))
                    .map(|(a, b)| vec![name(s, a), name(s, b)])
                    .collect()
            })
        }),
    ),
    (
        "unify_type",
        3,
        Relation(|session, goal| {
            table(session, goal, |s, types| {
                pairs(types)
                    .filter_map(|(a, b)| Some([a, b, s.join(a, b)?].map(|ty| name(s, ty)).into()))
                    .collect()
            })
        }),
    ),
    (
        "feature",
        1,
        Relation(|session, goal| {
            table(session, goal, |s, _| {
                s.features()
                    .map(|feature| vec![Term::atom(s.feature_name(feature))])
                    .collect()
            })
        }),
    ),
    (
        "introduce",
        2,
        Relation(|session, goal| {
            table(session, goal, |s, _| {
                s.features()
                    .map(|f| vec![Term::atom(s.feature_name(f)), name(s, s.introducer(f))])
                    .collect()
            })
        }),
    ),
    (
        "approp",
        3,
        Relation(|session, goal| table(session, goal, approp)),
    ),
    (
        "approps",
        3,
        Relation(|session, goal| table(session, goal, approps)),
    ),
    (
        "maximal",
        1,
        Relation(|session, goal| table(session, goal, maximal)),
    ),
];

fn name(signature: &Signature, ty: Type) -> Term {
    if ty == signature.term_type {
        Term::new(signature.type_name(ty), [Term::var(0)])
    } else {
        Term::atom(signature.type_name(ty))
    }
}

fn pairs(types: &[Vec<Type>]) -> impl Iterator<Item = (Type, Type)> {
    types[0]
        .iter()
        .flat_map(|a| types[1].iter().map(|b| (*a, *b)))
}

fn approp(signature: &Signature, types: &[Vec<Type>]) -> Vec<Vec<Term>> {
    let row = |ty: Type, slot: &crate::tfs::FeatureSlot| {
        vec![
            Term::atom(signature.feature_name(slot.feature)),
            name(signature, ty),
            name(signature, slot.restriction),
        ]
    };
    types[1]
        .iter()
        .flat_map(|ty| signature.slots(*ty).iter().map(|slot| row(*ty, slot)))
        .collect()
}

/// The rows of `approps(?Type, ?Restrictions, ?Count)`, where a restriction is `Feature:Type`.
fn approps(signature: &Signature, types: &[Vec<Type>]) -> Vec<Vec<Term>> {
    let mut rows = Vec::new();
    for &ty in &types[0] {
        let mut restrictions = Vec::new();
        for feature in super::ale_terms::alphabetical(signature, ty) {
            let value = name(
                signature,
                signature.restriction(ty, feature).unwrap_or(Type::BOT),
            );
            // The terms of two `a_` values have nothing to do with each other.
            let value = value
                .rewrite(&mut |term| term.as_var().map(|_| Term::var(restrictions.len() as u32)));
            restrictions.push(Term::new(
                ":",
                [Term::atom(signature.feature_name(feature)), value],
            ));
        }
        let count = Term::int(restrictions.len());
        rows.push(vec![name(signature, ty), Term::list(restrictions), count]);
    }
    rows
}

fn maximal(signature: &Signature, types: &[Vec<Type>]) -> Vec<Vec<Term>> {
    let species = types[0]
        .iter()
        .filter(|ty| signature.children(**ty).is_empty());
    species.map(|ty| vec![name(signature, *ty)]).collect()
}

type Rows = fn(&Signature, &[Vec<Type>]) -> Vec<Vec<Term>>;

/// The rows that fit a goal. `rows` is told, for each argument, which types it could stand for.
fn table(session: &Session, goal: &Term, rows: Rows) -> Result<Vec<Term>, Fault> {
    let (signature, given) = (session.grammar()?.signature.clone(), arguments(goal));
    let fits = |argument: &Term, value: &Term| argument.as_atom().is_none() || argument == value;
    // A join that was added is no declared type, and can still be asked about.
    let candidates = |term: &Term| match term.as_atom() {
        Some(name) => Vec::from_iter(signature.find_type(name)),
        None => signature.declared_types().collect(),
    };
    let types: Vec<Vec<Type>> = given.iter().map(candidates).collect();
    let fitting = rows(&signature, &types).into_iter().filter(|row| {
        given
            .iter()
            .zip(row)
            .all(|(argument, value)| fits(argument, value))
    });
    Ok(crate::tfs::unshare(goal)
        .0
        .indicator()
        .map(|(functor, _)| fitting.map(|row| Term::new(functor, row)).collect())
        .unwrap_or_default())
}

fn about_type(
    session: &Session,
    a: &[Term],
    describe: fn(&Signature, Type) -> String,
) -> Result<bool, Fault> {
    let signature = session.grammar()?.signature.clone();
    session
        .console()
        .print(&describe(&signature, type_argument(&signature, &a[0])?));
    Ok(true)
}

fn supertypes(signature: &Signature, ty: Type) -> String {
    signature
        .parents(ty)
        .iter()
        .map(|parent| {
            format!(
                "{}\n  {}\n",
                signature.type_name(*parent),
                signature.type_name(ty)
            )
        })
        .collect()
}

fn all_supertypes(signature: &Signature, ty: Type) -> String {
    let rows = signature
        .outline(Type::BOT)
        .into_iter()
        .filter(|row| signature.subsumes(row.ty, ty));
    rows.map(|row| {
        format!(
            "{}{}{}\n",
            "  ".repeat(row.depth),
            if row.is_repeat { "&" } else { "" },
            signature.type_name(row.ty)
        )
    })
    .collect()
}

impl Session {
    /// The frames of the first solutions of descriptions and a goal, with the rule that was solved.
    pub fn satisfiers(
        &self,
        descriptions: &[Term],
        goal: Option<&Term>,
    ) -> Result<(Vec<Frozen>, Rule), Fault> {
        let rule = self
            .theory()?
            .query(&*self.grammar()?, descriptions, goal, &self.limits())?;
        let most = self
            .options
            .max_results
            .min(self.limits().get(Limit::Solutions));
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
        let mut frames = self.with_machine(|_, machine| machine.attempt(solve))?;
        if frames.len() > most {
            frames.pop();
            self.console().log(&format!(
                "Only the first {most} solutions are shown. To see more: --max-results N\n"
            ));
        }
        Ok((frames, rule))
    }

    /// Prints each solution as `show` lays out its structures, or why there is none.
    fn show_solutions(
        &self,
        descriptions: &[Term],
        goal: Option<&Term>,
        show: impl Fn(&[String]) -> String,
    ) -> Result<bool, Fault> {
        let ((frames, rule), grammar) = (self.satisfiers(descriptions, goal)?, self.grammar()?);
        for frame in &frames {
            let mut store = Store::new(&grammar.signature);
            let tuple = store.thaw(frame);
            let nodes = (0..frame.width()).map(|place| tuple.item(place)).collect();
            let Panel { sheet, .. } = self.panel(
                &grammar,
                &mut store,
                vec![(Part::Structure, nodes)],
                Medium::Terminal,
            )?;
            let drawn: Vec<String> = sheet
                .roots
                .iter()
                .map(|root| text::item(&sheet, *root))
                .collect();
            self.console()
                .say(&format!("{}\n{}", show(&drawn), text::waiting(&sheet)));
        }
        if frames.is_empty() {
            let attempt = self.with_machine(|_, machine| try_rule(machine, &rule, &[]))?;
            self.console().say(&format!(
                "No solution: {}",
                attempt.reason(&grammar, &Default::default(), &[])
            ));
        }
        Ok(!frames.is_empty())
    }

    /// The sentence, with a description for its root.
    pub fn described(&self, sentence: Sentence, description: &Term) -> Result<Sentence, Fault> {
        Ok(Sentence {
            root: self
                .theory()?
                .root(&*self.grammar()?, description, &self.limits())?,
            ..sentence
        })
    }

    fn written(&self, term: &Term) -> String {
        Style::quoted(&self.prolog.operators.borrow()).write(term)
    }
}

pub fn mgsat(session: &Session, description: &Term) -> Result<bool, Fault> {
    session.show_solutions(std::slice::from_ref(description), None, |drawn| {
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
    let is_literal = a[0].indicator().is_some_and(|key| {
        session
            .theory()
            .is_ok_and(|theory| theory.relations.contains_key(&key))
    });
    if let Some(((goal, descriptions), (name, _))) =
        spread(&a[0]).filter(|_| is_literal).zip(a[0].parts())
    {
        return session.show_solutions(&descriptions, Some(&goal), |drawn| applied(name, drawn));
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
    session.show_solutions(&variables, Some(&a[0]), lines)
}

fn show_macro(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let theory = session.theory()?;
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
        any |= session.show_solutions(&descriptions, None, layout)?;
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
    let root = session.theory()?.root(&grammar, &a[1], &session.limits())?;
    let wanted = (0..).zip(grammar.lexicon.entries()).filter(|(_, entry)| {
        entry.is_word && a[0].text().is_none_or(|form| form == entry.form.name())
    });
    for (id, entry) in wanted {
        let fits = |machine: &mut Machine| {
            let structure = machine.store.thaw(&entry.structure).item(0);
            root.as_ref().map_or(Ok(true), |root| {
                root.apply(machine, structure)
                    .map(|results| !results.is_empty())
            })
        };
        if session.with_machine(|_, machine| machine.attempt(fits))? {
            session.show_entry(&grammar, id, &entry.structure)?;
            any = true;
        }
    }
    Ok(any)
}

fn empty(session: &Session, _: &[Term]) -> Result<bool, Fault> {
    let grammar = session.grammar()?;
    for category in &grammar.empties {
        let drawn = session
            .structure_panel(&grammar, &category.structure, Medium::Terminal)?
            .text(false);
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
    Ok(session.satisfiers(a, None)?.0.iter().any(|frame| {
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
        session.theory()?,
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
            session.written(head),
            session.written(body)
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
    let theory = session.theory()?;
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
