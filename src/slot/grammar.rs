//! A slot grammar, from its files.

use super::features::Features;
use super::notation::{Entry, entries};
use super::rules::Rules;
use super::ud::Mapping;
use super::words::{Lexicon, Morphology};
use crate::syntax::{Diagnostic, Source, has_extension};
use std::path::Path;

/// The features, words and rules of a language.
pub struct Grammar {
    /// The stem of the name of its rule file.
    pub name: String,
    pub(super) features: Features,
    pub(super) lexicon: Lexicon,
    pub(super) morphology: Morphology,
    pub(super) rules: Rules,
    /// To Universal Dependencies, if there is a file for that.
    pub(super) mapping: Option<Mapping>,
}

/// Whether a file is, by its name, a part of a slot grammar.
pub fn is_grammar_file(path: &Path) -> bool {
    ["gram", "lx", "morph", "ud"]
        .iter()
        .any(|known| has_extension(path, known))
}

impl Grammar {
    /// The grammar of some files, and what is wrong with them. A faulty entry is left out.
    pub fn new(files: &[Source], most_depth: usize) -> (Grammar, Vec<Diagnostic>) {
        let kind = |source: &Source| match Path::new(&*source.name())
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
        {
            name if name.ends_with("feas.lx") => "features",
            name if name == "ont.lx" => "ontology",
            name if name.ends_with(".morph") => "morphology",
            name if name.ends_with(".lx") => "lexicon",
            name if name.ends_with(".ud") => "mapping",
            _ => "rules",
        };
        let mut problems = Vec::new();
        let mut read = |wanted: &str, take: &mut dyn FnMut(Entry) -> Result<(), Diagnostic>| {
            let all = files
                .iter()
                .filter(|source| kind(source) == wanted)
                .flat_map(|source| entries(*source, most_depth));
            problems.extend(all.filter_map(|entry| entry.and_then(&mut *take).err()));
        };
        let mut features = Features::default();
        let mut morphology = Morphology::default();
        let mut lexicon = Lexicon::default();
        let mut rules = Vec::new();
        read("features", &mut |entry| features.declare(&entry, false));
        features.declare_own();
        read("ontology", &mut |entry| features.declare(&entry, true));
        read("morphology", &mut |entry| {
            morphology.add(&entry, &mut features)
        });
        read("lexicon", &mut |entry| {
            lexicon.add(&entry, &morphology, &mut features)
        });
        read("rules", &mut |entry| {
            rules.push(entry);
            Ok(())
        });
        let mut mapping = Vec::new();
        read("mapping", &mut |entry| {
            mapping.push(entry);
            Ok(())
        });
        features.close();
        problems.extend(lexicon.dangling_forms());
        let has_mapping = files.iter().any(|source| kind(source) == "mapping");
        let mapping = has_mapping.then(|| Mapping::new(&mapping, &rules, &features, &mut problems));
        let rules = Rules::compile(&rules, &features, &mut problems);
        let rule_file = files
            .iter()
            .find(|source| kind(source) == "rules")
            .map(|source| source.name())
            .unwrap_or_default();
        let name = Path::new(&*rule_file)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into();
        (
            Grammar {
                name,
                features,
                lexicon,
                morphology,
                rules,
                mapping,
            },
            problems,
        )
    }

    /// How many rules and how many lemmas there are.
    pub fn size(&self) -> (usize, usize) {
        (self.rules.count(), self.lexicon.lemmas())
    }
}
