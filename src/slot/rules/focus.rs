//! Moving the focus: in the tree (7.9), and to other analyses of words (7.10).

use super::{Call, Compiled, Compiler, Family, Target, Test, Value, test};
use crate::slot::filling::Focus;
use crate::slot::phrase::Modifier;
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
    let reach = reach(name);
    test(move |filling, focus| {
        let phrase = filling.phrase(target, focus);
        let [backwards, first, second] = reach(&phrase.left_modifiers, &phrase.right_modifiers);
        let modifiers = backwards.iter().rev().chain(first).chain(second);
        let mut foci = modifiers.map(|one| {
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

type Modifiers = [Rc<Modifier>];

/// Of the left and the right modifiers, the runs that an operator goes through. It takes the first run backwards.
fn reach(name: &str) -> for<'p> fn(&'p Modifiers, &'p Modifiers) -> [&'p Modifiers; 3] {
    match name {
        "mod" => |left, right| [right, left, &[]],
        "allmod" => |left, right| [&[], left, right],
        "rmod" | "hrmod" => |_, right| [right, &[], &[]],
        "allrmod" => |_, right| [&[], right, &[]],
        "firstlmod" => |left, _| [&left[..left.len().min(1)], &[], &[]],
        "firstrmod" => |_, right| [&right[..right.len().min(1)], &[], &[]],
        "lastlmod" => |left, _| [&left[left.len().saturating_sub(1)..], &[], &[]],
        "lastrmod" => |_, right| [&right[right.len().saturating_sub(1)..], &[], &[]],
        "onlylmod" => |left, _| [if left.len() == 1 { left } else { &[] }, &[], &[]],
        "onlyrmod" => |_, right| [if right.len() == 1 { right } else { &[] }, &[], &[]],
        _ => |left, _| [&[], left, &[]],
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
