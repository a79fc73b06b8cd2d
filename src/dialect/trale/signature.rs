//! Signatures: TRALE's indented file, and ALE's `sub`, `intro` and `ext`.

use super::written;
use crate::syntax::{Atom, Diagnostic, Operators, Source, Span, Term, read_term, unquote};
use crate::tfs::{Flavour, Hierarchy};
use pest::Parser;
use pest::iterators::Pair;
use rustc_hash::FxHashSet;

#[derive(pest_derive::Parser)]
#[grammar = "dialect/trale/signature.pest"]
struct Grammar;

/// A signature as it was declared.
pub struct Declarations {
    pub hierarchy: Hierarchy,
    /// `Type cons Feature:(a_ Term)` for each restriction to atoms of a certain form.
    pub constraints: Vec<Term>,
    pub warnings: Vec<Diagnostic>,
}

impl Declarations {
    fn new() -> Declarations {
        Declarations { hierarchy: Hierarchy::new(Flavour::Ale), constraints: Vec::new(), warnings: Vec::new() }
    }

    fn add_feature(&mut self, carrier: Atom, feature: Atom, restriction: &Term, span: Span) -> Result<(), Diagnostic> {
        let name = match restriction.parts() {
            Some(("a_", [form])) => {
                let value = Term::new(":", [Term::atom(feature), restriction.clone()]);
                self.constraints
                    .extend(form.as_var().is_none().then(|| Term::new("cons", [Term::atom(carrier), value]).at(span)));
                "a_".into()
            }
            _ => type_name(restriction)?,
        };
        self.hierarchy.add_feature(carrier, feature, name, restriction.span.or(span));
        Ok(())
    }

    /// Takes in `ext(Types)`.
    pub fn add_extensional(&mut self, item: &Term) -> Result<(), Diagnostic> {
        for term in list(&item.arguments()[0])? {
            let name = type_name(term)?;
            if !self.hierarchy.contains(name) {
                return Err(Diagnostic::error(term.span, format!("Unknown type ({name})."))
                    .suggest(name.name(), self.hierarchy.names()));
            }
            self.hierarchy.add_extensional(name, term.span);
        }
        Ok(())
    }
}

fn type_name(term: &Term) -> Result<Atom, Diagnostic> {
    let name = term.atomic_text().map(|text| Atom::new(&text));
    name.ok_or_else(|| Diagnostic::error(term.span, format!("{} cannot be the name of a type.", written(term))))
}

fn list(term: &Term) -> Result<Vec<&Term>, Diagnostic> {
    term.items().ok_or_else(|| Diagnostic::error(term.span, "A list was expected here."))
}

/// ALE's declarations. A type that is only mentioned lies directly below `bot`.
pub fn read_declarations<'t>(items: impl Iterator<Item = &'t Term>) -> Result<Declarations, Diagnostic> {
    let (mut declarations, mut restrictions) = (Declarations::new(), Vec::new());
    for item in items {
        let Some((kind, [carrier, rest])) = item.parts() else { continue };
        let (subtypes, features) = match rest.infix("intro") {
            _ if kind == "intro" => (None, Some(rest)),
            Some((subtypes, features)) => (Some(subtypes), Some(features)),
            None => (Some(rest), None),
        };
        let name = type_name(carrier)?;
        declarations.hierarchy.declare(name, carrier.span);
        for subtype in subtypes.map_or(Ok(Vec::new()), list)? {
            declarations.hierarchy.add_subtype(name, type_name(subtype)?, subtype.span);
        }
        for pair in features.map_or(Ok(Vec::new()), list)? {
            let parts = pair.infix(":").and_then(|(feature, value)| Some((feature.as_atom()?, value)));
            let (feature, value) =
                parts.ok_or_else(|| Diagnostic::error(pair.span, "Feature:Type was expected here."))?;
            declarations.add_feature(name, feature, value, pair.span)?;
            restrictions.extend(value.as_atom().map(|name| (name, value.span)));
        }
    }
    for (name, span) in restrictions {
        if !declarations.hierarchy.contains(name) {
            let warning = Diagnostic::warning(
                span,
                format!("The type {name} is not declared; it is taken to lie directly below bot."),
            );
            declarations.warnings.push(warning.suggest(name.name(), declarations.hierarchy.names()));
            declarations.hierarchy.declare(name, span);
        }
    }
    Ok(declarations)
}

/// TRALE's signature file.
pub fn read_signature_file(source: Source) -> Result<Declarations, Diagnostic> {
    let text = source.text();
    let file = Grammar::parse(Rule::file, text).map_err(|error| {
        let (pest::error::InputLocation::Pos(at) | pest::error::InputLocation::Span((at, _))) = error.location;
        let found = text[at..].chars().next();
        let message = match found {
            _ if !text[..at].contains("type_hierarchy") => "a signature begins with the line type_hierarchy".into(),
            Some(odd) if !odd.is_ascii() && !odd.is_alphanumeric() => crate::syntax::stray(odd),
            _ => "a line has a type, and then features of the form feature:type".into(),
        };
        Diagnostic::error(source.span(at, at + found.map_or(0, char::len_utf8)), format!("Syntax error: {message}."))
    })?;
    let span = |pair: &Pair<Rule>| source.span(pair.as_span().start(), pair.as_span().end());
    let name = |pair: &Pair<Rule>| match pair.as_str() {
        quoted if quoted.starts_with('\'') => Atom::new(&unquote(quoted).unwrap_or_default()),
        bare => Atom::new(bare),
    };
    let (mut declarations, mut placed, mut seen) = (Declarations::new(), FxHashSet::default(), FxHashSet::default());
    // The types above the line in hand, each with its column.
    let mut open: Vec<(usize, Atom)> = Vec::new();
    for line in file.flat_map(Pair::into_inner).filter(|pair| pair.as_rule() == Rule::line) {
        let indentation = text[..line.as_span().start()].rsplit('\n').next().unwrap_or("");
        let column = indentation.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 });
        let mut parts = line.into_inner().peekable();
        let is_marked = parts.next_if(|part| part.as_rule() == Rule::again).is_some();
        let Some((ty, at)) = parts.next().map(|pair| (name(&pair), span(&pair))) else { continue };
        let closed = open.split_off(open.partition_point(|(above, _)| *above < column));
        if let Some((sister, other)) = closed.first().filter(|(sister, _)| *sister != column) {
            let error =
                Diagnostic::error(at, format!("Inconsistent indentation: {ty} lines up with no type above it."));
            return Err(error.note(format!("it is indented by {column}, and {other} by {sister}")));
        }
        declarations.hierarchy.declare(ty, at);
        if let Some(&(_, parent)) = open.last() {
            if !placed.insert((parent, ty)) {
                return Err(Diagnostic::error(at, format!("{ty} occurs twice as a subtype of {parent}.")));
            }
            if !seen.insert(ty) && !is_marked {
                declarations.warnings.push(Diagnostic::warning(
                    at,
                    format!("{ty} has a second supertype; write &{ty} if that is meant."),
                ));
            }
            declarations.hierarchy.add_subtype(parent, ty, at);
        }
        open.push((column, ty));
        for feature in parts {
            let (whole, mut sides) = (span(&feature), feature.into_inner());
            let Some((feature, value)) = sides.next().zip(sides.next()) else { continue };
            let restriction = match value.as_rule() {
                Rule::atom => read_term("restriction", value.as_str(), &Operators::standard().with(super::OPERATORS))
                    .map_err(|error| Diagnostic::error(span(&value), error.message))?,
                _ => Term::atom(name(&value)),
            };
            declarations.add_feature(ty, name(&feature), &restriction.at(span(&value)), whole)?;
        }
    }
    Ok(declarations)
}
