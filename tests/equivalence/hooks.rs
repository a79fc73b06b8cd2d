//! Random hooks print the same lines, and give back the same bindings, wherever they run.

use crate::common::shell;
use crate::goals::{Generator, SUPPORT};
use fastrand::Rng;
use std::path::Path;

/// How many hooks one process runs.
const BLOCK: usize = 250;

/// Each word calls one hook. A second call prints each solution as it has come back.
const GRAMMAR: &str = "
bot sub [word, phrase].
word intro [number:(a_ _)].
phrase intro [result:(a_ _)].
calling rule (phrase, result:(a_ R)) ===> cat> (word, number:(a_ N)), goal> prolog(run(N, R)), goal> prolog(report(R)).
";

const DRIVER: &str = "
run(N, R) :- nl, write(hook(N)), nl, catch(hook(N, R), Ball, caught(Ball, R)).
caught(Ball, R) :- ( Ball = error(_, _) -> R = error ; R = Ball ).
report(R) :- \\+ \\+ ( numbervars(R, 0, _), writeq(R), nl ).
all(Count) :- forall(between(1, Count, N), ( findall(R, run(N, R), Rs), forall(member(R, Rs), report(R)) )).
";

fn count_and_seed() -> (usize, u64) {
    let setting = std::env::var("PETFSG_HOOKS").unwrap_or_else(|_| "250".into());
    let (count, seed) = setting.split_once(',').unwrap_or((&setting, "0"));
    let usage = "PETFSG_HOOKS is COUNT or COUNT,SEED";
    (count.parse().expect(usage), seed.parse().expect(usage))
}

/// Writes `count` hooks, with a grammar and sentences that call them, and returns their clauses.
fn write_block(folder: &Path, random: &mut Rng, count: usize) -> Vec<String> {
    let mut hooks = Vec::new();
    let mut grammar = GRAMMAR.to_string();
    let mut sentences = String::new();
    for hook in 1..=count {
        let mut generator = Generator {
            random,
            hook,
            variables: 0,
        };
        let [first, second] = [generator.goal(3), generator.goal(1)];
        hooks.push(format!(
            "hook({hook}, r(A, B, C, S, T)) :- {first}.\nhook({hook}, s(A, B, C, S, T)) :- {second}.\n"
        ));
        grammar += &format!("w{hook} ---> (word, number:(a_ {hook})).\n");
        sentences += &format!("w{hook}\n");
    }
    let program = format!("{SUPPORT}{DRIVER}{}", hooks.concat());
    let write = |name: &str, text: &str| std::fs::write(folder.join(name), text).unwrap();
    write("grammar.pl", &format!("{grammar}{program}"));
    write("program.pl", &program);
    write("sentences", &sentences);
    hooks
}

/// What each hook has printed.
fn by_hook(output: &str) -> Vec<&str> {
    output.split("\nhook(").skip(1).collect()
}

fn parse(folder: &Path, flags: &str) -> String {
    let command = format!("petfsg parse -G grammar.pl --format count {flags} <sentences >counts");
    shell(folder, &command).1
}

/// Compares the fast path with what `other` prints.
fn agrees_with(other: fn(&Path, usize) -> String) {
    let (count, seed) = count_and_seed();
    let random = &mut Rng::with_seed(seed);
    let folder = tempfile::tempdir().unwrap();
    let mut differences = Vec::new();
    for done in (0..count).step_by(BLOCK) {
        let hooks = write_block(folder.path(), random, BLOCK.min(count - done));
        let [fast, theirs] = [
            parse(folder.path(), "--jobs 2"),
            other(folder.path(), hooks.len()),
        ];
        for output in [&fast, &theirs] {
            assert_eq!(by_hook(output).len(), hooks.len(), "{output}");
        }
        for ((hook, fast), theirs) in hooks.iter().zip(by_hook(&fast)).zip(by_hook(&theirs)) {
            if fast != theirs {
                differences.push(format!(
                    "{hook}fast path: {fast:?}\nthe other: {theirs:?}\n"
                ));
            }
        }
    }
    differences.sort_by_key(String::len);
    let shortest = differences[..differences.len().min(8)].join("\n");
    assert!(
        differences.is_empty(),
        "{} of {count} hooks differ:\n{shortest}",
        differences.len()
    );
}

pub fn hooks_agree_on_both_paths() {
    agrees_with(|folder, _| parse(folder, "--plain"));
}

pub fn hooks_agree_with_swi_prolog() {
    agrees_with(|folder, count| {
        let command =
            format!("swipl --traditional -q -g 'all({count})' -t halt program.pl 2>warnings");
        shell(folder, &command).1
    });
}

/// Otherwise the comparisons would be of the engine with itself.
pub fn most_hooks_run_on_the_store() {
    let folder = tempfile::tempdir().unwrap();
    write_block(folder.path(), &mut Rng::with_seed(0), 100);
    let bridge_calls = |flags: &str| -> usize {
        let output = parse(folder.path(), &format!("--stats {flags}"));
        let row = output
            .lines()
            .find_map(|line| line.strip_prefix("bridge calls"));
        row.expect(&output).trim().parse().unwrap()
    };
    let (fast, plain) = (bridge_calls(""), bridge_calls("--plain"));
    assert!(fast * 3 < plain, "{fast} of {plain} calls go to the engine");
}
