//! One request, as a web server hands it to a CGI script.

use super::{Context, Delivery, Request};
use crate::session::Session;
use crate::solve::{Fault, Limit};
use std::path::{Path, PathBuf};

/// Answers the request in `query` on standard output. `load` loads the grammar; the page tells if it cannot.
pub fn answer_cgi(
    session: &Session,
    query: &str,
    load: impl FnOnce(&Request) -> Result<(), Fault>,
) {
    let in_bounds = session.limits().check(Limit::Request, query.len());
    let request = Request::from_query(if in_bounds.is_ok() { query } else { "" });
    let context = Context {
        session,
        request: &request,
        delivery: Delivery::Cgi,
    };
    // Whatever a program prints as it loads must not come before the header.
    let (response, _) = session.console().capture(|| {
        in_bounds.and_then(|()| load(&request))?;
        session.keep_to_page_time();
        context.response()
    });
    let response = response.unwrap_or_else(|fault| context.refusal(fault));
    let status = match response.status {
        200 => "",
        400 => "Status: 400 Bad Request\r\n",
        _ => "Status: 422 Unprocessable Content\r\n",
    };
    session.console().print(&format!(
        "Content-Type: {}\r\n{status}\r\n{}",
        response.content_type, response.body
    ));
}

/// The file inside `folder` that the key `gf` names; `.sav` may be left out.
pub fn state_in(folder: &Path, request: &Request) -> Result<PathBuf, Fault> {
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
