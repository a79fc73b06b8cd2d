//! The things on a page that can be exported.

use super::{Branch, ItemId, Sheet, latex, svg};
use maud::Markup;

/// A drawing, in a form from which any renderer can work.
#[derive(Clone)]
pub enum Figure {
    /// Items of one sheet, each after its label.
    Structures(Sheet, Vec<(String, ItemId)>),
    /// Two sheets, each with the items in which it differs from the other.
    Contrast(Box<[Sheet; 2]>, [Vec<ItemId>; 2]),
    Tree(Branch),
    /// A chart or a graph, which exists only as SVG.
    Drawing(Markup),
}

impl Figure {
    /// All structures of a sheet, without labels.
    pub fn of_sheet(sheet: &Sheet) -> Figure {
        Figure::Structures(
            sheet.clone(),
            sheet
                .roots
                .iter()
                .map(|root| (String::new(), *root))
                .collect(),
        )
    }

    /// The figure for the body of a LaTeX document.
    pub fn latex(&self) -> String {
        match self {
            Figure::Structures(sheet, rows) => rows
                .iter()
                .map(|(label, id)| latex::item(sheet, label, *id))
                .collect(),
            Figure::Contrast(sheets, _) => sheets
                .iter()
                .map(|sheet| latex::item(sheet, "", sheet.roots[0]))
                .collect(),
            Figure::Tree(branch) => latex::tree(branch),
            Figure::Drawing(_) => String::new(),
        }
    }

    /// The figure as an SVG document.
    pub fn svg(&self) -> Markup {
        match self {
            Figure::Structures(sheet, rows) => svg::structures(sheet, rows),
            Figure::Contrast(sheets, _) => {
                svg::structures(&sheets[0], &[(String::new(), sheets[0].roots[0])])
            }
            Figure::Tree(branch) => svg::tree(branch),
            Figure::Drawing(drawing) => drawing.clone(),
        }
    }
}
