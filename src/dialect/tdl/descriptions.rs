//! From TDL's values to descriptions.

use super::settings::Names;
use super::syntax::{Conjunction, Kind, Tail, Value};
use crate::solve::Description;
use crate::syntax::{Atom, Diagnostic, Span, deep};
use crate::tfs::{Cell, Feature, Signature, Type};
use indexmap::IndexSet;

type Translated = Result<Description, Diagnostic>;

/// Translates one definition, which is the scope of its tags.
pub struct Translator<'a> {
    signature: &'a Signature,
    names: &'a Names,
    /// The variables by their numbers: tags, and the ends of difference lists.
    variables: IndexSet<(Atom, Span)>,
    /// Whether a default value has been left out.
    pub has_default: bool,
}

impl<'a> Translator<'a> {
    pub fn new(signature: &'a Signature, names: &'a Names) -> Translator<'a> {
        Translator {
            signature,
            names,
            variables: IndexSet::new(),
            has_default: false,
        }
    }

    /// The description of all the values together.
    pub fn conjunction<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) -> Translated {
        let parts = deep(|| {
            values
                .into_iter()
                .map(|value| self.value(value))
                .collect::<Result<_, _>>()
        })?;
        Ok(Description::All(parts))
    }

    fn variable(&mut self, name: Atom, span: Span) -> Description {
        Description::Variable(self.variables.insert_full((name, span)).0 as u32)
    }

    fn ty(&self, name: Atom, span: Span) -> Translated {
        if name == self.names.top {
            return Ok(Description::Type(Type::BOT));
        }
        self.signature.known_type(name, span).map(Description::Type)
    }

    fn at(&self, feature: Atom, value: Description, span: Span) -> Translated {
        Ok(Description::at(
            self.signature.known_feature(feature, span)?,
            value,
        ))
    }

    fn value(&mut self, value: &Value) -> Translated {
        let (names, span) = (self.names, value.span);
        let description = match &value.kind {
            Kind::Tag(tag) => return Ok(self.variable(*tag, Span::default())),
            Kind::Type(name) => self.ty(*name, span)?,
            Kind::Text(text) => {
                Description::at(Feature::TERM, Description::Constant(Cell::atom(*text)))
            }
            Kind::Pattern => self.ty(names.string, span)?,
            Kind::Default => {
                self.has_default = true;
                Description::ANYTHING
            }
            Kind::Feature(feature, inner) => {
                let inner = self.conjunction(inner)?;
                self.at(*feature, inner, span)?
            }
            Kind::List(items, tail) => {
                let tail = match tail {
                    Tail::Closed => self.ty(names.null, span)?,
                    Tail::Open => self.ty(names.list, span)?,
                    Tail::Rest(rest) => self.conjunction(rest)?,
                };
                self.list(items, tail, span)?
            }
            Kind::DifferenceList(items) => {
                let end = self.variable(names.last, span);
                let list = self.list(items, end.clone(), span)?;
                Description::All(vec![
                    self.ty(names.difference_list, span)?,
                    self.at(names.items, list, span)?,
                    self.at(names.last, end, span)?,
                ])
            }
        };
        Ok(Description::At(span, Box::new(description)))
    }

    fn list(&mut self, items: &[Conjunction], mut rest: Description, span: Span) -> Translated {
        for item in items.iter().rev() {
            let item = self.conjunction(item)?;
            rest = Description::All(vec![
                self.at(self.names.first, item, span)?,
                self.at(self.names.rest, rest, span)?,
            ]);
        }
        Ok(rest)
    }
}
