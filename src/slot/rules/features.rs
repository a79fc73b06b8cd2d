//! Testing and changing features (7.3).

use super::{Call, Compiled, Compiler, Family, Target, Value, action, test};
use crate::slot::features::{
    Feature, FeatureSet, Features, PARTS_OF_SPEECH, overlap, part_of_speech,
};
use crate::slot::filling::{Filling, Focus};
use crate::slot::notation::Form;

pub const FAMILY: Family = Family {
    groups: &[
        "f mf hf",
        "of omf ohf",
        "nf nmf nhf",
        "supf supmf suphf",
        "osupf osupmf osuphf",
        "st",
        "priorf priormf priorhf",
        "pos mpos hpos",
        "setpos setmpos sethpos",
        "addf addmf addhf",
        "delf delmf delhf",
        "removef removemf|removmf removehf",
        "agree",
        "agreef|agreeef",
        "raisef",
        "raisesf",
        "coordf",
    ],
    compile,
};

fn compile(compiler: &Compiler, call: &Call) -> Compiled {
    let name = call.name;
    let target = call.target;
    match name {
        "pos" | "setpos" => {
            let patterns = if name == "pos" {
                call.values(0, usize::MAX)
            } else {
                call.values(1, 1)
            }?;
            let is_unknown = |form: &&Form| matches!(Value::of(form), Value::Text(name) if part_of_speech(&name).is_none());
            if let Some(form) = call.arguments.iter().find(is_unknown) {
                return Err(form
                    .error(format!("Unknown part of speech ({}).", form.text))
                    .suggest(&form.text, PARTS_OF_SPEECH));
            }
            let constants = call.arguments.iter().map(|form| part_of_speech(&form.text));
            if let ("pos", Some(wanted)) = (name, constants.collect::<Option<Vec<_>>>()) {
                return test(move |filling, focus| {
                    wanted.contains(&filling.peek(target, focus).pos)
                });
            }
            test(move |filling, focus| match name {
                "pos" => filling.variables.any(
                    &patterns,
                    PARTS_OF_SPEECH[filling.phrase(target, focus).pos],
                ),
                _ => part_of_speech(&filling.variables.evaluate(&patterns[0]).to_string())
                    .map(|pos| filling.change(target, focus, |phrase| phrase.set_pos(pos)))
                    .is_some(),
            })
        }
        "agree" | "agreef" => {
            let pair = |form: &Form| match form.items.as_deref() {
                Some([modifier, higher]) if name == "agreef" => Ok([
                    compiler.features.known(modifier)?,
                    compiler.features.known(higher)?,
                ]),
                _ => compiler.features.known(form).map(|feature| [feature; 2]),
            };
            let pairs = call
                .arguments
                .iter()
                .map(pair)
                .collect::<Result<Vec<_>, _>>()?;
            test(move |filling, focus| agree(filling, focus, &pairs, name == "agreef"))
        }
        "raisef" => call.values(0, 0).and(action(raise)),
        "raisesf" => call.values(0, 0).and(action(|filling, focus| {
            let table = &filling.scene.grammar.features;
            let source = filling.phrase(Target::Focus, focus);
            filling.change(Target::Higher, focus, |phrase| {
                phrase.features.extend(
                    source
                        .features
                        .ones()
                        .filter(|feature| table.is_semantic(*feature)),
                )
            });
        })),
        "coordf" => call.values(0, 0).and(test(coordinate)),
        _ => of_features(
            compiler.features,
            name,
            target,
            call.arguments
                .iter()
                .map(|form| compiler.features.known(form))
                .collect::<Result<_, _>>()?,
        ),
    }
}

fn of_features(
    table: &Features,
    name: &'static str,
    target: Target,
    features: Vec<Feature>,
) -> Compiled {
    if matches!(name, "addf" | "delf" | "removef") {
        let is_added = name == "addf";
        let mut set = FeatureSet::from_iter(features.iter().copied());
        if name == "removef" {
            for feature in &features {
                set.union_with(table.expansion(*feature));
            }
        }
        return action(move |filling, focus| {
            // A change copies the phrase.
            let own = &filling.peek(target, focus).features;
            if is_added && set.is_subset(own) || !is_added && !overlap(&set, own) {
                return;
            }
            filling.change(target, focus, |phrase| {
                if is_added {
                    phrase.features.union_with(&set);
                } else {
                    phrase.features.difference_with(&set);
                }
            });
        });
    }
    let expands = name.ends_with("supf");
    let needs_all = matches!(name, "f" | "supf" | "st");
    let is_negated = name == "nf";
    // For each feature, those that show it. Where any one will do, a single set is enough.
    let witnesses = |feature: &Feature| {
        let mut set = table.witnesses(*feature).clone();
        if expands {
            set.union_with(table.expansion(*feature));
        }
        set
    };
    let mut sets: Vec<FeatureSet> = features.iter().map(witnesses).collect();
    if !needs_all {
        sets = vec![sets.iter().fold(FeatureSet::new(), |all, set| &all | set)];
    }
    if name == "priorf" {
        return test(move |filling, focus| {
            let before = &filling.scene.features_before[filling.peek(target, focus).left];
            overlap(&sets[0], before)
        });
    }
    test(move |filling, focus| {
        let own = &filling.peek(target, focus).features;
        sets.iter().all(|set| overlap(set, own)) != is_negated
    })
}

/// Each pair is a feature of the modifier and one of the higher phrase. What only the pairs that
/// do not hold stand for is removed.
fn agree(filling: &mut Filling, focus: &Focus, pairs: &[[Feature; 2]], expands: bool) -> bool {
    let table = &filling.scene.grammar.features;
    let sides = [Target::Modifier, Target::Higher];
    // Most pairs of phrases are refused, or agree in all that they have, so no set need be built.
    if !expands {
        let has = |side: usize, pair: &[Feature; 2]| {
            table.holds(&filling.peek(sides[side], focus).features, pair[side])
        };
        if !pairs.iter().any(|pair| has(0, pair) && has(1, pair)) {
            return false;
        }
        if pairs.iter().all(|pair| has(0, pair) == has(1, pair)) {
            return true;
        }
    }
    let meant = |feature: Feature| {
        if expands {
            table.expansion(feature).clone()
        } else {
            FeatureSet::from_iter([feature])
        }
    };
    let phrases = sides.map(|side| filling.phrase(side, focus));
    let holds = |pair: &&[Feature; 2]| {
        (0..2).all(|side| {
            table.holds(&phrases[side].features, pair[side])
                || !meant(pair[side]).is_disjoint(&phrases[side].features)
        })
    };
    let (agreeing, others): (Vec<_>, Vec<_>) = pairs.iter().partition(holds);
    for side in (0..2).filter(|_| !agreeing.is_empty()) {
        let union = |pairs: &[&[Feature; 2]]| {
            pairs
                .iter()
                .fold(FeatureSet::new(), |all, pair| &all | &meant(pair[side]))
        };
        let mut removed = union(&others);
        removed.difference_with(&union(&agreeing));
        if !removed.is_disjoint(&phrases[side].features) {
            filling.change(sides[side], focus, |phrase| {
                phrase.features.difference_with(&removed)
            });
        }
    }
    !agreeing.is_empty()
}

/// The features that say how each phrase was built stay where they are.
fn structural(filling: &Filling) -> FeatureSet {
    filling.scene.grammar.features.structural().clone()
}

fn raise(filling: &mut Filling, focus: &Focus) {
    let modifier = filling.phrase(Target::Modifier, focus);
    let structural = structural(filling);
    filling.change(Target::Higher, focus, |phrase| {
        phrase.features = modifier
            .features
            .difference(&structural)
            .chain(phrase.features.intersection(&structural))
            .collect();
        phrase.pos = modifier.pos;
    });
}

fn coordinate(filling: &mut Filling, focus: &Focus) -> bool {
    let [left, right] = [Target::Modifier, Target::Higher].map(|side| filling.phrase(side, focus));
    let table = &filling.scene.grammar.features;
    let is_common = |name: &&str| {
        [&left, &right]
            .iter()
            .all(|phrase| table.holds(&phrase.features, table.own(name)))
    };
    let kept = &left.features | &structural(filling);
    filling.change(Target::Higher, focus, |phrase| {
        phrase.features.intersect_with(&kept)
    });
    left.pos == right.pos
        && (left.pos != table.own("verb") || ["vfin", "vinf", "ven", "ving"].iter().any(is_common))
}
