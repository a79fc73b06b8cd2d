//! ACE's `config.tdl`.

use super::settings::{Named, Semantics, Settings};
use super::syntax::{Environment, name, unescaped};
use crate::session::{Session, absolute};
use crate::solve::{Fault, Limit};
use crate::syntax::{Atom, Diagnostic, Source, Span};
use indexmap::IndexMap;
use pest::Parser;
use std::path::{Path, PathBuf};

#[derive(pest_derive::Parser)]
#[grammar = "dialect/tdl/configuration.pest"]
pub struct Configuration;

/// The settings that declare something which petfsg does not do.
const NOT_APPLIED: [(&str, &str); 4] = [
    ("maxent-model", "the ranking model"),
    ("generation-trigger-rules", "generation"),
    ("idiom-rules", "idiom checking"),
    ("übertag-emission-path", "supertagging"),
];

/// A setting's words, the folder of its file, and its place.
struct Setting {
    words: Vec<String>,
    folder: PathBuf,
    span: Span,
}

#[derive(Default)]
struct Table(IndexMap<String, Setting>);

/// Reads a configuration, and those that it includes.
pub fn read(session: &Session, path: &Path) -> Result<Settings, Fault> {
    let source = session.read_source(path)?;
    let mut table = Table::default();
    table.add(session, source, path, 0)?;
    let mut settings = Settings::new(source.span(0, 0));
    let top = table
        .file("grammar-top")
        .ok_or_else(|| Diagnostic::error(settings.span, "The configuration has no grammar-top."))?;
    settings.files.push((top, Environment::Types));
    settings
        .irregular_forms
        .extend(table.file("irregular-forms"));
    settings.preprocessor = table.file("preprocessor");
    settings.modules = table
        .0
        .get("preprocessor-modules")
        .map(|setting| setting.words.clone())
        .unwrap_or_default();
    settings.property_mapping = table.file("variable-property-mapping");
    let names = &mut settings.names;
    for (key, known) in [
        ("top-type", &mut names.top),
        ("list-type", &mut names.list),
        ("null-type", &mut names.null),
        ("diff-list-type", &mut names.difference_list),
    ] {
        *known = table.name(key).unwrap_or(*known);
    }
    settings.spelling_path = table.names("orth-path").unwrap_or(settings.spelling_path);
    settings.roots = table.names("parsing-roots").unwrap_or_default();
    // In the Grammar Matrix's gold profiles, ACE counts no such parse where the root would allow one.
    settings.bare_entries_are_parses = false;
    settings.deleted_daughters = table.names("deleted-daughters").unwrap_or_default();
    settings.spanning_only = table.names("spanning-only-rules").unwrap_or_default();
    settings.restrictor = table.names("parsing-packing-restrictor");
    settings.semantics = table
        .names("semantics-path")
        .map(|path| table.semantics(path));
    settings.labelling = super::settings::Labelling {
        files: Vec::from_iter(table.file("parse-node-labels")),
        name_path: table.names("label-path"),
        inner_path: table.names("recursive-label-path-in-sign"),
        local_path: table.names("recursive-label-path-in-label"),
    };
    let declared = NOT_APPLIED
        .iter()
        .filter(|(key, _)| table.0.contains_key(*key));
    settings.not_applied.extend(declared.map(|(_, what)| *what));
    Ok(settings)
}

impl Table {
    fn add(
        &mut self,
        session: &Session,
        source: Source,
        path: &Path,
        depth: usize,
    ) -> Result<(), Fault> {
        session.limits().check(Limit::Nesting, depth)?;
        let folder = path.parent().unwrap_or(path);
        let text = source.text();
        for pair in Configuration::parse(Rule::configuration, &text)
            .into_iter()
            .flatten()
        {
            let (rule, span) = (
                pair.as_rule(),
                source.span(pair.as_span().start(), pair.as_span().end()),
            );
            let mut words = pair
                .into_inner()
                .map(|word| unescaped(word.as_str().trim_matches('"')));
            match (rule, words.next()) {
                (Rule::setting, Some(key)) => {
                    self.0.insert(
                        key.to_lowercase(),
                        Setting {
                            words: words.collect(),
                            folder: folder.into(),
                            span,
                        },
                    );
                }
                (Rule::include, Some(file)) => {
                    let included = absolute(&folder.join(file));
                    let source = session
                        .read_source(&included)
                        .map_err(|fault| fault.at(span))?;
                    self.add(session, source, &included, depth + 1)?;
                }
                (Rule::bad_line, _) => session.report(Diagnostic::error(
                    span,
                    "A setting is: name := values, and a full stop.",
                )),
                _ => {}
            }
        }
        Ok(())
    }

    fn file(&self, key: &str) -> Option<Named> {
        let setting = self.0.get(key)?;
        Some((
            absolute(&setting.folder.join(setting.words.first()?)),
            setting.span,
        ))
    }

    fn names(&self, key: &str) -> Option<Vec<Atom>> {
        Some(
            self.0
                .get(key)?
                .words
                .iter()
                .map(|word| name(word))
                .collect(),
        )
    }

    fn name(&self, key: &str) -> Option<Atom> {
        self.names(key)?.first().copied()
    }

    fn is_on(&self, key: &str) -> bool {
        self.name(key)
            .is_some_and(|value| ["yes", "true", "enabled", "on", "1"].contains(&value.name()))
    }

    fn semantics(&self, path: Vec<Atom>) -> Semantics {
        let usual = Semantics::at(path);
        let individual_constraints = self
            .names("mrs-icons-list")
            .unwrap_or(super::settings::names("icons list"));
        Semantics {
            relations: self.names("mrs-rels-list").unwrap_or(usual.relations),
            handle_constraints: self
                .names("mrs-hcons-list")
                .unwrap_or(usual.handle_constraints),
            individual_constraints: self.is_on("enable-icons").then_some(individual_constraints),
            individuals: [
                self.name("icons-left").unwrap_or(usual.individuals[0]),
                self.name("icons-right").unwrap_or(usual.individuals[1]),
            ],
            invents_top: self.is_on("invent-ltop"),
            deleted_roles: self.names("mrs-deleted-roles").unwrap_or_default(),
            ..usual
        }
    }
}
