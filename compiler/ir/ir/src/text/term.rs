//! The generic pieces that the grammar yields, and how each reads as a number, type or value.

use dslx_bits::{Bits, Number, Type, Value};

use super::lexer::MAX_NESTING;
use super::{ParseError, Parsed, escape};
use crate::verify::check_size;
use crate::{Keyword, Pos};

#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'t> {
    pub at: u32,
    pub text: &'t str,
}

pub(super) struct Term<'t> {
    pub at: u32,
    pub shape: TermShape<'t>,
}

pub(super) enum TermShape<'t> {
    Word(&'t str),
    Number(&'t str),
    Quoted(&'t str),
    Verbatim(&'t str),
    BitsType(u32),
    Parens(Vec<Term<'t>>),
    /// In square brackets or braces.
    List(Vec<Term<'t>>),
    /// An element, then its dimensions from the innermost out.
    Dimensions(Box<(Term<'t>, Vec<u32>)>),
    /// `type: value`
    Typed(Box<(Term<'t>, Term<'t>)>),
}

pub(super) enum Argument<'t> {
    Positional(Term<'t>),
    Keyword(&'t str, Term<'t>),
    Pos(Pos),
    /// Taken by the reader, or of no meaning to it.
    Used,
}

/// `name(arguments)`
pub(super) struct Call<'t> {
    pub name: Word<'t>,
    pub arguments: Vec<Argument<'t>>,
}

/// `name: type words..`, or the option `name=value`.
pub(super) struct Parameter<'t> {
    pub name: Word<'t>,
    pub term: Term<'t>,
    pub words: Vec<Word<'t>>,
    pub is_option: bool,
}

/// What the first lines of functions, procs and blocks have in common.
pub(super) struct Head<'t> {
    pub is_top: bool,
    /// Whether its nodes may stand in stages.
    pub is_scheduled: bool,
    pub name: Word<'t>,
    pub parameters: Vec<Parameter<'t>>,
}

impl Word<'_> {
    pub fn error(self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.at, message)
    }

    pub fn keyword<K: Keyword>(self) -> Parsed<K> {
        K::from_keyword(self.text).ok_or_else(|| {
            let choices: Vec<_> = K::ALL.iter().map(|choice| choice.keyword()).collect();
            self.error(format!("`{}` is not one of {}", self.text, choices.join(", ")))
        })
    }
}

impl<'t> Term<'t> {
    pub fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.at, message)
    }

    pub fn with_dimension(mut self, size: &Term) -> Parsed<Term<'t>> {
        let size = size.number()?;
        match &mut self.shape {
            TermShape::Word("bits") => self.shape = TermShape::BitsType(size),
            TermShape::Dimensions(array) => array.1.push(size),
            _ => {
                return Ok(Term {
                    at: self.at,
                    shape: TermShape::Dimensions(Box::new((self, vec![size]))),
                });
            }
        }
        Ok(self)
    }

    /// A name, with or without quotes.
    pub fn word(&self) -> Parsed<Word<'t>> {
        match self.shape {
            TermShape::Word(text) | TermShape::Quoted(text) => Ok(Word { at: self.at, text }),
            _ => Err(self.error("expected a name")),
        }
    }

    pub fn string(&self) -> Parsed<String> {
        match self.shape {
            TermShape::Quoted(text) => Ok(escape::unescape(text)),
            TermShape::Verbatim(text) | TermShape::Word(text) => Ok(text.to_owned()),
            _ => Err(self.error("expected a string")),
        }
    }

    pub fn bool(&self) -> Parsed<bool> {
        match self.shape {
            TermShape::Word("true") => Ok(true),
            TermShape::Word("false") => Ok(false),
            _ => Err(self.error("expected `true` or `false`")),
        }
    }

    pub fn number<N: TryFrom<i64>>(&self) -> Parsed<N> {
        let TermShape::Number(text) = self.shape else {
            return Err(self.error("expected a number"));
        };
        let in_any_radix = || {
            Number::parse(text).ok().filter(|number| number.fits_signed(64))?.to_bits(64).to_i64()
        };
        let number = text.parse().ok().or_else(in_any_radix);
        number.and_then(|number| N::try_from(number).ok()).ok_or_else(|| {
            self.error(format!("`{text}` is not a number in the range allowed here"))
        })
    }

    pub fn list(&self) -> Parsed<&[Term<'t>]> {
        match &self.shape {
            TermShape::List(members) => Ok(members),
            _ => Err(self.error("expected a list in brackets")),
        }
    }

    pub fn ty(&self) -> Parsed<Type> {
        let ty = self.type_within(MAX_NESTING)?;
        check_size(&ty).map_err(|problem| self.error(format!("this {problem}")))?;
        Ok(ty)
    }

    fn type_within(&self, depth: u32) -> Parsed<Type> {
        let deeper = |by: usize| {
            let left = (depth as usize).checked_sub(by);
            left.map(|left| left as u32)
                .ok_or_else(|| self.error(format!("types nest more than {MAX_NESTING} deep")))
        };
        Ok(match &self.shape {
            TermShape::BitsType(width) => Type::Bits(*width),
            TermShape::Word("token") => Type::Token,
            TermShape::Parens(fields) => Type::Tuple(
                fields.iter().map(|field| field.type_within(deeper(1)?)).collect::<Parsed<_>>()?,
            ),
            TermShape::Dimensions(array) => array
                .1
                .iter()
                .copied()
                .fold(array.0.type_within(deeper(array.1.len())?)?, Type::array),
            _ => {
                return Err(self.error(
                    "expected a type, such as `bits[8]`, `bits[8][4]`, `(bits[1], token)`",
                ));
            }
        })
    }

    /// With no `expected` type, each number needs a type of its own.
    pub fn value(&self, expected: Option<&Type>) -> Parsed<Value> {
        let mismatch = |ty: &Type| self.error(format!("expected a value of type {ty}"));
        match (&self.shape, expected) {
            (TermShape::Typed(typed), _) => match (typed.0.ty()?, expected) {
                (ty, Some(expected)) if ty != *expected => Err(mismatch(expected)),
                (ty, _) => typed.1.value(Some(&ty)),
            },
            (TermShape::Number(text), Some(&Type::Bits(width))) => Bits::parse(text, width)
                .map(Value::Bits)
                .map_err(|problem| self.error(problem.to_string())),
            (TermShape::Word("true" | "false"), Some(Type::Bits(1))) => {
                self.bool().map(Value::from_bool)
            }
            (TermShape::Word("token"), None | Some(Type::Token)) => Ok(Value::Token),
            (TermShape::Parens(fields), Some(Type::Tuple(types)))
                if fields.len() == types.len() =>
            {
                fields
                    .iter()
                    .zip(types.iter())
                    .map(|(field, ty)| field.value(Some(ty)))
                    .collect::<Parsed<_>>()
                    .map(Value::Tuple)
            }
            (TermShape::Parens(fields), None) => fields
                .iter()
                .map(|field| field.value(None))
                .collect::<Parsed<_>>()
                .map(Value::Tuple),
            (TermShape::List(elements), Some(Type::Array(ty, size)))
                if elements.len() == *size as usize =>
            {
                elements
                    .iter()
                    .map(|element| element.value(Some(ty)))
                    .collect::<Parsed<_>>()
                    .map(Value::Array)
            }
            (TermShape::List(elements), None) => {
                let ty = elements
                    .first()
                    .map(|first| first.value(None))
                    .transpose()?
                    .map(|first| first.ty());
                elements
                    .iter()
                    .map(|element| element.value(ty.as_ref()))
                    .collect::<Parsed<_>>()
                    .map(Value::Array)
            }
            (_, Some(ty)) => Err(mismatch(ty)),
            (_, None) => Err(self.error("expected a value with its type, such as `bits[8]:42`")),
        }
    }
}

impl<'t> Call<'t> {
    fn take(&mut self, is_wanted: impl Fn(&Argument) -> bool) -> Option<Term<'t>> {
        let found = self.arguments.iter_mut().find(|argument| is_wanted(argument))?;
        match std::mem::replace(found, Argument::Used) {
            Argument::Positional(term) | Argument::Keyword(_, term) => Some(term),
            Argument::Pos(_) | Argument::Used => None,
        }
    }

    pub fn positionals(&self) -> impl Iterator<Item = &Term<'t>> {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Positional(term) => Some(term),
            _ => None,
        })
    }

    /// Marks what `positionals` gave as used.
    pub fn drop_positionals(&mut self) {
        self.arguments.retain(|argument| !matches!(argument, Argument::Positional(_)));
    }

    pub fn first_positional(&mut self, what: &str) -> Parsed<Term<'t>> {
        let found = self.take(|argument| matches!(argument, Argument::Positional(_)));
        found.ok_or_else(|| self.name.error(format!("`{}` needs {what}", self.name.text)))
    }

    pub fn optional(&mut self, key: &str) -> Option<Term<'t>> {
        self.take(|argument| matches!(argument, Argument::Keyword(found, _) if *found == key))
    }

    pub fn required(&mut self, key: &str) -> Parsed<Term<'t>> {
        self.optional(key)
            .ok_or_else(|| self.name.error(format!("`{}` needs `{key}=`", self.name.text)))
    }

    pub fn optional_with<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&Term<'t>) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.optional(key).as_ref().map(read).transpose()
    }

    pub fn keyword<K: Keyword>(&mut self, key: &str) -> Parsed<Option<K>> {
        self.optional_with(key, |term| term.word()?.keyword())
    }

    /// The first position, where there are several.
    pub fn pos(&mut self) -> Parsed<Option<Pos>> {
        let Some(term) = self.optional("pos") else {
            return Ok(self.arguments.iter().find_map(|argument| {
                if let Argument::Pos(pos) = argument { Some(*pos) } else { None }
            }));
        };
        match term.list()?.first().map(|first| &first.shape) {
            None => Ok(None),
            Some(TermShape::Parens(parts)) if parts.len() == 3 => Ok(Some(Pos {
                file: parts[0].number()?,
                line: parts[1].number()?,
                column: parts[2].number()?,
            })),
            Some(_) => Err(term.error("expected positions as `[(file, line, column)]`")),
        }
    }

    /// Refuses the arguments that nothing took.
    pub fn finish(self) -> Parsed {
        self.arguments.iter().try_for_each(|argument| match argument {
            Argument::Positional(term) => {
                Err(term.error(format!("`{}` takes no such operand", self.name.text)))
            }
            Argument::Keyword(key, term) if *key != "id" => Err(term.error(format!(
                "`{key}=` is repeated, or is not an argument of `{}`",
                self.name.text
            ))),
            _ => Ok(()),
        })
    }
}

impl<'t> From<Word<'t>> for Term<'t> {
    fn from(word: Word<'t>) -> Term<'t> {
        Term { at: word.at, shape: TermShape::Word(word.text) }
    }
}

impl Parameter<'_> {
    /// The type of a parameter that is nothing but `name: type`.
    pub fn plain_type(&self) -> Parsed<Type> {
        if self.is_option || !self.words.is_empty() {
            Err(self.name.error("expected `name: type`"))
        } else {
            self.term.ty()
        }
    }
}
