//! Matrices and trees as LaTeX, with `amsmath`, `graphicx` and `forest`.

use super::{Branch, ItemId, Shape, Sheet};
use crate::syntax::deep;

/// All that comes before the first figure. `\fit` shrinks a figure to the page.
pub const PREAMBLE: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,graphicx,iftex,forest}
\newcommand{\feat}[1]{\textsc{#1}}
\newcommand{\type}[1]{\textit{#1}}
\newcommand{\ind}[1]{{\setlength{\fboxsep}{1pt}\text{\fbox{\scriptsize#1}}}}
\newcommand{\avm}[1]{\left[\begin{array}{@{}l@{\;}l@{}}#1\end{array}\right]}
\newcommand{\uni}[2]{\ifPDFTeX[U+#1]\else#2\fi}
\newsavebox{\figurebox}
\newcommand{\fit}{%
  \ifdim\wd\figurebox>\linewidth\sbox{\figurebox}{\resizebox{\linewidth}{!}{\usebox{\figurebox}}}\fi
  \par\medskip\noindent\usebox{\figurebox}\par}
\begin{document}
\null
";
/// All that comes after the last.
pub const ENDING: &str = "\\end{document}\n";

/// A value with more rows or levels is set apart: it would not fit a page, or TeX's stack.
const MOST_ROWS: usize = 24;
const MOST_LEVELS: usize = 8;

/// `text` as LaTeX that prints it.
pub fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        // These would form ligatures, or mean something to forest.
        '[' | ']' | ',' | '=' | '<' | '>' | '`' | '-' => format!("{{{c}}}"),
        _ if c.is_control() => " ".into(),
        _ if c < '\u{100}' => c.into(),
        _ => format!("\\uni{{{:04X}}}{{{c}}}", c as u32),
    };
    text.chars().map(escape).collect()
}

/// A heading.
pub fn heading(text: &str) -> String {
    format!("\\subsection*{{{}}}\n", escaped(text))
}

/// One of a sheet's items after a label, and then the parts that were set apart.
pub fn item(sheet: &Sheet, label: &str, id: ItemId) -> String {
    let mut setter = Setter {
        sheet,
        apart: Vec::new(),
    };
    let whole = setter.value(id).text;
    let figure =
        |label: &str, math: &str| format!("\\sbox{{\\figurebox}}{{{label}${math}$}}\\fit\n");
    let parts = setter
        .apart
        .iter()
        .enumerate()
        .rev()
        .map(|(index, math)| figure(&format!("({}) ", index + 1), math));
    figure(&escaped(label), &whole) + &parts.collect::<String>()
}

struct Setter<'a> {
    sheet: &'a Sheet,
    apart: Vec<String>,
}

#[derive(Default)]
struct Set {
    text: String,
    rows: usize,
    levels: usize,
}

impl Setter<'_> {
    fn part(&mut self, id: ItemId) -> Set {
        let set = deep(|| self.value(id));
        if set.rows <= MOST_ROWS && set.levels < MOST_LEVELS {
            return set;
        }
        self.apart.push(set.text);
        Set {
            text: format!("\\text{{see ({})}}", self.apart.len()),
            rows: 1,
            levels: 0,
        }
    }

    fn value(&mut self, id: ItemId) -> Set {
        let item = &self.sheet.items[id];
        let named = |name: &Option<crate::syntax::Atom>| {
            format!("\\type{{{}}}", escaped(name.map_or("", |n| n.name())))
        };
        let mut rows = 1;
        let mut levels = 0;
        let body = match &item.shape {
            Shape::Repeat => String::new(),
            Shape::Term(index) => {
                let lines: Vec<String> = self.sheet.printed[*index]
                    .plain()
                    .lines()
                    .map(escaped)
                    .collect();
                rows = lines.len();
                format!(
                    "\\begin{{array}}{{@{{}}l@{{}}}}\\texttt{{{}}}\\end{{array}}",
                    lines.join("}\\\\\\texttt{")
                )
            }
            Shape::Matrix(name, features) if features.is_empty() => named(name),
            Shape::Matrix(name, features) => {
                let mut text = format!(
                    "\\avm{{\\multicolumn{{2}}{{@{{}}l@{{}}}}{{{}}}",
                    named(name)
                );
                for (feature, value) in features {
                    let set = self.part(*value);
                    (rows, levels) = (rows + set.rows, levels.max(set.levels + 1));
                    text += &format!("\\\\\n\\feat{{{}}}&{}", escaped(feature.name()), set.text);
                }
                text + "}"
            }
            Shape::List(items, tail) => {
                let mut text = String::from("\\left\\langle ");
                for (index, value) in items.iter().chain(tail).enumerate() {
                    let set = self.part(*value);
                    (rows, levels) = (rows.max(set.rows), levels.max(set.levels + 1));
                    text += if index == items.len() {
                        "\\mid "
                    } else if index > 0 {
                        ",\\;"
                    } else {
                        ""
                    };
                    text += &set.text;
                }
                text + "\\right\\rangle "
            }
        };
        Set {
            text: item
                .tag
                .map(|tag| format!("\\ind{{{tag}}}\\,"))
                .unwrap_or_default()
                + &body,
            rows,
            levels,
        }
    }
}

/// A derivation tree.
pub fn tree(branch: &Branch) -> String {
    fn node(branch: &Branch) -> String {
        let children: String = deep(|| branch.children.iter().map(node).collect());
        format!(
            "[{{{}{}}}{children}]",
            if branch.is_word { "\\itshape " } else { "" },
            escaped(&branch.label)
        )
    }
    format!(
        "\\sbox{{\\figurebox}}{{\\begin{{forest}}\n{}\n\\end{{forest}}}}\\fit\n",
        node(branch)
    )
}
