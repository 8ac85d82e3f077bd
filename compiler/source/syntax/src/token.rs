//! The kinds of token.

use std::ops::Range;

/// A piece of the text. Tokens cover all of it, white space and comments included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// The offset of its first byte.
    pub start: u32,
    /// The offset after its last byte.
    pub end: u32,
}

impl Token {
    /// Its bytes in the text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

macro_rules! token_kinds {
    (
        varying { $($(#[$doc:meta])* $varying:ident,)* }
        keywords { $($keyword:ident = $word:literal,)* }
        punctuation { $($mark:ident = $text:literal,)* }
    ) => {
        /// `>>` and `>=` are not tokens: their `>` might close parametrics, so the parser joins them.
        #[allow(missing_docs, reason = "a keyword or a mark is described by its spelling")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum TokenKind {
            $($(#[$doc])* $varying,)*
            $($keyword,)*
            $($mark,)*
        }

        /// The reserved words, apart from the sized types.
        pub const KEYWORDS: &[&str] = &[$($word),*];

        impl TokenKind {
            /// How the token is spelled, if always the same.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $(Self::$keyword => Some($word),)*
                    $(Self::$mark => Some($text),)*
                    _ => None,
                }
            }

            /// Whether it is a reserved word, or a sized type such as `u8`.
            pub fn is_keyword(self) -> bool {
                matches!(self, Self::SizedType $(| Self::$keyword)*)
            }

            pub(crate) fn keyword(word: &str) -> Option<Self> {
                match word {
                    $($word => Some(Self::$keyword),)*
                    _ => None,
                }
            }
        }
    };
}

token_kinds! {
    varying {
        Whitespace,
        /// From `//` up to, and not including, the line ending.
        Comment,
        Ident,
        /// A name and its `!`.
        MacroName,
        /// `u1` to `u64` and `s1` to `s64`.
        SizedType,
        /// A digit, and all the letters and digits after it.
        Number,
        Char,
        String,
        /// Text between backquotes.
        Code,
        /// `'name`
        Label,
        /// A character or `/* */` comment that DSLX does not have.
        Invalid,
        End,
    }
    keywords {
        As = "as",
        Bits = "bits",
        Bool = "bool",
        Chan = "chan",
        Const = "const",
        ConstAssert = "const_assert!",
        Else = "else",
        Enum = "enum",
        False = "false",
        Fn = "fn",
        For = "for",
        If = "if",
        Impl = "impl",
        Import = "import",
        In = "in",
        Let = "let",
        Match = "match",
        Out = "out",
        Proc = "proc",
        Pub = "pub",
        SelfType = "Self",
        SelfValue = "self",
        Sn = "sN",
        Spawn = "spawn",
        Struct = "struct",
        Token = "token",
        Trait = "trait",
        True = "true",
        Type = "type",
        Un = "uN",
        UnrollFor = "unroll_for!",
        Use = "use",
        Xn = "xN",
    }
    punctuation {
        OpenParen = "(",
        CloseParen = ")",
        OpenBracket = "[",
        CloseBracket = "]",
        OpenBrace = "{",
        CloseBrace = "}",
        Less = "<",
        Greater = ">",
        LessEqual = "<=",
        ShiftLeft = "<<",
        Equal = "=",
        EqualEqual = "==",
        BangEqual = "!=",
        Bang = "!",
        Plus = "+",
        PlusPlus = "++",
        PlusColon = "+:",
        Minus = "-",
        Star = "*",
        Slash = "/",
        Percent = "%",
        Caret = "^",
        Amp = "&",
        AmpAmp = "&&",
        Bar = "|",
        BarBar = "||",
        Comma = ",",
        Semicolon = ";",
        Colon = ":",
        ColonColon = "::",
        Dot = ".",
        DotDot = "..",
        DotDotEqual = "..=",
        Ellipsis = "...",
        Arrow = "->",
        FatArrow = "=>",
        Hash = "#",
    }
}

impl TokenKind {
    /// Whether the parser skips it.
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Whitespace | Self::Comment)
    }

    pub(crate) fn is_opening(self) -> bool {
        matches!(self, Self::OpenParen | Self::OpenBracket | Self::OpenBrace)
    }

    pub(crate) fn is_closing(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket | Self::CloseBrace)
    }

    /// Whether this is a keyword that names a type, or starts to.
    pub(crate) fn is_type_keyword(self) -> bool {
        use TokenKind::*;
        matches!(self, SizedType | Bool | Bits | Un | Sn | Xn | Token | SelfType)
    }

    /// Whether this starts a declaration that no block can hold.
    pub(crate) fn starts_outer_item(self) -> bool {
        use TokenKind::*;
        matches!(self, Fn | Proc | Struct | Enum | Impl | Trait | Import | Use | Pub)
    }
}
