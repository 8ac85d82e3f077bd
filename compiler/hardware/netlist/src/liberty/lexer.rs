//! Liberty's tokens, from a stream.

use std::fmt;
use std::io::{BufRead, BufReader, ErrorKind, Read};

use smol_str::SmolStr;

use crate::error::{Error, Line, Result};

/// Stops a missing quote from reading the whole file into memory.
const MAX_TOKEN_BYTES: usize = 16 << 20;

#[derive(Clone, Debug)]
pub(super) enum Token {
    Word(SmolStr),
    /// A string without its quotes, or all that follows a colon, as in `vih : 0.7 * VDD`.
    Value(SmolStr),
    Mark(char),
}

impl fmt::Display for Token {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Word(text) | Token::Value(text) => out.pad(text),
            Token::Mark(mark) => write!(out, "{mark}"),
        }
    }
}

pub(super) struct Lexer<'s> {
    source: BufReader<&'s mut dyn Read>,
    line: Line,
    text: Vec<u8>,
    after_colon: bool,
    in_parentheses: bool,
}

impl<'s> Lexer<'s> {
    pub(super) fn new(source: &'s mut dyn Read) -> Self {
        let source = BufReader::with_capacity(1 << 16, source);
        Lexer { source, line: 1, text: Vec::new(), after_colon: false, in_parentheses: false }
    }

    /// The bytes ahead; none at the end of the file.
    #[inline]
    fn ahead(&mut self) -> Result<&[u8]> {
        while self.source.buffer().is_empty() {
            match self.source.fill_buf() {
                Ok([]) => break,
                Err(error) if error.kind() != ErrorKind::Interrupted => {
                    return Err(Error::at(self.line, format!("cannot read on: {error}")));
                }
                _ => {}
            }
        }
        Ok(self.source.buffer())
    }

    fn eat(&mut self, byte: u8) -> Result<bool> {
        let found = self.ahead()?.first() == Some(&byte);
        self.source.consume(usize::from(found));
        Ok(found)
    }

    /// Moves to the byte that `find` picks and gives it, adding what it passes to `text` if `keep`.
    fn advance(&mut self, keep: bool, find: impl Fn(&[u8]) -> Option<usize>) -> Result<Option<u8>> {
        while !self.ahead()?.is_empty() {
            let bytes = self.source.buffer();
            let end = find(bytes);
            let passed = &bytes[..end.unwrap_or(bytes.len())];
            self.line += passed.iter().filter(|&&byte| byte == b'\n').count() as Line;
            if keep {
                self.text.extend_from_slice(passed);
            }
            let (stop, length) = (end.map(|end| bytes[end]), passed.len());
            self.source.consume(length);
            if self.text.len() > MAX_TOKEN_BYTES {
                return Err(Error::at(self.line, "a name or string is over 16 MiB long"));
            }
            if stop.is_some() {
                return Ok(stop);
            }
        }
        Ok(None)
    }

    /// Takes a `/`, and skips the comment if it starts one.
    fn comment(&mut self) -> Result<bool> {
        let start = self.line;
        self.source.consume(1);
        if self.eat(b'/')? {
            self.advance(false, |bytes| memchr::memchr(b'\n', bytes))?;
            return Ok(true);
        }
        if !self.eat(b'*')? {
            self.text.push(b'/');
            return Ok(false);
        }
        while self.advance(false, |bytes| memchr::memchr(b'*', bytes))?.is_some() {
            self.source.consume(1);
            if self.eat(b'/')? {
                return Ok(true);
            }
        }
        Err(Error::at(start, "this comment has no closing `*/`"))
    }

    fn string(&mut self) -> Result {
        let start = self.line;
        self.source.consume(1);
        while let Some(stop) = self.advance(true, |bytes| memchr::memchr2(b'"', b'\\', bytes))? {
            self.source.consume(1);
            if stop == b'"' {
                return Ok(());
            }
            // A backslash joins lines, or quotes a pin's name. Neither it nor the quote is text.
            self.eat(b'"')?;
        }
        Err(Error::at(start, "this string has no closing quote"))
    }

    fn unquoted(&mut self, ends: impl Fn(u8) -> bool) -> Result {
        let find = |bytes: &[u8]| bytes.iter().position(|&byte| byte == b'/' || ends(byte));
        while self.advance(true, find)? == Some(b'/') && !self.comment()? {}
        Ok(())
    }

    fn token(&mut self) -> Result<Option<(Line, Token, Line)>> {
        // Bytes above ASCII between tokens are a byte-order mark.
        let is_space = |byte: u8| byte.is_ascii_whitespace() || byte == b'\\' || !byte.is_ascii();
        self.text.clear();
        let first = loop {
            match self.advance(false, |bytes| bytes.iter().position(|&byte| !is_space(byte)))? {
                None => return Ok(None),
                Some(b'/') if self.comment()? => {}
                Some(first) => break first,
            }
        };
        let line = self.line;
        let after_colon = std::mem::take(&mut self.after_colon);
        let is_mark = |byte| matches!(byte, b'(' | b')' | b'{' | b'}' | b';' | b',');
        let token = if first == b'"' {
            self.string()?;
            Token::Value(self.take_text())
        } else if after_colon {
            self.unquoted(|byte| matches!(byte, b';' | b'\n' | b'}'))?;
            Token::Value(self.take_text())
        } else if is_mark(first) || first == b':' {
            self.source.consume(1);
            self.after_colon = first == b':';
            self.in_parentheses = first == b'(' || (self.in_parentheses && first == b',');
            Token::Mark(first.into())
        } else {
            // `D[0:3]` is one name.
            let colon_ends = !self.in_parentheses;
            self.unquoted(|byte| {
                is_space(byte) || is_mark(byte) || byte == b'"' || (colon_ends && byte == b':')
            })?;
            Token::Word(self.take_text())
        };
        Ok(Some((line, token, self.line)))
    }

    fn take_text(&self) -> SmolStr {
        let text = self.text.trim_ascii();
        str::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text).into(), SmolStr::new)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<(Line, Token, Line)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.token().transpose()
    }
}
