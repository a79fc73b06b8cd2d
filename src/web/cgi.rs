//! One request, as a web server hands it to a CGI script (RFC 3875).

use super::{Context, Delivery, Request, Response};
use crate::session::Session;
use crate::solve::{Fault, Limit};
use std::io::Read;
use std::path::{Path, PathBuf};

const METHODS: &str = "GET, HEAD, POST";
const FORM: &str = "application/x-www-form-urlencoded";

/// Why no page is made, and the status that says whose fault that is.
struct Refusal {
    status: u16,
    fault: Fault,
}

impl Refusal {
    fn new(status: u16, message: String) -> Refusal {
        let fault = Fault::plain(message);
        Refusal { status, fault }
    }

    /// What gives a fault this status.
    fn with_status(status: u16) -> impl Fn(Fault) -> Refusal {
        move |fault| Refusal { status, fault }
    }
}

/// Answers the request in the environment on standard output. The grammar is in `files`, or else is
/// the state in `folder` that the request names.
pub fn answer_cgi(session: &Session, files: &[PathBuf], folder: Option<&Path>) {
    let method = variable("REQUEST_METHOD").unwrap_or("GET".into());
    let query = read_query(session, &method);
    let request = Request::from_query(query.as_deref().unwrap_or(""));
    let context = Context {
        session,
        request: &request,
        delivery: Delivery::Cgi,
    };
    // Whatever a program prints as it loads must not come before the header.
    let (response, _) = session.console().capture(|| {
        let loaded = query.and_then(|_| match folder {
            Some(folder) => restore_named(session, folder, &request),
            None => session.open(files).map_err(Refusal::with_status(500)),
        });
        if let Err(Refusal { status, fault }) = loaded {
            let mut response = context.refusal(fault);
            response.status = status;
            return response;
        }
        session.keep_to_page_time();
        context
            .response()
            .unwrap_or_else(|fault| context.refusal(fault))
    });
    session.console().print(&header(&response));
    if method != "HEAD" {
        session.console().print(&response.body);
    }
}

/// A meta-variable. One that is empty counts as unset.
fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().into())
}

/// The keys and values of the request. Those of a posted form come last, and so override the URL's.
fn read_query(session: &Session, method: &str) -> Result<String, Refusal> {
    if !matches!(method, "GET" | "HEAD" | "POST") {
        let message = format!("The method {method} is not one of {METHODS}.");
        return Err(Refusal::new(405, message));
    }
    let query = variable("QUERY_STRING").unwrap_or_default();
    let in_bounds = session.limits().check(Limit::Request, query.len());
    in_bounds.map_err(Refusal::with_status(422))?;
    if method != "POST" {
        return Ok(query);
    }
    let length = form_length()?;
    let in_bounds = session
        .limits()
        .check(Limit::Request, length.saturating_add(query.len()));
    in_bounds.map_err(Refusal::with_status(413))?;
    // The server need not close the stream after the body, so no more than its length is asked for.
    let mut body = Vec::new();
    let read = std::io::stdin().take(length as u64).read_to_end(&mut body);
    if read.is_err() || body.len() < length {
        let message = format!(
            "The request's body ends after {} of {length} bytes.",
            body.len()
        );
        return Err(Refusal::new(400, message));
    }
    Ok(format!("{query}&{}", crate::syntax::decode_line(&body)))
}

/// The length of a posted body, which must be a form.
fn form_length() -> Result<usize, Refusal> {
    let length = variable("CONTENT_LENGTH").unwrap_or("0".into());
    if !length.bytes().all(|byte| byte.is_ascii_digit()) {
        let message = format!("The request's length must be a number, but is {length}.");
        return Err(Refusal::new(400, message));
    }
    // Digits that overflow are past any limit.
    let length = length.parse().unwrap_or(usize::MAX);
    let content_type = variable("CONTENT_TYPE").unwrap_or_default();
    let media_type = content_type.split(';').next().unwrap_or("").trim();
    if length > 0 && !media_type.eq_ignore_ascii_case(FORM) {
        let message = format!("The request's body must have the type {FORM}.");
        return Err(Refusal::new(415, message));
    }
    Ok(length)
}

fn header(response: &Response) -> String {
    let mut header = format!("Content-Type: {}\r\n", response.content_type);
    let reason = match response.status {
        200 => return header + "\r\n",
        400 => "Bad Request",
        404 => "Not Found",
        405 => "Method Not Allowed",
        413 => "Content Too Large",
        415 => "Unsupported Media Type",
        422 => "Unprocessable Content",
        _ => "Internal Server Error",
    };
    header += &format!("Status: {} {reason}\r\n", response.status);
    if response.status == 405 {
        header += &format!("Allow: {METHODS}\r\n");
    }
    header + "\r\n"
}

/// Loads the state in `folder` that the key `gf` names.
fn restore_named(session: &Session, folder: &Path, request: &Request) -> Result<(), Refusal> {
    if !folder.is_dir() {
        let message = format!("There is no folder {}.", folder.display());
        return Err(Refusal::new(500, message));
    }
    let path = state_in(folder, request).map_err(Refusal::with_status(400))?;
    // A damaged state is the site's fault, but asking for some other file is the client's.
    let is_state = path.extension().is_some_and(|extension| extension == "sav");
    let status = if is_state { 500 } else { 400 };
    session
        .restore_state(&path)
        .map_err(Refusal::with_status(status))
}

/// The file inside `folder` that the key `gf` names; `.sav` may be left out.
fn state_in(folder: &Path, request: &Request) -> Result<PathBuf, Fault> {
    let name = request.required("gf", "the name of a saved state")?;
    let is_relative = Path::new(name)
        .components()
        .all(|part| matches!(part, std::path::Component::Normal(_)));
    // Links are followed first, so that none leads out.
    let inside = |file: String| {
        let (folder, path) = (
            folder.canonicalize().ok()?,
            folder.join(file).canonicalize().ok()?,
        );
        (is_relative && path.starts_with(folder) && path.is_file()).then_some(path)
    };
    let found = inside(format!("{name}.sav")).or_else(|| inside(name.into()));
    found.ok_or_else(|| Fault::plain(format!("There is no saved state {name} here.")))
}
