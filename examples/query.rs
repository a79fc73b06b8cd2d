//! Loads a grammar, and runs a Prolog goal with it.
//!
//! `cargo run --example query -- grammars/trale-english "lex kim"`

use std::process::ExitCode;

fn main() -> ExitCode {
    let [grammar, goal] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        eprintln!("usage: query GRAMMAR GOAL");
        return ExitCode::from(2);
    };
    match petfsg::Workbench::open(&[grammar]).and_then(|workbench| workbench.run(goal)) {
        Ok(printed) => println!("{}", printed.unwrap_or("no".into())),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
