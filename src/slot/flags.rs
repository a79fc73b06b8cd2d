//! The shell's flags (section 8 of the report).

use crate::syntax::Diagnostic;
use indexmap::IndexMap;

const ON: &str = "deptree derivmorph doshowstat echoseg predargs printsentno prune semicolonsep sgml \
    shownumparses shownumsent showsense syn timit";
const OFF: &str = "all aotrace fftrace ftrace fullfeas linemode linesyn ltrace noparse ptrace \
    predargslots prefnp printinc showaopts showsf showslots spacelinecut stortrace toktrace toktrace0 wstrace xout";
/// Flags for parts of the original that have no counterpart here.
const IDLE: &str = "displinecut dodisplays echosext html longlineout net nettrace otext showssense";

/// The value of every flag, and the active subject areas.
#[derive(Clone)]
pub struct Flags {
    values: IndexMap<&'static str, f64>,
    pub subject_areas: Vec<String>,
}

impl Default for Flags {
    fn default() -> Flags {
        let each =
            |names: &'static str, value| names.split_whitespace().map(move |name| (name, value));
        let numbers = [
            ("sentlenmax", 100.0),
            ("prunedelta", 0.0),
            ("trymax", 100_000.0),
        ];
        Flags {
            values: each(ON, 1.0)
                .chain(each(OFF, 0.0))
                .chain(each(IDLE, 0.0))
                .chain(numbers)
                .collect(),
            subject_areas: Vec::new(),
        }
    }
}

impl Flags {
    /// The value of a flag.
    pub fn value(&self, name: &str) -> f64 {
        self.values.get(name).copied().unwrap_or(0.0)
    }

    /// Whether a flag is on.
    pub fn is_on(&self, name: &str) -> bool {
        self.value(name) != 0.0
    }

    /// Sets a flag, and tells whether that has any effect.
    pub fn set(&mut self, name: &str, value: f64) -> Result<bool, Diagnostic> {
        let most = match name {
            "deptree" => 3.0,
            "trymax" => 1e12,
            _ => 1e6,
        };
        if !(0.0..=most).contains(&value) {
            return Err(Diagnostic::plain(format!(
                "The flag {name} goes from 0 to {most}."
            )));
        }
        if name != "prunedelta" && value.fract() != 0.0 {
            return Err(Diagnostic::plain(format!(
                "The flag {name} takes a whole number."
            )));
        }
        let unknown = Diagnostic::plain(format!("Unknown flag ({name})."))
            .suggest(name, self.values.keys().copied());
        *self.values.get_mut(name).ok_or(unknown)? = value;
        Ok(IDLE.split(' ').all(|idle| idle != name))
    }
}
