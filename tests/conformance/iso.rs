//! The ISO tests of `ciao-lang/iso_tests`, from a checkout in the folder that `PETFSG_OUTSIDE` names.
//!
//! `iso.pl` prints `@@ start(Name)` before a test, then `@@ passed` or what went wrong, and last
//! `@@ end`. After a test that hangs or crashes, a new process goes on with the next.
//! To check the driver itself, set `PETFSG_ISO_PEER` to `swipl`.

use libtest_mimic::{Failed, Trial};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

const MUST_PASS: usize = 980;
const TIME_TO_LOAD: Duration = Duration::from_secs(300);
const TIME_FOR_A_TEST: Duration = Duration::from_secs(8);

pub fn trial() -> Trial {
    let outside = std::env::var_os("PETFSG_OUTSIDE");
    let ignored = outside.is_none();
    let run =
        move || check(&Path::new(&outside.unwrap_or_default()).join("iso_tests/src/iso_tests.pl"));
    Trial::test("outside: ISO Prolog", run).with_ignored_flag(ignored)
}

fn check(file: &Path) -> Result<(), Failed> {
    let scratch = tempfile::tempdir()?;
    // The tests name files in /tmp, which others share.
    let own_files = format!("'{}/", scratch.path().display());
    let text = std::fs::read_to_string(file)?.replace("'/tmp/", &own_files);
    std::fs::write(scratch.path().join("iso_tests.pl"), &text)?;

    let mut verdicts = Vec::new();
    while !run_rest(scratch.path(), &mut verdicts)? {}
    let mut passed = 0;
    for (name, verdict) in &verdicts {
        if verdict == "passed" {
            passed += 1;
        } else {
            println!("{name}: {verdict}");
        }
    }
    println!("{passed} of {} pass", verdicts.len());
    if passed < MUST_PASS {
        return Err(format!("{passed} tests pass, and {MUST_PASS} must").into());
    }
    Ok(())
}

/// Adds the names and verdicts of the tests that have none yet. False if one stopped the process.
fn run_rest(folder: &Path, verdicts: &mut Vec<(String, String)>) -> Result<bool, Failed> {
    let (mut child, lines) = start(folder, verdicts.len())?;
    let result = loop {
        let Ok(line) = lines.recv_timeout(TIME_TO_LOAD) else {
            break Err("the driver stopped between tests".into());
        };
        let Some(name) = line.strip_prefix("start(") else {
            break Ok(true);
        };
        let name = name.trim_end_matches(')').to_owned();
        let Ok(verdict) = lines.recv_timeout(TIME_FOR_A_TEST) else {
            verdicts.push((name, "hung or crashed".into()));
            break Ok(false);
        };
        verdicts.push((name, verdict));
    };
    child.kill()?;
    child.wait()?;
    result
}

/// The driver's process, and its lines without their mark.
fn start(folder: &Path, skipped: usize) -> std::io::Result<(Child, Receiver<String>)> {
    let driver = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/conformance/iso.pl");
    let goal = format!("iso_run('iso_tests.pl', {skipped})");
    let (program, arguments) = match std::env::var("PETFSG_ISO_PEER") {
        Ok(peer) => (peer, vec!["-g", &goal, "-t", "halt", driver]),
        Err(_) => (
            env!("CARGO_BIN_EXE_petfsg").into(),
            vec!["run", driver, "-g", &goal],
        ),
    };
    let mut child = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .env("LC_ALL", "C.UTF-8")
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()?;
    let errors = BufReader::new(child.stderr.take().expect("it is piped"));
    let (sender, lines) = channel();
    std::thread::spawn(move || {
        for line in errors.split(b'\n').map_while(Result::ok) {
            if let Some(line) = line.strip_prefix(b"@@ ") {
                let _ = sender.send(String::from_utf8_lossy(line).into_owned());
            }
        }
    });
    Ok((child, lines))
}
