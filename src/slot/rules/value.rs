//! The terms that rules compute with, and pattern matching (section 6 of the report).

use crate::slot::filling::Focus;
use crate::slot::notation::{Form, number};
use crate::syntax::deep;
use rustc_hash::FxHashMap;
use std::fmt;
use std::rc::Rc;

/// A term, which may be a pattern.
#[derive(Clone)]
pub enum Value {
    Text(Rc<str>),
    Number(f64),
    List(Rc<[Value]>),
    Node(Focus),
    /// `v1`
    Simple(u32),
    /// `>v1`
    Put(u32),
    /// `>*v1`
    PutPart(u32),
}

impl Value {
    /// The value that a form writes.
    pub fn of(form: &Form) -> Value {
        let variable = |prefix| {
            form.text
                .strip_prefix(prefix)
                .filter(|digits: &&str| !digits.starts_with('+'))
                .and_then(|digits| digits.parse().ok())
        };
        match &form.items {
            Some(items) => Value::List(deep(|| items.iter().map(Value::of).collect())),
            None if &*form.text == "nil" => Value::List([].into()),
            None => (variable("v").map(Value::Simple))
                .or(variable(">v").map(Value::Put))
                .or(variable(">*v").map(Value::PutPart))
                .unwrap_or_else(|| Value::Text(form.text.clone())),
        }
    }

    /// The value as a number; 0 if it is none.
    pub fn number(&self) -> f64 {
        self.as_number().unwrap_or(0.0)
    }

    fn as_number(&self) -> Option<f64> {
        match self {
            Value::Number(value) => Some(*value),
            Value::Text(text) => number(text),
            _ => None,
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::Text(text.into())
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Value {
        Value::Number(count as f64)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Text(text) => out.write_str(text),
            Value::Number(value) => value.fmt(out),
            Value::List(items) if items.is_empty() => out.write_str("nil"),
            Value::List(items) => {
                write!(
                    out,
                    "({})",
                    deep(|| Vec::from_iter(items.iter().map(Value::to_string))).join(" ")
                )
            }
            Value::Node(_) => out.write_str("<phrase>"),
            Value::Simple(number) => write!(out, "v{number}"),
            Value::Put(number) => write!(out, ">v{number}"),
            Value::PutPart(number) => write!(out, ">*v{number}"),
        }
    }
}

/// The variables of one rule application. A value is evaluated as it is assigned, so none can hold itself.
#[derive(Default)]
pub struct Variables(FxHashMap<u32, Value>);

impl Variables {
    /// Assigns a variable.
    pub fn set(&mut self, variable: u32, value: Value) {
        self.0.insert(variable, value);
    }

    /// The value with those of its simple variables in their place.
    pub fn evaluate(&self, value: &Value) -> Value {
        match value {
            Value::Simple(variable) => self
                .0
                .get(variable)
                .cloned()
                .unwrap_or(Value::List([].into())),
            Value::List(items) => Value::List(deep(|| {
                items.iter().map(|item| self.evaluate(item)).collect()
            })),
            other => other.clone(),
        }
    }

    /// Matches two terms, and assigns their put variables.
    pub fn matches(&mut self, a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::Put(variable), other) | (other, Value::Put(variable)) => {
                self.set(*variable, self.evaluate(other));
                true
            }
            (simple @ Value::Simple(_), other) | (other, simple @ Value::Simple(_)) => {
                self.matches(&self.evaluate(simple), other)
            }
            (Value::List(a), Value::List(b)) => {
                a.len() == b.len()
                    && deep(|| a.iter().zip(b.iter()).all(|(a, b)| self.matches(a, b)))
            }
            (Value::Text(a), Value::Text(b)) => a == b,
            (Value::Node(a), Value::Node(b)) => a.is_same(b),
            _ => a.as_number().is_some_and(|a| Some(a) == b.as_number()),
        }
    }

    /// Whether one of `patterns` matches a text.
    pub fn any_text(&mut self, patterns: &[Value], text: &str) -> bool {
        patterns.iter().any(|pattern| match pattern {
            Value::Text(constant) => **constant == *text,
            _ => self.matches(pattern, &text.into()),
        })
    }

    /// Whether one of `patterns` matches `value`.
    pub fn any(&mut self, patterns: &[Value], value: impl Into<Value>) -> bool {
        let value = value.into();
        patterns.iter().any(|pattern| self.matches(pattern, &value))
    }
}
