//! Scans that choose between productions. Each takes and gives a distance in tokens from the
//! current one, and consumes nothing.

use super::Parser;
use crate::token::TokenKind::*;

/// Parametrics are not nested more deeply than this, which keeps `a < b, a < b, ...` linear.
const MAX_PARAMETRIC_DEPTH: usize = 64;

impl Parser<'_> {
    /// Past the group that opens at `ahead`, unless it is nested beyond what could be parsed.
    fn past_group(&mut self, mut ahead: usize) -> Option<usize> {
        let mut depth = 0;
        loop {
            let kind = self.look(ahead);
            ahead += 1;
            depth = depth + u32::from(kind.is_opening()) - u32::from(kind.is_closing());
            if kind == End || depth > self.options.max_nesting {
                return None;
            }
            if depth == 0 {
                return Some(ahead);
            }
        }
    }

    /// Past any `[..][..]` at `ahead`.
    pub(super) fn past_dimensions(&mut self, mut ahead: usize) -> Option<usize> {
        while self.look(ahead) == OpenBracket {
            ahead = self.past_group(ahead)?;
        }
        Some(ahead)
    }

    /// Past the `>` that matches the `<` at `ahead`, if all between could be parametrics.
    pub(super) fn past_parametrics(&mut self, mut ahead: usize) -> Option<usize> {
        let mut depth = 0;
        let mut starts_argument = false;
        loop {
            let kind = self.look(ahead);
            match kind {
                Less if depth < MAX_PARAMETRIC_DEPTH => depth += 1,
                Greater if depth == 1 => return Some(ahead + 1),
                Greater => depth -= 1,
                OpenBracket => ahead = self.past_group(ahead)? - 1,
                OpenBrace | OpenParen if starts_argument => ahead = self.past_group(ahead)? - 1,
                Minus if self.look(ahead + 1) == Number => {}
                Ident | Number | Char | String | True | False | Colon | ColonColon | Comma => {}
                Chan | In | Out => {}
                _ if kind.is_type_keyword() => {}
                _ => return None,
            }
            starts_argument = matches!(kind, Less | Comma);
            ahead += 1;
        }
    }

    /// Whether the current `(` starts the type of a literal, as in `(u8, T)[2]:[..]` or `(u8, T):(..)`.
    pub(super) fn at_tuple_typed_literal(&mut self) -> bool {
        self.past_tuple_type().is_some_and(|ahead| {
            // In `x[(a):(b)]`, the parentheses hold bounds.
            let has_comma = (1..ahead).any(|inner| self.peek(inner) == Comma);
            self.look(ahead) == Colon
                && match self.look(ahead + 1) {
                    OpenBracket => true,
                    OpenParen => has_comma && self.peek(ahead - 1) == CloseParen,
                    _ => false,
                }
        })
    }

    fn past_tuple_type(&mut self) -> Option<usize> {
        let (mut ahead, mut depth) = (0, 0);
        loop {
            match self.look(ahead) {
                OpenParen if depth < self.options.max_nesting => depth += 1,
                CloseParen if depth == 1 => return self.past_dimensions(ahead + 1),
                CloseParen => depth -= 1,
                OpenBracket => ahead = self.past_group(ahead)? - 1,
                Less => ahead = self.past_parametrics(ahead)? - 1,
                Ident | ColonColon | Comma => {}
                kind if kind.is_type_keyword() => {}
                _ => return None,
            }
            ahead += 1;
        }
    }

    /// Whether what starts at `ahead` could be a second type before a literal: `Word:uN[96]:0`.
    pub(super) fn is_further_prefix(&mut self, ahead: usize) -> bool {
        match self.look(ahead) {
            Ident => matches!(self.look(ahead + 1), Colon | ColonColon | OpenBracket),
            kind => kind.is_type_keyword(),
        }
    }

    /// Whether what starts at `ahead` could follow `type:`.
    pub(super) fn is_literal_value(&mut self, ahead: usize) -> bool {
        match self.look(ahead) {
            Number | Char | True | False | OpenBracket | OpenParen => true,
            Minus => self.look(ahead + 1) == Number,
            _ => false,
        }
    }
}
