//! One view model, and the renderers that draw it.

pub mod automaton;
mod branch;
mod derivation;
mod description;
mod differences;
mod figure;
mod folding;
pub mod html;
pub mod json;
pub mod latex;
mod markup;
mod mrs;
mod panel;
mod paths;
mod simple_mrs;
mod starred;
pub mod svg;
pub mod text;
mod view;

pub use branch::Branch;
pub use derivation::derivation;
pub use description::description;
pub use differences::{differences, differences_at};
pub use figure::Figure;
pub use folding::Folding;
pub use markup::{harmless, without_markup};
pub use mrs::MrsPaths;
pub use panel::{Medium, Panel, Part, Rows, rule_rows};
pub use simple_mrs::Mrs;
pub use starred::Starred;
pub use view::{Item, ItemId, Look, Printed, Shape, Sheet, Waiting, lettered, tags_within};
