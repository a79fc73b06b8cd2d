//! The labels that version 2 of Universal Dependencies allows.

use crate::slot::notation::Form;
use crate::syntax::Diagnostic;
use regex_lite::Regex;
use std::rc::Rc;
use std::sync::LazyLock;

const TAGS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];
const RELATIONS: &str = "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det \
    discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis \
    punct reparandum root vocative xcomp";

/// A relation without its subtype.
pub fn universal(relation: &str) -> &str {
    relation.split(':').next().unwrap_or(relation)
}

/// The name in `Name=Value`.
pub fn feature_name(feature: &str) -> &str {
    feature.split('=').next().unwrap_or(feature)
}

/// The part of speech that a form must be.
pub fn tag(form: &Form) -> Result<&'static str, Diagnostic> {
    let name = form.atom()?;
    let unknown = || {
        form.error(format!("Unknown UD part of speech ({name})."))
            .suggest(&name, TAGS)
    };
    let known = TAGS.into_iter().find(|tag| **tag == *name);
    known.ok_or_else(unknown)
}

/// The relation of the basic tree that a form must be.
pub fn relation(form: &Form) -> Result<Rc<str>, Diagnostic> {
    with_subtypes(form, 1)
}

/// The relation of the enhanced graph that a form must be.
pub fn enhanced_relation(form: &Form) -> Result<Rc<str>, Diagnostic> {
    with_subtypes(form, 2)
}

fn with_subtypes(form: &Form, most: usize) -> Result<Rc<str>, Diagnostic> {
    let name = form.atom()?;
    let base = universal(&name);
    if !RELATIONS.split(' ').any(|known| known == base) {
        let error = form.error(format!("Unknown UD relation ({base})."));
        return Err(error.suggest(base, RELATIONS.split(' ')));
    }
    let subtypes = Vec::from_iter(name.split(':').skip(1));
    let is_word = |text: &&str| !text.is_empty() && text.chars().all(|c| c.is_ascii_lowercase());
    if subtypes.len() > most || !subtypes.iter().all(is_word) {
        return Err(
            form.error("A relation has one subtype, of the letters a to z, as in nmod:poss.")
        );
    }
    Ok(name)
}

/// The `Name=Value` that a form must be, with its values in order.
pub fn feature(form: &Form) -> Result<Rc<str>, Diagnostic> {
    static SHAPE: LazyLock<Regex> = LazyLock::new(|| {
        let value = "[A-Z0-9][A-Za-z0-9]*";
        Regex::new(&format!(
            r"^[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?={value}(,{value})*$"
        ))
        .expect("the pattern is fixed")
    });
    let text = form.atom()?;
    let Some((name, values)) = text.split_once('=').filter(|_| SHAPE.is_match(&text)) else {
        return Err(
            form.error("A UD feature is Name=Value, both with a capital, as in Number=Sing.")
        );
    };
    let mut values = Vec::from_iter(values.split(','));
    values.sort_by_key(|value| value.to_lowercase());
    values.dedup();
    Ok(format!("{name}={}", values.join(",")).into())
}
