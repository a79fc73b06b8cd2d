//! The speed targets, each against its peer in the same run. `docs/performance.md` has the method.
//!
//! `PETFSG_SHARED` names the folder with the published grammars and the baseline, which needs
//! `swipl`. `PETFSG_OUTSIDE` names the folder with other people's grammars. Arguments pick rows.

mod measure;
mod programs;
mod scale;

use measure::{Job, RUNS, median};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

struct Bench {
    shared: PathBuf,
    scratch: tempfile::TempDir,
    yardstick: OnceCell<f64>,
}

type Row = fn(&Bench);

const ROWS: &[(&str, Row)] = &[
    ("tds", tds),
    ("hpsg", hpsg),
    ("hooks", hooks),
    ("traces", traces),
    ("programs", programs::programs),
    ("erg", scale::erg),
    ("attachments", scale::attachments),
    ("large", scale::large),
    ("textbook", textbook),
    ("ambiguity", ambiguity),
    ("lexicon", lexicon),
    ("start", start),
    ("jobs", jobs),
    ("memory", memory),
    ("slot", slot),
];

fn main() {
    let Some(shared) = folder("PETFSG_SHARED") else {
        return println!("Nothing measured: PETFSG_SHARED is not set.");
    };
    let bench = Bench {
        shared,
        scratch: tempfile::tempdir().unwrap(),
        yardstick: OnceCell::new(),
    };
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    for (name, row) in ROWS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("{name}");
        row(&bench);
    }
}

fn folder(variable: &str) -> Option<PathBuf> {
    std::env::var_os(variable).map(|folder| std::path::absolute(folder).unwrap())
}

fn outside(path: &str) -> Option<PathBuf> {
    let found = folder("PETFSG_OUTSIDE").map(|folder| folder.join(path));
    if found.is_none() {
        println!("  not measured: PETFSG_OUTSIDE is not set");
    }
    found
}

fn read(file: PathBuf) -> String {
    std::fs::read_to_string(file).unwrap()
}

fn product<'a>(folder: &'a Path, arguments: &str, input: String) -> Job<'a> {
    let words = [env!("CARGO_BIN_EXE_petfsg")]
        .into_iter()
        .chain(arguments.split_whitespace());
    Job {
        folder,
        words: words.map(String::from).collect(),
        input,
    }
}

fn counter<'a>(folder: &'a Path, flags: &str, input: String) -> Job<'a> {
    product(folder, &format!("parse --format count {flags}"), input)
}

fn compare(what: &str, ours: f64, theirs: f64, target: f64) {
    let verdict = if theirs / ours >= target {
        "met"
    } else {
        "MISSED"
    };
    let (ratio, ours, theirs) = (theirs / ours, ours * 1e3, theirs * 1e3);
    println!(
        "  {what}: {ours:.1} ms against {theirs:.1} ms, ratio {ratio:.2}, target {target}: {verdict}"
    );
}

/// The time that one run of the baseline reports for parsing.
fn reported_time(job: &Job) -> f64 {
    let printed = job.once().1;
    let report = printed.split("parse CPU seconds: ").nth(1);
    let seconds = report.and_then(|report| report.lines().next()?.parse().ok());
    seconds.expect("the baseline reports its time")
}

impl Bench {
    fn grammar(&self, name: &str) -> PathBuf {
        self.shared.join("conformance").join(name)
    }

    fn baseline<'a>(&self, folder: &'a Path, files: &str, input: String) -> Job<'a> {
        let program = self
            .shared
            .join("baseline/petfsg2.pl")
            .display()
            .to_string();
        let words = ["swipl", &program, "--", "."]
            .into_iter()
            .chain(files.split(' '));
        Job {
            folder,
            words: words.map(String::from).collect(),
            input,
        }
    }

    /// The time that the baseline itself reports for parsing.
    fn baseline_parsing(&self, folder: &Path, files: &str, input: String) -> f64 {
        let job = self.baseline(folder, files, input);
        median((0..RUNS).map(|_| reported_time(&job)).collect())
    }

    /// The baseline on the TDS sentences, whose grammar is in `tds`.
    fn yardstick_job<'a>(&self, tds: &'a Path) -> Job<'a> {
        self.baseline(tds, "gram_tds.pl lex_tds.pl", read(tds.join("bench.txt")))
    }

    /// The baseline's time for the TDS sentences.
    fn yardstick(&self) -> f64 {
        let tds = self.grammar("petfsg2-tds");
        let job = self.yardstick_job(&tds);
        *self
            .yardstick
            .get_or_init(|| median((0..RUNS).map(|_| reported_time(&job)).collect()))
    }

    /// Compares parsing with a share of the yardstick. The two take turns, so that a machine whose
    /// speed changes slows both. The round with the median ratio is reported.
    fn race(&self, what: &str, ours: &Job, repeats: usize, share: f64, target: f64) {
        let tds = self.grammar("petfsg2-tds");
        let theirs = self.yardstick_job(&tds);
        let round = |_| (ours.parsing_once(repeats), share * reported_time(&theirs));
        let mut rounds = Vec::from_iter((0..RUNS).map(round));
        let ratio = |(ours, theirs): &(f64, f64)| theirs / ours;
        rounds.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        let (ours, theirs) = rounds[RUNS / 2];
        compare(what, ours, theirs, target);
        println!(
            "  ratios from {:.0} to {:.0}",
            ratio(&rounds[0]),
            ratio(&rounds[RUNS - 1])
        );
    }

    fn write(&self, name: &str, text: &str) -> &Path {
        std::fs::write(self.scratch.path().join(name), text).unwrap();
        self.scratch.path()
    }
}

fn tds(bench: &Bench) {
    let tds = bench.grammar("petfsg2-tds");
    let ours = counter(&tds, "-G . --jobs 1", read(tds.join("bench.txt")));
    bench.race("200 sentences", &ours, 50, 1.0, 100.0);
}

fn hpsg(bench: &Bench) {
    /// ALE's time for these sentences, as a share of the baseline's for those of TDS.
    const ALE_SHARE: f64 = 0.15;
    let Some(folder) = outside("Alpino/Hdrug/Applications/Ale/Hpsg") else {
        return;
    };
    let table = read(bench.shared.join("outside/ale-hpsg.tsv"));
    let sentences = table
        .lines()
        .skip(1)
        .filter_map(|row| Some(format!("{}\n", row.split_once('\t')?.0)));
    let ours = counter(&folder, "-G hpsg.pl --jobs 1", sentences.collect());
    bench.race("12 sentences", &ours, 300, ALE_SHARE, 100.0);
}

fn hooks(bench: &Bench) {
    let sample = bench.grammar("petfsg2-sample");
    let sentences = read(sample.join("bench.txt")).repeat(50);
    let theirs = bench.baseline_parsing(&sample, "gram_sample.pl", sentences.clone());
    compare(
        "10,000 sentences",
        counter(&sample, "-G . --jobs 1", sentences).parsing(1),
        theirs,
        3.0,
    );
}

/// The same sentences, with a hook that also reads a dynamic fact and writes a line.
fn traces(bench: &Bench) {
    const TRACING: &str = "
:- dynamic(trace_label/1).
:- assertz(trace_label(composing)).
call_prolog([Name|Arguments]) :- trace_label(Label), write(Label-Name), nl, untraced([Name|Arguments]).
";
    let sample = bench.grammar("petfsg2-sample");
    let hooks = read(sample.join("application_procedures.pl")).replace("call_prolog(", "untraced(");
    bench.write("application_procedures.pl", &(hooks + TRACING));
    let folder = bench.write("gram_sample.pl", &read(sample.join("gram_sample.pl")));
    let sentences = read(sample.join("bench.txt")).repeat(50);
    let theirs = bench.baseline_parsing(folder, "gram_sample.pl", sentences.clone());
    let ours = counter(folder, "-G gram_sample.pl --jobs 1", sentences);
    assert!(ours.once().1.contains("composing-compute_semantics\n"));
    compare("10,000 sentences", ours.parsing(1), theirs, 3.0);
}

fn textbook(bench: &Bench) {
    let Some(folder) = outside("HPSG-Lehrbuch/Grammatiken/Kapitel-14") else {
        return;
    };
    let cost = product(&folder, "test -G theory.pl --jobs 1", String::new()).cost();
    compare(
        &format!("loading and 142 items in {:.0} MB", cost.megabytes),
        cost.cpu,
        bench.yardstick(),
        2.0,
    );
}

fn ambiguity(bench: &Bench) {
    let folder = bench.write(
        "pairs.pl",
        "bot sub [s].\ns sub [].\nw ---> s.\npair rule s ===> cat> s, cat> s.\n",
    );
    let job = counter(folder, "-G pairs.pl --jobs 1", "w ".repeat(40));
    assert!(job.once().1.contains("680425371729975800390\t"));
    compare(
        "40 words, whole process",
        job.cost().cpu,
        bench.yardstick(),
        1.0,
    );
}

fn lexicon(bench: &Bench) {
    let tds = bench.grammar("petfsg2-tds");
    for file in ["gram_tds.pl", "lex_tds.pl", "application_procedures.pl"] {
        bench.write(file, &read(tds.join(file)));
    }
    // Each generated lexeme is one of the lexicon's own under another name.
    let own = read(tds.join("lex_tds.pl"));
    let entry = |word: &str| {
        format!(
            "{word} >>>{}.\n",
            own.split_once(&format!("\n{word} >>>"))
                .unwrap()
                .1
                .split_once(".\n")
                .unwrap()
                .0
        )
    };
    let models = ["student", "walk"].map(|word| (word, entry(word)));
    let generate = |count: usize| {
        let lexeme = |number: usize| {
            models[number % 2]
                .1
                .replace(models[number % 2].0, &format!("w{number}k"))
        };
        bench.write("more.pl", &(0..count).map(lexeme).collect::<String>())
    };
    let load = |folder| {
        product(
            folder,
            "check -G gram_tds.pl -G lex_tds.pl -G more.pl",
            String::new(),
        )
        .cost()
    };
    let (few, many) = (load(generate(5_000)), load(generate(50_000)));
    let theirs = bench
        .baseline(
            bench.scratch.path(),
            "gram_tds.pl lex_tds.pl more.pl",
            String::new(),
        )
        .cost();
    let what = format!(
        "50,000 lexemes in {:.0} MB (target 400) against {:.0} MB",
        many.megabytes, theirs.megabytes
    );
    compare(&what, many.cpu, theirs.cpu, 2.0);
    println!(
        "  ten times the lexemes: {:.1} times the time, target at most 12",
        many.cpu / few.cpu
    );
}

fn start(bench: &Bench) {
    let folder = bench.scratch.path();
    let swipl = Job {
        folder,
        words: ["swipl", "-g", "true", "-t", "halt"]
            .map(String::from)
            .into(),
        input: String::new(),
    };
    for query in ["rec([kim,walks]).", "X = 1."] {
        compare(
            query,
            product(folder, "", format!("{query}\n")).cost().wall,
            swipl.cost().wall,
            0.05,
        );
    }
}

fn jobs(bench: &Bench) {
    let tds = bench.grammar("petfsg2-tds");
    let [one, two] = [1, 2].map(|jobs| {
        counter(
            &tds,
            &format!("-G . --jobs {jobs}"),
            read(tds.join("bench.txt")).repeat(50),
        )
    });
    let side_by_side = || {
        let started = std::time::Instant::now();
        std::thread::scope(|scope| (0..2).for_each(|_| drop(scope.spawn(|| one.once()))));
        started.elapsed().as_secs_f64() / 2.0
    };
    // Taken in turns, so that a slow spell of the machine falls on all three.
    let runs =
        Vec::from_iter((0..RUNS).map(|_| [one.once().0.wall, two.once().0.wall, side_by_side()]));
    let [one, two, apart] =
        [0, 1, 2].map(|which| median(runs.iter().map(|run| run[which]).collect()));
    compare("10,000 sentences, two threads against one", two, one, 1.7);
    println!(
        "  two separate processes, which is what the machine allows: ratio {:.2}",
        one / apart
    );
}

fn memory(bench: &Bench) {
    let sample = bench.grammar("petfsg2-sample");
    // The engine is so much slower that it gets fewer sentences.
    for (hooks, flags, copies) in [
        ("on the store", "-G . --jobs 1", 500),
        ("in the engine", "-G . --plain", 50),
    ] {
        let peak = |copies| {
            counter(
                &sample,
                flags,
                read(sample.join("bench.txt")).repeat(copies),
            )
            .once()
            .0
            .megabytes
        };
        println!(
            "  hooks {hooks}: {:.1} MB after 1000 and {:.1} MB after {} sentences",
            peak(5),
            peak(copies),
            200 * copies
        );
    }
}

fn slot(_: &Bench) {
    const SHORT: &str =
        "The old man saw a small dog in the park with a friend near the river on a cold morning.\n";
    const LONG: &str = "The very old man and his young wife saw a small brown dog in the big green park with a good \
        old friend near the wide blue river on a cold dark morning behind the old stone church under a tall green \
        tree beside the long road from the little village across the narrow bridge during the long summer \
        holiday.\n";
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/slot-en");
    let [short, long] = [SHORT, LONG].map(|sentence| counter(&folder, "-G .", sentence.into()));
    let (cost, printed) = long.once();
    assert!(!printed.starts_with("0\t"), "{printed}");
    let (short, long) = (short.parsing(100), long.parsing(20));
    println!(
        "  60 words: {:.1} ms, {:.1} times 20 words (target at most 30), {:.0} MB",
        long * 1e3,
        long / short,
        cost.megabytes
    );
}
