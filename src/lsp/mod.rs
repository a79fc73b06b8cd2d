//! `petfsg lsp`: a language server.
//!
//! The server itself runs nothing of a grammar's. It keeps the editor's texts, finds the names in
//! them (`index.rs`), and answers requests from those. For each version of a grammar it starts a
//! loader (`loader.rs`): a child process that does what `petfsg check` does, and then stays to
//! describe structures. A newer edit kills it.

mod finding;
mod index;
mod loader;
mod messages;
mod project;
mod publishing;
mod requests;
mod server;
mod text;
mod uri;

pub use loader::load;
pub use server::serve;
