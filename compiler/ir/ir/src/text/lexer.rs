//! Splits IR text into tokens.

use super::plain_nodes::{self, PlainNodes};
use super::{ParseError, spelling};
use crate::Pos;

/// Types and values are walked recursively, so their depth is bounded here.
pub(crate) const MAX_NESTING: u32 = 256;

#[derive(Clone, Debug)]
pub(super) enum Token<'t> {
    Word(&'t str),
    Number(&'t str),
    /// The text between the quotes, with its escapes still in it.
    Quoted(&'t str),
    /// The text between triple quotes or backquotes, which has no escapes.
    Verbatim(&'t str),
    /// `bits[N]`, `id=N` and `pos=[(F,L,C)]` are most of any file. One token each keeps parsing quick.
    BitsType(u32),
    Id,
    Pos(Pos),
    /// Whole lines. Its span is that of the first name, which is all that an error would show.
    PlainNodes(Box<PlainNodes<'t>>),
    Package,
    FileNumber,
    Chan,
    Top,
    /// These three say whether the keyword began with `scheduled_`.
    Fn(bool),
    Proc(bool),
    Block(bool),
    SourceReturn,
    /// The start of the one comment that has a meaning. What follows it is read as usual.
    Spelled,
    Arrow,
    OuterAttribute,
    InnerAttribute,
    Mark(char),
}

pub(super) struct Lexer<'t> {
    text: &'t str,
    at: usize,
    depth: u32,
    /// Keywords only begin a declaration, so they are free as names everywhere else.
    allows_keyword: bool,
    /// The last token may have opened a body, or ended a statement.
    allows_nodes: bool,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, allows_keyword: bool) -> Lexer<'t> {
        Lexer { text, at: 0, depth: 0, allows_keyword, allows_nodes: false }
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn eat(&mut self, expected: &str) -> bool {
        let found = self.text.as_bytes()[self.at..].starts_with(expected.as_bytes());
        self.at += if found { expected.len() } else { 0 };
        found
    }

    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'t str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| accepts(byte)).count();
        &self.text[start..self.at]
    }

    fn skip_trivia(&mut self) {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            if self.text.as_bytes()[self.at..].starts_with(spelling::MARKER.as_bytes())
                || !self.eat("//")
            {
                return;
            }
            self.take_while(|byte| byte != b'\n');
        }
    }

    fn digits_then(&mut self, closer: &str) -> Option<u32> {
        let number = self.take_while(|byte| byte.is_ascii_digit()).parse().ok()?;
        self.eat(closer).then_some(number)
    }

    /// The rest of a token that begins with this word, in the exact spelling that printers use.
    fn compound(&mut self, word: &str) -> Option<Token<'t>> {
        match word {
            "bits" if self.eat("[") => self.digits_then("]").map(Token::BitsType),
            "id" if self.eat("=") => {
                (!self.take_while(|byte| byte.is_ascii_digit()).is_empty()).then_some(Token::Id)
            }
            "pos" if self.eat("=[(") => Some(Token::Pos(Pos {
                file: self.digits_then(",")?,
                line: self.digits_then(",")?,
                column: self.digits_then(")]")?,
            })),
            "source_return" if self.eat(" ") && self.peek().is_some_and(begins_word) => {
                Some(Token::SourceReturn)
            }
            _ => None,
        }
    }

    fn word(&mut self) -> Token<'t> {
        let word = self.take_while(is_word_byte);
        let end = self.at;
        if let Some(token) = self.compound(word) {
            return token;
        }
        self.at = end;
        match word {
            _ if self.depth > 0 || !self.allows_keyword => Token::Word(word),
            "package" => Token::Package,
            "file_number" => Token::FileNumber,
            "chan" => Token::Chan,
            "top" => Token::Top,
            "fn" | "scheduled_fn" => Token::Fn(word != "fn"),
            "proc" | "scheduled_proc" => Token::Proc(word != "proc"),
            "block" | "scheduled_block" => Token::Block(word != "block"),
            _ => Token::Word(word),
        }
    }

    fn string(&mut self) -> Result<Token<'t>, String> {
        let unclosed = || "this string is never closed".to_owned();
        if let Some(quote) = ["\"\"\"", "`"].into_iter().find(|quote| self.eat(quote)) {
            let rest = &self.text[self.at..];
            let body = &rest[..rest.find(quote).ok_or_else(unclosed)?];
            self.at += body.len() + quote.len();
            return Ok(Token::Verbatim(body));
        }
        self.at += 1;
        let start = self.at;
        while self.peek().ok_or_else(unclosed)? != b'"' {
            self.at += if self.peek() == Some(b'\\') { 2 } else { 1 };
        }
        self.at += 1;
        Ok(Token::Quoted(&self.text[start..self.at - 1]))
    }

    fn token(&mut self, first: u8) -> Result<Token<'t>, String> {
        let start = self.at;
        let token = match first {
            _ if begins_word(first) => return Ok(self.word()),
            b'"' | b'`' => return self.string(),
            b'/' if self.eat(spelling::MARKER) => return Ok(Token::Spelled),
            b'-' if self.eat("->") => return Ok(Token::Arrow),
            b'0'..=b'9' | b'-' => {
                self.at += 1;
                self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                return Ok(Token::Number(&self.text[start..self.at]));
            }
            b'#' if self.eat("#[") => Token::OuterAttribute,
            b'#' if self.eat("#![") => Token::InnerAttribute,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'<' | b'>' | b',' | b':' | b'=' => {
                self.at += 1;
                Token::Mark(first.into())
            }
            _ => {
                return Err(format!(
                    "{:?} has no meaning in IR text",
                    self.text[start..].chars().next().unwrap_or_default()
                ));
            }
        };
        match first {
            b'(' | b'[' | b'{' | b'<' | b'#' => self.depth += 1,
            b')' | b']' | b'}' | b'>' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        if self.depth > MAX_NESTING {
            Err(format!("brackets nest more than {MAX_NESTING} deep"))
        } else {
            Ok(token)
        }
    }
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    static IN_WORDS: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] =
                byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'$');
            byte += 1;
        }
        table
    };
    IN_WORDS[usize::from(byte)]
}

pub(super) fn begins_word(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

impl<'t> Iterator for Lexer<'t> {
    type Item = Result<(u32, Token<'t>, u32), ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_trivia();
        let start = self.at as u32;
        let first = self.peek()?;
        if self.allows_nodes
            && let Some((run, end)) = plain_nodes::scan(self.text, self.at)
        {
            let name_end = start + run.nodes[0].name.text.len() as u32;
            self.at = end;
            return Some(Ok((start, Token::PlainNodes(Box::new(run)), name_end)));
        }
        Some(match self.token(first) {
            Ok(token) => {
                self.allows_keyword = !matches!(
                    token,
                    Token::Package | Token::Chan | Token::Fn(_) | Token::Proc(_) | Token::Block(_)
                );
                self.allows_nodes = self.depth > 0 && matches!(token, Token::Mark('{' | ')'));
                Ok((start, token, self.at as u32))
            }
            Err(message) => Err(ParseError::new(start, message)),
        })
    }
}
