//! What a `.morph` file says about how its language is written.

use crate::slot::notation::{Form, atoms};
use crate::syntax::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The entries that are read here.
pub const KINDS: [&str; 7] = [
    "tokens",
    "abbreviation",
    "extension",
    "bound",
    "unit",
    "fused",
    "variant",
];
const SWITCHES: [&str; 7] = [
    "addresses",
    "numbers",
    "initials",
    "emoticons",
    "runs",
    "anycase",
    "stretched",
];

/// Several words that are written as one.
pub struct Fused {
    /// The length of each in characters, and the word that it is read as.
    pub parts: Vec<(usize, Rc<str>)>,
    /// If there are any, one of these words must follow.
    pub before: Vec<Rc<str>>,
}

/// The conventions of a language. All keys are in lower case.
#[derive(Default)]
pub struct Spelling {
    switches: Vec<Rc<str>>,
    /// With their dots.
    pub abbreviations: FxHashSet<String>,
    /// The endings of the names of hosts and files.
    pub extensions: Vec<Rc<str>>,
    /// The prefixes that make one word with a hyphen and what follows.
    pub bound: FxHashSet<String>,
    /// What may be written against a number, and the word that it is read as after one.
    pub units: FxHashMap<String, Rc<str>>,
    pub fused: FxHashMap<String, Fused>,
    /// The words that a spelling may also stand for.
    pub variants: FxHashMap<String, Vec<Rc<str>>>,
}

/// The two sides of `written=read`. A plain word is both.
fn sides(form: &Form) -> Result<(String, Rc<str>), Diagnostic> {
    let text = form.atom()?;
    let (written, read) = text.split_once('=').unwrap_or((&text, &text));
    if written.is_empty() || read.is_empty() {
        return Err(form.error("A word is needed on each side of the =."));
    }
    Ok((written.to_lowercase(), read.into()))
}

impl Spelling {
    /// Whether the entry `tokens` names this switch.
    pub fn has(&self, switch: &str) -> bool {
        self.switches.iter().any(|known| &**known == switch)
    }

    /// Takes in one item of an entry whose kind is among `KINDS`.
    pub fn add(&mut self, kind: &str, form: &Form) -> Result<(), Diagnostic> {
        match kind {
            "tokens" if SWITCHES.contains(&&*form.text) => self.switches.push(form.atom()?),
            "tokens" => {
                let message = format!("The entry tokens takes {}.", SWITCHES.join(", "));
                return Err(form.error(message).suggest(&form.text, SWITCHES));
            }
            "abbreviation" if form.text.ends_with('.') => {
                self.abbreviations.insert(form.text.to_lowercase());
            }
            "abbreviation" => return Err(form.error("An abbreviation ends in a dot.")),
            "extension" => self.extensions.push(form.atom()?),
            "bound" => {
                self.bound.insert(form.atom()?.to_lowercase());
            }
            "unit" => self.units.extend([sides(form)?]),
            "variant" if form.text.contains('=') => {
                let (written, read) = sides(form)?;
                self.variants.entry(written).or_default().push(read);
            }
            "variant" => return Err(form.error("A variant is written as in: variant < u=you.")),
            _ => self.add_fused(form)?,
        }
        Ok(())
    }

    fn add_fused(&mut self, form: &Form) -> Result<(), Diagnostic> {
        let mut whole = String::new();
        let mut parts = Vec::new();
        let mut before = Vec::new();
        for part in form.items.iter().flatten() {
            if let ("before", words @ [_, ..]) = part.call() {
                before = atoms(words)?;
                continue;
            }
            let (written, read) = sides(part)?;
            parts.push((written.chars().count(), read));
            whole += &written;
        }
        if parts.len() < 2 {
            return Err(form.error("A fused word lists its parts, as in: fused < (do nt=n't)."));
        }
        self.fused.insert(whole, Fused { parts, before });
        Ok(())
    }
}
