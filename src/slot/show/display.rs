//! The four values of `deptree`.

use crate::slot::features::STRUCTURAL;
use crate::slot::{Flags, Node, Segment};
use crate::syntax::deep;
use unicode_width::UnicodeWidthStr;

const ESCAPES: [(&str, &str); 4] = [
    ("&", "&amp;"),
    ("<", "&lt;"),
    (">", "&gt;"),
    ("\"", "&quot;"),
];

/// A tree with no more in it than its displays have, so that any of them can be made from the tagged one.
#[derive(Default, PartialEq)]
pub struct Shown {
    number: String,
    slot: String,
    features: String,
    word: String,
    cite: String,
    sense: String,
    arguments: String,
    left: Vec<Shown>,
    right: Vec<Shown>,
}

fn escaped(text: &str) -> String {
    ESCAPES
        .iter()
        .fold(text.into(), |text: String, (plain, escape)| {
            text.replace(plain, escape)
        })
}

impl Shown {
    /// What the flags ask to be shown of a tree.
    pub fn of(node: &Node, flags: &Flags) -> Shown {
        // Of le1 to le4, and of ri1 to ri3, only the strongest is shown.
        let is_strongest = |name: &String| {
            !node.features.iter().any(|other| {
                STRUCTURAL[..7].contains(&other.as_str()) && other[..2] == name[..2] && other > name
            })
        };
        let features = node.features.iter().filter(|name| {
            !STRUCTURAL.contains(&name.as_str()) || flags.is_on("fullfeas") && is_strongest(name)
        });
        let more = node
            .semantic_types
            .iter()
            .filter(|_| flags.is_on("showsf"))
            .chain(node.available.iter().filter(|_| flags.is_on("showslots")));
        let argument = |(slot, filler): &(String, Option<usize>)| {
            let filler = filler.map_or("u".into(), |number| number.to_string());
            if flags.is_on("predargslots") {
                format!("{slot}:{filler}")
            } else {
                filler
            }
        };
        let has_option = node.is_complement || flags.is_on("showaopts") && node.option != "nop";
        let children =
            |nodes: &[Node]| deep(|| nodes.iter().map(|child| Shown::of(child, flags)).collect());
        Shown {
            number: node.number.to_string(),
            slot: if has_option {
                format!("{}({})", node.slot, node.option)
            } else {
                node.slot.clone()
            },
            features: Vec::from_iter(features.chain(more).cloned()).join(" "),
            word: node.word.clone(),
            cite: node.cite.clone(),
            sense: node.sense.clone(),
            arguments: Vec::from_iter(node.arguments.iter().map(argument)).join(","),
            left: children(&node.left),
            right: children(&node.right),
        }
    }

    /// The display that `deptree` and `linesyn` ask for.
    pub fn display(&self, segment: &Segment, flags: &Flags) -> String {
        let mut lines = Vec::new();
        match flags.value("deptree") as usize {
            _ if flags.is_on("linesyn") => return self.on_one_line() + "\n",
            0 => self.indented(0, flags, &mut lines),
            1 => lines = self.standard(flags),
            style => {
                lines.push(format!(
                    "<seg start=\"{}\" end=\"{}\" text=\"{}\">",
                    segment.place.start,
                    segment.place.end,
                    escaped(&segment.text)
                ));
                self.tagged("", if style == 2 { "  " } else { "" }, &mut lines);
                lines.push("</seg>".into());
            }
        }
        lines
            .iter()
            .map(|line| format!("{}\n", line.trim_end()))
            .collect()
    }

    fn predication(&self, flags: &Flags) -> String {
        let name = if flags.is_on("showsense") {
            &self.sense
        } else {
            &self.cite
        };
        let comma = if self.arguments.is_empty() { "" } else { "," };
        if flags.is_on("predargs") {
            format!("{name}({}{comma}{})", self.number, self.arguments)
        } else {
            name.clone()
        }
    }

    fn indented(&self, depth: usize, flags: &Flags, lines: &mut Vec<String>) {
        let margin = "  ".repeat(depth);
        lines.push(format!("{margin}{} {}", self.slot, self.features));
        for child in self.left.iter() {
            deep(|| child.indented(depth + 1, flags, lines));
        }
        lines.push(format!("{margin}  {}", self.predication(flags)));
        for child in self.right.iter() {
            deep(|| child.indented(depth + 1, flags, lines));
        }
    }

    fn standard(&self, flags: &Flags) -> Vec<String> {
        let mut rows = Vec::new();
        self.rows(["", "", ""], &mut rows);
        let rows: Vec<_> = rows
            .into_iter()
            .map(|(lines, node)| (lines, &node.slot, node.predication(flags), &node.features))
            .collect();
        let widths = rows.iter().fold([0; 3], |[a, b, c], row| {
            [
                a.max(row.0.width()),
                b.max(row.1.width()),
                c.max(row.2.width()),
            ]
        });
        let padded = |text: &str, width: usize, fill: &str| {
            text.to_string() + &fill.repeat(width - text.width())
        };
        let line = |(lines, slot, predication, features): &(String, &String, String, &String)| {
            format!(
                "{} {} {} {features}",
                padded(lines, widths[0] + 1, "─"),
                padded(slot, widths[1], " "),
                padded(predication, widths[2], " ")
            )
        };
        rows.iter().map(line).collect()
    }

    /// The lines on the left of the rows above this node's own, of its own, and of those below.
    fn rows<'s>(&'s self, [above, own, below]: [&str; 3], rows: &mut Vec<(String, &'s Shown)>) {
        let child = |child: &'s Shown, margin: &str, parts: [&str; 3], rows: &mut Vec<_>| {
            let margins = parts.map(|part| format!("{margin}{part}"));
            deep(|| child.rows(margins.each_ref().map(String::as_str), rows));
        };
        for (index, left) in self.left.iter().enumerate() {
            child(
                left,
                above,
                if index == 0 {
                    ["  ", "┌─", "│ "]
                } else {
                    ["│ ", "├─", "│ "]
                },
                rows,
            );
        }
        rows.push((format!("{own}●"), self));
        for (index, right) in self.right.iter().enumerate() {
            child(
                right,
                below,
                if index + 1 == self.right.len() {
                    ["│ ", "└─", "  "]
                } else {
                    ["│ ", "├─", "│ "]
                },
                rows,
            );
        }
    }

    fn tagged(&self, margin: &str, step: &str, lines: &mut Vec<String>) {
        let [slot, features, word, cite, sense] = [
            &self.slot,
            &self.features,
            &self.word,
            &self.cite,
            &self.sense,
        ]
        .map(|text| escaped(text));
        let inner = format!("{margin}{step}");
        lines.push(format!(
            "{margin}<ph id=\"{}\" slot=\"{slot}\" f=\"{features}\">",
            self.number
        ));
        for child in self.left.iter() {
            deep(|| child.tagged(&inner, step, lines));
        }
        lines.push(format!(
            "{inner}<hd w=\"{word}\" c=\"{cite}\" s=\"{sense}\" a=\"{}\"/>",
            self.arguments
        ));
        for child in self.right.iter() {
            deep(|| child.tagged(&inner, step, lines));
        }
        lines.push(format!("{margin}</ph>"));
    }

    /// The tagged display on one line, without its segment.
    pub fn on_one_line(&self) -> String {
        let mut lines = Vec::new();
        self.tagged("", "", &mut lines);
        lines.concat()
    }

    /// The inverse of [`Shown::on_one_line`].
    pub fn from_line(line: &str) -> Option<Shown> {
        // Each open phrase, and whether its head has come.
        let mut open: Vec<(Shown, bool)> = Vec::new();
        for tag in line.trim().strip_prefix('<')?.split('<') {
            let unescaped = |text: &str| {
                ESCAPES
                    .iter()
                    .rev()
                    .fold(text.into(), |text: String, (plain, escape)| {
                        text.replace(escape, plain)
                    })
            };
            let mut values = tag.split('"').skip(1).step_by(2).map(unescaped);
            match tag.split([' ', '>']).next()? {
                "ph" => open.push((
                    Shown {
                        number: values.next()?,
                        slot: values.next()?,
                        features: values.next()?,
                        ..Shown::default()
                    },
                    false,
                )),
                "hd" => {
                    let (node, has_head) = open.last_mut()?;
                    (node.word, node.cite, node.sense, node.arguments, *has_head) = (
                        values.next()?,
                        values.next()?,
                        values.next()?,
                        values.next()?,
                        true,
                    );
                }
                "/ph" => match (open.pop()?.0, open.last_mut()) {
                    (node, Some((mother, true))) => mother.right.push(node),
                    (node, Some((mother, false))) => mother.left.push(node),
                    (node, None) => return Some(node),
                },
                _ => return None,
            }
        }
        None
    }
}
