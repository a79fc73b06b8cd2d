//! TDL as the session sees it.

use super::compiler::{Compiled, Instance};
use super::labels::Templates;
use super::mrs::Reading;
use super::repp::Tokeniser;
use super::settings::{Names, Settings};
use super::variants::GrammarVariants;
use super::vpm::Mapping;
use super::{ace, cached, instances, lkb, syntax};
use crate::conventions::Conventions;
use crate::dialect::project;
use crate::grammar::Rule;
use crate::session::symbols::Notation;
use crate::session::{
    Application, FrontEnd, GrammarFile, Labeller, MrsWriter, Name, Sentence, Session, Variants,
    directive,
};
use crate::solve::Fault;
use crate::syntax::{Atom, Term, has_extension};
use indexmap::IndexMap;
use std::any::Any;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// The front end of TDL.
pub struct Tdl;

/// What is kept with a grammar.
struct Own {
    tokeniser: Tokeniser,
    reading: Option<Arc<Reading>>,
    instances: IndexMap<Atom, Instance>,
    settings: Rc<Settings>,
    /// Made when a tree is first drawn.
    templates: OnceCell<Rc<Templates>>,
}

fn own(session: &Session) -> Result<Rc<Own>, Fault> {
    let own: Option<Rc<dyn Any>> = session.application()?.own.clone();
    own.and_then(|own| own.downcast().ok())
        .ok_or_else(|| Fault::plain("This needs a TDL grammar."))
}

/// The loaded grammar's names for lists and strings.
pub fn names(session: &Session) -> Result<Names, Fault> {
    Ok(own(session)?.settings.names)
}

/// The configuration or script that a path stands for.
fn configuration(path: &Path) -> Option<PathBuf> {
    if !path.is_dir() {
        return (has_extension(path, "tdl") || path.ends_with("script")).then(|| path.into());
    }
    // Some TRALE grammars have a translation into TDL beside them.
    if path.join("theory.pl").exists() {
        return None;
    }
    let mut files: Vec<PathBuf> = path
        .read_dir()
        .ok()?
        .flatten()
        .map(|entry| entry.path())
        .collect();
    files.retain(|file| has_extension(file, "tdl"));
    files.sort();
    let usual = ["config.tdl", "ace/config.tdl"].map(|name| path.join(name));
    let named = files
        .iter()
        .filter(|file| file.to_string_lossy().ends_with("config.tdl"))
        .cloned();
    let scripts = ["script", "lkb/script"].map(|name| path.join(name));
    usual
        .into_iter()
        .chain(named)
        .chain(scripts)
        .find(|file| file.is_file() && !files.is_empty())
}

/// Compiles the grammar of a configuration or script, and makes it the loaded one.
fn install(session: &Session, path: &Path) -> Result<(), Fault> {
    let settings = if has_extension(path, "tdl") {
        ace::read(session, path)?
    } else {
        lkb::read(session, path)?
    };
    let mut folder = path.parent().unwrap_or(path);
    if folder.ends_with("ace") || folder.ends_with("lkb") {
        folder = folder.parent().unwrap_or(folder);
    }
    let name = Atom::new(&folder.file_name().unwrap_or_default().to_string_lossy());
    let Compiled {
        grammar, others, ..
    } = cached::load(session, path, name, &settings)?;
    let mapping = settings
        .property_mapping
        .as_ref()
        .map(|file| Mapping::read(session, file))
        .transpose()?;
    let reading = settings.semantics.clone().map(|semantics| {
        Arc::new(Reading {
            semantics,
            names: settings.names,
            mapping,
        })
    });
    let own = Own {
        tokeniser: Tokeniser::new(session, &settings)?,
        reading,
        instances: others,
        settings: Rc::new(settings),
        templates: OnceCell::new(),
    };
    session.install(Application {
        name,
        directory: folder.into(),
        grammars: vec![Arc::new(grammar)],
        interface: Default::default(),
        front_end: &Tdl,
        own: Some(Rc::new(own)),
    });
    Ok(())
}

impl FrontEnd for Tdl {
    fn names(&self) -> &'static [Name] {
        &[Name {
            name: "tdl",
            title: "TDL",
            project: project!("grammars/tdl-english": "config.tdl", "grammar.tdl", "types.tdl", "lexicon.tdl", "rules.tdl", "labels.tdl", "inflections.tdl", "irregular.tab", "tokens.rpp", "semi.vpm", "tests.tsv"),
        }]
    }

    fn conventions(&self) -> Option<&'static Conventions> {
        Some(super::CONVENTIONS)
    }

    fn notation(&self) -> &'static dyn Notation {
        &super::symbols::TdlNotation
    }

    fn claim(&self, paths: &[PathBuf]) -> Option<Vec<PathBuf>> {
        let (first, others) = paths.split_first()?;
        Some([&[configuration(first)?], others].concat())
    }

    /// Any files after the first are Prolog programs.
    fn load(&self, session: &Session, files: &[GrammarFile]) -> Result<(), Fault> {
        let Some((GrammarFile { path, .. }, programs)) = files.split_first() else {
            return Ok(());
        };
        session.recording(directive("load_grammar", &[path]), false, || {
            install(session, path)
        })?;
        programs
            .iter()
            .try_for_each(|program| session.consult_path(&program.path))
    }

    fn sentence(&self, session: &Session, text: &str) -> Result<Sentence, Fault> {
        // An item of a profile may have line ends in it, which a preprocessor's rules do not expect.
        let text = text.replace(['\n', '\r'], " ");
        let tokens = own(session)?.tokeniser.tokens(&text, &session.limits())?;
        Ok(Sentence::new(tokens, session.grammar()?.root.clone()))
    }

    /// A root is the name of an instance, or a list of such names.
    fn root(&self, session: &Session, description: &Term) -> Result<Option<Rule>, Fault> {
        let terms = description.items().unwrap_or(vec![description]);
        let names: Vec<Atom> = terms
            .iter()
            .map(|term| syntax::name(&term.atomic_text().unwrap_or_else(|| term.to_string())))
            .collect();
        instances::root(
            &*session.grammar()?,
            &own(session)?.instances,
            &names,
            description.span,
        )
        .map(Some)
    }

    fn variants(&self, session: &Session) -> Option<Box<dyn Variants>> {
        let settings = own(session).ok()?.settings.clone();
        Some(Box::new(GrammarVariants::new(session, settings)?))
    }

    fn labeller(&self, session: &Session) -> Result<Option<Rc<dyn Labeller>>, Fault> {
        let own = own(session)?;
        let templates = match own.templates.get() {
            Some(templates) => templates,
            None => {
                let Settings {
                    labelling, names, ..
                } = &*own.settings;
                let made = Templates::new(session, labelling, names, own.instances.values())?;
                own.templates.get_or_init(|| Rc::new(made))
            }
        };
        Ok((!templates.is_empty()).then(|| templates.clone() as Rc<dyn Labeller>))
    }

    fn mrs_writer(&self, session: &Session) -> Result<Option<Arc<dyn MrsWriter>>, Fault> {
        Ok(own(session)?
            .reading
            .clone()
            .map(|reading| reading as Arc<dyn MrsWriter>))
    }
}
