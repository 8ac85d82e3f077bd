//! Reads text into messages.

use super::codec::Codec;
use super::lexer::{Lexer, Token};
use super::{Field, Fields, TextError};

const MAX_DEPTH: usize = 200;

pub struct Reader<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    /// The name of the field being read, and where it starts.
    field: (&'a str, usize),
    depth: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Result<Reader<'a>, TextError> {
        let mut reader =
            Reader { lexer: Lexer::new(text), token: Token::End, field: ("", 0), depth: 0 };
        reader.advance()?;
        Ok(reader)
    }

    pub fn whole_message<M: Fields>(&mut self) -> Result<M, TextError> {
        self.fields_until(&Token::End)
    }

    pub fn nested<M: Fields>(&mut self) -> Result<M, TextError> {
        let close = match self.token {
            Token::Mark('{') => Token::Mark('}'),
            Token::Mark('<') => Token::Mark('>'),
            _ => return Err(self.unexpected("`{`")),
        };
        if self.depth == MAX_DEPTH {
            return Err(
                self.error_at(self.offset(), format!("messages nest more than {MAX_DEPTH} deep"))
            );
        }
        self.advance()?;
        self.depth += 1;
        let message = self.fields_until(&close)?;
        self.depth -= 1;
        self.advance()?;
        Ok(message)
    }

    fn fields_until<M: Fields>(&mut self, close: &Token) -> Result<M, TextError> {
        let mut message = M::default();
        while self.token != *close {
            let Token::Word(name) = self.token else {
                return Err(self.unexpected(&format!("a field of {}", M::NAME)));
            };
            self.field = (name, self.offset());
            self.advance()?;
            self.eat(':')?;
            match M::FIELDS.iter().find(|field| field.name() == name) {
                Some(field) => (field.read)(&mut message, self)?,
                None if M::SKIPPED.contains(&name) => self.skip_value()?,
                None => {
                    let known = M::FIELDS.iter().map(Field::name).collect::<Vec<_>>().join(", ");
                    return Err(self.error_at(
                        self.field.1,
                        format!("{} has no field `{name}`; it has: {known}", M::NAME),
                    ));
                }
            }
            if !self.eat(',')? {
                self.eat(';')?;
            }
        }
        Ok(message)
    }

    pub fn optional<C: Codec>(&mut self, slot: &mut Option<C::Value>) -> Result<(), TextError> {
        if slot.is_some() {
            let (name, start) = self.field;
            return Err(self.error_at(start, format!("`{name}` is given twice")));
        }
        *slot = Some(C::read(self)?);
        Ok(())
    }

    pub fn repeated<C: Codec>(&mut self, values: &mut Vec<C::Value>) -> Result<(), TextError> {
        if !self.eat('[')? {
            values.push(C::read(self)?);
            return Ok(());
        }
        while !self.eat(']')? {
            values.push(C::read(self)?);
            if !self.eat(',')? && self.token != Token::Mark(']') {
                return Err(self.unexpected("`,` or `]`"));
            }
        }
        Ok(())
    }

    pub fn word<T>(
        &mut self,
        expected: impl FnOnce() -> String,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, TextError> {
        let value = if let Token::Word(word) = self.token { parse(word) } else { None };
        let value = value.ok_or_else(|| self.unexpected(&expected()))?;
        self.advance()?;
        Ok(value)
    }

    /// Adjacent strings are joined.
    pub fn bytes(&mut self) -> Result<Vec<u8>, TextError> {
        if !matches!(self.token, Token::Quoted(_)) {
            return Err(self.unexpected("a quoted string"));
        }
        let mut bytes = Vec::new();
        while let Token::Quoted(part) = &mut self.token {
            bytes.append(part);
            self.advance()?;
        }
        Ok(bytes)
    }

    fn skip_value(&mut self) -> Result<(), TextError> {
        let mut open = 0usize;
        loop {
            match self.token {
                Token::Mark('{' | '<' | '[') => open += 1,
                Token::Mark('}' | '>' | ']') if open > 0 => open -= 1,
                Token::Mark(_) if open > 0 => {}
                Token::Mark(_) | Token::End => return Err(self.unexpected("a value")),
                Token::Word(_) | Token::Quoted(_) => {}
            }
            self.advance()?;
            if open == 0 {
                return Ok(());
            }
        }
    }

    fn eat(&mut self, mark: char) -> Result<bool, TextError> {
        let is_there = self.token == Token::Mark(mark);
        if is_there {
            self.advance()?;
        }
        Ok(is_there)
    }

    fn advance(&mut self) -> Result<(), TextError> {
        self.token =
            self.lexer.next_token().map_err(|problem| self.error_at(self.offset(), problem))?;
        Ok(())
    }

    /// Where the next token starts.
    pub fn offset(&self) -> usize {
        self.lexer.start
    }

    fn unexpected(&self, expected: &str) -> TextError {
        let found = match self.token {
            Token::Word(word) => format!("`{word}`"),
            Token::Quoted(_) => "a string".to_owned(),
            Token::Mark(mark) => format!("`{}`", mark.escape_debug()),
            Token::End => "the end of the text".to_owned(),
        };
        self.error_at(self.offset(), format!("expected {expected}, found {found}"))
    }

    pub fn error_at(&self, offset: usize, problem: impl Into<String>) -> TextError {
        let before = &self.lexer.text[..offset];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        TextError {
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            problem: problem.into(),
        }
    }
}
