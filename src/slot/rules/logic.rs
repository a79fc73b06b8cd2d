//! Logic, arithmetic, scores, flags, printing and postponed tests (7.2, 7.11, 7.12, 7.14 to 7.16).

use super::{Call, Compiled, Compiler, Family, Target, Value, Variables, action, test};
use crate::slot::Flags;
use crate::slot::notation::Form;
use crate::syntax::{Diagnostic, deep};

pub const FAMILY: Family = Family {
    groups: &[
        "&",
        "|",
        "^|~",
        "^&",
        "if",
        "try",
        "=",
        "T",
        "F",
        "<",
        "<=",
        ">",
        ">=",
        "calc",
        "eval",
        "prunediff",
        "evalmax",
        "evalbeam",
        "flag",
        "sa",
        "prt",
        "prtnl",
        "htest",
    ],
    compile,
};

fn compile(compiler: &Compiler, call: &Call) -> Compiled {
    let name = call.name;
    let arguments = call.arguments;
    match name {
        "&" => compiler.all(arguments),
        "|" | "^" => {
            let tests = compiler.each(arguments)?;
            let is_wanted = name == "|";
            test(move |filling, focus| tests.iter().any(|test| test(filling, focus)) == is_wanted)
        }
        "^&" | "try" => {
            let all = compiler.all(arguments)?;
            test(move |filling, focus| !all(filling, focus) || name == "try")
        }
        "if" => {
            let tests = compiler.each(arguments)?;
            test(move |filling, focus| {
                let mut rest = &tests[..];
                while let [condition, consequence, later @ ..] = rest {
                    if condition(filling, focus) {
                        return consequence(filling, focus);
                    }
                    rest = later;
                }
                rest.first()
                    .is_none_or(|otherwise| otherwise(filling, focus))
            })
        }
        "=" => {
            let sides = call.values(2, 2)?;
            test(move |filling, _| filling.variables.matches(&sides[0], &sides[1]))
        }
        "T" | "F" => call.values(0, 0).and(test(move |_, _| name == "T")),
        "calc" => {
            let Value::Put(variable) = call.values(2, 2)?[0] else {
                return Err(arguments[0].error("A put variable such as >v1 was expected here."));
            };
            let value = expression(&arguments[1])?;
            action(move |filling, _| {
                filling
                    .variables
                    .set(variable, Value::Number(value(&filling.variables)))
            })
        }
        "eval" | "prunediff" => {
            let value = call.values(1, 1).and_then(|_| expression(&arguments[0]))?;
            if name == "eval" {
                return action(move |filling, _| filling.score += value(&filling.variables));
            }
            action(move |filling, _| match value(&filling.variables) {
                value if value < 0.0 => filling.prunes_ties = true,
                value => filling.fuzz = filling.fuzz.max(value),
            })
        }
        "evalmax" => {
            let base = call.values(2, 2).and_then(|_| expression(&arguments[0]))?;
            let rate = expression(&arguments[1])?;
            test(move |filling, _| {
                let (score, words) = filling.result();
                score <= base(&filling.variables) + rate(&filling.variables) * words as f64
            })
        }
        "evalbeam" => {
            let width = call.values(1, 1).and_then(|_| expression(&arguments[0]))?;
            action(move |filling, _| filling.beam = width(&filling.variables).max(0.0))
        }
        "flag" => {
            let flag = call.values(1, 1).and_then(|_| arguments[0].atom())?;
            Flags::default()
                .set(&flag, 0.0)
                .map_err(|unknown| unknown.or_at(arguments[0].span))?;
            test(move |filling, _| filling.scene.flags.is_on(&flag))
        }
        "sa" => {
            let areas = call.values(0, usize::MAX)?;
            test(move |filling, _| {
                filling
                    .scene
                    .flags
                    .subject_areas
                    .iter()
                    .any(|area| filling.variables.any(&areas, area.as_str()))
            })
        }
        "prt" | "prtnl" => {
            let values = call.values(0, usize::MAX)?;
            action(move |filling, _| {
                let printed = values
                    .iter()
                    .map(|value| filling.variables.evaluate(value).to_string());
                filling
                    .scene
                    .output
                    .borrow_mut()
                    .extend(printed.chain((name == "prtnl").then(|| "\n".into())));
            })
        }
        "htest" => {
            let postponed = compiler.all(arguments)?;
            action(move |filling, focus| {
                filling.change(Target::Higher, focus, |phrase| {
                    phrase.tests.push(postponed.clone())
                })
            })
        }
        _ => {
            let left = call.values(2, 2).and_then(|_| expression(&arguments[0]))?;
            let right = expression(&arguments[1])?;
            test(move |filling, _| {
                match left(&filling.variables).partial_cmp(&right(&filling.variables)) {
                    Some(std::cmp::Ordering::Equal) => name.ends_with('='),
                    order => order.is_some_and(|order| order.is_lt() == name.starts_with('<')),
                }
            })
        }
    }
}

type Expression = Box<dyn Fn(&Variables) -> f64>;

fn expression(form: &Form) -> Result<Expression, Diagnostic> {
    if form.items.is_none() {
        let value = Value::of(form);
        if !matches!(value, Value::Simple(_)) {
            let number = form.number()?;
            return Ok(Box::new(move |_| number));
        }
        return Ok(Box::new(move |variables| {
            variables.evaluate(&value).number()
        }));
    }
    let (unit, combine): (f64, fn(f64, f64) -> f64) = match form.call().0 {
        "+" => (0.0, |a, b| a + b),
        "-" => (0.0, |a, b| a - b),
        "*" => (1.0, |a, b| a * b),
        "/" => (1.0, |a, b| if b == 0.0 { 0.0 } else { a / b }),
        other => {
            return Err(form
                .error(format!("Unknown operator ({other})."))
                .note("arithmetic has + - * and /"));
        }
    };
    let operands = deep(|| {
        form.call()
            .1
            .iter()
            .map(expression)
            .collect::<Result<Vec<_>, _>>()
    })?;
    Ok(Box::new(move |variables| {
        let values = operands.iter().map(|operand| deep(|| operand(variables)));
        let result = (operands.len() == 1)
            .then_some(unit)
            .into_iter()
            .chain(values)
            .reduce(combine);
        result.filter(|value| value.is_finite()).unwrap_or(0.0)
    }))
}
