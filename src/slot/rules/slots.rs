//! Slots and options, raising and coordination (7.5, and `ceval` of 7.12).

use super::{Call, Compiled, Compiler, Family, Target, Value, Variables, action, constants, test};
use crate::slot::filling::{Filling, Focus, Passive};
use crate::slot::phrase::{Available, COMPLEMENTS, Modifier, Phrase};
use crate::syntax::Diagnostic;
use std::rc::Rc;

pub const FAMILY: Family = Family {
    groups: &[
        "slot",
        "opt",
        "setslot",
        "setopt",
        "iscomp",
        "ob",
        "raised",
        "eslot emslot ehslot",
        "satisfied",
        "raiseslots",
        "noraise",
        "satorfill",
        "satisfill",
        "satfillraise",
        "coordslots",
        "ceval",
    ],
    compile,
};

/// The adjunct slots that the report lists, which a grammar may test for without setting them.
pub const USUAL_ADJUNCTS: &str = "vpreinf vadv vprep vsubconj vnfvp vfvvp vforto vcomment vcompar vsothat vadjp vnp \
    vinfp vvoc vdat vacc vadj vdet vnoun vrel vextra vnthatc proclitic enclitic whadv whprep nadv ndet nadj nnoun \
    nposs nadjp nper nprop nappos nprep ngen nrel nrela nnfvp nsubconj ncompar adjpre anoun adjpost asothat acompar \
    aprep arel advpre advpost advinf avsothat avcompar dadv padv pvapp scadv toadv";

/// What `ceval` gives for each way in which two conjuncts are alike.
const PARALLEL_REWARD: f64 = 0.2;

fn compile(compiler: &Compiler, call: &Call) -> Compiled {
    let name = call.name;
    let target = call.target;
    let basic = |run: fn(&mut Filling, &Focus) -> bool| call.values(0, 0).and(test(run));
    match name {
        "slot" => {
            let patterns = call.values(1, 2)?;
            let _ = compiler.slot(&call.arguments[0])?;
            if let Some(wanted) = constants(&patterns) {
                return test(move |filling, focus| filling.role(focus).starts_with(&wanted));
            }
            test(move |filling, focus| {
                patterns
                    .iter()
                    .zip(filling.role(focus).clone())
                    .all(|(pattern, name)| filling.variables.matches(pattern, &Value::Text(name)))
            })
        }
        "opt" => {
            let patterns = call.values(1, usize::MAX)?;
            if let Some(wanted) = constants(&patterns) {
                return test(move |filling, focus| wanted.contains(&filling.role(focus)[1]));
            }
            test(move |filling, focus| {
                let option = Value::Text(filling.role(focus)[1].clone());
                filling.variables.any(&patterns, option)
            })
        }
        "setslot" | "setopt" => {
            let values = call.values(1, if name == "setslot" { 2 } else { 1 })?;
            let first = usize::from(name == "setopt");
            action(move |filling, _| {
                for (place, value) in (first..).zip(&values) {
                    filling.names[place] = match filling.variables.evaluate(value) {
                        Value::Text(text) => text,
                        other => other.to_string().into(),
                    };
                }
            })
        }
        "iscomp" => {
            let values = call.values(1, 1)?;
            test(move |filling, _| {
                COMPLEMENTS.contains(&filling.variables.evaluate(&values[0]).to_string().as_str())
            })
        }
        "eslot" => {
            let wanted = Wanted::read(compiler, call)?;
            test(move |filling, focus| {
                filling
                    .phrase(target, focus)
                    .available
                    .iter()
                    .any(|slot| wanted.fits(slot, &mut filling.variables))
            })
        }
        "satisfill" => {
            let barred = call
                .arguments
                .iter()
                .map(|form| compiler.slot(form))
                .collect::<Result<Vec<_>, _>>()?;
            test(move |filling, focus| {
                let phrase = filling.phrase(Target::Focus, focus);
                let emptied = emptied_by_passive(filling, &phrase);
                !emptied.is_some_and(|place| {
                    filling
                        .variables
                        .any(&barred, &*phrase.available[place].slot.name)
                }) && settle(filling, focus, emptied, false)
            })
        }
        "noraise" => {
            call.values(1, usize::MAX)?;
            let slots = call.arguments.iter().map(|form| compiler.slot(form));
            let slots = slots.collect::<Result<Vec<_>, _>>()?;
            test(move |filling, _| {
                let variables = &mut filling.variables;
                let barred = |one: &mut Available| {
                    one.is_raised && variables.any_text(&slots, &one.slot.name)
                };
                let dropped = filling.raised.extract_if(.., barred);
                dropped.filter(|one| one.is_obligatory).count() == 0
            })
        }
        "satfillraise" => basic(fill_and_raise),
        "satorfill" => basic(|filling, focus| {
            let phrase = filling.phrase(Target::Focus, focus);
            let first = |must: bool| {
                phrase
                    .available
                    .iter()
                    .position(|slot| slot.is_object() && slot.is_obligatory == must)
            };
            settle(filling, focus, first(true).or(first(false)), false)
        }),
        "raiseslots" => basic(|filling, focus| settle(filling, focus, None, true)),
        "satisfied" => basic(|filling, focus| filling.peek(Target::Focus, focus).is_satisfied()),
        "ob" => basic(|filling, _| {
            filling
                .complement
                .as_ref()
                .is_some_and(|slot| slot.is_obligatory)
        }),
        "raised" => basic(|filling, _| {
            filling
                .complement
                .as_ref()
                .is_some_and(|slot| slot.is_raised)
        }),
        "coordslots" => basic(factor_out),
        _ => basic(reward_parallels),
    }
}

/// What `eslot` looks for.
#[derive(Default)]
struct Wanted {
    name: Option<Value>,
    option: Option<Value>,
    is_obligatory: Option<Value>,
    /// With nothing inside, the slot must require no citation form.
    cite: Option<Option<Value>>,
}

impl Wanted {
    fn read(compiler: &Compiler, call: &Call) -> Result<Wanted, Diagnostic> {
        let mut wanted = Wanted::default();
        for form in call.values(0, 4).map(|_| call.arguments)? {
            match form.call() {
                _ if form.items.is_none() => wanted.name = Some(compiler.slot(form)?),
                ("opt", [option]) => wanted.option = Some(Value::of(option)),
                ("ob", [bit]) => wanted.is_obligatory = Some(Value::of(bit)),
                ("cite", cite @ ([] | [_])) => wanted.cite = Some(cite.first().map(Value::of)),
                _ => {
                    return Err(form
                        .error("A slot, (opt Option), (ob N) or (cite Form) was expected here."));
                }
            }
        }
        Ok(wanted)
    }

    fn fits(&self, available: &Available, variables: &mut Variables) -> bool {
        let mut meets = |pattern: &Option<Value>, value: Value| {
            pattern
                .as_ref()
                .is_none_or(|pattern| variables.matches(pattern, &value))
        };
        meets(&self.name, Value::Text(available.slot.name.clone()))
            && meets(
                &self.is_obligatory,
                usize::from(available.is_obligatory).into(),
            )
            && available.slot.options.iter().any(|option| {
                meets(&self.option, Value::Text(option.name.clone()))
                    && match &self.cite {
                        None => true,
                        Some(None) => option.cites.is_empty(),
                        Some(pattern) => option
                            .cites
                            .iter()
                            .any(|cite| meets(pattern, Value::Text(cite.clone()))),
                    }
            })
    }
}

/// The object that a past participle without a subject leaves to be understood.
fn emptied_by_passive(filling: &Filling, phrase: &Phrase) -> Option<usize> {
    let objects = phrase
        .available
        .iter()
        .enumerate()
        .filter(|(_, slot)| slot.is_object());
    let first = objects.min_by_key(|(_, slot)| (!slot.is_obligatory, &*slot.slot.name != "obj"));
    first
        .map(|(place, _)| place)
        .filter(|_| filling.has(phrase, "ven") && !filling.has(phrase, "vsubj"))
}

/// `satfillraise`. The indirect object is emptied only if something further up fills the direct one.
fn fill_and_raise(filling: &mut Filling, focus: &Focus) -> bool {
    let phrase = filling.phrase(Target::Focus, focus);
    let is_bare_indirect = |one: &Available| {
        &*one.slot.name == "iobj" && one.slot.options.iter().any(|option| &*option.name == "n")
    };
    let usual = emptied_by_passive(filling, &phrase);
    let indirect = phrase.available.iter().position(is_bare_indirect);
    let direct = usual
        .map(|place| &phrase.available[place])
        .filter(|one| &*one.slot.name == "obj" && indirect.is_some());
    match direct {
        Some(direct) if filling.passive == Passive::Indirect => {
            let is_settled = settle(filling, focus, indirect, true);
            for one in filling.raised.iter_mut() {
                one.is_obligatory |= one.arguments == direct.arguments;
            }
            return is_settled;
        }
        Some(_) => filling.passive = Passive::Ambiguous,
        None => {}
    }
    settle(filling, focus, usual, true)
}

/// Whether the phrase in focus is satisfied, but for the slot `exempt` and, if it `raises`, those that go up.
fn settle(filling: &mut Filling, focus: &Focus, exempt: Option<usize>, raises: bool) -> bool {
    let phrase = filling.phrase(Target::Focus, focus);
    // Only a finite clause gives up its subject. Elsewhere the subject is understood.
    let is_raisable = |slot: &Available| {
        raises
            && (slot.is_object()
                || slot.is_raised
                || matches!(&*slot.slot.name, "comp" | "pred")
                || slot.is_subject() && filling.has(&phrase, "vfin"))
    };
    let others = phrase
        .available
        .iter()
        .enumerate()
        .filter(|(place, _)| Some(*place) != exempt)
        .map(|(_, slot)| slot);
    if others
        .clone()
        .any(|slot| slot.is_obligatory && !is_raisable(slot))
    {
        return false;
    }
    let raised: Vec<_> = others.filter(|slot| is_raisable(slot)).collect();
    let lifted = |slot: &Available| Available {
        is_raised: true,
        is_obligatory: slot.is_obligatory || slot.is_subject(),
        ..slot.clone()
    };
    filling.raised.extend(raised.into_iter().map(lifted));
    if let Some(place) = exempt.filter(|_| focus.is_modifier()) {
        filling.understood = Some(phrase.available[place].clone());
        let passive = filling.scene.grammar.features.own("vpass");
        let is_participle = emptied_by_passive(filling, &phrase).is_some();
        filling.change(Target::Modifier, focus, |phrase| {
            if is_participle {
                phrase.features.grow_and_insert(passive);
            }
        });
    }
    true
}

fn right_conjunct(filling: &Filling, focus: &Focus) -> Option<Rc<Phrase>> {
    filling
        .peek(Target::Higher, focus)
        .right_conjunct()
        .cloned()
}

/// `coordslots`: the slots that both conjuncts lack become the coordination's.
/// The objects of verbs and of prepositions go together.
fn factor_out(filling: &mut Filling, focus: &Focus) -> bool {
    let Some(mut rights) = right_conjunct(filling, focus).map(|phrase| phrase.available.clone())
    else {
        return false;
    };
    let mut lefts = filling.phrase(Target::Modifier, focus).available.clone();
    let is_direct = |slot: &Available| slot.is_object() && &*slot.slot.name != "iobj";
    lefts.sort_by_key(|slot| !slot.is_obligatory);
    for left in lefts {
        let partners = rights.iter().enumerate().filter(|(_, right)| {
            right.slot.name == left.slot.name || is_direct(right) && is_direct(&left)
        });
        match partners
            .min_by_key(|(_, right)| (!right.is_obligatory, right.slot.name != left.slot.name))
            .map(|(place, _)| place)
        {
            Some(place) => {
                let right = rights.remove(place);
                let arguments = left
                    .arguments
                    .iter()
                    .chain(right.arguments.iter())
                    .copied()
                    .collect();
                let slot = if right.is_raised && !left.is_raised {
                    left.slot
                } else {
                    right.slot
                };
                filling.raised.push(Available {
                    slot,
                    arguments,
                    is_obligatory: left.is_obligatory || right.is_obligatory,
                    is_raised: left.is_raised && right.is_raised,
                });
            }
            None if left.is_obligatory => return false,
            None => {}
        }
    }
    rights.iter().all(|slot| !slot.is_obligatory)
}

/// `ceval`: conjuncts should have the same slots filled on each side, and a semantic type in common.
fn reward_parallels(filling: &mut Filling, focus: &Focus) -> bool {
    let left = filling.phrase(Target::Modifier, focus);
    let table = &filling.scene.grammar.features;
    if let Some(right) = right_conjunct(filling, focus) {
        let same = |a: &[Rc<Modifier>], b: &[Rc<Modifier>]| {
            a.iter()
                .map(|one| &one.slot)
                .eq(b.iter().map(|one| &one.slot))
        };
        let likenesses = [
            same(&left.left_modifiers, &right.left_modifiers),
            same(&left.right_modifiers, &right.right_modifiers),
            left.features
                .intersection(&right.features)
                .any(|feature| table.is_semantic(feature)),
        ];
        filling.score -= PARALLEL_REWARD * likenesses.iter().filter(|holds| **holds).count() as f64;
    }
    true
}
