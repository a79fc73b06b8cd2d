//! Timing whole processes.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// How often each process is run. Medians are reported.
pub const RUNS: usize = 5;

/// What a process cost.
#[derive(Clone, Copy)]
pub struct Cost {
    pub cpu: f64,
    pub wall: f64,
    pub megabytes: f64,
}

/// A command with its working folder and the text of its standard input.
pub struct Job<'a> {
    pub folder: &'a Path,
    pub words: Vec<String>,
    pub input: String,
}

impl Job<'_> {
    /// One run, and all that it printed.
    #[expect(
        clippy::zombie_processes,
        reason = "wait4 reaps the child, and tells its use of resources"
    )]
    pub fn once(&self) -> (Cost, String) {
        let scratch = tempfile::tempdir().unwrap();
        let (input, output) = (scratch.path().join("input"), scratch.path().join("output"));
        std::fs::write(&input, &self.input).unwrap();
        let sink = File::create(&output).unwrap();
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .current_dir(self.folder)
            .stdin(File::open(input).unwrap());
        command
            .stdout(Stdio::from(sink.try_clone().unwrap()))
            .stderr(sink);
        let started = Instant::now();
        let child = command
            .spawn()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", self.words[0]));
        // SAFETY: all zeroes are a valid rusage, and both pointers outlive the call.
        let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
        unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) };
        let (wall, printed) = (
            started.elapsed().as_secs_f64(),
            std::fs::read_to_string(output).unwrap(),
        );
        assert_eq!(status, 0, "{}\n{printed:.2000}", self.words.join(" "));
        let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
        let bytes = usage.ru_maxrss as f64
            * if cfg!(target_os = "macos") {
                1.0
            } else {
                1024.0
            };
        (
            Cost {
                cpu: seconds(usage.ru_utime) + seconds(usage.ru_stime),
                wall,
                megabytes: bytes / 1e6,
            },
            printed,
        )
    }

    /// The median of each figure.
    pub fn cost(&self) -> Cost {
        let runs: Vec<Cost> = (0..RUNS).map(|_| self.once().0).collect();
        let of = |figure: fn(&Cost) -> f64| median(runs.iter().map(figure).collect());
        Cost {
            cpu: of(|cost| cost.cpu),
            wall: of(|cost| cost.wall),
            megabytes: of(|cost| cost.megabytes),
        }
    }

    /// The CPU time of the input alone: that of `repeats` copies, less that of none, per copy.
    pub fn parsing_once(&self, repeats: usize) -> f64 {
        let with = |input| {
            let job = Job {
                folder: self.folder,
                words: self.words.clone(),
                input,
            };
            job.once().0.cpu
        };
        (with(self.input.repeat(repeats)) - with(String::new())) / repeats as f64
    }

    /// The median of that.
    pub fn parsing(&self, repeats: usize) -> f64 {
        median((0..RUNS).map(|_| self.parsing_once(repeats)).collect())
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
