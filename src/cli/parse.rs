//! `petfsg parse`.

use super::arguments::{Format, Parse};
use super::as_misuse;
use crate::chart::Counting;
use crate::render::latex;
use crate::session::{Batch, Parsed, Session};
use crate::slot;
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Atom, Diagnostic, abridged};
use crate::web::{Context, Delivery, Request, analyses, document_parts, slot_analyses};
use maud::html;

/// A line of input, which is an error if it was too long to keep.
type Line = Result<String, String>;

pub fn run(session: &Session, options: &Parse) -> Result<(), Fault> {
    session
        .select_grammar(options.gram.as_deref())
        .map_err(as_misuse)?;
    let post = options
        .post
        .as_deref()
        .map_or(Ok(None), |name| session.postparse_procedure(name))
        .map_err(as_misuse)?;
    let root = options
        .root
        .as_deref()
        .map(|text| session.root_from_text(text))
        .transpose()
        .map_err(as_misuse)?;
    let [before, after] = match options.format {
        Format::Html => document_parts("Analyses"),
        Format::Latex => [latex::PREAMBLE, latex::ENDING].map(String::from),
        _ => Default::default(),
    };
    let slot_grammar = crate::dialect::slot::grammar(session);
    let is_slot = slot_grammar.is_some();
    if !is_slot
        && matches!(
            options.format,
            Format::Conllu | Format::Ud | Format::Brackets
        )
    {
        return Err(as_misuse(Fault::plain("This format is for slot grammars.")));
    }
    if options.format == Format::Mrs {
        session.needed_mrs_writer().map_err(as_misuse)?;
    }
    let converter = match &slot_grammar {
        Some(grammar) if options.format == Format::Ud => {
            Some(slot::Converter::new(grammar).map_err(|error| as_misuse(error.into()))?)
        }
        _ => None,
    };
    let mut batch = (!is_slot)
        .then(|| Batch::new(session, options.jobs.map(usize::from), options.stats))
        .transpose()?;
    let mut numbers = 1..;
    let mut given = options
        .sentences
        .iter()
        .map(|text| crate::syntax::decode_line(text.as_bytes()));
    let printer = Printer {
        session,
        format: options.format,
        post,
        converter,
    };
    session.console().print(&before);
    loop {
        let size = batch
            .as_ref()
            .map_or(1, |batch| batch.block_size(options.format == Format::Count));
        let mut lines: Vec<Line> = if options.sentences.is_empty() {
            ready_lines(session, size)
        } else {
            given.by_ref().take(size).map(Ok).collect()
        };
        if lines.is_empty() {
            break;
        }
        if options.format == Format::Ud {
            for Ok(line) | Err(line) in &mut lines {
                *line = slot::Converter::normalised(line);
            }
        }
        let text = |index: usize| lines[index].as_ref().unwrap_or_else(|start| start).trim();
        let Some(batch) = &mut batch else {
            let line = lines[0]
                .as_ref()
                .map_err(|_| session.limits().exceeded(Limit::Line));
            let (parsed, number) = (
                line.and_then(|line| session.aside(|| crate::dialect::slot::parse(session, line))),
                numbers.next().unwrap_or(0),
            );
            let described = match parsed {
                Ok(parsed) => Ok(printer.describe_slots(text(0), &parsed, number)),
                Err(fault) => {
                    printer.print_unparsed(text(0), number);
                    Err(fault)
                }
            };
            printer.print(text(0), described)?;
            continue;
        };
        let sentence = |line: &Line| {
            let mut sentence = session.sentence(
                line.as_ref()
                    .map_err(|_| session.limits().exceeded(Limit::Line))?,
            )?;
            sentence.root = root.clone().unwrap_or(sentence.root);
            let mut sentence = session.for_showing(sentence, post)?;
            if options.format == Format::Count && post.is_none() && !session.options.stops_at_first
            {
                sentence.needs = Some(session.needs(0, Counting::Needed)?);
            }
            Ok(sentence)
        };
        let sentences = lines.iter().map(sentence).collect();
        if options.format == Format::Count {
            let count = |parsed: Parsed, machine: &mut Machine| match post {
                Some(post) => Ok(parsed.count_results(machine, post)?.to_string()),
                None => Ok(parsed.parse.told_count()),
            };
            batch.run(sentences, &count, &mut |index, count, _| {
                printer.print(
                    text(index),
                    count.map(|count| format!("{count}\t{}\n", text(index))),
                )
            })?;
        } else {
            batch.run(
                sentences,
                &|parsed, _| Ok(parsed),
                &mut |index, parsed, machine| {
                    printer.print(
                        text(index),
                        parsed.and_then(|parsed| printer.describe(text(index), &parsed, machine)),
                    )
                },
            )?;
        }
    }
    session.console().print(&after);
    if let Some(stats) = batch.map(Batch::finish).filter(|_| options.stats) {
        session.console().log(&stats.to_string());
    }
    Ok(())
}

/// At least one line that is not blank, unless the input has ended, and then as many as are waiting.
fn ready_lines(session: &Session, most: usize) -> Vec<Line> {
    let mut lines = Vec::new();
    while lines.len() < most && (lines.is_empty() || session.console().input().is_ready()) {
        match session
            .console()
            .input()
            .next(session.limits().get(Limit::Line))
        {
            Some(Ok(blank)) if blank.trim().is_empty() => {}
            Some(line) => lines.push(line),
            None => break,
        }
    }
    let guessed = session.console().input().new_guess();
    session.mention_encoding("Standard input", guessed);
    lines
}

struct Printer<'s> {
    session: &'s Session,
    format: Format,
    post: Option<Atom>,
    /// Only for `Format::Ud`.
    converter: Option<slot::Converter<'s>>,
}

impl Printer<'_> {
    fn describe(
        &self,
        text: &str,
        parsed: &Parsed,
        machine: &mut Machine,
    ) -> Result<String, Fault> {
        let format = if matches!(self.format, Format::Html) {
            "html"
        } else {
            "json"
        };
        let request = Request::default().with(&[("str", text), ("format", format)]);
        let context = Context {
            session: self.session,
            request: &request,
            delivery: Delivery::File,
        };
        self.session.aside(|| match self.format {
            Format::Json => Ok(format!(
                "{}\n",
                analyses(context, parsed, machine, self.post)?.json
            )),
            Format::Html => analyses(context, parsed, machine, self.post)
                .map(|content| html! { main { h1 { (content.title) } (content.html) } }.0),
            Format::Mrs => self.meanings(text, parsed),
            Format::Latex => Ok(analyses(context, parsed, machine, self.post)?.latex()),
            _ => Ok(self.session.analyses_as_text(parsed, machine, self.post)? + "\n"),
        })
    }

    /// As ACE has it, a sentence without a parse is marked SKIP.
    fn meanings(&self, text: &str, parsed: &Parsed) -> Result<String, Fault> {
        let writer = self.session.needed_mrs_writer()?;
        let analyses = parsed.parse.analyses(self.session.options.max_results);
        let mut out = format!(
            "{}: {text}\n",
            if parsed.parse.roots.is_empty() {
                "SKIP"
            } else {
                "SENT"
            }
        );
        for analysis in &analyses {
            out += &format!("{}\n", writer.write(parsed, analysis));
        }
        let total = parsed.parse.told_count();
        if total != analyses.len().to_string() {
            out += &format!(
                "NOTE: {} of {total} are shown. To see more: --max-results N\n",
                analyses.len()
            );
        }
        Ok(out + "\n")
    }

    fn describe_slots(&self, text: &str, parsed: &slot::Parsed, number: usize) -> String {
        let page = || slot_analyses(self.session, parsed);
        match self.format {
            Format::Text | Format::Mrs => {
                parsed.text(&crate::dialect::slot::flags(self.session).borrow()) + "\n"
            }
            Format::Count => format!("{}\t{text}\n", parsed.count),
            Format::Brackets => {
                format!(
                    "{}\t{text}\n",
                    parsed
                        .analyses
                        .first()
                        .map(slot::Node::brackets)
                        .unwrap_or_default()
                )
            }
            Format::Conllu | Format::Ud => match &self.converter {
                Some(converter) => {
                    converter.convert(parsed, number, |warning| self.session.report(warning))
                }
                None => slot::show::conllu(parsed, number),
            },
            Format::Json => format!("{}\n", slot::show::json(parsed)),
            Format::Html => {
                html! { @let page = page(); main { h1 { (page.title) } (page.html) } }.0
            }
            Format::Latex => page().latex(),
        }
    }

    /// A treebank has a block even for a sentence that could not be parsed.
    fn print_unparsed(&self, text: &str, number: usize) {
        if matches!(self.format, Format::Conllu | Format::Ud)
            && let Some(grammar) = crate::dialect::slot::grammar(self.session)
        {
            let segment = crate::dialect::slot::segment(self.session, &grammar, text);
            let block = self.describe_slots(text, &slot::Parsed::unparsed(segment), number);
            self.session.console().print(&block);
        }
    }

    /// Prints the result for a sentence. After an error the run goes on.
    fn print(&self, text: &str, result: Result<String, Fault>) -> Result<(), Fault> {
        let failed = |problem: Diagnostic| {
            let output = match self.format {
                Format::Conllu | Format::Ud => String::new(),
                Format::Count | Format::Brackets => format!("error\t{text}\n"),
                Format::Latex => latex::heading(&format!("{text}: error")),
                Format::Mrs => format!("ERROR: {text}\n\n"),
                Format::Text => format!("{text}: error\n\n"),
                Format::Json => format!(
                    "{}\n",
                    serde_json::json!({ "sentence": text, "error": problem.message })
                ),
                Format::Html => html! { main { h1 { (text) } pre.problem { (problem) } } }.0,
            };
            self.session
                .report(problem.note(format!("in the sentence \"{}\"", abridged(text, 80))));
            output
        };
        self.session
            .console()
            .print(&result.or_else(|fault| fault.recover().map(failed))?);
        self.session.console().check()
    }
}
