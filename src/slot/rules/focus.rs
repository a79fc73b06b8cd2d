//! Moving the focus: in the tree (7.9), and to other analyses of words (7.10).

use super::{Call, Compiled, Compiler, Family, Target, Test, Value, test};
use crate::slot::filling::Focus;
use crate::slot::phrase::{Modifier, Phrase};
use std::rc::Rc;

pub const FAMILY: Family = Family {
    groups: &[
        "h",
        "m",
        "lmod",
        "rmod",
        "mod",
        "hlmod",
        "hrmod",
        "firstlmod",
        "lastlmod",
        "firstrmod",
        "lastrmod",
        "onlylmod",
        "onlyrmod",
        "alllmod",
        "allrmod",
        "allmod",
        "alt altm alth",
        "altf altmf althf",
        "altlbrb",
        "lbalt lbaltm lbalth",
        "rbalt rbaltm rbalth",
        "prevalt prevaltm prevalth",
        "nextalt nextaltm nextalth",
    ],
    compile,
};

/// A test with the focus on the phrase that a variable is bound to.
pub fn on_variable(variable: u32, body: Test) -> Compiled {
    test(move |filling, _| {
        matches!(filling.variables.evaluate(&Value::Simple(variable)),
            Value::Node(focus) if body(filling, &focus))
    })
}

fn compile(compiler: &Compiler, call: &Call) -> Compiled {
    let name = call.name;
    let arguments = call.arguments;
    if name.contains("alt") {
        return alternatives(compiler, call);
    }
    // Under `all`, a slot test in first place says which modifiers are meant.
    let is_universal = name.starts_with("all");
    let (range, rest) = arguments.split_at(usize::from(
        is_universal
            && arguments
                .first()
                .is_some_and(|first| first.call().0 == "slot"),
    ));
    let range = compiler.all(range)?;
    let body = compiler.all(rest)?;
    if let "h" | "m" = name {
        let is_higher = name == "h";
        return test(move |filling, _| {
            body(
                filling,
                if is_higher {
                    &Focus::Higher
                } else {
                    &Focus::Modifier
                },
            )
        });
    }
    let target = if name.starts_with('h') {
        Target::Higher
    } else {
        Target::Focus
    };
    let is_left_only = name.ends_with("lmod") && name != "allmod";
    let is_right_only = name.ends_with("rmod");
    test(move |filling, focus| {
        let phrase = filling.phrase(target, focus);
        if is_left_only && phrase.left_modifiers.is_empty()
            || is_right_only && phrase.right_modifiers.is_empty()
        {
            return is_universal;
        }
        let mut foci = modifiers(name, &phrase).into_iter().map(|one| {
            Focus::Other(
                one.phrase.clone(),
                Some([one.slot.clone(), one.option.clone()]),
            )
        });
        if is_universal {
            foci.all(|focus| !range(filling, &focus) || body(filling, &focus))
        } else {
            foci.any(|focus| body(filling, &focus))
        }
    })
}

/// The modifiers that an operator goes through, in its order.
fn modifiers<'p>(name: &str, phrase: &'p Phrase) -> Vec<&'p Rc<Modifier>> {
    let left = &phrase.left_modifiers;
    let right = &phrase.right_modifiers;
    let side = if name.ends_with("lmod") && name != "allmod" {
        left
    } else {
        right
    };
    match name {
        "mod" => right.iter().rev().chain(left).collect(),
        "allmod" => left.iter().chain(right).collect(),
        "rmod" | "hrmod" => right.iter().rev().collect(),
        "firstlmod" | "firstrmod" => Vec::from_iter(side.first()),
        "lastlmod" | "lastrmod" => Vec::from_iter(side.last()),
        "onlylmod" | "onlyrmod" if side.len() != 1 => Vec::new(),
        _ => side.iter().collect(),
    }
}

fn alternatives(compiler: &Compiler, call: &Call) -> Compiled {
    let name = call.name;
    let target = call.target;
    let (ends, body) = match name {
        "altf" => (
            Vec::new(),
            (super::features::FAMILY.compile)(
                compiler,
                &Call {
                    name: "f",
                    target: Target::Focus,
                    ..*call
                },
            )?,
        ),
        "altlbrb" => (
            call.values(2, usize::MAX)?,
            compiler.all(&call.arguments[2..])?,
        ),
        _ => (Vec::new(), compiler.all(call.arguments)?),
    };
    test(move |filling, focus| {
        let phrase = filling.phrase(target, focus);
        let given = |index: usize| Some(filling.variables.evaluate(&ends[index]).number() as usize);
        let (left, right) = match name {
            "altlbrb" => (given(0), given(1)),
            "lbalt" => (Some(phrase.left), None),
            "rbalt" => (None, Some(phrase.right)),
            "prevalt" => (None, Some(phrase.left)),
            "nextalt" => (Some(phrase.right), None),
            _ => (Some(phrase.head.left), Some(phrase.head.right)),
        };
        let [by_left, by_right] = &filling.scene.starters_at;
        let near = match left {
            Some(left) => by_left.get(left),
            None => right.and_then(|right| by_right.get(right)),
        };
        let mut starters = near
            .into_iter()
            .flatten()
            .filter(|one| right.is_none_or(|right| right == one.right));
        starters.any(|starter| body(filling, &Focus::Other(starter.clone(), None)))
    })
}
