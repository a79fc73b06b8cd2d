//! A run in the JUnit XML that CI systems read.

use super::Record;
use chrono::{DateTime, Utc};
use maud::{PreEscaped, html};

/// The test cases so far.
pub struct Junit {
    cases: String,
    tests: usize,
    failures: usize,
    errors: usize,
    milliseconds: u64,
    started: DateTime<Utc>,
}

impl Default for Junit {
    /// A run that begins now.
    fn default() -> Junit {
        Junit {
            cases: String::new(),
            tests: 0,
            failures: 0,
            errors: 0,
            milliseconds: 0,
            started: Utc::now(),
        }
    }
}

fn seconds(milliseconds: u64) -> f64 {
    milliseconds as f64 / 1000.0
}

/// XML has no place for most control characters.
fn clean(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

impl Junit {
    /// Adds a test case.
    pub fn add(&mut self, record: &Record) {
        let (item, explanation) = (&record.item, clean(&record.explanation().join("\n")));
        let (is_error, is_failure) = (
            record.found.is_err(),
            record.found.is_ok() && !record.passed(),
        );
        let class = if item.phenomenon.is_empty() {
            "items"
        } else {
            &item.phenomenon
        };
        let case = html! {
            testcase classname=(clean(class)) name={ (item.id) " " (clean(&item.text)) }
            time=(seconds(record.milliseconds)) {
                @if is_error { error message=(record.verdict()) { (explanation) } }
                @if is_failure { failure message=(record.verdict()) { (explanation) } }
            } "\n"
        };
        self.cases += &case.0;
        self.tests += 1;
        self.milliseconds += record.milliseconds;
        self.errors += usize::from(is_error);
        self.failures += usize::from(is_failure);
    }

    /// The document for a grammar of this name.
    pub fn document(&self, name: &str) -> String {
        // The schema of Ant, where the format comes from, allows no time zone.
        let timestamp = self.started.format("%Y-%m-%dT%H:%M:%S").to_string();
        // Every selected item is run, so none is skipped.
        let suite = html! {
            testsuites {
                testsuite name=(clean(name)) tests=(self.tests) failures=(self.failures) errors=(self.errors)
                skipped="0" time=(seconds(self.milliseconds)) timestamp=(timestamp) {
                    "\n" (PreEscaped(&self.cases))
                }
            }
        };
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", suite.0)
    }
}
