//! The control sequences of `format/2`.

use super::{Kind, Operators, Style, Term};
use num_bigint::BigInt;

/// Larger counts in a control sequence are surely mistakes, and would fill the memory.
const MAX_COUNT: usize = 1 << 20;

/// The text that `format(control, arguments)` prints when the line already has `column` characters.
pub fn format(
    control: &str,
    arguments: &[&Term],
    operators: &Operators,
    column: usize,
) -> Result<String, String> {
    format_printing(control, arguments, operators, column, &mut |_| None)
}

/// The same, where `print` may give the text for the argument of a `~p`.
pub fn format_printing(
    control: &str,
    arguments: &[&Term],
    operators: &Operators,
    column: usize,
    print: &mut dyn FnMut(&Term) -> Option<String>,
) -> Result<String, String> {
    let mut arguments = arguments.iter().copied();
    let mut next = || arguments.next().ok_or("too few arguments".to_string());
    let mut line = Columns {
        text: String::new(),
        offset: column,
        stop: 0,
        fills: Vec::new(),
    };
    let mut chars = control.chars().peekable();
    while let Some(c) = chars.next() {
        if c != '~' {
            line.text.push(c);
            continue;
        }
        let count = match chars.next_if(|c| matches!(c, '*' | '`')) {
            Some('*') => Some(next()?.as_count().ok_or("~* needs an integer")?),
            Some(_) => chars.next().map(|c| c as usize),
            None => std::iter::from_fn(|| chars.next_if(char::is_ascii_digit))
                .collect::<String>()
                .parse()
                .ok(),
        };
        if count.is_some_and(|count| count > MAX_COUNT) {
            return Err(format!("a count above {MAX_COUNT}"));
        }
        let piece = match chars.next().ok_or("the text ends in ~")? {
            'p' => {
                let term = next()?;
                print(term).unwrap_or_else(|| Style::plain(operators).write(term))
            }
            'w' | 'a' => Style::plain(operators).write(next()?),
            'q' => Style {
                numbered: true,
                ..Style::quoted(operators)
            }
            .write(next()?),
            'k' => Style::quoted(&Operators::default()).write(next()?),
            's' => next()?.text().ok_or("~s needs a string")?,
            'c' => Term::list([next()?.clone()])
                .text()
                .ok_or("~c needs a character code")?
                .repeat(count.unwrap_or(1)),
            letter @ ('d' | 'D') => decimal(&integer(next()?)?, count.unwrap_or(0), letter == 'D'),
            letter @ ('r' | 'R') => {
                let radix = count
                    .or(Some(8))
                    .filter(|radix| (2..=36).contains(radix))
                    .ok_or("no such radix")?;
                let digits = integer(next()?)?.to_str_radix(radix as u32);
                if letter == 'R' {
                    digits.to_uppercase()
                } else {
                    digits
                }
            }
            letter @ ('f' | 'e' | 'g') => {
                let value: f64 = next()?
                    .to_string()
                    .parse()
                    .map_err(|_| format!("~{letter} needs a number"))?;
                let precision = count.unwrap_or(6).min(300);
                if letter == 'e' {
                    exponential(value, precision)
                } else {
                    format!("{value:.precision$}")
                }
            }
            'i' => next().map(|_| String::new())?,
            'n' => "\n".repeat(count.unwrap_or(1)),
            'N' => "\n".repeat(usize::from(line.column_at(line.text.len()) > 0)),
            '~' => "~".into(),
            't' => {
                line.fills.push((
                    line.text.len(),
                    count
                        .and_then(|code| char::from_u32(code as u32))
                        .unwrap_or(' '),
                ));
                continue;
            }
            letter @ ('|' | '+') => {
                let relative = line.column_at(line.last_stop()) + count.unwrap_or(8);
                line.pad_to(if letter == '+' {
                    relative
                } else {
                    count.unwrap_or(0)
                });
                continue;
            }
            other => return Err(format!("~{other} is not a control sequence")),
        };
        line.text.push_str(&piece);
    }
    if next().is_ok() {
        Err("too many arguments".into())
    } else {
        Ok(line.text)
    }
}

fn integer(term: &Term) -> Result<BigInt, String> {
    let digits = matches!(term.kind, Kind::Int(_) | Kind::Big(_)).then(|| term.to_string());
    digits
        .and_then(|digits| digits.parse().ok())
        .ok_or(format!("{term} is not an integer"))
}

fn decimal(value: &BigInt, places: usize, grouped: bool) -> String {
    let digits = value.magnitude().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let mut text = String::from(if value.sign() == num_bigint::Sign::Minus {
        "-"
    } else {
        ""
    });
    for (index, digit) in whole.chars().enumerate() {
        if grouped && index > 0 && (whole.len() - index) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    if places > 0 {
        format!("{text}.{fraction}")
    } else {
        text
    }
}

fn exponential(value: f64, precision: usize) -> String {
    let text = format!("{value:.precision$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

/// Text with the column stops and fill points of its last line.
struct Columns {
    text: String,
    offset: usize,
    stop: usize,
    fills: Vec<(usize, char)>,
}

impl Columns {
    fn column_at(&self, at: usize) -> usize {
        match self.text[..at].rsplit_once('\n') {
            Some((_, line)) => line.chars().count(),
            None => self.offset + self.text[..at].chars().count(),
        }
    }

    fn last_stop(&self) -> usize {
        self.stop.max(self.text.rfind('\n').map_or(0, |at| at + 1))
    }

    fn pad_to(&mut self, column: usize) {
        let mut missing = column.saturating_sub(self.column_at(self.text.len()));
        let start = self.last_stop();
        self.fills.retain(|(at, _)| *at >= start);
        if self.fills.is_empty() {
            self.fills.push((self.text.len(), ' '));
        }
        while let Some((at, fill)) = self.fills.pop() {
            let share = missing.div_ceil(self.fills.len() + 1);
            self.text.insert_str(at, &fill.to_string().repeat(share));
            missing -= share;
        }
        self.stop = self.text.len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read_term;

    fn formatted(control: &str, arguments: &str) -> Result<String, String> {
        let arguments = read_term("t", arguments, Operators::standard()).unwrap();
        format(
            control,
            &arguments.items().unwrap(),
            Operators::standard(),
            0,
        )
    }

    #[test]
    fn control_sequences() {
        assert_eq!(
            formatted("~w ~q ~s~n", "['A'+b,'A',\"hi\"]").unwrap(),
            "A+b 'A' hi\n"
        );
        assert_eq!(
            formatted("~2d ~D ~2f ~e", "[5,1234567,1,150.0]").unwrap(),
            "0.05 1,234,567 1.00 1.500000e+02"
        );
        assert_eq!(
            formatted("~a~t~6|~t~d~4+~`-t~13|", "[ab,7]").unwrap(),
            "ab       7---"
        );
        assert_eq!(formatted("~w ~w", "[a]").unwrap_err(), "too few arguments");
    }
}
