//! Says which expression of the source a piece of generated logic computes, for the comment above it in the Verilog.

use std::fmt::Write;

use dslx_ir::{NodeId, Op, Origin, legal_name};

use crate::circuit::WordCircuit;

/// A description stops after about this many characters, so that the comment fits a line.
const MAX_LENGTH: usize = 60;
/// Deeper operands would not fit anyway, and this bounds the stack.
const MAX_DEPTH: u32 = 24;

/// A word-level node's name and expression. Its operands are spelled out as far down as their own names.
pub fn describe(c: &WordCircuit, id: NodeId) -> Origin {
    let mut speller = Speller { c, text: String::new() };
    speller.operation(id, 0, 0);
    let mut expression = speller.text;
    if expression.len() > MAX_LENGTH {
        expression.truncate(expression[..MAX_LENGTH].rfind(' ').unwrap_or(MAX_LENGTH));
        expression += " ...";
    }
    let name = c[id].name.as_deref().map(|name| legal_name(name).to_string());
    let unnamed = match c[id].op {
        Op::Add => "sum",
        Op::Sub | Op::Neg => "difference",
        Op::UMul | Op::SMul => "product",
        Op::UDiv | Op::SDiv => "quotient",
        Op::UMod | Op::SMod => "remainder",
        Op::Encode => "count",
        _ if c[id].as_select().is_some() => "choice",
        _ => "logic",
    };
    match name {
        Some(name) => Origin { expression: format!("{name} = {expression}"), name },
        None => Origin { expression, name: unnamed.to_owned() },
    }
}

/// An operator, and how tightly it binds.
fn infix(op: &Op) -> Option<(&'static str, u8)> {
    Some(match op {
        Op::UMul | Op::SMul => ("*", 7),
        Op::UDiv | Op::SDiv => ("/", 7),
        Op::UMod | Op::SMod => ("%", 7),
        Op::Add => ("+", 6),
        Op::Sub => ("-", 6),
        Op::Shll => ("<<", 5),
        Op::Shrl | Op::Shra => (">>", 5),
        Op::And => ("&", 4),
        Op::Xor => ("^", 3),
        Op::Or => ("|", 2),
        Op::ULt | Op::SLt => ("<", 1),
        Op::Eq => ("==", 1),
        _ => return None,
    })
}

/// Writes only ASCII, so the text can be cut anywhere.
struct Speller<'a> {
    c: &'a WordCircuit,
    text: String,
}

impl Speller<'_> {
    const TIGHTEST: u8 = 8;

    fn operand(&mut self, id: NodeId, binding: u8, depth: u32) {
        match &self.c[id].name {
            _ if self.text.len() > MAX_LENGTH => {}
            Some(name) => self.text += &legal_name(name),
            None if depth > MAX_DEPTH => self.text += "...",
            None => self.operation(id, binding, depth + 1),
        }
    }

    fn list(&mut self, ids: &[NodeId], between: &str, binding: u8, depth: u32) {
        for (at, &id) in ids.iter().enumerate().take(MAX_LENGTH) {
            self.text += if at == 0 { "" } else { between };
            self.operand(id, binding + u8::from(at > 0), depth);
        }
    }

    fn operation(&mut self, id: NodeId, binding: u8, depth: u32) {
        let c = self.c;
        let (op, operands) = (&c[id].op, &c[id].operands[..]);
        if let Some((symbol, own)) = infix(op) {
            self.text += if own < binding { "(" } else { "" };
            let is_signed = matches!(op, Op::SMul | Op::SDiv | Op::SMod | Op::SLt);
            match operands
                .last()
                .and_then(|&last| c.constant(last)?.to_i64())
                .filter(|&number| is_signed && number < 0)
            {
                Some(negative) => {
                    self.operand(operands[0], own, depth);
                    let _ = write!(self.text, " {symbol} {negative}");
                }
                None => self.list(operands, &format!(" {symbol} "), own, depth),
            }
            self.text += if own < binding { ")" } else { "" };
            return;
        }
        match (op, operands) {
            // Extensions are casts in the source, and only hide the arithmetic.
            (Op::SignExt, &[value]) => self.operand(value, binding, depth),
            (Op::Concat, &[high, value]) if c.is_zero(high) => self.operand(value, binding, depth),
            (Op::Not | Op::Neg, &[value]) => {
                self.text += if *op == Op::Not { "!" } else { "-" };
                self.operand(value, Self::TIGHTEST, depth);
            }
            (Op::BitSlice { start }, &[value]) => {
                self.operand(value, Self::TIGHTEST, depth);
                let _ = write!(self.text, "[{start}:{}]", start + c.width(id));
            }
            (Op::Encode, &[hot]) if matches!(c[hot].op, Op::OneHot { lsb_prio: true }) => {
                let counted = c[hot].operands[0];
                let is_reversed = c[counted].op == Op::Reverse;
                self.text += if is_reversed { "clz(" } else { "ctz(" };
                self.operand(if is_reversed { c[counted].operands[0] } else { counted }, 0, depth);
                self.text += ")";
            }
            (Op::TupleIndex(index), &[value]) => {
                self.operand(value, Self::TIGHTEST, depth);
                let _ = write!(self.text, ".{index}");
            }
            (Op::ArrayIndex { .. }, &[array, ref indices @ ..]) => {
                self.operand(array, Self::TIGHTEST, depth);
                self.text += "[";
                self.list(indices, "][", 0, depth);
                self.text += "]";
            }
            (Op::Literal(_), _) => match c.constant(id).and_then(|bits| bits.to_u64()) {
                Some(number) if number < 1000 => self.text += &number.to_string(),
                Some(number) => self.text += &format!("{number:#x}"),
                None => self.text += "constant",
            },
            _ => {
                self.text += op.mnemonic();
                self.text += "(";
                self.list(operands, ", ", 0, depth);
                self.text += ")";
            }
        }
    }
}
