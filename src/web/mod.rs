//! The pages of the grammar tool: for files, for CGI, and for the server.

mod acts;
#[cfg(feature = "server")]
mod browsing;
mod cgi;
mod page;
mod request;
mod response;
#[cfg(feature = "server")]
mod server;

pub use acts::parse::analyses;
pub use acts::slot::analyses as slot_analyses;
#[cfg(feature = "server")]
pub use browsing::{BROWSING, deliver_results};
pub use cgi::answer_cgi;
pub use page::{Context, Delivery, NOTICE_PLACE, SCRIPT, document_parts};
pub use request::Request;
pub use response::Response;
#[cfg(feature = "server")]
pub use server::{serve, work};

use crate::session::{Builtin, Session, write_atomically};
use crate::solve::Fault;
use crate::syntax::Term;

/// The predicates that make pages.
pub const BUILTINS: &[(&str, usize, Builtin)] = &[("petfsg_to_file", 2, Builtin::Command(to_file))];

fn to_file(session: &Session, a: &[Term]) -> Result<bool, Fault> {
    if !session.is_read_only() {
        let request = Request::from_term(&a[0])?;
        let page = Context {
            session,
            request: &request,
            delivery: Delivery::File,
        }
        .response()
        .map_err(|fault| fault.at(a[0].span))?;
        write_atomically(&session.places(&a[1])?[0], page.body.as_bytes(), false)?;
    }
    Ok(true)
}
