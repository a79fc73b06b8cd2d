//! The lints of PETFSG-II's items.

use crate::grammar::{Grammar, Process, Provenance};
use crate::session::Session;
use crate::session::lints::{Lint, Repeats, lone_variables};
use crate::syntax::{Atom, Diagnostic, Kind, Term, deep};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// What the lints remember of an application's items.
#[derive(Default)]
pub struct Lints(FxHashMap<Atom, Seen>);

/// The items of one grammar so far.
#[derive(Default)]
struct Seen {
    repeats: Repeats,
    /// Stem, morphological function and form of each `suppletive_form/3`.
    irregular: Vec<[Term; 3]>,
}

impl Lints {
    /// Runs the lints on an item that has been added to `grammar`.
    pub fn item(&mut self, session: &Session, grammar: &Grammar, item: &Term) {
        let seen = self.0.entry(grammar.name).or_default();
        let mut variables = Variables {
            first: item.next_var(),
            names: IndexSet::new(),
        };
        let (content, repeated) = match item.parts() {
            Some((">>>", [form, value])) => {
                let entry = Term::new(">>>", [form.clone(), variables.marked(value)]);
                (entry, Some(("entry", form.span)))
            }
            Some(("rule", [name, sides])) => (variables.marked(sides), Some(("rule", name.span))),
            Some(("lexrule", [parts])) if let Some((name, rest)) = parts.infix("morph") => {
                (variables.marked(rest), Some(("rule", name.span)))
            }
            Some(("is_short_for", [_, value]) | ("initial_symbol" | "leaf_symbol", [value])) => {
                (variables.marked(value), None)
            }
            Some(("suppletive_form", [stem, function, form])) => {
                seen.irregular.push([stem, function, form].map(Term::clone));
                (item.clone(), Some(("irregular form", item.span)))
            }
            _ => return,
        };
        let is_type = |name: &str| grammar.signature.type_named(name).is_some();
        for warning in lone_variables(&content, &is_type) {
            session.lint(Lint::SingletonVariable, warning);
        }
        if let Some((kind, span)) = repeated
            && let Some(warning) = seen.repeats.add(kind, &content, span)
        {
            session.lint(Lint::Duplicate, warning);
        }
    }

    /// Reports the irregular forms that the expanded lexicon of `grammar` has no use for.
    pub fn finish(&self, session: &Session, grammar: &Grammar) {
        // After an error, the entry or rule that is missed may be the faulty one.
        let Some(seen) = self.0.get(&grammar.name).filter(|_| session.errors() == 0) else {
            return;
        };
        for parts in &seen.irregular {
            if let Some(warning) = unused_irregular(grammar, parts) {
                session.lint(Lint::UnusedIrregular, warning);
            }
        }
    }
}

fn unused_irregular(grammar: &Grammar, [stem, function, form]: &[Term; 3]) -> Option<Diagnostic> {
    let (stem_name, function_name) = (stem.as_atom()?.name(), function.as_atom()?.name());
    let functions = Vec::from_iter(grammar.lexical_rules.iter().map(
        |lexical| match lexical.process {
            Process::Function(name, _) => name.name(),
            _ => "",
        },
    ));
    let unused = |at: &Term, why: String| {
        Diagnostic::warning(at.span, format!("The form {form} is never made: {why}."))
    };
    if !functions.contains(&function_name) {
        let warning = unused(
            function,
            format!("no lexical rule has the function {function}"),
        );
        return Some(warning.suggest(function_name, functions));
    }
    if grammar.lexicon.lookup(stem_name).next().is_none() {
        return Some(unused(stem, format!("there is no entry for {stem}")));
    }
    for (_, entry) in grammar.lexicon.lookup(form.as_atom()?.name()) {
        if let Provenance::Derived { rule, from } = entry.provenance
            && functions[rule as usize] == function_name
            && grammar.lexicon.entries()[from as usize].form.name() == stem_name
        {
            return None;
        }
    }
    Some(unused(
        function,
        format!("no lexical rule with the function {function} applies to {stem}"),
    ))
}

/// The PETFSG variables of an item, numbered after its Prolog variables.
struct Variables {
    first: u32,
    names: IndexSet<Atom>,
}

impl Variables {
    /// A part of an item with a Prolog variable for each PETFSG variable.
    /// `x` and names that begin with `x_` are meant to be used once, and become nameless.
    fn marked(&mut self, term: &Term) -> Term {
        term.rewrite(&mut |term| match term.parts()? {
            ("<>" | "nfs", [_]) => Some(term.clone()),
            // A feature or a morphological function may begin with x, and so may a procedure.
            (name @ (":" | "input"), [left, right]) => {
                Some(Term::new(name, [left.clone(), deep(|| self.marked(right))]))
            }
            ("prolog", [before @ .., call]) if let Some((procedure, values)) = call.infix(".") => {
                let mut parts = Vec::from_iter(before.iter().map(|output| self.marked(output)));
                parts.extend([procedure.clone(), deep(|| self.marked(values))]);
                Some(Term::new("prolog", parts))
            }
            (name, []) if name.starts_with('x') => {
                let id = self.first + self.names.insert_full(name.into()).0 as u32;
                let is_nameless = name == "x" || name.starts_with("x_");
                let shown = if is_nameless { "_" } else { name };
                Some(Term::from(Kind::Var(id, shown.into())).at(term.span))
            }
            _ => None,
        })
    }
}
