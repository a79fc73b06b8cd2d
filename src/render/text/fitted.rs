//! Structures for a screen: lists as `< a, b >`, and what lies too deep set apart under a number.

use super::wrap::wrap;
use super::{beside, hang};
use crate::conventions::TextStyle;
use crate::render::{ItemId, Shape, Sheet, Waiting};
use crate::syntax::{Atom, deep};
use crate::tfs::{Signature, Type};
use unicode_width::UnicodeWidthStr;

/// The most columns that a list takes on one line, however wide the screen.
const SHORT: usize = 80;
/// A value of several lines is set apart if it would get fewer columns than this.
const NARROW: usize = 20;
/// The columns that are kept free for a pointer such as `see (12)`.
const POINTER: usize = 8;

/// How a sheet spells the lists that it has as matrices.
#[derive(Clone, Copy)]
pub struct ListNames {
    pub empty: Atom,
    pub cons: Atom,
    pub head: Atom,
    pub tail: Atom,
    /// The types of a head and of a tail about which nothing is known. The sheet leaves those out.
    any_head: Atom,
    any_tail: Atom,
}

impl ListNames {
    /// The names in a signature, if it has lists.
    pub fn of(signature: &Signature) -> Option<ListNames> {
        let lists = signature.lists?;
        let restriction = |feature| {
            let ty = signature.restriction(lists.cons, feature);
            signature.type_name(ty.unwrap_or(Type::BOT))
        };
        Some(ListNames {
            empty: signature.type_name(lists.empty),
            cons: signature.type_name(lists.cons),
            head: signature.feature_name(lists.head),
            tail: signature.feature_name(lists.tail),
            any_head: restriction(lists.head),
            any_tail: restriction(lists.tail),
        })
    }
}

/// A member or the tail of a list.
#[derive(Clone, Copy)]
enum Value {
    Item(ItemId),
    /// Nothing is known but this type.
    Any(Atom),
}

/// Draws the items of one sheet. The numbers of what is set apart run through all of them.
pub struct Fitter<'a> {
    sheet: &'a Sheet,
    lists: Option<ListNames>,
    is_indented: bool,
    width: usize,
    text: String,
    column: usize,
    /// The values that have been set apart. The first has the number 1.
    apart: Vec<Value>,
}

impl<'a> Fitter<'a> {
    /// Matrices that `lists` names are drawn as lists.
    pub fn new(sheet: &'a Sheet, lists: Option<ListNames>) -> Fitter<'a> {
        Fitter {
            sheet,
            lists,
            is_indented: sheet.conventions.layout.text == TextStyle::Indented,
            width: 0,
            text: String::new(),
            column: 0,
            apart: Vec::new(),
        }
    }

    /// An item in `width` columns, followed by the values that had to be set apart.
    pub fn item(&mut self, id: ItemId, width: usize) -> String {
        self.width = width;
        self.column = 0;
        let mut next = self.apart.len();
        self.in_place(Value::Item(id), 0);
        while let Some(&value) = self.apart.get(next) {
            next += 1;
            self.new_line(0);
            self.write(&format!("({next}) "));
            self.in_place(value, 0);
        }
        // A name or a Prolog term may be longer than a whole line.
        wrap(&std::mem::take(&mut self.text), width)
    }

    /// A goal or an inequation that waits.
    pub fn waiting(&mut self, waiting: &Waiting, width: usize) -> String {
        const SIGN: &str = " =\\= ";
        let room = width.saturating_sub(SIGN.len() + 1);
        let arguments = Vec::from_iter(waiting.arguments.iter().map(|id| self.item(*id, room)));
        let Some(origin) = &waiting.origin else {
            return format!("{}\n{}", arguments[0], hang(SIGN, &arguments[1..].concat()));
        };
        let (label, arguments) = (format!("WAITING: {origin} on"), beside(&arguments, ", "));
        let on_one_line = format!("{label} {arguments}");
        if !arguments.contains('\n') && on_one_line.width() <= width {
            return on_one_line;
        }
        wrap(&format!("{label}\n{}", hang("  ", &arguments)), width)
    }

    fn write(&mut self, text: &str) {
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.width(),
            None => self.column + text.width(),
        };
        self.text.push_str(text);
    }

    fn new_line(&mut self, column: usize) {
        self.write(&format!("\n{}", " ".repeat(column)));
    }

    /// The columns left on this line, if `closing` more are needed after the value.
    fn room(&self, closing: usize) -> usize {
        self.width.saturating_sub(self.column + closing)
    }

    /// The tag of an item, with the blank between it and the value.
    fn tag(&self, id: ItemId) -> String {
        let item = &self.sheet.items[id];
        let blank = if item.shape == Shape::Repeat { "" } else { " " };
        match item.tag {
            Some(tag) if self.is_indented => format!("[{tag}]{blank}"),
            Some(tag) => format!("|{tag}|{blank}"),
            None => String::new(),
        }
    }

    fn is_empty_list(&self, id: ItemId) -> bool {
        match (&self.sheet.items[id].shape, self.lists) {
            (Shape::Matrix(Some(name), features), Some(lists)) => {
                *name == lists.empty && features.is_empty()
            }
            _ => false,
        }
    }

    /// The head and tail of a matrix that is a list's cell, and has nothing that brackets would hide.
    fn cell(&self, id: ItemId) -> Option<(Value, Value)> {
        let lists = self.lists?;
        let Shape::Matrix(Some(name), features) = &self.sheet.items[id].shape else {
            return None;
        };
        if *name != lists.cons || features.is_empty() {
            return None;
        }
        let (mut head, mut tail) = (Value::Any(lists.any_head), Value::Any(lists.any_tail));
        for &(feature, value) in features {
            if feature == lists.head {
                head = Value::Item(value);
            } else if feature == lists.tail {
                tail = Value::Item(value);
            } else {
                return None;
            }
        }
        Some((head, tail))
    }

    /// The members of a list, and its tail if that is open or shared.
    fn list(&self, id: ItemId) -> Option<(Vec<Value>, Option<Value>)> {
        if let Shape::List(items, tail) = &self.sheet.items[id].shape {
            let members = items.iter().copied().map(Value::Item).collect();
            return Some((members, tail.map(Value::Item)));
        }
        if self.is_empty_list(id) {
            return Some((Vec::new(), None));
        }
        let (head, mut rest) = self.cell(id)?;
        let mut members = vec![head];
        while let Value::Item(id) = rest
            && self.sheet.items[id].tag.is_none()
        {
            if self.is_empty_list(id) {
                return Some((members, None));
            }
            let Some((head, tail)) = self.cell(id) else {
                break;
            };
            members.push(head);
            rest = tail;
        }
        Some((members, Some(rest)))
    }

    /// A value as one line, unless it has features or needs more than `room` columns.
    fn line(&self, value: Value, room: usize) -> Option<String> {
        let id = match value {
            Value::Any(ty) => return (ty.name().width() <= room).then(|| ty.name().into()),
            Value::Item(id) => id,
        };
        let mut line = self.tag(id);
        if let Some((members, tail)) = self.list(id) {
            let room = room.min(SHORT);
            line.push('<');
            for (index, member) in members.iter().chain(&tail).enumerate() {
                line += match index {
                    0 => " ",
                    _ if index < members.len() => ", ",
                    _ => " | ",
                };
                line += &self.line(*member, room.checked_sub(line.width())?)?;
            }
            line += " >";
        } else {
            match &self.sheet.items[id].shape {
                Shape::Matrix(_, features) if !features.is_empty() => return None,
                Shape::Matrix(Some(name), _) => line += name.name(),
                Shape::Term(index) => line += &self.term(*index),
                _ => {}
            }
        }
        (line.width() <= room && !line.contains('\n')).then_some(line)
    }

    fn term(&self, index: usize) -> String {
        let prefix = self.sheet.conventions.layout.term_prefix;
        format!("{prefix}{}", self.sheet.printed[index].plain())
    }

    /// The columns that a value needs for its own lines, if all inside it were set apart.
    fn least_width(&self, value: Value) -> usize {
        let id = match value {
            Value::Any(ty) => return ty.name().width(),
            Value::Item(id) => id,
        };
        let own = match &self.sheet.items[id].shape {
            _ if self.list(id).is_some() => NARROW,
            Shape::Matrix(name, features) => {
                let mut widest = name.map_or(0, |name| name.name().width());
                for (feature, _) in features {
                    widest = widest.max(feature.name().width() + 1 + POINTER).max(NARROW);
                }
                widest + 2 * usize::from(!self.is_indented)
            }
            Shape::Term(index) => self.term(*index).lines().next().map_or(0, str::width),
            Shape::Repeat | Shape::List(..) => 0,
        };
        self.tag(id).width() + own
    }

    /// Draws a value here if there is room, and otherwise points to it.
    fn value(&mut self, value: Value, closing: usize) {
        let room = self.room(closing);
        if let Some(line) = self.line(value, room) {
            self.write(&line);
        } else if self.least_width(value) <= room {
            deep(|| self.in_place(value, closing));
        } else {
            self.apart.push(value);
            self.write(&format!("see ({})", self.apart.len()));
        }
    }

    fn in_place(&mut self, value: Value, closing: usize) {
        if let Some(line) = self.line(value, self.room(closing)) {
            return self.write(&line);
        }
        let id = match value {
            Value::Any(ty) => return self.write(ty.name()),
            Value::Item(id) => id,
        };
        let before_tag = self.column;
        self.write(&self.tag(id));
        if let Some((members, tail)) = self.list(id) {
            return self.long_list(&members, tail, closing);
        }
        match &self.sheet.items[id].shape {
            Shape::Matrix(name, features) => self.matrix(*name, features, before_tag, closing),
            Shape::Term(index) => self.write(&self.term(*index)),
            Shape::Repeat | Shape::List(..) => {}
        }
    }

    fn matrix(
        &mut self,
        name: Option<Atom>,
        features: &[(Atom, ItemId)],
        before_tag: usize,
        closing: usize,
    ) {
        let (open, close) = if self.is_indented || features.is_empty() {
            ("", "")
        } else {
            ("[", "]")
        };
        self.write(open);
        let left = if self.is_indented {
            before_tag
        } else {
            self.column
        };
        self.write(name.map_or("", |name| name.name()));
        for (index, (feature, value)) in features.iter().enumerate() {
            if index > 0 || self.column > left {
                self.new_line(left);
            }
            self.write(&format!("{} ", feature.name().to_uppercase()));
            let is_last = index + 1 == features.len();
            let closing = if is_last { closing + close.len() } else { 0 };
            self.value(Value::Item(*value), closing);
        }
        self.write(close);
    }

    /// Members that take one line fill the lines. Any other has its lines to itself.
    fn long_list(&mut self, members: &[Value], tail: Option<Value>, closing: usize) {
        let bracket = self.column;
        self.write("<");
        let mut may_follow = false;
        for (index, &member) in members.iter().enumerate() {
            let (separator, closing) = match tail {
                _ if index + 1 < members.len() => (",", 1),
                Some(_) => ("", 0),
                None => ("", closing + 2),
            };
            let rest_of_line = (bracket + SHORT).saturating_sub(self.column);
            let room = self.room(closing + 1).min(rest_of_line);
            if index == 0 || may_follow && self.line(member, room).is_some() {
                self.write(" ");
            } else {
                self.new_line(bracket + 2);
            }
            let start = self.text.len();
            self.value(member, closing);
            may_follow = !self.text[start..].contains('\n');
            self.write(separator);
        }
        if let Some(tail) = tail {
            self.new_line(bracket);
            self.write("| ");
            self.value(tail, closing + 2);
        }
        self.write(" >");
    }
}
