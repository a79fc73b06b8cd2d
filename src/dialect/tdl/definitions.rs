//! The definitions in a grammar's files, by their kinds.

use super::reader::read;
use super::settings::{Named, Settings};
use super::syntax::{Definition, Environment, Statement};
use crate::session::{Session, absolute};
use crate::solve::{Fault, Limit};
use crate::syntax::{Atom, Diagnostic, Source};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use std::path::PathBuf;

/// Definitions by name, in their order.
pub type Instances = IndexMap<Atom, Definition>;

#[derive(Clone, Default)]
pub struct Definitions {
    /// Each type's definition, followed by its addenda.
    pub types: IndexMap<Atom, Vec<Definition>>,
    pub entries: Instances,
    pub rules: Instances,
    pub lexical_rules: Instances,
    /// Those without a status: roots and labels.
    pub others: Instances,
    pub letter_sets: FxHashMap<String, Vec<char>>,
    /// The kinds of instance that petfsg does not apply.
    pub not_applied: IndexSet<&'static str>,
    /// The names of the definitions that could not be read. What depends on them is not reported.
    pub spoiled: IndexSet<Atom>,
    pub sources: IndexSet<Source>,
    /// The files that were looked for, and not found.
    pub absent: Vec<PathBuf>,
}

impl Definitions {
    /// Reads the files that the settings name.
    pub fn read(session: &Session, settings: &Settings) -> Result<Definitions, Fault> {
        let mut definitions = Definitions::default();
        for (file, environment) in &settings.files {
            session.survive(definitions.read_file(session, file, *environment, 0))?;
        }
        Ok(definitions)
    }

    fn read_file(
        &mut self,
        session: &Session,
        (path, span): &Named,
        outer: Environment,
        depth: usize,
    ) -> Result<(), Fault> {
        session
            .limits()
            .check(Limit::Nesting, depth)
            .map_err(|fault| fault.at(*span))?;
        if !session.exists(path) {
            return Err(Diagnostic::error(
                *span,
                format!("There is no file {}.", crate::session::shown(path)),
            )
            .into());
        }
        let source = session.read_source(path)?;
        session.note_reading(path, Some(super::symbols::kind_in(outer)));
        self.sources.insert(source);
        let mut environments = Vec::new();
        for statement in read(source, &session.limits()) {
            let environment = environments.last().copied().unwrap_or(outer);
            match statement {
                Err(problem) => session.report(problem),
                Ok(Statement::Begin(inner)) => environments.push(inner),
                Ok(Statement::End(span)) => {
                    if environments.pop().is_none() {
                        session.report(Diagnostic::error(span, "This :end has no :begin."));
                    }
                }
                Ok(Statement::Include(file, span)) => {
                    let named = absolute(&path.with_file_name(&file));
                    let included = if session.exists(&named) {
                        named
                    } else {
                        self.absent.push(named);
                        absolute(&path.with_file_name(file + ".tdl"))
                    };
                    session.survive(self.read_file(
                        session,
                        &(included, span),
                        environment,
                        depth + 1,
                    ))?;
                }
                Ok(Statement::LetterSet(name, letters)) => {
                    drop(self.letter_sets.insert(name, letters))
                }
                Ok(Statement::Spoiled(name)) => drop(self.spoiled.insert(name)),
                Ok(Statement::Definition(definition)) => {
                    if let Some(problem) = self.add(definition, environment) {
                        session.report(problem);
                    }
                }
            }
        }
        Ok(())
    }

    /// Files a definition, and says what is amiss with it. Of two with one name, the later counts.
    fn add(&mut self, definition: Definition, environment: Environment) -> Option<Diagnostic> {
        let (name, span) = (definition.name, definition.span);
        let earlier = match environment {
            Environment::Types => {
                let parts = self.types.entry(name).or_default();
                if definition.is_addendum {
                    parts.push(definition);
                    return None;
                }
                let earlier = parts
                    .iter()
                    .position(|part| !part.is_addendum)
                    .map(|first| parts.remove(first));
                parts.insert(0, definition);
                earlier
            }
            _ if definition.is_addendum => {
                return Some(Diagnostic::error(span, "Only a type can have an addendum."));
            }
            Environment::Instances(status) => {
                let instances = match status.map(Atom::name) {
                    Some("lex-entry") => &mut self.entries,
                    Some("rule") => &mut self.rules,
                    Some("lex-rule") => &mut self.lexical_rules,
                    None | Some("instance" | "root") => &mut self.others,
                    Some(status) => {
                        self.not_applied.insert(match status {
                            "generic-lex-entry" => "generic entries",
                            "token-mapping-rule" => "token mapping",
                            "lexical-filtering-rule" => "lexical filtering",
                            "post-generation-mapping-rule" => "generation",
                            other => other,
                        });
                        return None;
                    }
                };
                instances.insert(name, definition)
            }
        };
        let place = earlier?.span.location().unwrap_or_default();
        Some(Diagnostic::warning(
            span,
            format!("This definition of {name} replaces that at {place}."),
        ))
    }
}
