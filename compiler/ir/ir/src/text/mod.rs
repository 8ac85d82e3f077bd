//! IR as text, in both directions.

mod escape;
mod lexer;
mod names;
mod numbering;
mod plain_nodes;
mod print_member;
mod print_node;
mod read_block;
mod read_node;
mod read_proc;
mod read_stages;
mod reader;
mod spelling;
mod term;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, private_interfaces)]
    grammar,
    "/text/grammar.rs"
);

use std::fmt;

use dslx_bits::{Type, Value};

use crate::Package;
use lexer::{Lexer, Token};
use reader::Reader;
use term::Term;

pub(crate) use lexer::MAX_NESTING;
pub use names::{legal_name, node_names};
pub use numbering::{Numbering, parse_numbered};

type Parsed<T = ()> = Result<T, ParseError>;

/// Why some text is not valid IR, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    /// In bytes from the start of the text.
    pub offset: usize,
    pub message: String,
}

impl ParseError {
    fn new(offset: u32, message: impl Into<String>) -> ParseError {
        ParseError { offset: offset as usize, message: message.into() }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} (at byte {})", self.message, self.offset)
    }
}

impl std::error::Error for ParseError {}

/// Reads and verifies a package.
pub fn parse(text: &str) -> Result<Package, ParseError> {
    read(text)?.finish()
}

fn read(text: &str) -> Parsed<Reader<'_>> {
    let mut reader = Reader::default();
    grammar::PackageParser::new()
        .parse(&mut reader, tokens(text, true)?)
        .map_err(|error| describe(text, error))?;
    Ok(reader)
}

/// Reads `(bits[8]:42, [bits[1]:1])`. Where the type is given, bare numbers will do.
pub fn parse_value(text: &str, ty: Option<&Type>) -> Result<Value, ParseError> {
    parse_term(text)?.value(ty)
}

/// Reads a type such as `(bits[8], bits[1][4])`.
pub fn parse_type(text: &str) -> Result<Type, ParseError> {
    parse_term(text)?.ty()
}

fn parse_term(text: &str) -> Parsed<Term<'_>> {
    grammar::TermParser::new()
        .parse(&mut Reader::default(), tokens(text, false)?)
        .map_err(|error| describe(text, error))
}

fn tokens(text: &str, allows_keyword: bool) -> Parsed<Lexer<'_>> {
    u32::try_from(text.len())
        .map_err(|_| ParseError::new(0, "IR text must be smaller than 4 GiB"))?;
    Ok(Lexer::new(text, allows_keyword))
}

fn describe(text: &str, error: lalrpop_util::ParseError<u32, Token<'_>, ParseError>) -> ParseError {
    use lalrpop_util::ParseError as Generic;
    let choices = |expected: &[String]| {
        let spell = |token: &str| {
            if token.starts_with("a ") { token.to_owned() } else { format!("`{token}`") }
        };
        let tokens = expected.iter().map(|token| token.trim_matches('"'));
        // Those start with a name, which is among the choices too.
        tokens.filter(|&token| token != "plain nodes").map(spell).collect::<Vec<_>>().join(" or ")
    };
    let found = |start: u32, end: u32| {
        text[start as usize..end as usize].chars().take(40).collect::<String>()
    };
    match error {
        Generic::User { error } => error,
        Generic::UnrecognizedEof { location, expected } => {
            ParseError::new(location, format!("expected {}, but the text ends", choices(&expected)))
        }
        Generic::UnrecognizedToken { token: (start, _, end), expected } if !expected.is_empty() => {
            ParseError::new(
                start,
                format!("expected {}, found `{}`", choices(&expected), found(start, end)),
            )
        }
        Generic::UnrecognizedToken { token: (start, _, end), .. }
        | Generic::ExtraToken { token: (start, _, end) } => {
            ParseError::new(start, format!("expected nothing more, found `{}`", found(start, end)))
        }
        Generic::InvalidToken { location } => ParseError::new(location, "this is not IR text"),
    }
}
