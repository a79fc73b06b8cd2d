//! Random Prolog goals.
//!
//! `A`, `B` and `C` are bound only to ground terms and to each other, and `S` and `T` to terms that
//! may have those three in them. So no term is cyclic, and every goal ends.

use crate::pick;
use fastrand::Rng;

/// What the goals call, beside the library.
pub const SUPPORT: &str = "
:- dynamic(weight/2).
:- dynamic(note/2).
:- assertz(weight(a, 1)), assertz(weight(b, 2.5)), assertz(weight(f(a), 2)).
small(1). small(2). small(a).
first(X) :- small(X), !.
both(P, Q) :- P, Q.
either(P, Q) :- ( P ; Q ).
";

// SICStus puts every float before every integer and SWI-Prolog orders them by value, so what is
// ordered comes from the first list alone.
const ORDERED: &[&str] = &[
    "a", "b", "0", "1", "2", "-3", "f(a)", "[a,b]", "'A b'", "1+2", "g(b,1)",
];
const OTHERS: &[&str] = &[
    "2.5", "0.5", "a-(b-c)", "(a:-b,c)", "-(a)", "{a}", "2*(3+4)",
];

/// Makes the goals of one hook.
pub struct Generator<'r> {
    pub random: &'r mut Rng,
    /// The number of the hook, under which it asserts.
    pub hook: usize,
    pub variables: usize,
}

impl Generator<'_> {
    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("V{}", self.variables)
    }

    /// A goal with at most `depth` levels of control constructs.
    pub fn goal(&mut self, depth: usize) -> String {
        if depth == 0 || self.random.u8(..5) == 0 {
            return self.simple();
        }
        let [p, q, r] = [(); 3].map(|()| self.goal(depth - 1));
        let [g, h] = [self.fresh(), self.fresh()];
        let (ball, pattern) = (self.value(), self.value());
        // SICStus undoes the goal's bindings before it matches the pattern, and SWI-Prolog after.
        let is_variable = pattern.starts_with(char::is_uppercase);
        let pattern = if is_variable { "_" } else { pattern };
        let text = match self.random.u8(..26) {
            0..=3 => format!("{p}, {q}"),
            4..=6 => format!("{p} ; {q}"),
            7 | 8 => format!("{p} -> {q} ; {r}"),
            9 => format!("{p} -> {q}"),
            10 => format!("\\+ {p}"),
            11 => format!("call({p})"),
            12 => format!("once({p})"),
            13 => format!("{g} = {p}, call({g})"),
            14 => format!("{g} = ({p}, ! ; {q}), {g}"),
            15 => format!("{g} = ({h} = ({p} -> {q}), ({h} ; {r})), call({g})"),
            16 => format!("{h} = ({p} -> {q}), {g} = ({h} ; {r}), call({g})"),
            17 => format!("{g} = ({h} = !, {p}, {h} ; {q}), call({g})"),
            18 => format!(
                "call({}, {p}, {q})",
                pick(self.random, &["','", "(;)", "both", "either"])
            ),
            19 => format!("findall(A-B, {p}, {g}), length({g}, C)"),
            // If the last argument is no list, SICStus raises an error and SWI-Prolog fails.
            20 => format!("findall(A, {p}, {g}), S = {g}"),
            21 => format!("forall({p}, {q})"),
            22 => format!("catch(({p}, throw(ball({ball}))), ball({pattern}), {q})"),
            23 => format!("catch({p}, ball({pattern}), {q}), {r}"),
            24 => format!("catch({p}, error(_, _), {q})"),
            _ => format!("{g} = {p}, \\+ \\+ {g}"),
        };
        format!("({text})")
    }

    fn variable(&mut self) -> &'static str {
        pick(self.random, &["A", "B", "C"])
    }

    fn constant(&mut self) -> &'static str {
        let choices = if self.random.u8(..4) == 0 {
            OTHERS
        } else {
            ORDERED
        };
        pick(self.random, choices)
    }

    fn value(&mut self) -> &'static str {
        if self.random.bool() {
            self.variable()
        } else {
            self.constant()
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return pick(
                self.random,
                &["1", "2", "7", "(-3)", "2.5", "0.25", "100000000"],
            )
            .into();
        }
        let [x, y] = [(); 2].map(|()| self.expression(depth - 1));
        // Two integers give a float under `/` in SICStus, and may give an integer in SWI-Prolog.
        match self.random.u8(..9) {
            0 => format!("({x} + {y})"),
            1 => format!("({x} - {y})"),
            2 => format!("({x} * 3)"),
            3 => format!("({x} / 4.0)"),
            4 => format!("(truncate(float({x})) mod 3)"),
            5 => format!("(floor(float({x})) // 2)"),
            6 => format!("abs({x})"),
            7 => format!("max(float({x}), float({y}))"),
            _ => format!("sqrt(abs({x}))"),
        }
    }

    fn simple(&mut self) -> String {
        let [v, w] = [self.variable(), self.variable()];
        let [x, y] = [self.value(), self.value()];
        let constant = self.constant();
        let [m, n] = [(); 2].map(|()| pick(self.random, ORDERED));
        let whole = pick(self.random, &["S", "T"]);
        let hook = self.hook;
        let text = match self.random.u8(..44) {
            0 | 1 => pick(self.random, &["true", "true", "fail", "false"]).into(),
            2..=4 => "!".into(),
            5..=7 => format!("{v} = {x}"),
            8 => format!("{whole} = f({x}, {y})"),
            9 => format!("({x}) {} ({y})", pick(self.random, &["\\=", "==", "\\=="])),
            10..=12 => format!("member({v}, [{x}, {y}, {constant}])"),
            13 | 14 => format!("{}({v})", pick(self.random, &["small", "first"])),
            15 => format!("weight({v}, {w})"),
            16 | 17 => {
                let tests = [
                    "var", "nonvar", "atom", "number", "integer", "float", "atomic", "compound",
                    "callable", "ground",
                ];
                format!("{}({x})", pick(self.random, &tests))
            }
            18 | 19 => format!("{v} is {}", self.expression(2)),
            20 => format!("{v} is {w} + 1"),
            21 => {
                let relation = pick(self.random, &["<", ">", "=<", ">=", "=:=", "=\\="]);
                format!("{} {relation} {}", self.expression(1), self.expression(1))
            }
            22 => format!(
                "({m}) {} ({n})",
                pick(self.random, &["@<", "@>=", "@>", "@=<"])
            ),
            // If the result is no list, the standard has an error and SWI-Prolog fails.
            23 => format!(
                "{0}([{m}, {n}, a, 1], {1}), {whole} = {1}",
                pick(self.random, &["sort", "msort"]),
                self.fresh()
            ),
            24 => format!("functor(g({x}, {y}), {v}, {w})"),
            25 => format!("arg({}, g({x}, {y}), {v})", self.random.u8(..4)),
            26 => format!("{whole} =.. [f, {x}, {y}]"),
            27 => format!("copy_term(f({x}, {y}), {whole})"),
            28 => format!("append({whole}, _, [{x}, {y}])"),
            29 => format!("between(1, 3, {0}), {v} = {0}", self.fresh()),
            30 => format!("atom_codes(ab, {0}), {v} = {0}", self.fresh()),
            31 => format!(
                "atom({v}) -> atom_concat({v}, s, {0}), {w} = {0} ; true",
                self.fresh()
            ),
            32 => format!(
                "call({}, {x})",
                pick(self.random, &["small", "=(a)", "weight(b)"])
            ),
            33 => format!("maplist(small, [{v}, {w}])"),
            34 => format!("throw(ball({x}))"),
            35 | 36 => format!(
                "{}({constant}), nl",
                pick(self.random, &["write", "writeq"])
            ),
            // The names of variables are each system's own.
            37 | 38 => format!("nonvar({v}) -> write(seen({v})), tab(2) ; write(unbound)"),
            39 => format!("format('~w and ~q~n', [{constant}, {m}])"),
            40 => format!(
                "format('~N~a~t~12|~2f~n', [row, {}])",
                pick(self.random, &["0.5", "2.25"])
            ),
            41 if self.random.u8(..4) == 0 => format!("assertz(note({hook}, {constant}))"),
            42 if self.random.u8(..4) == 0 => format!("note({hook}, {v})"),
            43 if self.random.u8(..4) == 0 => format!("retract(note({hook}, {v}))"),
            _ => format!("{v} = {constant}"),
        };
        format!("({text})")
    }
}
