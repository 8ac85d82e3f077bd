//! Splits text into tokens. Every byte belongs to exactly one, and nothing here is an error:
//! the parser reports malformed tokens when it meets them.

use crate::token::{Token, TokenKind};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// All the tokens of `text`, with whitespace and comments, and without [`TokenKind::End`].
pub fn tokenize(text: &str) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer::new(text, 0);
    std::iter::from_fn(move || Some(lexer.next_token()).filter(|t| t.kind != TokenKind::End))
}

pub(crate) struct Lexer<'t> {
    text: &'t str,
    at: usize,
}

const WORD: u8 = 1;
/// A byte at which the search for a closing brace must look.
const STRUCTURAL: u8 = 2;

const CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            b'\'' => WORD | STRUCTURAL,
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => WORD,
            b'{' | b'}' | b'/' | b'"' | b'`' => STRUCTURAL,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

fn is_word_byte(byte: u8) -> bool {
    CLASSES[usize::from(byte)] & WORD != 0
}

impl<'t> Lexer<'t> {
    pub(crate) fn new(text: &'t str, at: usize) -> Self {
        Self { text, at }
    }

    pub(crate) fn next_significant(&mut self) -> Token {
        loop {
            self.skip_while(|byte| byte.is_ascii_whitespace());
            let token = self.next_token();
            if !token.kind.is_trivia() {
                return token;
            }
        }
    }

    /// Moves past the `}` that matches a `{` just read, and says where that ends.
    pub(crate) fn skip_braces(&mut self) -> Option<u32> {
        let mut depth = 1usize;
        loop {
            self.skip_while(|byte| CLASSES[usize::from(byte)] & STRUCTURAL == 0);
            if self.peek(0) == b'\'' && is_word_byte(self.text.as_bytes()[self.at - 1]) {
                self.skip_while(is_word_byte);
                continue;
            }
            match self.next_token().kind {
                TokenKind::OpenBrace => depth += 1,
                TokenKind::CloseBrace if depth == 1 => return Some(self.at as u32),
                TokenKind::CloseBrace => depth -= 1,
                TokenKind::End => return None,
                _ => {}
            }
        }
    }

    fn next_token(&mut self) -> Token {
        let start = self.at;
        let kind = match self.text.as_bytes().get(start) {
            None => TokenKind::End,
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => self.word(),
            Some(b'0'..=b'9') => {
                self.skip_while(is_word_byte);
                TokenKind::Number
            }
            Some(byte) if byte.is_ascii_whitespace() => {
                self.skip_while(|byte| byte.is_ascii_whitespace());
                TokenKind::Whitespace
            }
            Some(b'/') if self.peek(1) == b'/' => self.comment(),
            Some(b'/') if self.peek(1) == b'*' => {
                let length = self.text[start + 2..].find("*/");
                self.at = length.map_or(self.text.len(), |length| start + length + 4);
                TokenKind::Invalid
            }
            Some(b'"') => self.quoted(b'"', TokenKind::String),
            Some(b'`') => self.quoted(b'`', TokenKind::Code),
            Some(b'\'') => self.char_or_label(),
            Some(&byte) => self.punctuation(byte).unwrap_or_else(|| self.stray_character()),
        };
        Token { kind, start: start as u32, end: self.at as u32 }
    }

    /// The byte `ahead` of here, or zero past the end.
    fn peek(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    fn skip_while(&mut self, keep: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().position(|&byte| !keep(byte)).unwrap_or(rest.len());
    }

    fn word(&mut self) -> TokenKind {
        let start = self.at;
        self.skip_while(is_word_byte);
        let word = &self.text[start..self.at];
        if sized_type(word).is_some() {
            return TokenKind::SizedType;
        }
        if let Some(keyword) = TokenKind::keyword(word) {
            return keyword;
        }
        if self.peek(0) != b'!' || self.peek(1) == b'=' {
            return TokenKind::Ident;
        }
        self.at += 1;
        TokenKind::keyword(&self.text[start..self.at]).unwrap_or(TokenKind::MacroName)
    }

    fn comment(&mut self) -> TokenKind {
        let rest = &self.text.as_bytes()[self.at..];
        let length = memchr::memchr(b'\n', rest).unwrap_or(rest.len());
        self.at += length - usize::from(rest[length - 1] == b'\r');
        TokenKind::Comment
    }

    /// Strings may span lines, so one that is never closed takes the rest of the text.
    fn quoted(&mut self, quote: u8, kind: TokenKind) -> TokenKind {
        self.at += 1;
        loop {
            self.skip_while(|byte| byte != quote && byte != b'\\');
            let is_escape = self.peek(0) == b'\\';
            self.at = self.text.ceil_char_boundary(self.at + 1 + usize::from(is_escape));
            if !is_escape {
                return kind;
            }
        }
    }

    fn char_or_label(&mut self) -> TokenKind {
        self.at += 1;
        let starts_name = self.peek(0).is_ascii_alphabetic() || self.peek(0) == b'_';
        let length = match self.peek(0) {
            b'\\' => 2,
            b'\'' | b'\n' => 0,
            _ => 1,
        };
        self.at = self.text.ceil_char_boundary(self.at + length);
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if self.peek(0) == b'\'' {
            self.at += 1;
        } else if starts_name {
            return TokenKind::Label;
        }
        TokenKind::Char
    }

    fn punctuation(&mut self, first: u8) -> Option<TokenKind> {
        use TokenKind::*;
        let (kind, length) = match (first, self.peek(1)) {
            (b'(', _) => (OpenParen, 1),
            (b')', _) => (CloseParen, 1),
            (b'[', _) => (OpenBracket, 1),
            (b']', _) => (CloseBracket, 1),
            (b'{', _) => (OpenBrace, 1),
            (b'}', _) => (CloseBrace, 1),
            (b'<', b'=') => (LessEqual, 2),
            (b'<', b'<') => (ShiftLeft, 2),
            (b'<', _) => (Less, 1),
            (b'>', _) => (Greater, 1),
            (b'=', b'=') => (EqualEqual, 2),
            (b'=', b'>') => (FatArrow, 2),
            (b'=', _) => (Equal, 1),
            (b'!', b'=') => (BangEqual, 2),
            (b'!', _) => (Bang, 1),
            (b'+', b'+') => (PlusPlus, 2),
            (b'+', b':') => (PlusColon, 2),
            (b'+', _) => (Plus, 1),
            (b'-', b'>') => (Arrow, 2),
            (b'-', _) => (Minus, 1),
            (b'*', _) => (Star, 1),
            (b'/', _) => (Slash, 1),
            (b'%', _) => (Percent, 1),
            (b'^', _) => (Caret, 1),
            (b'&', b'&') => (AmpAmp, 2),
            (b'&', _) => (Amp, 1),
            (b'|', b'|') => (BarBar, 2),
            (b'|', _) => (Bar, 1),
            (b',', _) => (Comma, 1),
            (b';', _) => (Semicolon, 1),
            (b':', b':') => (ColonColon, 2),
            (b':', _) => (Colon, 1),
            (b'.', b'.') if self.peek(2) == b'.' => (Ellipsis, 3),
            (b'.', b'.') if self.peek(2) == b'=' => (DotDotEqual, 3),
            (b'.', b'.') => (DotDot, 2),
            (b'.', _) => (Dot, 1),
            (b'#', _) => (Hash, 1),
            _ => return None,
        };
        self.at += length;
        Some(kind)
    }

    fn stray_character(&mut self) -> TokenKind {
        let is_mark = self.at == 0 && self.text.starts_with(BYTE_ORDER_MARK);
        self.at = self.text.ceil_char_boundary(self.at + 1);
        if is_mark { TokenKind::Whitespace } else { TokenKind::Invalid }
    }
}

/// The signedness and width that a word such as `s12` names.
pub(crate) fn sized_type(word: &str) -> Option<(bool, u32)> {
    let digit = |byte: u8| u32::from(byte - b'0');
    let (sign, width) = match *word.as_bytes() {
        [sign @ (b'u' | b's'), ones @ b'1'..=b'9'] => (sign, digit(ones)),
        [sign @ (b'u' | b's'), tens @ b'1'..=b'6', ones @ b'0'..=b'9'] => {
            (sign, digit(tens) * 10 + digit(ones))
        }
        _ => return None,
    };
    (width <= 64).then_some((sign == b's', width))
}
