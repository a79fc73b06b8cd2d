//! `-dofile`, `-segfile` and `-sgtest`.

use super::Shell;
use crate::session::{counted, write_atomically};
use crate::slot::show::Shown;
use crate::slot::{Segment, segments};
use crate::solve::Fault;
use std::path::{Path, PathBuf};

/// Where output goes if no file is named.
pub const USUAL_OUTPUT: &str = "sg.out";

/// The files that some names or patterns stand for.
fn expanded(patterns: &[String]) -> Result<Vec<PathBuf>, Fault> {
    let matching = |pattern: &String| {
        let is_name = Path::new(pattern).exists() || !pattern.contains(['*', '?', '[']);
        let found: Vec<PathBuf> = if is_name {
            vec![pattern.into()]
        } else {
            glob::glob(pattern)
                .into_iter()
                .flatten()
                .flatten()
                .collect()
        };
        if found.is_empty() {
            Err(Fault::unusable(format!("No file matches {pattern}.")))
        } else {
            Ok(found)
        }
    };
    Ok(patterns
        .iter()
        .map(matching)
        .collect::<Result<Vec<_>, _>>()?
        .concat())
}

impl Shell<'_> {
    fn segments_of(&self, file: &Path) -> Result<Vec<Segment>, Fault> {
        let text = crate::syntax::decode(&self.session.read_bytes(file)?).text;
        Ok(segments(
            &self.grammar,
            &crate::dialect::slot::flags(self.session).borrow(),
            &text,
        )
        .0)
    }

    /// Writes to a file that is none of the inputs. An empty name is the console, unless `xout` is on.
    fn deliver(&self, output: &str, inputs: &[PathBuf], text: &str) -> Result<(), Fault> {
        let path = Path::new(if output.is_empty() {
            USUAL_OUTPUT
        } else {
            output
        });
        if output.is_empty() && !self.is_on("xout") {
            self.session.console().print(text);
            return Ok(());
        }
        if path.canonicalize().is_ok_and(|path| {
            inputs
                .iter()
                .any(|input| input.canonicalize().is_ok_and(|input| input == path))
        }) {
            return Err(Fault::unusable(format!(
                "The output {} would replace an input.",
                path.display()
            )));
        }
        write_atomically(path, text.as_bytes(), false)
    }

    pub(super) fn do_files(&self, patterns: &[String], output: &str) -> Result<(), Fault> {
        let (inputs, mut text, mut count, mut complete) =
            (expanded(patterns)?, String::new(), 0, 0);
        for input in &inputs {
            let mut incomplete = String::new();
            for segment in self.segments_of(input)? {
                count += 1;
                if self.is_on("shownumsent") && std::io::IsTerminal::is_terminal(&std::io::stderr())
                {
                    self.session.console().log(&format!("{count}\r"));
                }
                let (report, is_complete) = self.report(&segment)?;
                text += &format!(
                    "{}{report}\n",
                    if self.is_on("printsentno") {
                        format!("{count}. ")
                    } else {
                        String::new()
                    }
                );
                if is_complete {
                    complete += 1
                } else {
                    incomplete += &format!("{}\n", segment.text)
                }
            }
            if self.is_on("printinc") {
                self.deliver(
                    &input.with_extension("inc").to_string_lossy(),
                    &inputs,
                    &incomplete,
                )?;
            }
        }
        if self.is_on("doshowstat") {
            text += &format!(
                "{}: {complete} complete, {} incomplete.\n",
                counted(count, "segment"),
                count - complete
            );
        }
        self.deliver(output, &inputs, &text)
    }

    pub(super) fn segment_files(
        &self,
        patterns: &[String],
        name: Option<&str>,
    ) -> Result<(), Fault> {
        let (inputs, mut text) = (expanded(patterns)?, String::new());
        let first = inputs
            .first()
            .ok_or_else(|| Fault::unusable("-segfile needs a file to read."))?;
        for input in &inputs {
            text.extend(
                self.segments_of(input)?
                    .iter()
                    .map(|segment| format!("{}\n", segment.text)),
            );
        }
        let output = name.map_or(first.with_extension("seg"), |name| {
            first.with_file_name(format!("{name}.seg"))
        });
        self.deliver(&output.to_string_lossy(), &inputs, &text)
    }

    pub(super) fn test_files(&self, patterns: &[String], output: &str) -> Result<(), Fault> {
        let (inputs, flags, mut text) = (
            expanded(patterns)?,
            crate::dialect::slot::flags(self.session).borrow().clone(),
            String::new(),
        );
        for input in &inputs {
            for segment in self.segments_of(input)? {
                let mut line = String::from("error");
                let parsed = self.grammar.parse(
                    segment.clone(),
                    &flags,
                    self.session.limits(),
                    &self.session.prolog.interrupt,
                    1,
                );
                self.session.survive(parsed.map(|parsed| {
                    if let Some(warning) = parsed.warning {
                        self.session.report(warning);
                    }
                    parsed
                        .analyses
                        .iter()
                        .for_each(|top| line = Shown::of(top, &flags).on_one_line())
                }))?;
                text += &format!("{}\n{line}\n", segment.text);
            }
        }
        self.deliver(output, &inputs, &text)
    }
}
