//! Matrices.

use super::{CHARACTER, LINE, document, line, moved, width_of};
use crate::render::{ItemId, Shape, Sheet};
use crate::syntax::deep;
use maud::{Markup, html};

/// A drawing with its size.
struct Block {
    width: usize,
    height: usize,
    body: Markup,
}

fn word(class: &str, text: &str) -> Block {
    Block {
        width: width_of(text),
        height: LINE,
        body: line(0, 0, class, text),
    }
}

fn beside(blocks: Vec<Block>) -> Block {
    let height = blocks.iter().map(|block| block.height).max().unwrap_or(0);
    let mut width = 0;
    let mut body = html! {};
    for block in blocks {
        body.0 += &moved(width, (height - block.height) / 2, block.body).0;
        width += block.width;
    }
    Block {
        width,
        height,
        body,
    }
}

fn stacked(blocks: Vec<Block>, gap: usize) -> Block {
    let width = blocks.iter().map(|block| block.width).max().unwrap_or(0);
    let mut height = 0;
    let mut body = html! {};
    for block in blocks {
        body.0 += &moved(0, height, block.body).0;
        height += block.height + gap;
    }
    Block {
        width,
        height,
        body,
    }
}

fn bracketed(inside: Block) -> Block {
    let width = inside.width + 2 * CHARACTER;
    let height = inside.height + 4;
    let brackets = format!(
        "M5 1H1V{0}H5M{1} 1H{2}V{0}H{1}",
        height - 1,
        width - 5,
        width - 1
    );
    Block {
        width,
        height,
        body: html! { path d=(brackets) {} (moved(CHARACTER, 2, inside.body)) },
    }
}

fn value(sheet: &Sheet, id: ItemId) -> Block {
    let tag = sheet.items[id].tag.map(|tag| {
        let width = width_of(&tag.to_string()) + 4;
        let body = html! { rect x="0" y="2" width=(width) height=(LINE - 4) {} (line(2, 0, "", &tag.to_string())) };
        Block { width: width + 4, height: LINE, body }
    });
    let block = deep(|| match &sheet.items[id].shape {
        Shape::Repeat => word("", ""),
        Shape::Term(index) => stacked(
            sheet.printed[*index]
                .plain()
                .lines()
                .map(|text| word("", text))
                .collect(),
            0,
        ),
        Shape::Matrix(name, features) => {
            let name = word("italic", name.map_or("", |name| name.name()));
            let Some(column) = features
                .iter()
                .map(|(feature, _)| width_of(feature.name()))
                .max()
            else {
                return name;
            };
            let rows = features.iter().map(|(feature, id)| {
                let label = Block {
                    width: column + CHARACTER,
                    ..word("", &feature.name().to_uppercase())
                };
                beside(vec![label, value(sheet, *id)])
            });
            bracketed(stacked([name].into_iter().chain(rows).collect(), 0))
        }
        Shape::List(items, tail) => {
            let mut parts = vec![word("", "<")];
            for (index, id) in items.iter().chain(tail).enumerate() {
                if index > 0 {
                    parts.push(word("", if index == items.len() { " | " } else { ", " }));
                }
                parts.push(value(sheet, *id));
            }
            beside(parts.into_iter().chain([word("", ">")]).collect())
        }
    });
    beside(tag.into_iter().chain([block]).collect())
}

/// Items of one sheet, each after its label.
pub fn structures(sheet: &Sheet, rows: &[(String, ItemId)]) -> Markup {
    let rows = rows
        .iter()
        .map(|(label, id)| beside(vec![word("faint", label), value(sheet, *id)]));
    let whole = stacked(rows.collect(), LINE / 2);
    document(whole.width, whole.height, whole.body)
}
