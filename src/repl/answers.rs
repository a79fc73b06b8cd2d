//! The bindings of a query, as text.

use crate::render::text::hang;
use crate::session::results::nodes_result;
use crate::session::{Part, Session};
use crate::solve::Fault;
use crate::syntax::{Atom, Kind, Style, Term};
use crate::tfs::{Store, share, unshare};

/// `Name = Value` for each name whose variable is bound. `values` is the list of their values.
pub fn bindings(session: &Session, names: &[Atom], values: &Term) -> Result<String, Fault> {
    let (list, equations) = unshare(values);
    let values = list.items().unwrap_or_default();
    let name_of = |term: &Term| {
        let id = term.as_var()?;
        Some(
            Kind::Var(
                id,
                names[values.iter().position(|value| value.as_var() == Some(id))?],
            )
            .into(),
        )
    };
    let write = |term: &Term| {
        Style {
            numbered: true,
            ..Style::quoted(&session.prolog.operators.borrow())
        }
        .write_operand(
            &session.in_notation(term).rewrite(&mut |term| name_of(term)),
            699,
        )
    };
    let (mut lines, mut needs_equations) = (Vec::new(), false);
    for (name, value) in names.iter().zip(&values) {
        let defined = equations
            .iter()
            .filter_map(|equation| equation.infix("="))
            .find(|(variable, _)| variable == value);
        let shown = defined.map_or(*value, |(_, definition)| definition);
        let label = format!("{name} = ");
        let whole = share(
            (*value).clone(),
            equations.iter().copied().cloned().collect(),
        );
        // One more column is for the comma before the next binding.
        let margin = label.chars().count() + 1;
        let text = match session.with_margin(margin, || as_matrix(session, shown, whole))? {
            Some(matrix) => matrix,
            None => {
                needs_equations = true;
                write(shown)
            }
        };
        lines.extend((text != name.name()).then(|| hang(&label, text.trim_end())));
    }
    let unnamed = equations
        .iter()
        .filter_map(|equation| equation.infix("="))
        .filter(|(variable, _)| needs_equations && name_of(variable).is_none());
    lines
        .extend(unnamed.map(|(variable, value)| format!("{} = {}", write(variable), write(value))));
    Ok(lines.join(",\n"))
}

/// The matrix for `value`, if `top`, its outermost term, is a feature structure.
fn as_matrix(session: &Session, top: &Term, value: Term) -> Result<Option<String>, Fault> {
    let (Some(("<&>" | "$fs", [_, _]) | ("list_type", [_])), Ok(grammar)) =
        (top.parts(), session.grammar())
    else {
        return Ok(None);
    };
    let mut store = Store::new(&grammar.signature);
    let Some(root) = store
        .import(&value)
        .filter(|root| store.type_of(*root).is_some())
    else {
        return Ok(None);
    };
    Ok(Some(
        nodes_result(
            session,
            &grammar,
            &mut store,
            vec![(Part::Structure, vec![root])],
        )?
        .text(false),
    ))
}
