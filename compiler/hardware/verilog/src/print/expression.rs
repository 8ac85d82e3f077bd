//! Signals and the logic behind them.

use dslx_bits::Bits;

use super::Printer;
use crate::module::{Driver, NetId, Operator, Part};
use crate::signal::{Piece, Signal};
use crate::thresholds::{LONGEST_RUN, WIDEST_NUMBER};

/// What surrounds an expression, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    /// A statement or a bracket.
    Free,
    /// The last arm of `?:`, where another may follow bare.
    Otherwise,
    Infix,
    /// The left of this operator, which may repeat there bare.
    LeftOf(&'static str),
    Prefix,
}

impl Printer<'_, '_> {
    pub fn name(&mut self, net: NetId) {
        self.file.put(&self.names.nets[net]);
    }

    pub fn signal(&mut self, signal: &Signal, context: Context) {
        match signal.as_piece() {
            Some(piece) => self.piece(piece, context),
            None => match signal.as_copies() {
                Some((count, piece)) => {
                    self.file.put_number("{", count);
                    self.concatenation([piece].into_iter());
                    self.file.put("}");
                }
                None => self.concatenation(signal.pieces().rev()),
            },
        }
    }

    pub fn concatenation<'p>(&mut self, pieces: impl Iterator<Item = &'p Piece>) {
        self.file.put("{");
        for (at, piece) in pieces.enumerate() {
            if at > 0 {
                self.file.put(",");
                self.file.gap();
            }
            self.piece(piece, Context::Free);
        }
        self.file.put("}");
    }

    fn piece(&mut self, piece: &Piece, context: Context) {
        match *piece {
            Piece::Constant(ref bits) => self.constant(bits),
            Piece::Slice { net, .. } if self.usage.is_inline(net) => self.logic(net, context),
            Piece::Slice { net, start, width } => {
                self.name(net);
                if width != self.module.nets[net].width {
                    self.file.put_number("[", start + width - 1);
                    if width > 1 {
                        self.file.put_number(":", start);
                    }
                    self.file.put("]");
                }
            }
            Piece::Repeat { net, bit, count } if count > LONGEST_RUN => {
                let runs =
                    chunks(count, LONGEST_RUN).map(|(_, count)| Piece::Repeat { net, bit, count });
                self.concatenation(runs.collect::<Vec<_>>().iter());
            }
            Piece::Repeat { net, bit, count } => {
                self.file.put_number("{", count);
                self.file.put("{");
                self.piece(&Piece::Slice { net, start: bit, width: 1 }, Context::Free);
                self.file.put("}}");
            }
        }
    }

    pub fn constant(&mut self, bits: &Bits) {
        let width = bits.width();
        match bits.to_u64() {
            Some(value) if width == 1 => self.file.put_number("1'b", value as u32),
            Some(value) if width <= LONGEST_RUN => {
                self.file.put_fmt(format_args!("{width}'h{value:x}"))
            }
            _ if width <= WIDEST_NUMBER => {
                self.file.put_fmt(format_args!("{width}'h{}", bits.to_string_radix(16)));
            }
            _ => {
                let size = if bits.is_zero() { LONGEST_RUN } else { WIDEST_NUMBER };
                let parts = chunks(width, size)
                    .map(|(start, width)| Piece::Constant(bits.slice(start, width)));
                self.concatenation(parts.collect::<Vec<_>>().iter().rev());
            }
        }
    }

    /// The expression that drives a net.
    pub fn logic(&mut self, id: NetId, context: Context) {
        let net = &self.module.nets[id];
        let Driver::Logic(operator, operands) = &net.driver else {
            unreachable!("only logic has an expression")
        };
        self.file.positions.extend(net.pos);
        let is_bare = match operator {
            Operator::Copy | Operator::ArithmeticShift | Operator::PartSelect => true,
            Operator::Word | Operator::Lookup | Operator::SignedProduct => true,
            Operator::Not => context != Context::Prefix,
            Operator::Mux => matches!(context, Context::Free | Context::Otherwise),
            Operator::Infix(symbol @ ("&" | "|" | "^" | "+"))
                if context == Context::LeftOf(symbol) =>
            {
                true
            }
            Operator::Prefix(_) | Operator::Infix(_) | Operator::SignedInfix(_) => {
                context == Context::Free
            }
        };
        if !is_bare {
            self.file.put("(");
        }
        self.operation(*operator, operands, net.width, context);
        if !is_bare {
            self.file.put(")");
        }
    }

    fn operation(&mut self, operator: Operator, operands: &[Signal], width: u32, context: Context) {
        match operator {
            Operator::Copy => self.signal(&operands[0], context),
            Operator::Not => self.prefixed("~", &operands[0]),
            Operator::Prefix(symbol) => self.prefixed(symbol, &operands[0]),
            Operator::Infix(symbol) => {
                self.signal(&operands[0], Context::LeftOf(symbol));
                for operand in &operands[1..] {
                    self.infix(symbol);
                    self.signal(operand, Context::Infix);
                }
            }
            Operator::SignedProduct => self.signed_pair("*", operands),
            Operator::SignedInfix(symbol) => self.signed_pair(symbol, operands),
            // `$unsigned` keeps the signedness of what is inside apart from that of what is outside.
            Operator::ArithmeticShift => {
                self.file.put("$unsigned(");
                self.signed(&operands[0]);
                self.infix(">>>");
                self.signal(&operands[1], Context::Infix);
                self.file.put(")");
            }
            Operator::Mux => {
                self.signal(&operands[0], Context::Infix);
                self.infix("?");
                self.signal(&operands[1], Context::Infix);
                self.infix(":");
                self.signal(&operands[2], Context::Otherwise);
            }
            Operator::Word | Operator::Lookup => {
                let [open, close] =
                    if operator == Operator::Word { ["[", "]"] } else { ["(", ")"] };
                self.signal(&operands[0], Context::Free);
                self.file.put(open);
                self.signal(&operands[1], Context::Free);
                self.file.put(close);
            }
            Operator::PartSelect => {
                self.signal(&operands[0], Context::Free);
                self.file.put("[");
                self.signal(&operands[1], Context::Infix);
                if width > 1 {
                    self.file.put_fmt(format_args!(" +: {width}"));
                }
                self.file.put("]");
            }
        }
    }

    fn prefixed(&mut self, symbol: &str, operand: &Signal) {
        self.file.put(symbol);
        self.signal(operand, Context::Prefix);
    }

    fn infix(&mut self, symbol: &str) {
        self.file.gap();
        self.file.put(symbol);
        self.file.put(" ");
    }

    fn signed_pair(&mut self, symbol: &str, operands: &[Signal]) {
        self.signed(&operands[0]);
        self.infix(symbol);
        self.signed(&operands[1]);
    }

    pub fn signed(&mut self, operand: &Signal) {
        self.file.put("$signed(");
        self.signal(operand, Context::Free);
        self.file.put(")");
    }

    pub fn parts(&mut self, parts: &[Part]) {
        for part in parts {
            match part {
                Part::Verbatim(text) => {
                    for (at, line) in text.split('\n').enumerate() {
                        if at > 0 {
                            self.file.end_line();
                        }
                        self.file.put(line);
                    }
                }
                Part::Read(signal) | Part::Drive(signal) => self.signal(signal, Context::Prefix),
                Part::Label(label) => self.name(*label),
            }
        }
    }
}

/// The start and length of each part of `total` that is at most `size` long.
fn chunks(total: u32, size: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..total).step_by(size as usize).map(move |start| (start, size.min(total - start)))
}
