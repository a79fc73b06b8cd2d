//! Single faults planted in real grammars, and how often the messages lead to them.
//!
//! `PETFSG_OUTSIDE` and `PETFSG_SHARED` name the folders with other people's grammars, `PETFSG` another
//! executable to measure, `PETFSG_SEED` the seed, `PETFSG_FAULTS` the number of faults for each grammar,
//! and `PETFSG_GRAMMAR` the grammars to use, with commas between. Arguments pick rows.

mod forms;
mod grammars;
mod hierarchy;
mod plantings;
mod slips;
mod values;

/// What all rows go by.
pub struct Bench {
    pub seed: u64,
    /// How many faults to count in each grammar.
    pub faults: usize,
}

type Row = fn(&Bench);

const ROWS: &[(&str, Row)] = &[
    ("slips", slips::run),
    ("values", values::run),
    ("others", values::run_others),
    ("forms", forms::run),
];

fn main() {
    let bench = Bench {
        seed: number("PETFSG_SEED", 1),
        faults: number("PETFSG_FAULTS", 100) as usize,
    };
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    for (name, row) in ROWS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("{name}, seed {}", bench.seed);
            row(&bench);
        }
    }
}

fn number(variable: &str, default: u64) -> u64 {
    match std::env::var(variable) {
        Ok(text) => text
            .parse()
            .unwrap_or_else(|_| panic!("{variable} must be a number")),
        Err(_) => default,
    }
}

/// Prints a share against its target, which is so many in 100.
pub fn verdict(what: &str, hits: usize, of: usize, target: usize) {
    let is_met = of > 0 && hits * 100 >= target * of;
    println!(
        "  {what}: {hits} of {of} ({:.1} in 100), target {target}: {}",
        100.0 * hits as f64 / of.max(1) as f64,
        if is_met { "met" } else { "MISSED" }
    );
}
