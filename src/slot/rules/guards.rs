//! The tests of a rule that look at only one of its two phrases.
//!
//! The parser runs them once for each phrase, and tries on a pair only the rules that both phrases
//! allow. Most look only at features, and are run once for each set of those.

use super::{Compiler, Target, Test, Value, operator};
use crate::slot::filling::{Filling, Focus};
use crate::slot::notation::Form;
use crate::syntax::{Diagnostic, deep};
use std::rc::Rc;

/// What a test depends on or does, as a set of these bits.
type Needs = u8;
const MODIFIER: Needs = 1;
const HIGHER: Needs = 2;
/// The side of the modifier, and whether it has a separator, which follows from that.
const SIDE: Needs = 4;
/// The slot, variables, or anything else that only a filling has.
const FILLING: Needs = 8;
/// It changes a phrase or prints, so no later test may be run before it.
const EFFECT: Needs = 16;
/// More of a phrase than its features.
const DETAILS: Needs = 32;

/// Operators by the first names of their groups. One that is in no list counts as having an effect.
const CONNECTIVES: &str = "& | ^ ^& if try T F";
const ABOUT_FEATURES: &str = "f of nf supf osupf st pos";
const ABOUT_A_PHRASE: &str = "cite word lcword sense mwcite lb rb wordno wlb wrb len \
    eslot satisfied lbpunc rbpunc phpunc phspunc phnopunc quoted altf priorf";
const INTO_MODIFIERS: &str = "lmod rmod mod hlmod hrmod firstlmod lastlmod firstrmod lastrmod onlylmod onlyrmod \
    alllmod allrmod allmod";
const INTO_WORDS: &str = "alt lbalt rbalt prevalt nextalt";
const ABOUT_THE_FILLING: &str = "slot opt setslot setopt raised ob raiseslots htest eval evalmax evalbeam prunediff \
    segrb segend lcseg = steq capfirst allcaps haschr calc < <= > >=";

/// What a rule asks of one phrase.
pub struct Guard {
    pub features: Test,
    details: Option<Test>,
}

impl Guard {
    /// Runs the tests that look at more than features.
    pub fn passes_details(&self, filling: &mut Filling) -> bool {
        match &self.details {
            Some(test) => test(filling, &Focus::Modifier),
            None => true,
        }
    }
}

/// A rule, taken apart.
pub struct Guards {
    /// To be run with the modifier's side and separator set.
    pub modifier: Guard,
    pub higher: Guard,
    /// What is left to do for a pair that has passed both.
    pub rest: Test,
    /// The options that the rule is for, if it names them at the start.
    pub options: Option<Vec<Rc<str>>>,
}

impl Compiler<'_> {
    /// The guards of a rule whose body has compiled.
    pub(super) fn guards(&self, body: &[Form]) -> Result<Guards, Diagnostic> {
        let mut modifier = [Vec::new(), Vec::new()];
        let mut higher = [Vec::new(), Vec::new()];
        let mut rest = Vec::new();
        let mut is_after_an_effect = false;
        for form in body {
            let needs = needs(form, MODIFIER, false);
            is_after_an_effect |= needs & EFFECT != 0;
            let guard = match needs & !DETAILS {
                _ if is_after_an_effect => None,
                HIGHER => Some(&mut higher),
                others if others & !(MODIFIER | SIDE) == 0 => Some(&mut modifier),
                _ => None,
            };
            // A later test may read what a guard has put in a variable.
            if guard.is_none() || has_atom(form, |atom| !is_constant(atom)) {
                rest.push(form.clone());
            }
            if let Some(guard) = guard {
                guard[usize::from(needs & DETAILS != 0)].push(form.clone());
            }
        }
        let options = match body.first().map(Form::call) {
            Some(("opt", names)) if names.iter().all(is_constant) => {
                Some(names.iter().map(|name| name.text.clone()).collect())
            }
            _ => None,
        };
        Ok(Guards {
            modifier: self.guard(&modifier)?,
            higher: self.guard(&higher)?,
            rest: self.all(&rest)?,
            options,
        })
    }

    fn guard(&self, [features, details]: &[Vec<Form>; 2]) -> Result<Guard, Diagnostic> {
        Ok(Guard {
            features: self.all(features)?,
            details: Some(self.all(details)?).filter(|_| !details.is_empty()),
        })
    }
}

/// Whether a test is about the modifiers of a phrase, and can be run on that phrase alone.
pub(super) fn is_about_modifiers(form: &Form) -> bool {
    let Some((_, name, _)) = operator(form.call().0) else {
        return false;
    };
    let needs = needs(form, MODIFIER, false) & !DETAILS;
    INTO_MODIFIERS.split_whitespace().any(|known| known == name)
        && (needs == MODIFIER || needs == HIGHER)
}

fn is_constant(form: &Form) -> bool {
    matches!(Value::of(form), Value::Text(_))
}

/// Whether an atom reads a variable. One that only sets a variable matches anything.
fn reads(atom: &Form) -> bool {
    matches!(Value::of(atom), Value::Simple(_))
}

fn has_atom(form: &Form, is_wanted: fn(&Form) -> bool) -> bool {
    match &form.items {
        Some(items) => deep(|| items.iter().any(|item| has_atom(item, is_wanted))),
        None => is_wanted(form),
    }
}

/// `focus` is the phrase that the focus is in. With `has_role`, it is on a node that has its own slot.
fn needs(form: &Form, focus: Needs, has_role: bool) -> Needs {
    let (written, arguments) = form.call();
    let Some((_, name, target)) = operator(written) else {
        return EFFECT;
    };
    let is_in = |list: &str| list.split_whitespace().any(|known| known == name);
    let inside = |focus, has_role| {
        let each = arguments.iter().map(|one| needs(one, focus, has_role));
        deep(|| each.fold(0, |all, one| all | one))
    };
    let phrase = match (target, name) {
        (Target::Higher, _) | (_, "h" | "hlmod" | "hrmod") => HIGHER,
        (Target::Modifier, _) | (_, "m") => MODIFIER,
        _ => focus,
    };
    let variables = if arguments.iter().any(|form| has_atom(form, reads)) {
        FILLING
    } else {
        0
    };
    match name {
        "le" | "ri" | "sep" | "nsep" if arguments.is_empty() => SIDE,
        "sep" | "nsep" => SIDE | DETAILS | variables,
        "slot" | "opt" if has_role => phrase | DETAILS | variables,
        "h" | "m" => phrase | inside(phrase, false),
        _ if is_in(CONNECTIVES) => inside(focus, has_role),
        _ if is_in(ABOUT_FEATURES) => phrase | variables,
        _ if is_in(ABOUT_A_PHRASE) => phrase | DETAILS | variables,
        _ if is_in(INTO_MODIFIERS) => phrase | DETAILS | inside(phrase, true),
        _ if is_in(INTO_WORDS) => phrase | DETAILS | inside(phrase, false),
        _ if is_in(ABOUT_THE_FILLING) => FILLING,
        _ => EFFECT,
    }
}
