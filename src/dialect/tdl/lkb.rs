//! The LKB's `script`, and the files of parameters that it loads. No Lisp is run.

use super::ace::{Configuration, Rule};
use super::settings::{Named, Semantics, Settings, names};
use super::syntax::{Environment, name, unescaped};
use crate::session::{Session, absolute};
use crate::solve::{Fault, Limit};
use crate::syntax::{Atom, Diagnostic, Severity, Source, Span};
use indexmap::{IndexMap, IndexSet};
use pest::Parser;
use std::path::{Path, PathBuf};

/// What separates tokens unless `*punctuation-characters*` says otherwise.
const PUNCTUATION: &str = "!\"&'()*+,-./;<=>?@[]^_`{|}~";

/// A form at the top of a file. Only the order of its symbols and strings matters here, so it is flat.
struct Form {
    atoms: Vec<Datum>,
    span: Span,
}

#[derive(Clone, PartialEq)]
enum Datum {
    /// In lower case, without its package.
    Symbol(String),
    Text(String),
    Character(char),
}

struct Script<'s> {
    session: &'s Session,
    settings: Settings,
    /// The script's own folder.
    folder: PathBuf,
    parameters: IndexMap<String, Vec<Datum>>,
    skipped: IndexSet<String>,
}

/// Reads a script.
pub fn read(session: &Session, path: &Path) -> Result<Settings, Fault> {
    let source = session.read_source(path)?;
    let mut script = Script {
        session,
        settings: Settings::new(source.span(0, 0)),
        folder: path.parent().unwrap_or(path).into(),
        parameters: IndexMap::new(),
        skipped: IndexSet::new(),
    };
    script.take_in(source, 0)?;
    if !script.skipped.is_empty() {
        let message = format!(
            "Lisp is not run. These forms were skipped: {}.",
            Vec::from_iter(script.skipped.clone()).join(", ")
        );
        session.report(Diagnostic {
            severity: Severity::Note,
            ..Diagnostic::plain(message)
        });
    }
    Ok(script.finish())
}

/// The forms of a file. One that depends on a feature of the Lisp system begins with the symbol `#+`.
fn forms(source: Source, problems: &mut Vec<Diagnostic>) -> Vec<Form> {
    let text = source.text();
    let mut forms = Vec::new();
    let mut atoms = Vec::new();
    let (mut depth, mut start) = (0, 0);
    for pair in Configuration::parse(Rule::script, &text)
        .into_iter()
        .flatten()
    {
        let (word, at) = (pair.as_str(), pair.as_span());
        match pair.as_rule() {
            Rule::open if depth == 0 => (depth, start) = (1, at.start()),
            Rule::open => depth += 1,
            Rule::close if depth > 1 => depth -= 1,
            Rule::close if depth == 1 => {
                depth = 0;
                forms.push(Form {
                    atoms: std::mem::take(&mut atoms),
                    span: source.span(start, at.end()),
                });
            }
            Rule::close | Rule::stray => problems.push(Diagnostic::error(
                source.span(at.start(), at.end()),
                format!("This {word} has no partner."),
            )),
            Rule::conditional if depth == 0 => atoms.push(Datum::Symbol("#+".into())),
            _ if depth == 0 => {}
            Rule::string => atoms.push(Datum::Text(unescaped(&word[1..word.len() - 1]))),
            Rule::character if word.chars().count() == 3 => {
                atoms.extend(word.chars().last().map(Datum::Character))
            }
            Rule::symbol => atoms.push(Datum::Symbol(
                word.rsplit(':').next().unwrap_or(word).to_lowercase(),
            )),
            _ => {}
        }
    }
    if depth > 0 {
        problems.push(Diagnostic::error(
            source.span(start, start + 1),
            "This ( has no partner.",
        ));
    }
    forms
}

impl Script<'_> {
    fn take_in(&mut self, source: Source, depth: usize) -> Result<(), Fault> {
        self.session.limits().check(Limit::Nesting, depth)?;
        let mut problems = Vec::new();
        for form in forms(source, &mut problems) {
            self.perform(&form, depth)?;
        }
        for problem in problems {
            self.session.report(problem);
        }
        Ok(())
    }

    /// The files that a form names: each is a string after a folder.
    fn files(&self, form: &Form) -> Vec<Named> {
        let mut files = Vec::new();
        for pair in form.atoms.windows(2) {
            let [Datum::Symbol(folder), Datum::Text(file)] = pair else {
                continue;
            };
            let folder = match folder.as_str() {
                "this-directory" => self.folder.clone(),
                "parent-directory" | "*grammar-directory*" => self.folder.join(".."),
                _ => continue,
            };
            files.push((absolute(&folder.join(file)), form.span));
        }
        files
    }

    fn perform(&mut self, form: &Form, depth: usize) -> Result<(), Fault> {
        let [Datum::Symbol(head), arguments @ ..] = form.atoms.as_slice() else {
            return Ok(());
        };
        let files = self.files(form);
        let instances = |status: &str| Environment::Instances(Some(name(status)));
        let environment = match (head.as_str(), arguments) {
            (
                "read-tdl-type-files-aux"
                | "read-tdl-type-file-aux"
                | "read-tdl-leaf-type-file-aux"
                | "read-cached-leaf-types-if-available",
                _,
            ) => Environment::Types,
            ("read-tdl-lex-file-aux" | "read-cached-lex-if-available", _) => instances("lex-entry"),
            ("read-tdl-grammar-file-aux", _) => instances("rule"),
            ("read-tdl-lex-rule-file-aux" | "read-morph-file-aux", _) => instances("lex-rule"),
            (
                "read-tdl-start-file-aux"
                | "read-tdl-psort-file-aux"
                | "read-tdl-parse-node-file-aux",
                _,
            ) => Environment::Instances(None),
            _ => return self.configure(head, arguments, files, depth),
        };
        if head == "read-tdl-parse-node-file-aux" {
            self.settings.labelling.files.extend(files.clone());
        }
        self.settings
            .files
            .extend(files.into_iter().map(|file| (file, environment)));
        Ok(())
    }

    fn configure(
        &mut self,
        head: &str,
        arguments: &[Datum],
        files: Vec<Named>,
        depth: usize,
    ) -> Result<(), Fault> {
        match (head, arguments) {
            (
                "defparameter" | "def-lkb-parameter" | "defvar" | "setf" | "setq",
                [Datum::Symbol(parameter), value @ ..],
            ) => {
                self.parameters.insert(parameter.clone(), value.into());
            }
            ("lkb-load-lisp", _) => {
                let is_optional = arguments.last() == Some(&Datum::Symbol("t".into()));
                for (path, span) in files
                    .iter()
                    .filter(|(path, _)| !is_optional || self.session.exists(path))
                {
                    match self.session.read_source(path) {
                        Ok(source) => self.take_in(source, depth + 1)?,
                        Err(fault) => self.session.report(Diagnostic {
                            severity: Severity::Warning,
                            ..fault.at(*span).recover()?
                        }),
                    }
                }
            }
            ("load-irregular-spellings", _) => self.settings.irregular_forms.extend(files),
            ("read-repp", _) => {
                self.settings.preprocessor = self
                    .settings
                    .preprocessor
                    .take()
                    .or(files.into_iter().next())
            }
            ("read-vpm", [.., Datum::Symbol(id)]) if id == "semi" => {
                self.settings.property_mapping = files.into_iter().next()
            }
            ("index-for-generator", _) => self.settings.not_applied.push("generation"),
            ("in-package", _) => {}
            ("defun", [Datum::Symbol(function), ..]) => {
                self.skipped.insert(format!("defun {function}"));
            }
            _ => {
                self.skipped.insert(head.into());
            }
        }
        Ok(())
    }

    /// A parameter's symbols. In the parameters for MRS they are written `(vsym "NAME")`.
    fn names(&self, parameter: &str) -> Option<Vec<Atom>> {
        let mut found = Vec::new();
        let mut is_named = false;
        for datum in self.parameters.get(parameter)? {
            match datum {
                Datum::Text(text) if is_named => found.push(name(text)),
                Datum::Symbol(symbol) if !["vsym", "quote", "nil"].contains(&symbol.as_str()) => {
                    found.push(name(symbol))
                }
                _ => {}
            }
            is_named = *datum == Datum::Symbol("vsym".into());
        }
        // In `(list (vsym "A"))` the first symbol builds the list, and in `'(list first)` it is a feature.
        if self.parameters[parameter]
            .starts_with(&["list", "vsym"].map(|symbol| Datum::Symbol(symbol.into())))
        {
            found.remove(0);
        }
        Some(found)
    }

    fn name(&self, parameter: &str) -> Option<Atom> {
        self.names(parameter)?.first().copied()
    }

    fn semantics(&self, path: Vec<Atom>) -> Semantics {
        let usual = Semantics::at(path);
        let sorts = [
            "*event-type*",
            "*ref-ind-type*",
            "*individual-type*",
            "*handle-type*",
        ]
        .into_iter()
        .zip(&usual.sorts);
        Semantics {
            sorts: sorts
                .map(|(parameter, (ty, sort))| (self.name(parameter).unwrap_or(*ty), *sort))
                .collect(),
            top: self.names("*psoa-top-h-path*").unwrap_or(usual.top),
            index: self.names("*psoa-index-path*").unwrap_or(usual.index),
            relations: self.names("*psoa-liszt-path*").unwrap_or(usual.relations),
            handle_constraints: self
                .names("*psoa-rh-cons-path*")
                .unwrap_or(usual.handle_constraints),
            individual_constraints: self.names("*psoa-icons-path*"),
            label: self.name("*rel-handel-path*").unwrap_or(usual.label),
            deleted_roles: self.names("*ignored-sem-features*").unwrap_or_default(),
            ..usual
        }
    }

    fn finish(mut self) -> Settings {
        self.settings.labelling.name_path = self.names("*label-path*");
        self.settings.labelling.inner_path = self.names("*recursive-path*");
        self.settings.labelling.local_path = self.names("*local-path*");
        let mut settings = std::mem::replace(&mut self.settings, Settings::new(Span::default()));
        let known = &mut settings.names;
        for (parameter, known) in [
            ("*toptype*", &mut known.top),
            ("*string-type*", &mut known.string),
            ("*list-type*", &mut known.list),
            ("*empty-list-type*", &mut known.null),
            ("*diff-list-type*", &mut known.difference_list),
            ("*list-head*", &mut known.first),
            ("*list-tail*", &mut known.rest),
            ("*diff-list-list*", &mut known.items),
            ("*diff-list-last*", &mut known.last),
        ] {
            *known = self.name(parameter).unwrap_or(*known);
        }
        settings.spelling_path = self.names("*orth-path*").unwrap_or(names("orth"));
        settings.roots = self.names("*start-symbol*").unwrap_or_default();
        settings.deleted_daughters = self
            .names("*deleted-daughter-features*")
            .unwrap_or_default();
        settings.spanning_only = self.names("*spanning-only-rules*").unwrap_or_default();
        settings.restrictor = self.names("*packing-restrictor*");
        settings.semantics = self
            .names("*initial-semantics-path*")
            .map(|path| self.semantics(path));
        if let Some([Datum::Text(suffix), ..]) =
            self.parameters.get("*lex-rule-suffix*").map(Vec::as_slice)
        {
            settings.rule_suffix = suffix.to_lowercase();
        }
        let character = |datum: &Datum| match datum {
            Datum::Character(character) => Some(*character),
            _ => None,
        };
        let listed = self.parameters.get("*punctuation-characters*");
        settings.punctuation = listed.map_or(PUNCTUATION.into(), |data| {
            data.iter().filter_map(character).collect()
        });
        settings
    }
}
