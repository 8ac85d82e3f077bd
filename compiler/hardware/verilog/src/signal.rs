//! Vectors made of slices of nets and of constants. Rearranging bits needs no wire.

use std::ops::Deref;
use std::sync::Arc;

use dslx_bits::Bits;

use crate::module::NetId;
use crate::thresholds::LONGEST_RUN;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Slice {
        net: NetId,
        start: u32,
        width: u32,
    },
    /// Copies of one bit.
    Repeat {
        net: NetId,
        bit: u32,
        count: u32,
    },
    Constant(Bits),
}

impl Piece {
    pub fn width(&self) -> u32 {
        match self {
            Piece::Slice { width, .. } => *width,
            Piece::Repeat { count, .. } => *count,
            Piece::Constant(bits) => bits.width(),
        }
    }

    /// The net, first bit and number of bits that the piece reads.
    pub fn source(&self) -> Option<(NetId, u32, u32)> {
        match *self {
            Piece::Slice { net, start, width } => Some((net, start, width)),
            Piece::Repeat { net, bit, .. } => Some((net, bit, 1)),
            Piece::Constant(_) => None,
        }
    }

    fn slice(&self, from: u32, width: u32) -> Piece {
        match *self {
            Piece::Slice { net, start, .. } => Piece::Slice { net, start: start + from, width },
            Piece::Repeat { net, bit, .. } if width == 1 => Piece::Slice { net, start: bit, width },
            Piece::Repeat { net, bit, .. } => Piece::Repeat { net, bit, count: width },
            Piece::Constant(ref bits) => Piece::Constant(bits.slice(from, width)),
        }
    }

    /// One piece for this one with `high` above it, if there is one.
    fn joined(&self, high: &Piece) -> Option<Piece> {
        let width = self.width() + high.width();
        match (self, high) {
            // The bound keeps a long run of constants from being copied again and again.
            (Piece::Constant(low), Piece::Constant(high)) => {
                (width <= 1024).then(|| Piece::Constant(high.concat(low)))
            }
            (
                &Piece::Slice { net, start, width: below },
                &Piece::Slice { net: other, start: next, .. },
            ) if net == other && start + below == next => Some(Piece::Slice { net, start, width }),
            _ => match self.source()? {
                (net, bit, 1) if high.source() == Some((net, bit, 1)) => {
                    Some(Piece::Repeat { net, bit, count: width })
                }
                _ => None,
            },
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signal {
    /// Least significant first, each with the number of bits up to its end. None is empty.
    pieces: Pieces,
}

/// Most signals are one piece, and need no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Pieces {
    #[default]
    None,
    One((u32, Piece)),
    Several(Arc<[(u32, Piece)]>),
}

impl Deref for Pieces {
    type Target = [(u32, Piece)];

    fn deref(&self) -> &[(u32, Piece)] {
        match self {
            Pieces::None => &[],
            Pieces::One(only) => std::slice::from_ref(only),
            Pieces::Several(all) => all,
        }
    }
}

impl FromIterator<Piece> for Signal {
    /// Least significant first.
    fn from_iter<I: IntoIterator<Item = Piece>>(parts: I) -> Signal {
        let mut pieces: Vec<(u32, Piece)> = Vec::new();
        let mut end = 0;
        for piece in parts.into_iter().filter(|piece| piece.width() > 0) {
            end += piece.width();
            if let Some(last) = pieces.last_mut()
                && let Some(joined) = last.1.joined(&piece)
            {
                *last = (end, joined);
            } else {
                pieces.push((end, piece));
            }
        }
        match &pieces[..] {
            [] => Signal::default(),
            [only] => Signal { pieces: Pieces::One(only.clone()) },
            _ => Signal { pieces: Pieces::Several(pieces.into()) },
        }
    }
}

impl From<Piece> for Signal {
    fn from(piece: Piece) -> Signal {
        match piece.width() {
            0 => Signal::default(),
            width => Signal { pieces: Pieces::One((width, piece)) },
        }
    }
}

impl From<Bits> for Signal {
    fn from(bits: Bits) -> Signal {
        Piece::Constant(bits).into()
    }
}

impl Signal {
    pub fn zero(width: u32) -> Signal {
        Bits::zero(width).into()
    }

    pub fn uint(width: u32, value: u64) -> Signal {
        Bits::from_u64(width, value).into()
    }

    /// The first part is the least significant.
    pub fn join<'a>(parts: impl IntoIterator<Item = &'a Signal>) -> Signal {
        parts.into_iter().flat_map(Signal::pieces).cloned().collect()
    }

    pub fn width(&self) -> u32 {
        self.pieces.last().map_or(0, |(end, _)| *end)
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Least significant first.
    pub fn pieces(&self) -> impl DoubleEndedIterator<Item = &Piece> + ExactSizeIterator {
        self.pieces.iter().map(|(_, piece)| piece)
    }

    pub fn as_piece(&self) -> Option<&Piece> {
        match &*self.pieces {
            [(_, piece)] => Some(piece),
            _ => None,
        }
    }

    /// If it is one slice over and over, how often.
    pub fn as_copies(&self) -> Option<(u32, &Piece)> {
        let first = self.pieces().next().filter(|piece| matches!(piece, Piece::Slice { .. }))?;
        let count = self.pieces.len() as u32;
        (count <= LONGEST_RUN && self.pieces().all(|piece| piece == first))
            .then_some((count, first))
    }

    pub fn as_constant(&self) -> Option<&Bits> {
        match self.as_piece()? {
            Piece::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.as_constant().is_some_and(Bits::is_zero)
    }

    pub fn slice(&self, start: u32, width: u32) -> Signal {
        if width == self.width() {
            return self.clone();
        }
        if let Some(piece) = self.as_piece() {
            return piece.slice(start, width).into();
        }
        let first = self.pieces.partition_point(|(end, _)| *end <= start);
        let spans =
            self.pieces[first..].iter().map(|(end, piece)| (end - piece.width(), *end, piece));
        spans
            .take_while(|(from, ..)| *from < start + width)
            .map(|(from, end, piece)| {
                let low = from.max(start);
                piece.slice(low - from, end.min(start + width) - low)
            })
            .collect()
    }

    pub fn bit(&self, index: u32) -> Signal {
        self.slice(index, 1)
    }

    pub fn msb(&self) -> Signal {
        self.bit(self.width() - 1)
    }

    /// The bits from `start` up, if there are any.
    pub fn above(&self, start: u32) -> Signal {
        let start = start.min(self.width());
        self.slice(start, self.width() - start)
    }

    /// The bits below `end`, or all of them if there are fewer.
    pub fn below(&self, end: u32) -> Signal {
        self.slice(0, end.min(self.width()))
    }

    /// Copies of a one-bit signal.
    pub fn repeat(&self, count: u32) -> Signal {
        match self.as_piece().and_then(Piece::source) {
            Some((net, bit, _)) if count != 1 => Piece::Repeat { net, bit, count }.into(),
            Some(_) => self.clone(),
            None if self.is_zero() => Signal::zero(count),
            None => Bits::ones(count).into(),
        }
    }

    /// Truncates, or extends with zeros or with the sign.
    pub fn resize(&self, width: u32, signed: bool) -> Signal {
        match width.checked_sub(self.width()) {
            None | Some(0) => self.slice(0, width),
            Some(more) if signed && !self.is_empty() => {
                Signal::join([self, &self.msb().repeat(more)])
            }
            Some(more) => Signal::join([self, &Signal::zero(more)]),
        }
    }

    /// Without the constant zeros at its top.
    pub fn significant(&self) -> Signal {
        match self.pieces().next_back() {
            Some(Piece::Constant(bits)) => self.slice(0, self.width() - bits.leading_zeros()),
            _ => self.clone(),
        }
    }

    pub fn reversed(&self) -> Signal {
        let bits = |piece: &'_ Piece| {
            let piece = piece.clone();
            (0..piece.width()).rev().map(move |bit| piece.slice(bit, 1))
        };
        self.pieces().rev().flat_map(bits).collect()
    }
}
