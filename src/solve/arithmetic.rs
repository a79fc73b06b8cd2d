//! Arithmetic on the store. Large integers, and whatever is an error, are left to the engine.

use super::Fault::{self, Declined};
use crate::syntax::{Kind, deep};
use crate::tfs::{Cell, Content, Node, Store};
use Number::{Float, Integer};
use std::cmp::Ordering;

#[derive(Clone, Copy)]
enum Number {
    Integer(i64),
    Float(f64),
}

/// Up to here, every integer is also a float.
const EXACT: u64 = 1 << 53;

impl Number {
    fn float(self) -> Option<f64> {
        match self {
            Integer(value) if value.unsigned_abs() > EXACT => None,
            Integer(value) => Some(value as f64),
            Float(value) => Some(value),
        }
    }
}

/// The value of an expression.
pub(super) fn value(store: &Store, node: Node) -> Result<Cell, Fault> {
    match evaluate(store, node, 0).ok_or(Declined)? {
        Integer(value) => Ok(Cell::int(value)),
        Float(value) => Cell::constant(&Kind::Float(value).into()).ok_or(Declined),
    }
}

/// The order of the values of two expressions.
pub(super) fn compare(store: &Store, a: &[Node]) -> Result<Ordering, Fault> {
    let order = || match (evaluate(store, a[0], 0)?, evaluate(store, a[1], 0)?) {
        (Integer(left), Integer(right)) => Some(left.cmp(&right)),
        (left, right) => left.float()?.partial_cmp(&right.float()?),
    };
    order().ok_or(Declined)
}

fn evaluate(store: &Store, node: Node, depth: usize) -> Option<Number> {
    const MAX_DEPTH: usize = 100;
    let operand = |index| deep(|| evaluate(store, store.resolve(node).argument(index), depth + 1));
    let result = match store.content(node) {
        Content::Constant(cell) => match cell.to_term().kind {
            Kind::Int(value) => Integer(value),
            Kind::Float(value) => Float(value),
            _ => return None,
        },
        _ if depth == MAX_DEPTH => return None,
        Content::Compound(name, 1) => unary(name.name(), operand(0)?)?,
        Content::Compound(name, 2) => binary(name.name(), operand(0)?, operand(1)?)?,
        _ => return None,
    };
    match result {
        // The engine has only one zero.
        Float(0.0) => Some(Float(0.0)),
        Float(value) if !value.is_normal() => None,
        _ => Some(result),
    }
}

fn unary(name: &str, operand: Number) -> Option<Number> {
    let whole = |value: f64| (value.abs() < EXACT as f64).then_some(Integer(value as i64));
    match (name, operand) {
        ("+", _) => Some(operand),
        ("-", Integer(value)) => value.checked_neg().map(Integer),
        ("-", Float(value)) => Some(Float(-value)),
        ("abs", Integer(value)) => value.checked_abs().map(Integer),
        ("abs", Float(value)) => Some(Float(value.abs())),
        ("truncate", Float(value)) => whole(value.trunc()),
        ("round", Float(value)) if value.fract() != -0.5 => whole(value.round()),
        ("floor", Float(value)) => whole(value.floor()),
        ("ceiling", Float(value)) => whole(value.ceil()),
        ("float", _) => operand.float().map(Float),
        ("sqrt", _) => Some(Float(operand.float()?.sqrt())),
        ("exp", _) => Some(Float(operand.float()?.exp())),
        ("log", _) => Some(Float(operand.float()?.ln())),
        ("sin", _) => Some(Float(operand.float()?.sin())),
        ("cos", _) => Some(Float(operand.float()?.cos())),
        ("atan", _) => Some(Float(operand.float()?.atan())),
        _ => None,
    }
}

fn binary(name: &str, left: Number, right: Number) -> Option<Number> {
    match (name, left, right) {
        ("/", ..) => Some(Float(left.float()? / right.float()?)),
        (_, Integer(left), Integer(right)) => of_integers(name, left, right).map(Integer),
        ("+", ..) => Some(Float(left.float()? + right.float()?)),
        ("-", ..) => Some(Float(left.float()? - right.float()?)),
        ("*", ..) => Some(Float(left.float()? * right.float()?)),
        ("min", Float(left), Float(right)) => Some(Float(left.min(right))),
        ("max", Float(left), Float(right)) => Some(Float(left.max(right))),
        _ => None,
    }
}

fn of_integers(name: &str, left: i64, right: i64) -> Option<i64> {
    match name {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "//" => left.checked_div(right),
        "rem" => left.checked_rem(right),
        "mod" if right > 0 => left.checked_rem_euclid(right),
        "min" => Some(left.min(right)),
        "max" => Some(left.max(right)),
        _ => None,
    }
}
