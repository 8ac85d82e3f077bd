//! Statements, branches, loops and functions.

use dslx_bits::Bits;

use super::types::{Scalar, Ty, tuple, unsigned};
use super::writer::{Signature, Term, Writer};

impl Writer<'_> {
    /// `None` if the chosen operation has no operands to work on.
    pub fn operation(&mut self) -> Option<Term> {
        match self.random.between(0, 39) {
            0..=9 => self.arithmetic(),
            10..=11 => self.comparison(),
            12..=13 => self.conversion(),
            14..=17 => self.rearrangement(),
            18..=20 => self.bit_builtin(),
            21 => self.selection(),
            22 => self.constant(),
            23..=24 => self.construction(),
            25..=28 => self.array_operation(),
            29..=30 => self.member_operation(),
            31..=35
                if self.scope.iter().any(|each| matches!(each.term.ty, Ty::Sum(_)))
                    && self.random.one_in(2) =>
            {
                self.variant_matching()
            }
            31..=33 => self.conditional(),
            34..=35 => self.matching(),
            36..=37 if self.settings.emit_loops => self.repetition(),
            38 => self.generic_call(),
            _ => self.call(),
        }
    }

    /// Writes with no variable in scope and no checks, as for an item of its own.
    pub fn apart<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (std::mem::take(&mut self.scope), std::mem::take(&mut self.checks));
        let written = write(self);
        (self.scope, self.checks) = saved;
        written
    }

    /// Up to `count` statements, each after `separator`.
    pub fn statements(&mut self, count: u32, separator: &str) -> String {
        let mut text = String::new();
        for _ in 0..count {
            if self.budget > 0 {
                self.budget -= 1;
                text.extend(self.statement().map(|statement| format!("{separator}{statement};")));
            }
        }
        text
    }

    fn statement(&mut self) -> Option<String> {
        if self.checks && self.random.one_in(6) {
            return self.check();
        }
        let term = self.operation();
        let is_dynamic = term.as_ref().is_some_and(|term| self.is_dynamic(term));
        let term = term.filter(|term| self.fits(&term.ty))?;
        let pattern = match &term.ty {
            Ty::Tuple(fields) if !fields.is_empty() && self.random.one_in(2) => {
                let kept = self.random.between(1, fields.len() as u32) as usize;
                let mut names: Vec<String> =
                    fields[..kept].iter().map(|ty| self.declare(ty.clone(), is_dynamic)).collect();
                names.extend((kept < fields.len()).then(|| "..".to_owned()));
                tuple(&names)
            }
            ty if self.random.one_in(2) => {
                format!("{}: {ty}", self.declare(ty.clone(), is_dynamic))
            }
            ty => self.declare(ty.clone(), is_dynamic),
        };
        Some(format!("let {pattern} = {}", term.text))
    }

    fn check(&mut self) -> Option<String> {
        let label = self.name("check");
        let ty = unsigned(self.random.between(1, 6));
        let usually = format!("{} != {}", self.dynamic(&ty)?, ty.literal(self.random));
        Some(match self.random.between(0, 3) {
            0 => format!("assert!({usually} || {}, \"{label}\")", self.condition()),
            1 => {
                let (value, _) = self.bits();
                let fallback = self.operand(&value.ty);
                let name = self.declare(value.ty, false);
                format!(
                    "let {name} = if {usually} {{ {} }} else {{ fail!(\"{label}\", {fallback}) }}",
                    value.text
                )
            }
            2 => format!("cover!(\"{label}\", {})", self.condition()),
            _ => format!(
                "trace_fmt!(\"{label} {}\", {})",
                self.random.pick(&["{:x}", "{:#b}", "{}"]),
                self.bits().0.text
            ),
        })
    }

    /// A block that may use the variables from `outer` on, which then go out of scope.
    pub fn block(&mut self, ty: &Ty, outer: usize) -> String {
        let count = self.random.between(0, 2) + u32::from(self.scope.len() > outer);
        self.depth += 1;
        let statements = if self.depth < 4 { self.statements(count, " ") } else { String::new() };
        let result = self.operand(ty);
        self.depth -= 1;
        self.scope.truncate(outer);
        format!("{{{statements} {result} }}")
    }

    fn conditional(&mut self) -> Option<Term> {
        if self.random.one_in(5) {
            let (left, _) = self.bits();
            let (right, order) =
                (self.operand(&left.ty), self.random.pick(&["<", "<=", ">", ">="]));
            return Term::new(
                format!("if {0} {order} {right} {{ {0} }} else {{ {right} }}", left.text),
                left.ty,
            );
        }
        let (ty, mut text) = (self.variable(|_| true)?.ty, String::new());
        for _ in 0..self.random.pick(&[1, 1, 1, 2, 3]) {
            text += &format!("if {} {} else ", self.condition(), self.block(&ty, self.scope.len()));
        }
        Term::new(text + &self.block(&ty, self.scope.len()), ty)
    }

    fn matching(&mut self) -> Option<Term> {
        let subject = match self.random.between(0, 3) {
            0 => self.variable(is_matchable)?,
            kind => {
                let mut narrow = || {
                    Ty::Bits(Scalar {
                        signed: self.random.one_in(4),
                        width: self.random.between(1, 4),
                    })
                };
                let ty = if kind == 1 { Ty::Tuple(vec![narrow(), narrow()]) } else { narrow() };
                Term { text: self.operand(&ty), ty }
            }
        };
        let (ty, mut seen, mut arms) = (self.variable(|_| true)?.ty, Vec::new(), String::new());
        for _ in 0..self.random.between(1, 5) {
            let mut alternatives = Vec::new();
            for _ in 0..self.random.pick(&[1, 1, 1, 2]) {
                let pattern = self.pattern(&subject.ty);
                if !seen.contains(&pattern) && pattern.contains(':') {
                    seen.push(pattern.clone());
                    alternatives.push(pattern);
                }
            }
            if !alternatives.is_empty() {
                arms += &format!(
                    "{} => {}, ",
                    alternatives.join(" | "),
                    self.block(&ty, self.scope.len())
                );
            }
        }
        let outer = self.scope.len();
        let rest =
            if self.random.one_in(3) { self.declare(subject.ty, false) } else { "_".to_owned() };
        Term::new(
            format!("match {} {{ {arms}{rest} => {} }}", subject.text, self.block(&ty, outer)),
            ty,
        )
    }

    pub fn pattern(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Tuple(fields) => {
                tuple(
                    &fields
                        .iter()
                        .map(|field| {
                            if self.random.one_in(3) { "_".to_owned() } else { self.pattern(field) }
                        })
                        .collect::<Vec<_>>(),
                )
            }
            Ty::Bits(scalar) if self.random.one_in(3) && scalar.width > 0 => {
                let mut ends = [self.random.bits(scalar.width), self.random.bits(scalar.width)];
                ends.sort_by(if scalar.signed { Bits::scmp } else { Bits::ucmp });
                let dots = if ends[0] == ends[1] || self.random.one_in(2) { "..=" } else { ".." };
                format!("{}{dots}{}", scalar.literal(&ends[0]), scalar.literal(&ends[1]))
            }
            _ => ty.literal(self.random),
        }
    }

    fn repetition(&mut self) -> Option<Term> {
        let initial = self.variable(|_| true)?;
        let (sequence, item, keyword) = match self.random.between(0, 3) {
            0 => self.array().map(|(array, element, _)| (array.text, element, "for"))?,
            kind => {
                let index = Scalar {
                    signed: self.random.one_in(4),
                    width: self.random.pick(&[4, 5, 32, 32, 65]),
                };
                let start =
                    i64::from(self.random.pick(&[0, 0, 1, 3])) - 2 * i64::from(index.signed);
                let (end, dots) = (
                    start + i64::from(self.random.between(1, 4)),
                    self.random.pick(&["..", "..", "..="]),
                );
                (
                    format!("{index}:{start}{dots}{index}:{end}"),
                    Ty::Bits(index),
                    if kind == 1 { "unroll_for!" } else { "for" },
                )
            }
        };
        let outer = self.scope.len();
        let names = [&item, &initial.ty].map(|ty| self.declare(ty.clone(), keyword == "for"));
        let types = if self.random.one_in(2) {
            format!(": ({item}, {})", initial.ty)
        } else {
            String::new()
        };
        let body = self.block(&initial.ty, outer);
        Term::new(
            format!("{keyword} {}{types} in {sequence} {body}({})", tuple(&names), initial.text),
            initial.ty,
        )
    }

    fn call(&mut self) -> Option<Term> {
        let callee = if !self.functions.is_empty() && !self.is_constant && self.random.one_in(2) {
            self.random.pick(&self.functions)
        } else {
            let parameters = (0..self.random.between(0, 3)).map(|_| self.ty(1)).collect();
            let checks = self.checks;
            self.apart(|this| this.function(parameters, checks))
        };
        Term::new(format!("{}({})", callee.name, self.operands(&callee.parameters)), callee.result)
    }

    /// A call whose widths and signedness are inferred or derived.
    fn generic_call(&mut self) -> Option<Term> {
        let ((left, scalar), (right, other)) = (self.bits(), self.unsigned_bits());
        let (name, extra) = (self.name("generic"), self.random.between(0, 3));
        let operator = self.random.pick(&["+", "-", "*", "^", "/"]);
        let body = self.random.pick(&[
            "(a as xN[S][R])",
            "((a as xN[S][R]) >> b)",
            "(if N > M { a as xN[S][R] } else { K as xN[S][R] })",
        ]);
        self.items += &format!(
            "fn {name}<K: u32, S: bool, N: u32, M: u32, R: u32 = {{N + M + K}}>(a: xN[S][N], b: uN[M]) -> xN[S][R] {{\n    {body} {operator} (b as xN[S][R])\n}}\n\n"
        );
        let ty = Ty::Bits(Scalar { width: scalar.width + other + extra, ..scalar });
        Term::new(format!("{name}<u32:{extra}>({}, {})", left.text, right.text), ty)
    }

    pub fn function(&mut self, parameters: Vec<Ty>, checks: bool) -> Signature {
        let (name, count) = (self.name("helper"), self.random.between(1, 4));
        self.checks = checks;
        let signature = self.define(name, parameters, count);
        if !checks {
            self.functions.push(signature.clone());
        }
        signature
    }

    pub fn define(&mut self, name: String, parameters: Vec<Ty>, statement_count: u32) -> Signature {
        let declared: Vec<String> = parameters
            .iter()
            .map(|ty| format!("{}: {ty}", self.declare(ty.clone(), true)))
            .collect();
        let statements = self.statements(statement_count, "\n    ");
        let Term { text, ty } = self.leftovers();
        self.items += &format!(
            "fn {name}({}) -> {ty} {{{statements}\n    {text}\n}}\n\n",
            declared.join(", ")
        );
        Signature { name, parameters, result: ty }
    }
}

fn is_matchable(ty: &Ty) -> bool {
    match ty {
        Ty::Tuple(fields) => fields.iter().all(is_matchable),
        _ => matches!(ty, Ty::Bits(_) | Ty::Enum { .. }),
    }
}
