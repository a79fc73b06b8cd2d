//! Access macros: from a macro on one type of object, the macros on the types that contain it.

use crate::syntax::{Atom, Diagnostic, Term};
use indexmap::IndexMap;
use std::collections::VecDeque;

/// The suffixes by type, once they are known to be unambiguous.
fn suffixes(items: &[Term]) -> Result<IndexMap<Atom, String>, Diagnostic> {
    let mut suffixes = IndexMap::<Atom, String>::new();
    for (ty, text) in items.iter().filter_map(|item| item.infix("access_suffix")) {
        let faulty = || {
            Diagnostic::error(
                ty.span,
                "A suffix is declared as in access_suffix(head, \"_h\").",
            )
        };
        let (name, suffix) = ty.as_atom().zip(text.text()).ok_or_else(faulty)?;
        let overlapping = suffixes
            .iter()
            .find(|(_, other)| other.ends_with(&suffix) || suffix.ends_with(*other));
        let problem = match (suffixes.get(&name), overlapping) {
            (Some(known), _) if *known == suffix => continue,
            (Some(known), _) => {
                format!("The type {name} has multiple suffixes, {known} and {suffix}.")
            }
            (_, Some((other, known))) if *known == suffix => {
                format!("The types {other} and {name} have the identical suffix {suffix}.")
            }
            (_, Some((_, known))) => {
                format!("The suffixes {known} and {suffix} have a common ending.")
            }
            (None, None) => {
                suffixes.insert(name, suffix);
                continue;
            }
        };
        return Err(Diagnostic::error(text.span, problem));
    }
    Ok(suffixes)
}

/// The ordinary macros for the access macros among `items`.
pub fn extend_access(
    items: &[Term],
    warn: &mut dyn FnMut(Diagnostic),
) -> Result<Vec<Term>, Diagnostic> {
    let suffixes = suffixes(items)?;
    let suffix = |ty: &Term| {
        let found = ty.as_atom().and_then(|name| suffixes.get(&name));
        found.ok_or_else(|| {
            Diagnostic::error(
                ty.span,
                format!("The type {ty} has no suffix defined for it."),
            )
        })
    };
    let mut rules = Vec::new();
    for item in items {
        if let Some(("access_rule", [outer, path, inner])) = item.parts() {
            rules.push((
                suffix(outer)?,
                path.items().unwrap_or(path.operands(":")),
                suffix(inner)?,
            ));
        }
    }
    let defined = |kinds: [&'static str; 2]| {
        items
            .iter()
            .filter_map(move |item| kinds.iter().find_map(|kind| item.infix(kind)))
    };
    let ordinary: Vec<Atom> = defined([":=", "macro"])
        .filter_map(|(head, _)| Some(head.indicator()?.0))
        .collect();
    // For each derived macro, the number of the access macro that it comes from.
    let mut derived = IndexMap::<Atom, (usize, Term)>::new();
    for (number, (head, body)) in defined([":==", "::="]).enumerate() {
        let (name, parameters) = head
            .callable()
            .ok_or_else(|| Diagnostic::error(head.span, "A macro needs a name."))?;
        let own = suffixes
            .values()
            .find_map(|suffix| Some((name.name().strip_suffix(suffix)?, suffix)));
        let (stem, own) = own.ok_or_else(|| {
            Diagnostic::error(
                head.span,
                format!("The name {name} ends in no declared suffix."),
            )
        })?;
        let arguments = || {
            parameters.iter().map(|parameter| {
                parameter
                    .infix("-")
                    .map_or(parameter, |(variable, _)| variable)
                    .clone()
            })
        };
        let mut pending = VecDeque::from([(own, body.clone())]);
        let mut reached = vec![own];
        while let Some((suffix, body)) = pending.pop_front() {
            let name = Atom::new(&format!("{stem}{suffix}"));
            if ordinary.contains(&name) {
                warn(Diagnostic::warning(
                    head.span,
                    format!(
                        "The macro {name} is already defined, and has priority over the derived one."
                    ),
                ));
            } else if derived
                .get(&name)
                .is_some_and(|(source, _)| *source != number)
            {
                warn(Diagnostic::warning(
                    head.span,
                    format!(
                        "The macro {name} has already been derived from an earlier access macro."
                    ),
                ));
                continue;
            } else {
                derived.insert(
                    name,
                    (
                        number,
                        Term::new(":=", [Term::new(name, parameters.iter().cloned()), body]),
                    ),
                );
            }
            for (outer, path, _) in rules.iter().filter(|(_, _, inner)| *inner == suffix) {
                if !reached.contains(outer) {
                    let call = Term::new("@", [Term::new(name, arguments())]);
                    reached.push(outer);
                    pending.push_back((
                        outer,
                        path.iter().rev().fold(call, |inner, feature| {
                            Term::new(":", [(*feature).clone(), inner])
                        }),
                    ));
                }
            }
        }
    }
    Ok(derived
        .into_values()
        .map(|(_, definition)| definition)
        .collect())
}
