//! The tokens of structural Verilog. Comments, attributes and harmless directives are skipped.

use std::fmt;

use dslx_bits::Bits;

use super::MAX_WIDTH;
use crate::Level;
use crate::error::{Error, Line, Result};

const HARMLESS_DIRECTIVES: &[&str] =
    &["timescale", "default_nettype", "celldefine", "endcelldefine", "resetall"];

#[derive(Clone, Debug)]
pub(super) enum Token<'t> {
    /// An escaped name has lost its backslash.
    Name(&'t str),
    Keyword(&'t str),
    Primitive(&'t str),
    Integer(i32),
    Constant(Vec<Level>),
    Mark(char),
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Name(text) | Token::Keyword(text) | Token::Primitive(text) => out.pad(text),
            Token::Integer(value) => write!(out, "{value}"),
            Token::Constant(bits) => write!(out, "{}'...", bits.len()),
            Token::Mark(mark) => write!(out, "{mark}"),
        }
    }
}

pub(super) struct Lexer<'t> {
    rest: &'t str,
    line: Line,
}

impl<'t> Lexer<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Lexer { rest: text, line: 1 }
    }

    fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count() as Line;
        self.rest = rest;
        taken
    }

    /// `belongs` must say the same of every byte outside ASCII.
    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'t str {
        self.take(self.rest.bytes().position(|byte| !belongs(byte)).unwrap_or(self.rest.len()))
    }

    fn word(&mut self) -> &'t str {
        self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$')
    }

    fn skip_through(&mut self, closing: &str) -> Result {
        let end = self.rest[2..].find(closing);
        let end =
            end.ok_or_else(|| Error::at(self.line, format!("this has no closing `{closing}`")))?;
        self.take(2 + end + closing.len());
        Ok(())
    }

    fn skip_trivia(&mut self) -> Result {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            match self.rest.as_bytes() {
                [b'/', b'*', ..] => self.skip_through("*/")?,
                [b'(', b'*', ..] => self.skip_through("*)")?,
                [b'/', b'/', ..] => _ = self.take_while(|byte| byte != b'\n'),
                [b'`', ..] => {
                    self.take(1);
                    let name = self.word();
                    if !HARMLESS_DIRECTIVES.contains(&name) {
                        let message = format!(
                            "the directive `{name}` is not supported; preprocess the netlist"
                        );
                        return Err(Error::at(self.line, message));
                    }
                    self.take_while(|byte| byte != b'\n');
                }
                _ => return Ok(()),
            }
        }
    }

    fn token(&mut self, first: char) -> Result<Token<'t>> {
        let behavioural = |line, what: &dyn fmt::Display| {
            Error::at(
                line,
                format!("`{what}` is not structural Verilog; map the whole design to cells"),
            )
        };
        Ok(match first {
            '\\' => Token::Name(&self.take_while(|byte| !byte.is_ascii_whitespace())[1..]),
            'a'..='z' | 'A'..='Z' | '_' => match self.word() {
                word @ ("module" | "endmodule" | "input" | "output" | "inout" | "wire"
                | "supply0" | "supply1" | "signed" | "assign") => Token::Keyword(word),
                "tri" | "logic" => Token::Keyword("wire"),
                word @ ("and" | "nand" | "or" | "nor" | "xor" | "xnor" | "buf" | "not") => {
                    Token::Primitive(word)
                }
                word @ ("always" | "always_ff" | "always_comb" | "initial" | "reg" | "function"
                | "generate" | "parameter" | "localparam" | "defparam") => {
                    return Err(behavioural(self.line, &word));
                }
                word => Token::Name(word),
            },
            '0'..='9' | '\'' => self.number()?,
            '-' if self.rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                self.take(1);
                Token::Integer(-self.integer()?)
            }
            '~' | '!' | '&' | '|' | '^' | '?' | '+' | '-' | '*' | '<' | '>' | '#' => {
                return Err(behavioural(self.line, &first));
            }
            _ => {
                self.take(first.len_utf8());
                Token::Mark(first)
            }
        })
    }

    fn integer(&mut self) -> Result<i32> {
        let digits = self.take_while(|byte| byte.is_ascii_digit() || byte == b'_');
        let value = digits.replace('_', "").parse();
        value.map_err(|_| Error::at(self.line, format!("the number `{digits:.40}` is too large")))
    }

    fn number(&mut self) -> Result<Token<'t>> {
        let (text, line) = (self.rest, self.line);
        let width = if self.rest.starts_with('\'') { 32 } else { self.integer()? };
        if !self.rest.starts_with('\'') {
            return Ok(Token::Integer(width));
        }
        self.take(1);
        let body = self.word().to_ascii_lowercase().replace('_', "");
        let bits = constant(width as usize, body.strip_prefix('s').unwrap_or(&body));
        let text = &text[..text.len() - self.rest.len()];
        bits.map(Token::Constant)
            .ok_or_else(|| Error::at(line, format!("`{text:.40}` is not a constant")))
    }
}

/// The bits of a base letter and its digits, from the most significant.
fn constant(width: usize, body: &str) -> Option<Vec<Level>> {
    let (base, digits) = body.split_at_checked(1).filter(|_| (1..=MAX_WIDTH).contains(&width))?;
    let mut bits: Vec<Level> = match base {
        "b" => power_of_two_digits(digits, 1)?,
        "o" => power_of_two_digits(digits, 3)?,
        "h" => power_of_two_digits(digits, 4)?,
        "d" if matches!(digits, "x" | "z") => power_of_two_digits(digits, 1)?,
        "d" => Bits::parse_digits(digits, 10).ok()?.iter().map(Level::from).collect(),
        _ => return None,
    };
    let padding = bits.last().copied().filter(|top| top.known().is_none()).unwrap_or(Level::Low);
    bits.resize(width, padding);
    bits.reverse();
    (!digits.is_empty()).then_some(bits)
}

/// From the least significant.
fn power_of_two_digits(digits: &str, digit_width: u32) -> Option<Vec<Level>> {
    let level = |digit: char, bit: u32| match digit {
        'x' => Some(Level::Unknown),
        'z' => Some(Level::Floating),
        _ => Some(Level::from(digit.to_digit(1 << digit_width)? >> bit & 1 == 1)),
    };
    digits
        .chars()
        .rev()
        .flat_map(|digit| (0..digit_width).map(move |bit| level(digit, bit)))
        .collect()
}

impl<'t> Iterator for Lexer<'t> {
    type Item = Result<(Line, Token<'t>, Line)>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Err(error) = self.skip_trivia() {
            return Some(Err(error));
        }
        let (line, first) = (self.line, self.rest.chars().next()?);
        Some(self.token(first).map(|token| (line, token, line)))
    }
}
