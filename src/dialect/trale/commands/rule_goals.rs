//! An ALE rule with its goals, in which tags stand for the variables of its descriptions.

use crate::dialect::trale::clauses::as_item;
use crate::dialect::trale::state::theory;
use crate::grammar::{Grammar, Rule};
use crate::render::{Panel, Part};
use crate::render::{Shape, text};
use crate::session::Session;
use crate::session::results::{nodes_result, rule_results};
use crate::solve::{Fault, Machine};
use crate::syntax::{Kind, Style, Term};
use crate::tfs::{Frozen, Node, Store};
use indexmap::IndexSet;

/// One line of a rule as it is shown.
enum Line<'t> {
    /// The structure at this place in the frame.
    Structure(Part, usize),
    Goal(&'t Term),
}

/// A rule as it was written.
struct Written<'t> {
    /// Of the mother, then of the daughters.
    descriptions: Vec<&'t Term>,
    lines: Vec<Line<'t>>,
}

impl<'t> Written<'t> {
    fn phrase_rule(sides: &'t Term) -> Option<Written<'t>> {
        let (mother, body) = sides.infix("===>")?;
        let mut written = Written {
            descriptions: vec![mother],
            lines: vec![Line::Structure(Part::Mother, 0)],
        };
        for element in body.operands(",") {
            let (kind, term) = element.infix(">")?;
            if kind.is("goal") || kind.is("sem_goal") {
                written.lines.push(Line::Goal(term));
                continue;
            }
            let part = if kind.is("cats") {
                Part::Daughters
            } else {
                Part::Daughter
            };
            written
                .lines
                .push(Line::Structure(part, written.descriptions.len()));
            written.descriptions.push(term);
        }
        Some(written)
    }

    fn lexical_rule(sides: &'t Term) -> Option<Written<'t>> {
        let split = |term: &'t Term, operator| {
            term.infix(operator)
                .map_or((term, None), |(left, right)| (left, Some(right)))
        };
        let (rewrite, _) = split(sides, "morphs");
        let (rewrite, condition) = split(rewrite, "if");
        let (input, output) = rewrite.infix("**>")?;
        let (input, input_goal) = split(input, "goal");
        let (output, output_goal) = split(output, "goal");
        let mut lines = vec![
            Line::Structure(Part::Daughter, 1),
            Line::Structure(Part::Mother, 0),
        ];
        lines.extend(
            [input_goal, condition, output_goal]
                .into_iter()
                .flatten()
                .map(Line::Goal),
        );
        Some(Written {
            descriptions: vec![output, input],
            lines,
        })
    }

    fn goals(&self) -> impl Iterator<Item = &'t Term> {
        self.lines.iter().filter_map(|line| {
            if let Line::Goal(goal) = line {
                Some(*goal)
            } else {
                None
            }
        })
    }

    /// The variables that are both in a goal and in a description.
    fn linking_variables(&self) -> IndexSet<u32> {
        let described: IndexSet<u32> = self
            .descriptions
            .iter()
            .flat_map(|description| description.subterms())
            .filter_map(Term::as_var)
            .collect();
        let in_goals = self
            .goals()
            .flat_map(Term::subterms)
            .filter_map(Term::as_var);
        in_goals.filter(|id| described.contains(id)).collect()
    }
}

/// The text of each way of meeting a rule's descriptions. `namesakes` is the number of earlier rules
/// that the same clause gave the same name.
pub fn rule_texts(
    session: &Session,
    rule: &Rule,
    is_lexical: bool,
    namesakes: usize,
) -> Result<Vec<String>, Fault> {
    let item = item_of(session, rule, namesakes)?;
    let read = if is_lexical {
        Written::lexical_rule
    } else {
        Written::phrase_rule
    };
    let written = item.as_ref().and_then(|item| read(&item.arguments()[1]));
    let Some(written) = written.filter(|written| written.goals().next().is_some()) else {
        return rule_results(session, rule, is_lexical);
    };
    let variables = written.linking_variables();
    let mut descriptions: Vec<Term> = written.descriptions.iter().copied().cloned().collect();
    descriptions.extend(variables.iter().copied().map(Term::var));
    let grammar = session.grammar()?;
    let mut query = theory(session)?.query(&grammar, &descriptions, None, &session.limits())?;
    let frames = session.with_machine(|_, machine| {
        if item
            .as_ref()
            .is_some_and(|item| item.infix(tree_functor()).is_some())
        {
            start_from_compiled(machine, &mut query, rule, written.descriptions.len());
        }
        Ok(query.portraits(machine))
    })?;
    frames
        .iter()
        .map(|frame| text_with_goals(session, &grammar, &written, &variables, frame, is_lexical))
        .collect()
}

/// The item of the theory that a rule was compiled from.
fn item_of(session: &Session, rule: &Rule, namesakes: usize) -> Result<Option<Term>, Fault> {
    let mut items = Vec::new();
    for functor in ["rule", "lex_rule", "##", tree_functor()] {
        items.extend(session.facts(functor, 2)?);
    }
    let is_source = |item: &Term| {
        let name = &item.arguments()[0];
        name.span == rule.span && name.as_atom().is_none_or(|name| name == rule.name)
    };
    Ok(items.into_iter().filter(is_source).nth(namesakes))
}

/// `frame` has the rule's structures, and then the values of `variables`.
fn text_with_goals(
    session: &Session,
    grammar: &Grammar,
    written: &Written,
    variables: &IndexSet<u32>,
    frame: &Frozen,
    is_lexical: bool,
) -> Result<String, Fault> {
    let mut store = Store::new(&grammar.signature);
    let (frame, places) = (store.thaw(frame), written.descriptions.len());
    let mut rows = Vec::new();
    for line in &written.lines {
        if let Line::Structure(part, place) = line {
            rows.push((*part, vec![frame.item(*place)]));
        }
    }
    // These come last and are not printed. Being on the sheet gives them their tags.
    rows.push((
        Part::Structure,
        (0..variables.len())
            .map(|index| frame.item(places + index))
            .collect(),
    ));
    let panel = nodes_result(session, grammar, &mut store, rows)?;
    let tagged = |term: &Term| {
        let id = term.as_var()?;
        let item = &panel.sheet.items[panel.rows[places].1[variables.get_index_of(&id)?]];
        let tag = item.tag.filter(|_| item.shape == Shape::Repeat)?;
        Some(Kind::Var(id, format!("[{tag}]").as_str().into()).into())
    };
    // `when` is an operator only for the sake of morphology.
    let operators = session
        .prolog
        .operators
        .borrow()
        .with(&[(0, "xfx", "when")]);
    let (mut out, mut rows) = (String::new(), panel.rows.iter());
    for line in &written.lines {
        match line {
            Line::Structure(..) => {
                out.extend(rows.next().map(|row| panel.row_text(row, is_lexical)))
            }
            Line::Goal(goal) => {
                let goal = goal.rewrite(&mut |term| tagged(term));
                out += &Panel::labelled("Goal", &Style::quoted(&operators).write(&goal));
            }
        }
    }
    Ok(out + &text::waiting(&panel.sheet))
}

/// The name under which `##` items are kept once tree extensions are on.
fn tree_functor() -> &'static str {
    let item = as_item(&Term::new("##", [Term::var(0), Term::var(1)]), true);
    item.parts().map_or("##", |(name, _)| name)
}

/// Has `query` begin with the structures of the compiled rule, which show what tree extensions add.
fn start_from_compiled(machine: &mut Machine, query: &mut Rule, compiled: &Rule, places: usize) {
    let portraits = compiled.portraits(machine);
    let [portrait] = portraits.as_slice() else {
        return;
    };
    query.frame = machine.store.trying(|store| {
        let (known, blank) = (store.thaw(portrait), store.thaw(&query.frame));
        let node = |place| {
            if place < places {
                known.item(place)
            } else {
                blank.item(place)
            }
        };
        store.freeze(&(0..query.frame.width()).map(node).collect::<Vec<Node>>())
    });
}
