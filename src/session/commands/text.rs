//! Prolog's own predicates, where they read, write or translate text and terms.

use crate::render::lettered;
use crate::session::Session;
use crate::session::builtin::Builtin::{Command, Relation};
use crate::session::builtin::{Table, answer_with, arguments, atom_argument, count_argument};
use crate::solve::{Fault, Limit};
use crate::syntax::{
    Kind, Reader, Source, Style, Term, ends_a_term, translate_body, translate_rule,
};
use std::sync::{Mutex, PoisonError};
use tempfile::{NamedTempFile, TempPath};

pub const BUILTINS: Table = &[
    (
        "$is_confined",
        0,
        Command(|session, _| Ok(session.prolog.is_confined())),
    ),
    (
        "$begin_capture",
        0,
        Command(|session, _| {
            session.console().begin_capture();
            Ok(true)
        }),
    ),
    (
        "$end_capture",
        1,
        Relation(|session, goal| {
            let printed = session.console().end_capture();
            Ok(vec![answer_with(goal, &Term::codes(&printed))])
        }),
    ),
    (
        "$format",
        2,
        Command(|session, a| {
            session
                .console()
                .print(&formatted(session, a, session.console().column())?);
            Ok(true)
        }),
    ),
    (
        "$format_codes",
        3,
        Relation(|session, goal| {
            Ok(vec![answer_with(
                goal,
                &Term::codes(&formatted(session, arguments(goal), 0)?),
            )])
        }),
    ),
    ("$portray_clause", 1, Command(portray_clause)),
    ("$read_codes", 3, Relation(read_codes)),
    ("$terminal_code", 2, Relation(terminal_code)),
    ("$dcg_goal", 4, Relation(dcg)),
    ("$dcg_clause", 2, Relation(dcg)),
    ("$cases", 2, Relation(cases)),
    ("$unicode_class", 2, Relation(unicode_class)),
    ("$scratch_file", 1, Relation(scratch_file)),
    ("$take_scratch_file", 2, Relation(take_scratch_file)),
];

fn formatted(session: &Session, a: &[Term], column: usize) -> Result<String, Fault> {
    let control = a[0]
        .text()
        .ok_or_else(|| Fault::plain(format!("format: {} is not a text.", a[0])))?;
    let mut fault = None;
    let mut print = |term: &Term| {
        if !session.defines("portray", 1) {
            return None;
        }
        let goal = Term::new("print", [term.clone()]);
        let (result, printed) = session.console().capture(|| session.run(&goal));
        fault = fault.take().or(result.err());
        Some(printed)
    };
    let arguments = a[1].items().unwrap_or(vec![&a[1]]);
    let operators = session.prolog.operators.borrow().clone();
    let text = crate::syntax::format_printing(&control, &arguments, &operators, column, &mut print);
    fault.map_or(Ok(()), Err)?;
    text.map_err(|problem| Fault::plain(format!("format: {problem}, in {control:?}.")))
}

pub fn portray_clause(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    let (clause, operators) = (lettered(&a[0]), session.prolog.operators.borrow());
    let write = |term: &Term| {
        Style {
            numbered: true,
            ..Style::quoted(&operators)
        }
        .write_operand(term, 999)
    };
    session.console().say(&match clause.infix(":-") {
        Some((head, body)) => format!(
            "{} :-\n    {}.",
            write(head),
            body.operands(",")
                .into_iter()
                .map(write)
                .collect::<Vec<_>>()
                .join(",\n    ")
        ),
        None => format!("{}.", write(&clause)),
    });
    Ok(true)
}

/// `'$read_codes'(+Codes, +End, -Term-Names)`, as `'$parsed'/3` in `prelude/input.pl` describes it.
fn read_codes(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let text = arguments(goal)[0]
        .text()
        .ok_or_else(|| Fault::plain("A list of character codes was expected."))?;
    if arguments(goal)[1].is("more") && !ends_a_term(&text) {
        return Ok(Vec::new());
    }
    let is_blank = crate::syntax::is_blank(&text);
    let mut reader = Reader::new(Source::new(
        "(input)",
        &if is_blank || ends_a_term(&text) || arguments(goal)[1].is("whole") {
            text
        } else {
            text + " ."
        },
    ));
    let term = reader
        .read(
            &session.prolog.operators.borrow(),
            session.prolog.quotes.get(),
        )
        .unwrap_or(Ok(Term::atom("end_of_file")))?;
    let names = term
        .named_variables()
        .into_iter()
        .map(|(name, variable)| Term::new("=", [Term::atom(name), variable]));
    Ok(vec![answer_with(
        goal,
        &Term::new("-", [term.clone(), Term::list(names)]),
    )])
}

fn terminal_code(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let mut input = session.console().input();
    let code = input.next(session.limits().get(Limit::Line)).map(|line| {
        let line = line.unwrap_or_else(|start| start);
        let first = line.chars().next();
        match first {
            _ if arguments(goal)[0].is("peek") => input.put_back(line),
            Some(first) => input.put_back(line[first.len_utf8()..].into()),
            None => {}
        }
        first.unwrap_or('\n') as i64
    });
    Ok(vec![answer_with(
        goal,
        &Kind::Int(code.unwrap_or(-1)).into(),
    )])
}

fn dcg(_: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let Some((name, [given @ .., _])) = goal.callable() else {
        return Ok(Vec::new());
    };
    let translated = match given {
        [body, start, end] => translate_body(body, start, end)?,
        [rule] if let Some((head, body)) = rule.infix("-->") => translate_rule(head, body)?,
        _ => return Ok(Vec::new()),
    };
    let answer = Term::new(name, given.iter().cloned().chain([translated]));
    Ok(vec![answer])
}

/// `'$cases'(+Atomic, -Lower-Upper)`.
fn cases(_: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let text = arguments(goal)[0].atomic_text().unwrap_or_default();
    let both = [text.to_lowercase(), text.to_uppercase()].map(|text| Term::atom(text.as_str()));
    Ok(vec![answer_with(goal, &Term::new("-", both))])
}

/// `'$unicode_class'(+Code, -class(Class, Lower, Upper))`.
fn unicode_class(_: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let code = count_argument(&arguments(goal)[0], "A character code")?;
    let Some(character) = u32::try_from(code).ok().and_then(char::from_u32) else {
        return Ok(Vec::new());
    };
    let class = match character {
        c if c.is_lowercase() => "lower",
        c if c.is_uppercase() => "upper",
        c if c.is_alphanumeric() => "letter",
        c if c.is_whitespace() => "space",
        c if c.is_control() => "other",
        _ => "punct",
    };
    // A letter whose other case has several letters, such as ß, stays as it is.
    let single = |other: Vec<char>| match other[..] {
        [other] => Term::int(other as usize),
        _ => Term::int(code),
    };
    let lower = single(character.to_lowercase().collect());
    let upper = single(character.to_uppercase().collect());
    Ok(vec![answer_with(
        goal,
        &Term::new("class", [Term::atom(class), lower, upper]),
    )])
}

/// The files in which `with_output_to/2` is collecting output.
static SCRATCH_FILES: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

fn scratch_fault(error: std::io::Error) -> Fault {
    Fault::plain(format!(
        "Cannot collect output in a temporary file: {error}."
    ))
}

/// `'$scratch_file'(-Path)`.
fn scratch_file(_: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let path = NamedTempFile::new()
        .map_err(scratch_fault)?
        .into_temp_path();
    let name = Term::atom(&*path.to_string_lossy());
    SCRATCH_FILES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .push(path);
    Ok(vec![answer_with(goal, &name)])
}

/// `'$take_scratch_file'(+Path, -Codes)` reads the file and deletes it.
fn take_scratch_file(_: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let name = atom_argument(&arguments(goal)[0], "A file's name")?;
    let mut files = SCRATCH_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(place) = files
        .iter()
        .position(|path| path.to_string_lossy() == name.name())
    else {
        return Ok(Vec::new());
    };
    let text = std::fs::read_to_string(files.swap_remove(place)).map_err(scratch_fault)?;
    Ok(vec![answer_with(goal, &Term::codes(&text))])
}
