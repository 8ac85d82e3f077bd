//! A short cut past the grammar, for the lines that are nearly all of any file: pure operations, spelled exactly as the
//! printer spells them. It reports no errors. A line that is anything else is left to the grammar.

use dslx_bits::{Bits, Type, Value};

use super::lexer::{begins_word, is_word_byte};
use super::term::Word;
use crate::verify::check_size;
use crate::{Op, Pos};

/// A run is held until the reader takes it, and this many nodes still fit in the cache.
const LONGEST_RUN: usize = 512;
/// Far below the limit that the grammar enforces.
const DEEPEST_TYPE: u32 = 8;

/// Some consecutive lines, whose operands are still names.
#[derive(Clone, Debug, Default)]
pub(super) struct PlainNodes<'t> {
    pub nodes: Vec<PlainNode<'t>>,
    /// Those of each node in turn.
    pub operands: Vec<Word<'t>>,
}

#[derive(Clone, Debug)]
pub(super) struct PlainNode<'t> {
    pub name: Word<'t>,
    pub op: Op,
    pub ty: Type,
    pub pos: Option<Pos>,
    pub operand_count: usize,
}

/// The run that starts at `start`, and where it ends. `None` if not even one line is plain.
pub(super) fn scan(text: &str, start: usize) -> Option<(PlainNodes<'_>, usize)> {
    let mut scanner = Scanner { text, at: start, run: PlainNodes::default() };
    let (mut end, mut operands) = (start, 0);
    while scanner.run.nodes.len() < LONGEST_RUN
        && let Some(node) = scanner.node()
    {
        scanner.run.nodes.push(node);
        (end, operands) = (scanner.at, scanner.run.operands.len());
        scanner.take_while(|byte| byte.is_ascii_whitespace());
    }
    scanner.run.operands.truncate(operands);
    (end > start).then_some((scanner.run, end))
}

struct Scanner<'t> {
    text: &'t str,
    at: usize,
    run: PlainNodes<'t>,
}

impl<'t> Scanner<'t> {
    /// `name: type = op(operand, key=value, id=7, pos=[(0,1,2)])`
    fn node(&mut self) -> Option<PlainNode<'t>> {
        let first = self.run.operands.len();
        let name = self.word()?;
        self.expect(": ")?;
        let ty = self.ty(DEEPEST_TYPE).filter(|ty| check_size(ty).is_ok())?;
        self.expect(" = ")?;
        let mnemonic = self.word()?.text;
        self.expect("(")?;
        while let Some(operand) = self.positional() {
            self.run.operands.push(operand);
        }
        let op = self.op(mnemonic, &ty, self.run.operands.len() - first)?;
        self.number("id=", "")?;
        let mut pos = None;
        if self.eat(", pos=[(") {
            let (file, line) = (self.number("", ",")?, self.number("", ",")?);
            pos = Some(Pos { file, line, column: self.number("", ")]")? });
        }
        self.expect(")")?;
        Some(PlainNode { name, op, ty, pos, operand_count: self.run.operands.len() - first })
    }

    /// Takes the keyword arguments, each with the comma after it.
    fn op(&mut self, mnemonic: &str, ty: &Type, positionals: usize) -> Option<Op> {
        let size = ty.as_array().map_or_else(|| ty.flat_width(), |(_, size)| size);
        let sized = |op: Op, stated: u32| (stated == size).then_some(op);
        match (mnemonic, positionals) {
            ("bit_slice", _) => {
                let start = self.number("start=", ", ")?;
                sized(Op::BitSlice { start }, self.number("width=", ", ")?)
            }
            ("literal", _) => {
                self.expect("value=")?;
                let digits = self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                digits.as_bytes().first().filter(|first| first.is_ascii_digit())?;
                self.expect(", ")?;
                Some(Op::Literal(Value::Bits(Bits::parse(digits, ty.as_bits()?).ok()?)))
            }
            ("tuple_index", _) => self.number("index=", ", ").map(Op::TupleIndex),
            ("sel", 1) => self.list("cases=[").and_then(|()| {
                let has_default = self.eat("default=");
                if has_default {
                    self.operand(", ")?;
                }
                Some(Op::Sel { has_default })
            }),
            ("array_index", 1) => Some(Op::ArrayIndex { assumed_in_bounds: self.indices()? }),
            ("array_update", 2) => Some(Op::ArrayUpdate { assumed_in_bounds: self.indices()? }),
            _ => match Op::from_mnemonic(mnemonic)? {
                Op::Param => None,
                op @ (Op::ZeroExt | Op::SignExt) => sized(op, self.number("new_bit_count=", ", ")?),
                op @ (Op::DynamicBitSlice | Op::Decode | Op::ArraySlice) => {
                    sized(op, self.number("width=", ", ")?)
                }
                Op::OneHotSel | Op::PrioritySel if positionals != 1 => None,
                Op::OneHotSel => self.list("cases=[").map(|()| Op::OneHotSel),
                Op::PrioritySel => {
                    self.list("cases=[")?;
                    self.expect("default=")?;
                    self.operand(", ").map(|()| Op::PrioritySel)
                }
                op => Some(op),
            },
        }
    }

    fn ty(&mut self, mut depth: u32) -> Option<Type> {
        let mut ty = if self.eat("bits[") {
            Type::Bits(self.number("", "]")?)
        } else if self.eat("token") {
            Type::Token
        } else {
            self.expect("(")?;
            let mut fields = Vec::new();
            while !self.eat(")") {
                if !fields.is_empty() {
                    self.expect(", ")?;
                }
                fields.push(self.ty(depth.checked_sub(1)?)?);
            }
            Type::tuple(fields)
        };
        while self.eat("[") {
            depth = depth.checked_sub(1)?;
            ty = Type::array(ty, self.number("", "]")?);
        }
        Some(ty)
    }

    /// Returns whether they are assumed to be in bounds.
    fn indices(&mut self) -> Option<bool> {
        self.list("indices=[")?;
        Some(self.eat("assumed_in_bounds=true, "))
    }

    fn list(&mut self, opening: &str) -> Option<()> {
        self.expect(opening)?;
        while let Some(operand) = self.positional() {
            self.run.operands.push(operand);
        }
        self.operand("], ")
    }

    fn operand(&mut self, after: &str) -> Option<()> {
        let operand = self.word()?;
        self.run.operands.push(operand);
        self.expect(after)
    }

    /// A name and a comma, or else nothing is taken.
    fn positional(&mut self) -> Option<Word<'t>> {
        let word = self.word()?;
        let is_operand = self.eat(", ");
        if !is_operand {
            self.at = word.at as usize;
        }
        is_operand.then_some(word)
    }

    #[inline(always)]
    fn word(&mut self) -> Option<Word<'t>> {
        let at = self.at as u32;
        self.rest().first().filter(|&&first| begins_word(first))?;
        Some(Word { at, text: self.take_while(is_word_byte) })
    }

    #[inline(always)]
    fn number(&mut self, before: &str, after: &str) -> Option<u32> {
        self.expect(before)?;
        let (start, mut number) = (self.at, 0u32);
        while let Some(digit @ b'0'..=b'9') = self.text.as_bytes().get(self.at) {
            number = number.checked_mul(10)?.checked_add((digit - b'0').into())?;
            self.at += 1;
        }
        (self.at > start && self.eat(after)).then_some(number)
    }

    fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline(always)]
    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'t str {
        let (start, rest) = (self.at, self.rest());
        self.at += rest.iter().position(|&byte| !accepts(byte)).unwrap_or(rest.len());
        &self.text[start..self.at]
    }

    /// Inlined, so that each comparison is with a constant.
    #[inline(always)]
    fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected.as_bytes());
        self.at += if found { expected.len() } else { 0 };
        found
    }

    #[inline(always)]
    fn expect(&mut self, expected: &str) -> Option<()> {
        self.eat(expected).then_some(())
    }
}
