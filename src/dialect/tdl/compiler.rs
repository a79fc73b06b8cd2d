//! From definitions to a grammar.

use super::definitions::Definitions;
use super::descriptions::Translator;
use super::instances::{self, Builder};
use super::lexicon::Words;
use super::settings::{Names, Settings};
use super::spelling::Spelling;
use super::syntax::Value;
use super::types;
use crate::grammar::{Grammar, LexicalRule, Process};
use crate::session::Session;
use crate::solve::{Description, Fault, Program};
use crate::syntax::{Atom, Diagnostic, Severity, Span};
use crate::tfs::Signature;
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// A grammar whose types are being compiled.
pub struct Compiler<'a> {
    pub session: &'a Session,
    pub settings: &'a Settings,
    pub signature: Signature,
    pub program: Program,
    spoiled: &'a IndexSet<Atom>,
    has_default: bool,
}

/// An instance with its names resolved.
#[derive(Clone)]
pub struct Instance {
    pub name: Atom,
    pub span: Span,
    pub description: Description,
}

impl Instance {
    /// The instance that was once compiled from the definition at `span`.
    pub fn read_again(span: Span, signature: &Signature, names: &Names) -> Result<Instance, Fault> {
        let definition = super::reader::definition_at(span);
        let definition = definition
            .ok_or_else(|| Diagnostic::error(span, "This definition can no longer be read."))?;
        let description = Translator::new(signature, names).conjunction(&definition.body)?;
        Ok(Instance {
            name: definition.name,
            span,
            description,
        })
    }
}

/// A grammar, and the instances without a status, which can serve as roots.
pub struct Compiled {
    pub grammar: Grammar,
    pub others: IndexMap<Atom, Instance>,
    /// The grammar's analyser.
    pub words: Arc<Words>,
}

impl Compiler<'_> {
    /// The description of some values, unless it has a fault, which is then reported.
    pub fn translate<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v Value>,
    ) -> Option<Description> {
        let mut translator = Translator::new(&self.signature, &self.settings.names);
        let description = translator.conjunction(values);
        self.has_default |= translator.has_default;
        match description {
            Err(problem)
                if !self
                    .spoiled
                    .contains(&super::syntax::name(&problem.span.text())) =>
            {
                self.session.report_of_item(problem, Span::default(), &[])
            }
            description => return description.ok(),
        }
        None
    }

    fn instances(&mut self, definitions: &super::definitions::Instances) -> Vec<Instance> {
        let mut instances = Vec::new();
        for definition in definitions.values() {
            let (name, span) = (definition.name, definition.span);
            instances.extend(
                self.translate(&definition.body)
                    .map(|description| Instance {
                        name,
                        span,
                        description,
                    }),
            );
        }
        instances
    }
}

/// Compiles a grammar. A faulty definition is reported and left out.
pub fn compile(
    session: &Session,
    name: Atom,
    settings: &Settings,
    definitions: Definitions,
) -> Result<Compiled, Fault> {
    let mut compiler = Compiler {
        session,
        settings,
        signature: types::signature(session, &definitions, &settings.names)?,
        program: Program::default(),
        spoiled: &definitions.spoiled,
        has_default: false,
    };
    for definition in definitions.types.values().flatten() {
        compiler.add_constraint(definition);
    }
    let [entries, rules, lexical_rules, others] = [
        &definitions.entries,
        &definitions.rules,
        &definitions.lexical_rules,
        &definitions.others,
    ]
    .map(|kind| compiler.instances(kind));
    session.report_dependents();
    let mut not_applied = definitions.not_applied.clone();
    not_applied.extend(compiler.has_default.then_some("default values"));
    not_applied.extend(&settings.not_applied);
    if !not_applied.is_empty() {
        let message = format!(
            "The grammar declares what petfsg does not apply: {}.",
            Vec::from_iter(not_applied).join(", ")
        );
        session.report(Diagnostic {
            severity: Severity::Note,
            ..Diagnostic::plain(message)
        });
    }

    let mut grammar = Grammar {
        program: Arc::new(compiler.program),
        ..Grammar::new(name, Arc::new(compiler.signature))
    };
    let workspace = session.workspace_for(Arc::new(grammar.clone()));
    let machine = &mut session.parser(&workspace).machine;
    let mut builder = Builder {
        session,
        grammar: &workspace.grammar,
        settings,
        machine,
    };
    if session.options.costly_lints && !session.is_on_trial() {
        builder.check_types(&definitions)?;
    }
    for instance in &rules {
        grammar.rules.extend(builder.rule(instance)?);
    }
    for instance in &lexical_rules {
        match builder.rule(instance)? {
            Some(rule) if rule.arity() == Some(1) => grammar.lexical_rules.push(LexicalRule::new(
                rule,
                Process::Affixed(affixes(&definitions, instance.name)),
            )),
            Some(rule) => session.report(Diagnostic::error(
                rule.span,
                "A lexical rule must have one daughter.",
            )),
            None => {}
        }
    }
    let features = |names: &Vec<Atom>| {
        let names = names.iter().chain(&settings.deleted_daughters);
        names
            .filter_map(|name| grammar.signature.find_feature(*name))
            .collect()
    };
    grammar.restrictor = settings.restrictor.as_ref().map(features);
    grammar.bare_entries_are_parses = settings.bare_entries_are_parses;
    for name in &settings.spanning_only {
        match grammar.rules.iter().position(|rule| rule.name == *name) {
            Some(number) => grammar.spanning_only.push(number as u32),
            None => session.report(Diagnostic::warning(
                settings.span,
                format!("The spanning-only rule {name} is not a rule."),
            )),
        }
    }
    let others: IndexMap<Atom, Instance> = others
        .into_iter()
        .map(|instance| (instance.name, instance))
        .collect();
    if !settings.roots.is_empty() {
        grammar.root = Some(instances::root(
            &grammar,
            &others,
            &settings.roots,
            settings.span,
        )?);
    }
    let spelling = Spelling::new(session, settings, &definitions, &grammar.lexical_rules)?;
    let words = Arc::new(Words::new(&mut builder, entries, spelling)?);
    grammar.analyser = Some(words.clone());
    Ok(Compiled {
        grammar,
        others,
        words,
    })
}

/// What a lexical rule does to the spelling, as it is written.
fn affixes(definitions: &Definitions, rule: Atom) -> String {
    let Some(affix) = &definitions.lexical_rules[&rule].affix else {
        return "the same form".into();
    };
    let patterns: Vec<String> = affix.patterns.iter().map(|(_, span)| span.text()).collect();
    format!(
        "{} {}",
        if affix.is_prefix {
            "%prefix"
        } else {
            "%suffix"
        },
        patterns.join(" ")
    )
}
