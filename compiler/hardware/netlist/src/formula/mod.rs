//! Turns a Liberty function such as `!((A B) + C')` into gates.

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, private_interfaces)]
    grammar,
    "/formula/grammar.rs"
);

use std::fmt;

use crate::error::{Error, Result};
use crate::flat::{Gate, Net};

pub(crate) trait Builder {
    /// The net of a pin, a state variable, `0` or `1`.
    fn variable(&mut self, name: &str) -> Result<Net>;

    /// A new net, driven by `gate`.
    fn gate(&mut self, gate: Gate) -> Net;
}

#[derive(Clone, Debug)]
enum Token<'t> {
    Name(&'t str),
    Mark(char),
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Name(name) => out.pad(name),
            Token::Mark(mark) => write!(out, "{mark}"),
        }
    }
}

pub(crate) fn build(text: &str, builder: &mut dyn Builder) -> Result<Net> {
    let mut rest = text;
    let tokens = std::iter::from_fn(|| {
        rest = rest.trim_start();
        let first = rest.chars().next()?;
        let in_name = |c: char| c.is_alphanumeric() || "_[].$".contains(c);
        let (token, length) = match rest.find(|c| !in_name(c)).unwrap_or(rest.len()) {
            0 => (Token::Mark(first), first.len_utf8()),
            length => (Token::Name(&rest[..length]), length),
        };
        rest = &rest[length..];
        Some(Ok((1, token, 1)))
    });
    grammar::SumParser::new().parse(builder, tokens).map_err(|error| {
        Error::new(format!("in the function `{text:.200}`: {}", Error::from_parser(error).message))
    })
}
