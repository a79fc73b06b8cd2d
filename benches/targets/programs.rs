//! Whole Prolog programs, against SWI-Prolog.

use crate::measure::Job;
use crate::{Bench, compare, outside, product};
use std::path::Path;

/// Blackburn and Bos's programs on their own test suites, and a grammar rule whose body is a variable.
pub fn programs(bench: &Bench) {
    const VARIABLE_BODY: &str = include_str!("variable_body.pl");
    let against_swipl = |folder: &Path, program: &str, goal: &str| {
        let swipl = |goal: &str| Job {
            folder,
            words: [
                "swipl",
                "--traditional",
                "-q",
                "-g",
                goal,
                "-t",
                "halt",
                program,
            ]
            .map(String::from)
            .into(),
            input: String::new(),
        };
        let ours = |goal: &str| product(folder, &format!("run {program} -g {goal}"), String::new());
        // These runs are long, so each is made once.
        let theirs = swipl(goal).once().0.cpu - swipl("true").once().0.cpu;
        let ours = ours(goal).once().0.cpu - ours("once(true)").once().0.cpu;
        compare(program, ours, theirs, 0.2);
    };
    against_swipl(
        bench.write("variable_body.pl", VARIABLE_BODY),
        "variable_body.pl",
        "main",
    );
    let Some(folder) = outside("logicmoo_nlu/ext/CURT/bb1") else {
        return;
    };
    for (program, goal) in [
        ("lambda.pl", "lambdaTestSuite"),
        ("kellerStorage.pl", "kellerStorageTestSuite"),
        ("cooperStorage.pl", "cooperStorageTestSuite"),
        ("holeSemantics.pl", "holeSemanticsTestSuite"),
        ("modelChecker2.pl", "modelCheckerTestSuite"),
        ("freeVarTabl.pl", "tproveTestSuite"),
    ] {
        against_swipl(&folder, program, goal);
    }
}
