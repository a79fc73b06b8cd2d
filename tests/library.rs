//! The library, as a program that embeds it sees it.

#[path = "../examples/threads.rs"]
#[expect(dead_code, reason = "its main function only prints")]
mod threads;

use petfsg::{
    Answers, BigUint, Builder, Cancel, Error, Failure, FailureKind, Forest, Format, Grammar, Limit,
    Reading, Severity, Structure, Term, Workbench,
};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Any string of `w` has as many analyses as it has bracketings.
const BINARY: &str = "
bot sub [list, tag, x].
list sub [e_list, ne_list]. e_list sub []. ne_list sub [] intro [hd:bot, tl:list].
tag sub [].
x sub [] intro [left:tag, right:tag, name:(a_ _), parts:list].
w ---> x.
same ---> (x, left:T, right:T, name:(a_ ada), parts:[T, tag]).
round ---> (x, parts:(L, tl:L)).
pair rule x ===> cat> x, cat> x.
";

/// A rule whose hook prints, and never ends for the word `loop`.
const NOISY: &str = "
bot sub [s, w]. s sub []. w sub [] intro [name:(a_ _)].
hello ---> name:(a_ hello).
loop ---> name:(a_ loop).
top rule s ===> cat> name:(a_ N), goal> prolog(greet(N)).
greet(N) :- write(N), write(user_error, aside), ( N == loop -> repeat, fail ; true ).
";

fn written(text: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grammar.pl");
    std::fs::write(&path, text).unwrap();
    (folder, path)
}

fn load(builder: Builder, text: &str) -> Result<Grammar, Failure> {
    let (_folder, path) = written(text);
    builder.dialect("ale").open(&[path])
}

fn shipped(name: &str) -> Grammar {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    Grammar::builder().open(&[folder]).unwrap()
}

fn structure(grammar: &Grammar, text: &str) -> Structure {
    let forest = grammar.parse(text).unwrap();
    forest.first(1)[0].structure().unwrap().clone()
}

/// Builders for an engine on a thread and for one in a child process, with steps for many seconds.
fn on_either_engine() -> Vec<Builder> {
    let builder = Grammar::builder().limit(Limit::Steps, 200_000_000);
    let mut builders = vec![builder.clone()];
    if cfg!(feature = "cli") {
        builders.extend(
            option_env!("CARGO_BIN_EXE_petfsg").map(|path| builder.engine_executable(path)),
        );
    }
    builders
}

/// A token that another thread cancels soon.
fn cancelled_soon() -> Cancel {
    let cancel = Cancel::new();
    let clone = cancel.clone();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(300));
        clone.cancel();
    });
    cancel
}

#[test]
fn the_example_parses_on_four_threads_and_cancels_a_runaway() {
    let expected = [
        "kim walks: present",
        "the children slept: past",
        "she sees him: present",
        "every student laughed: past",
        "the long sentence: cancelled",
    ];
    assert_eq!(threads::report().unwrap(), expected);
}

#[test]
fn results_cross_threads_and_outlive_the_handle() {
    fn shared<T: Send + Sync + 'static>() {}
    shared::<(Grammar, Builder, Forest, Reading, Answers, Failure, Cancel)>();
    let sign = structure(&Grammar::builder().sample().unwrap(), "kim walks");
    let drawn = std::thread::spawn(move || sign.feature("head").unwrap().render(Format::Text));
    assert_eq!(drawn.join().unwrap().unwrap(), "[verb\n TENSE present]\n");
}

#[test]
fn a_huge_forest_is_counted_exactly_and_unpacked_lazily() {
    let grammar = load(Grammar::builder(), BINARY).unwrap();
    let forest = grammar.parse(&"w ".repeat(81)).unwrap();
    let factorial = |n: u32| (1..=n).map(BigUint::from).product::<BigUint>();
    let catalan = factorial(160) / factorial(80) / factorial(81);
    assert!(catalan > BigUint::from(u128::MAX));
    assert_eq!(forest.count(), catalan);
    let readings: Vec<Reading> = forest.readings().take(2).collect();
    assert_eq!(readings[0].tree().span(), 0..81);
    assert_ne!(readings[0].tree(), readings[1].tree());
    assert_eq!(grammar.parse("w w w w").unwrap().readings().count(), 5);
}

#[test]
fn structures_are_walked_and_compared_by_identity() {
    let grammar = load(Grammar::builder(), BINARY).unwrap();
    let sign = structure(&grammar, "same");
    let left = sign.feature("left").unwrap();
    let parts = sign.feature("parts").unwrap().items().unwrap();
    assert!(left.is_same(&sign.feature("right").unwrap()));
    assert!(left.is_same(&parts[0]) && !left.is_same(&parts[1]));
    assert!(!sign.is_same(&structure(&grammar, "same")));
    assert_eq!(sign.feature("name").unwrap().atom(), Some("ada"));
    assert!(sign.feature("parts").unwrap().is_a("list") && !left.is_a("list"));
    assert!(sign.feature("hd").is_none());

    let bare = structure(&grammar, "w");
    let (left, right) = (
        bare.feature("left").unwrap(),
        bare.feature("right").unwrap(),
    );
    assert_eq!(left.type_name(), Some("tag"));
    assert!(left.is_same(&bare.feature("left").unwrap()) && !left.is_same(&right));
    assert!(bare.feature("parts").unwrap().items().is_none());

    let cycle = structure(&grammar, "round").feature("parts").unwrap();
    assert!(cycle.is_same(&cycle.path(["tl", "tl"]).unwrap()));
    assert!(cycle.items().is_none());
}

#[test]
fn readings_are_serialised_and_rendered() {
    let grammar = Grammar::builder().sample().unwrap();
    let reading = grammar.parse("kim walks").unwrap().first(1).remove(0);
    let data = serde_json::to_value(&reading).unwrap();
    assert_eq!(data["tree"]["children"][1]["word"], "walks");
    assert_eq!(data["structure"]["features"]["head"]["type"], "verb");
    let verb = &reading.tree().children()[1];
    assert_eq!((verb.label(), verb.span()), ("walks", 1..2));
    assert!(verb.is_same(&reading.tree().children()[1]) && !verb.is_same(reading.tree()));
    assert!(reading.tree().render(Format::Svg).contains("<svg"));
    let sign = reading.structure().unwrap();
    assert!(sign.render(Format::Latex).unwrap().contains("present"));
    assert!(sign.feature("comps").unwrap().items().unwrap().is_empty());
    let facts = sign.path(["sem", "facts"]).unwrap().term().unwrap();
    let names: Vec<_> = facts.items().unwrap().iter().map(Term::name).collect();
    assert_eq!(names, [Some("named"), Some("walk")]);
}

#[test]
fn other_dialects_parse_too() {
    let forest = shipped("grammars/petfsg1-small").parse("ada spots some trout");
    assert_eq!(forest.unwrap().readings().count(), 2);
    let slot = shipped("grammars/slot-en");
    let best = slot.parse("John sees Mary.").unwrap().first(1).remove(0);
    assert_eq!(best.brackets(), Some("[subj:John sees obj:Mary]"));
    assert!(slot.request("John sees Mary.").root("s").parse().is_err());
}

#[test]
fn a_root_picks_among_the_spanning_edges() {
    let grammar = shipped("grammars/ale-small");
    assert_eq!(grammar.parse("dogs").unwrap().count(), 2u8.into());
    let forest = grammar.request("dogs").root("np").parse().unwrap();
    assert_eq!(forest.count(), 1u8.into());
}

#[test]
fn what_hooks_print_is_kept_and_a_hook_can_be_cancelled() {
    for builder in on_either_engine() {
        let grammar = load(builder, NOISY).unwrap();
        let request = grammar.request("loop").cancel_with(&cancelled_soon());
        assert_eq!(request.parse().unwrap_err().kind(), FailureKind::Cancelled);
        let forest = grammar.parse("hello").unwrap();
        assert_eq!(forest.messages().printed, "hello");
        assert_eq!(forest.messages().logged, "aside");
    }
}

#[test]
fn cancelling_one_call_leaves_the_others_alone() {
    for builder in on_either_engine() {
        let grammar = builder.sample().unwrap();
        let endless = Cancel::new();
        std::thread::scope(|scope| {
            let running = scope.spawn(|| grammar.query("repeat, fail").cancel_with(&endless).all());
            let second = grammar.query("repeat, fail").cancel_with(&cancelled_soon());
            assert_eq!(second.all().unwrap_err().kind(), FailureKind::Cancelled);
            assert!(!running.is_finished());
            endless.cancel();
        });
        assert_eq!(grammar.solve("true").unwrap().solutions.len(), 1);
    }
}

#[test]
fn a_query_on_a_thread_has_a_limit_on_its_steps() {
    let builder = Grammar::builder().limit(Limit::Steps, 5000);
    let failure = builder.sample().unwrap().solve("repeat, fail").unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Limit(Limit::Steps));
}

#[cfg(feature = "cli")]
#[test]
fn a_query_in_a_child_has_no_limit_on_its_steps_but_one_on_its_memory() {
    let grammar = Grammar::builder()
        .engine_executable(env!("CARGO_BIN_EXE_petfsg"))
        .limit(Limit::Steps, 5000)
        .limit(Limit::Memory, 64)
        .sample()
        .unwrap();
    let runaway = "assertz((grow(L) :- functor(T, f, 250), grow([T|L]))), grow([])";
    let failure = grammar.solve(runaway).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Limit(Limit::Memory));
    let long = grammar.solve("between(1, 20000, N), N >= 20000").unwrap();
    assert_eq!(long.solutions.len(), 1);
}

#[cfg(unix)]
#[test]
fn an_executable_that_is_no_engine_is_an_error() {
    for (executable, expected) in [("./absent", "./absent"), ("false", "not this version")] {
        let builder = Grammar::builder().engine_executable(executable);
        let failure = builder.sample().unwrap().solve("X = 1").unwrap_err();
        assert!(failure.to_string().contains(expected), "{failure}");
    }
}

#[test]
fn answers_are_bindings() {
    let grammar = Grammar::builder().sample().unwrap();
    let goal = "member(X, [a, f(1, 'B')]), Y = 2, _Z = 1, write(hi)";
    let answers = grammar.query(goal).all().unwrap();
    assert_eq!(answers.messages.printed, "hihi");
    let [first, second] = &answers.solutions[..] else {
        panic!("{answers:?}")
    };
    assert_eq!(first.bindings().len(), 2);
    assert_eq!(first.get("X").unwrap().as_atom(), Some("a"));
    assert!(first.structure("X").is_none());
    assert_eq!(second.get("X").unwrap().to_string(), "f(1,'B')");
    let big = grammar.solve("X is 1 << 70").unwrap().solutions.remove(0);
    assert_eq!(
        big.get("X").unwrap().as_integer(),
        Some((1i128 << 70).into())
    );
    let cyclic = grammar.solve("X = [a|X]").unwrap().solutions.remove(0);
    assert!(cyclic.get("X").unwrap().items().is_none());
    assert_eq!(cyclic.get("X").unwrap().arguments()[1].name(), Some("."));
    assert!(grammar.solve("fail").unwrap().solutions.is_empty());
    let endless = grammar.query("repeat").first(3).unwrap();
    assert_eq!(endless.solutions.len(), 3);
    let halted = grammar.solve("halt(3)").unwrap_err();
    assert_eq!(halted.kind(), FailureKind::Halted(3));
}

#[test]
fn answers_hold_structures() {
    let grammar = load(Grammar::builder(), BINARY).unwrap();
    let answers = grammar.solve("rec([same], Sign)").unwrap();
    let sign = answers.solutions[0].structure("Sign").unwrap();
    assert_eq!(sign.feature("name").unwrap().atom(), Some("ada"));
    assert!(
        sign.path(["left"])
            .unwrap()
            .is_same(&sign.path(["right"]).unwrap())
    );
}

#[test]
fn diagnostics_have_places() {
    let text = "bot sub [noun].\nnoun sub [].\nbär ---> nuon.\nowl ---> noun.\n";
    let failure = load(Grammar::builder(), text).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Rejected);
    let error = failure.messages().errors().next().unwrap();
    let at = error.location.as_ref().unwrap();
    assert!(at.file.ends_with("grammar.pl"));
    assert_eq!(
        (at.line, at.column, at.end_line, at.end_column),
        (3, 10, 3, 14)
    );
    assert!(error.notes.contains(&"did you mean noun?".into()));
    let grammar = load(Grammar::builder().allow_errors(true), text).unwrap();
    assert_eq!(grammar.messages().errors().count(), 1);
    assert!(!grammar.parse("owl").unwrap().is_empty());
}

#[test]
fn an_error_after_hundreds_of_warnings_is_found() {
    let mut text = String::from("bot sub [noun].\nnoun sub [].\nowl ---> noun.\n");
    text += &"noun ===> cat> noun, cat> noun.\n".repeat(300);
    let grammar = load(Grammar::builder(), &text).unwrap();
    let diagnostics = grammar.messages().diagnostics.iter();
    let warnings = diagnostics.filter(|found| found.severity == Severity::Warning);
    assert!(warnings.count() >= 300);
    let (_folder, path) = written(&(text + "hen ---> nuon.\n"));
    let Err(Error::Rejected(errors)) = Workbench::open(&[path]) else {
        panic!("the grammar was not rejected")
    };
    assert!(errors.contains("nuon"), "{errors}");
}

#[test]
fn bad_settings_and_missing_files_are_failures() {
    let unknown = Grammar::builder().dialect("lfg").sample().unwrap_err();
    assert!(unknown.to_string().contains("There is no dialect lfg."));
    let too_much = Grammar::builder().limit(Limit::Memory, usize::MAX).sample();
    assert_eq!(too_much.unwrap_err().kind(), FailureKind::Error);
    let missing = Grammar::builder().open(&["no-such-grammar.pl"]);
    assert_eq!(missing.unwrap_err().kind(), FailureKind::Unreadable);
}

#[test]
#[cfg(feature = "prompt")]
fn the_workbench_has_the_predicates_of_pages_suites_and_the_prompt() {
    let workbench = Workbench::sample().unwrap();
    assert!(workbench.run("help").unwrap().unwrap().contains("halt"));
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    let goal = format!("petfsg_to_file([act=rules], {:?})", page).replace('"', "'");
    workbench.run(&goal).unwrap().unwrap();
    assert!(page.exists());
}
