//! The fast path and `--plain` agree on seeded random grammars and hooks, and on hooks SWI-Prolog does too.
//!
//! `PETFSG_HOOKS=5000` sets the number of hooks, and `PETFSG_HOOKS=5000,7` the seed too.
//! The comparison with SWI-Prolog is ignored if there is no `swipl`.

#[path = "../common/shell.rs"]
mod common;
mod goals;
mod grammars;
mod hooks;

use libtest_mimic::{Arguments, Trial};

fn main() {
    let trial = |name: &str, test: fn()| {
        Trial::test(name, move || {
            test();
            Ok(())
        })
    };
    let lacks_swipl = std::process::Command::new("swipl")
        .arg("--version")
        .output()
        .is_err();
    let trials = vec![
        trial("random_petfsg2_grammars", grammars::random_petfsg2_grammars),
        trial("random_ale_grammars", grammars::random_ale_grammars),
        trial("random_hpsg_grammars", grammars::random_hpsg_grammars),
        trial(
            "random_ale_grammars_with_prolog",
            grammars::random_ale_grammars_with_prolog,
        ),
        trial(
            "most_hooks_run_on_the_store",
            hooks::most_hooks_run_on_the_store,
        ),
        trial(
            "hooks_agree_on_both_paths",
            hooks::hooks_agree_on_both_paths,
        ),
        trial(
            "hooks_agree_with_swi_prolog",
            hooks::hooks_agree_with_swi_prolog,
        )
        .with_ignored_flag(lacks_swipl),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn pick<'a>(random: &mut fastrand::Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}
