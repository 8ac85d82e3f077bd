//! The arithmetic that the optimiser restructures in real procs: costly operations in exclusive arms, accumulators
//! and arrays of state. Unguided expressions almost never have these shapes.

use super::Chain;
use super::body::Body;
use crate::generate::types::{Scalar, Ty, unsigned};
use crate::generate::writer::{Term, Writer};

/// The operators of each kind of unit that exclusive arms can share.
const UNITS: [&[&str]; 7] =
    [&["*"], &["*"], &["/"], &["%"], &["<<", ">>"], &["+", "-"], &["*", "+", "/", ">>"]];

/// The most elements of an array that is ever rebuilt as a whole. A longer one is only updated, as a memory is.
const LONGEST_REGISTER_ARRAY: u32 = 6;

/// One choice that a whole activation keeps coming back to.
pub struct Arms {
    /// Conditions of which exactly one holds.
    conditions: Vec<String>,
    operators: &'static [&'static str],
    word: Ty,
}

impl Writer<'_> {
    pub(super) fn word(&mut self) -> Ty {
        let width = self.random.pick(&[3, 4, 5, 6, 8, 8, 8, 11, 16, 16, 32]);
        let width = width.min(self.settings.max_width_bits_types);
        Ty::Bits(Scalar { signed: self.random.one_in(6), width })
    }

    pub(super) fn value_type(&mut self, chain: &Chain) -> Ty {
        chain.word.clone().filter(|_| !self.random.one_in(8)).unwrap_or_else(|| self.ty(1))
    }

    pub(super) fn state_type(&mut self, chain: &Chain) -> Ty {
        let ty = self.value_type(chain);
        let array = ty.clone().array(self.random.between(2, LONGEST_REGISTER_ARRAY));
        if self.random.one_in(4) && self.fits(&array) { array } else { ty }
    }

    /// Gives the proc a selector, if it does arithmetic and has a value to take one from.
    pub(super) fn choose_arms(&mut self, body: &mut Body, chain: &Chain) {
        let Some(word) = chain.word.clone().or_else(|| self.random.one_in(4).then(|| self.word()))
        else {
            return;
        };
        let width = self.random.pick(&[1, 1, 2]);
        let Some(selector) = self.dynamic(&unsigned(width)) else { return };
        body.bind("selector", &selector);
        let conditions = match width {
            1 => vec!["selector".into(), "!selector".into()],
            _ => (0..4).map(|arm| format!("(selector == u2:{arm})")).collect(),
        };
        body.arms = Some(Arms { conditions, operators: self.random.pick(&UNITS), word });
    }

    /// A condition, which is often that of an arm.
    pub(super) fn choice(&mut self, body: &Body) -> String {
        match body.arms.as_ref().filter(|_| !self.random.one_in(4)) {
            Some(arms) => self.random.pick(&arms.conditions),
            None => self.condition(),
        }
    }

    /// An operand, which is often a costly operation that only one arm needs.
    pub(super) fn value(&mut self, body: &Body, ty: &Ty) -> String {
        let Some(arms) = body.arms.as_ref().filter(|arms| arms.word == *ty) else {
            return self.operand(ty);
        };
        let condition = self.random.pick(&arms.conditions);
        let (first, second) = match self.random.between(0, 7) {
            0 => return self.operand(ty),
            1 | 2 => return self.unit(arms),
            3 => (self.unit(arms), self.unit(arms)),
            _ => (self.unit(arms), self.variable_word(ty)),
        };
        format!("(if {condition} {{ {first} }} else {{ {second} }})")
    }

    /// Something received, read from the state or computed from those, as a `ty`.
    fn variable_word(&mut self, ty: &Ty) -> String {
        let alike = self.variable(|own| own == ty).filter(|_| !self.random.one_in(6));
        alike.map(|term| term.text).or_else(|| self.dynamic(ty)).unwrap_or_else(|| self.operand(ty))
    }

    fn unit(&mut self, arms: &Arms) -> String {
        let (operator, left) = (self.random.pick(arms.operators), self.variable_word(&arms.word));
        let right = match operator {
            "<<" | ">>" => {
                let amount = unsigned(self.random.between(2, 6));
                self.dynamic(&amount).unwrap_or_else(|| "u1:0".into())
            }
            _ => self.variable_word(&arms.word),
        };
        format!("({left} {operator} {right})")
    }

    /// Names an element of an array in the state or of a constant table, or the result of an arm.
    pub(super) fn compute(&mut self, body: &mut Body, state: &[Term]) {
        let array = state.iter().find_map(|term| match &term.ty {
            Ty::Array(element, size) => Some((&term.text, element, *size)),
            _ => None,
        });
        let (text, ty) = match (
            array.filter(|array| array.2 > LONGEST_REGISTER_ARRAY || !self.random.one_in(3)),
            &body.arms,
        ) {
            (Some((name, element, size)), _) => {
                (format!("{name}[{}]", self.position(size)), (**element).clone())
            }
            (None, Some(arms)) if self.random.one_in(16) => {
                // From 32 elements on, a table is printed as a ROM, and above 2,048 bits it is an FPGA's block RAM.
                let is_block = arms.word.width() >= 16 && self.random.one_in(2);
                let size = self.random.between(31, 40) + if is_block { 100 } else { 0 };
                let table = arms.word.clone().array(size).literal(self.random);
                (format!("({table})[{}]", self.position(size)), arms.word.clone())
            }
            (None, Some(arms)) => (self.value(body, &arms.word), arms.word.clone()),
            (None, None) => return,
        };
        let term = Term { text, ty };
        let is_dynamic = self.is_dynamic(&term);
        body.bind(&self.declare(term.ty, is_dynamic), &term.text);
    }

    /// What a state element becomes.
    pub(super) fn next_state(&mut self, body: &Body, old: &Term) -> String {
        let name = &old.text;
        let is_memory = matches!(old.ty, Ty::Array(_, size) if size > LONGEST_REGISTER_ARRAY);
        let new = match &old.ty {
            _ if !is_memory && self.random.one_in(4) => self.value(body, &old.ty),
            Ty::Bits(_) => self.accumulation(body, old),
            Ty::Array(element, size) if !is_memory && self.random.one_in(3) => {
                let kept = (1..*size).map(|at| format!("{name}[{at}]"));
                old.ty.assemble(&Vec::from_iter(kept.chain([self.value(body, element)])))
            }
            Ty::Array(element, size) => {
                let at = self.position(*size);
                let value = match element.scalar().filter(|_| self.random.one_in(2)) {
                    Some(_) => {
                        let text = format!("{name}[{at}]");
                        self.accumulation(body, &Term { text, ty: (**element).clone() })
                    }
                    None => self.value(body, element),
                };
                format!("update({name}, {at}, {value})")
            }
            _ => self.operand(&old.ty),
        };
        if self.random.one_in(2) {
            new
        } else {
            format!("if {} {{ {new} }} else {{ {name} }}", self.choice(body))
        }
    }

    /// What a memory and `cursor` become, which nearly always fill it in order. One of its words is read too.
    pub(super) fn next_ring(&mut self, body: &mut Body, memory: &Term) -> (String, String) {
        let (name, Ty::Array(element, size)) = (&memory.text, &memory.ty) else {
            unreachable!("a memory is an array")
        };
        let (value, step) = (self.value(body, element), self.random.pick(&[1, 1, 1, 1, 2]));
        let back = self.random.between(0, 2);
        body.bind(
            &self.declare((**element).clone(), true),
            &format!("{name}[(cursor - u7:{back}) % u7:{size}]"),
        );
        let words = format!("update({name}, cursor, {value})");
        let cursor =
            format!("(if cursor >= u7:{} {{ u7:0 }} else {{ cursor + u7:{step} }})", size - step);
        let writes = if self.random.one_in(2) { self.choice(body) } else { "true".into() };
        let steps = if self.random.one_in(6) { self.choice(body) } else { writes.clone() };
        (
            format!("if {writes} {{ {words} }} else {{ {name} }}"),
            format!("if {steps} {{ {cursor} }} else {{ cursor }}"),
        )
    }

    /// A sum, or its like, of the old value and several others, which may or may not be gathered first.
    fn accumulation(&mut self, body: &Body, old: &Term) -> String {
        let operator = self.random.pick(&[" + ", " + ", " + ", " ^ ", " ^ ", " | ", " - "]);
        let mut terms: Vec<String> = Vec::new();
        for _ in 0..self.random.pick(&[1, 1, 2, 3, 5]) {
            let is_plain = self.random.one_in(2);
            terms.push(if is_plain {
                self.variable_word(&old.ty)
            } else {
                self.value(body, &old.ty)
            });
        }
        if self.random.one_in(2) {
            terms = vec![format!("({})", terms.join(operator))];
        }
        terms.insert(self.random.between(0, terms.len() as u32) as usize, old.text.clone());
        format!("({})", terms.join(operator))
    }
}
