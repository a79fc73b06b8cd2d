//! A PETFSG-II application, item by item.

use super::identifier;
use super::items::{ITEMS, add_item, unexpected};
use crate::dialect::type_tree::TypeTree;
use crate::grammar::{Grammar, Process};
use crate::session::{Application, Interface};
use crate::syntax::{Atom, Diagnostic, Operators, Severity, Span, Term};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The state of a compilation.
#[derive(Default)]
pub struct Compiler {
    /// What is wrong with the items so far. The caller takes these away.
    pub problems: Vec<Diagnostic>,
    identity: Option<(Atom, PathBuf)>,
    /// A grammar is there once its declaration has been compiled.
    grammars: IndexMap<Atom, Option<Grammar>>,
    current: usize,
    /// For each grammar, by its number, where its named structures are defined.
    definitions: FxHashMap<usize, IndexMap<Atom, Span>>,
    interface: Interface,
    lacks_declaration: bool,
}

impl Compiler {
    /// Compiles an item of `file`, and returns what the log says of it.
    pub fn item(&mut self, item: &Term, file: &Path) -> Option<String> {
        self.try_item(item, file).unwrap_or_else(|problem| {
            let is_fatal = problem.severity == Severity::Error;
            self.problems.push(if is_fatal {
                problem.note(ignored(item))
            } else {
                problem
            });
            None
        })
    }

    fn try_item(&mut self, item: &Term, file: &Path) -> Result<Option<String>, Diagnostic> {
        let error = |message: &str| Err(Diagnostic::error(item.span, message));
        match item.parts() {
            None if item.as_var().is_some() => {
                return error("Prolog variable found among grammar items.");
            }
            Some(("grammar", [_, _]) | ("application", [_, _, _])) if self.identity.is_some() => {
                return error("Additional application identifier.");
            }
            Some(("grammar", [name, directory])) => {
                self.identify(name, &[name], directory, file)?
            }
            Some(("application", [name, grammars, directory]))
                if let Some(names) = grammars.items().filter(|names| !names.is_empty()) =>
            {
                self.identify(name, &names, directory, file)?;
            }
            Some(("current_grammar", [term])) => {
                let name = identifier(term, "a grammar identifier")?;
                let known = self.grammars.keys().map(|name| name.name());
                let unknown = || {
                    Diagnostic::error(term.span, format!("Unknown grammar identifier ({name})."))
                        .suggest(name.name(), known)
                };
                self.current = self.grammars.get_index_of(&name).ok_or_else(unknown)?;
            }
            Some(("declaration", [parts]))
                if let Some((types, features)) = parts.infix("where") =>
            {
                if self.grammar(item, file).is_some() {
                    return error("Additional type declaration.");
                }
                self.declare(types, features)?;
                return Ok(Some("Compiled declaration.\n".into()));
            }
            Some((name, [_, ..])) if ITEMS.contains(&name) => {
                if let Some(grammar) = self.grammar(item, file) {
                    let added = add_item(grammar, item)?;
                    if let Some(named) = added.filter(|_| name == "is_short_for") {
                        self.definitions
                            .entry(self.current)
                            .or_default()
                            .insert(named, item.span);
                    }
                    return Ok(added.map(|name| format!("{name}/")));
                }
                // One message is enough for all the items that have no types to go by.
                if !std::mem::replace(&mut self.lacks_declaration, true) {
                    return error(
                        "No type declaration: it must come before the other grammar items.",
                    );
                }
            }
            _ if self.interface.add(item)? => {}
            _ => return Err(unexpected(item)),
        }
        Ok(None)
    }

    fn identify(
        &mut self,
        name: &Term,
        grammars: &[&Term],
        directory: &Term,
        file: &Path,
    ) -> Result<(), Diagnostic> {
        let name = identifier(name, "an application identifier")?;
        let grammars: Vec<Atom> = grammars
            .iter()
            .map(|name| identifier(name, "a grammar identifier"))
            .collect::<Result<_, _>>()?;
        let directory = crate::syntax::expand_home(identifier(directory, "a directory")?.name());
        self.identity = Some((name, file.parent().unwrap_or(file).join(directory)));
        for name in grammars {
            self.grammars.entry(name).or_default();
        }
        Ok(())
    }

    /// The grammar that items are added to, once it has its declaration.
    pub fn current(&self) -> Option<&Grammar> {
        self.grammars.get_index(self.current)?.1.as_ref()
    }

    /// The current grammar. If no identifier has named one, it is named after the file.
    fn grammar(&mut self, item: &Term, file: &Path) -> &mut Option<Grammar> {
        if self.grammars.is_empty() {
            let error = Diagnostic::error(item.span, "No current grammar defined.");
            self.problems.push(
                error.note("the first item must be grammar(Name, Directory) or application(Name, Grammars, Directory)"),
            );
            self.grammars.insert(
                Atom::new(&file.file_stem().unwrap_or_default().to_string_lossy()),
                None,
            );
        }
        &mut self.grammars[self.current]
    }

    fn declare(&mut self, types: &Term, features: &Term) -> Result<(), Diagnostic> {
        let mut tree = TypeTree::new(super::CONVENTIONS, true, types);
        for declaration in features.items().unwrap_or(vec![features]) {
            match declaration.infix("features") {
                Some((carrier, pairs)) => tree.add_features(carrier, pairs),
                None => tree.problems.push(Diagnostic::error(
                    declaration.span,
                    "Illegal feature declaration: Type features [...] was expected.",
                )),
            }
        }
        self.problems.append(&mut tree.problems);
        let mut grammar = Grammar::new(
            self.grammars.keys()[self.current],
            Arc::new(tree.hierarchy.compile()?),
        );
        grammar.token_hook = Some("label_token".into());
        self.grammars[self.current] = Some(grammar);
        Ok(())
    }

    /// The application, its lexicons not yet expanded; nothing if no grammar has a declaration.
    pub fn finish(mut self, operators: &Operators) -> (Option<Application>, Vec<Diagnostic>) {
        let mut grammars = Vec::new();
        for (number, (name, grammar)) in self.grammars.into_iter().enumerate() {
            let Some(mut grammar) = grammar else {
                self.problems.extend((!self.lacks_declaration).then(|| {
                    Diagnostic::plain(format!("The grammar {name} has no type declaration."))
                }));
                continue;
            };
            let morphology = &grammar.morphology;
            let functions: Vec<&Atom> = morphology
                .regular
                .keys()
                .chain(morphology.suppletive.keys().map(|(function, _)| function))
                .collect();
            grammar
                .lexical_rules
                .retain(|lexical| match lexical.process {
                    Process::Function(function, span) if !functions.contains(&&function) => {
                        let error = Diagnostic::error(
                            span,
                            format!("No such morphological function ({function})."),
                        );
                        let error = error
                            .suggest(function.name(), functions.iter().map(|name| name.name()));
                        self.problems.push(
                            error
                                .note(format!("Lexical rule ({}) was ignored.", lexical.rule.name)),
                        );
                        false
                    }
                    _ => true,
                });
            let definitions = self.definitions.remove(&number).unwrap_or_default();
            grammar.sources = Arc::new(super::retracing::sources(definitions, operators.clone()));
            grammars.push(Arc::new(grammar));
        }
        let identity = self
            .identity
            .or_else(|| Some((grammars.first()?.name, PathBuf::new())))
            .filter(|_| !grammars.is_empty());
        (
            identity.map(|(name, directory)| Application {
                name,
                directory,
                grammars,
                interface: self.interface,
                front_end: &super::Petfsg2,
                own: None,
            }),
            self.problems,
        )
    }
}

fn ignored(item: &Term) -> String {
    let what = match item.parts() {
        Some((">>>", [form, _])) => format!("Form ({form})"),
        Some(("rule", [name, _])) => format!("Rule ({name})"),
        Some(("is_short_for", [name, _])) => format!("Named structure ({name})"),
        Some(("lexrule", [parts])) if let Some((name, _)) = parts.infix("morph") => {
            format!("Lexical rule ({name})")
        }
        _ => "The item".into(),
    };
    format!(
        "{what} ending on line {} was ignored.",
        item.span.last_line().unwrap_or_default()
    )
}
