//! A netlist as it is written.

use super::MAX_WIDTH;
use crate::Level;
use crate::error::{Error, Line, Result};

pub(crate) struct Module<'t> {
    pub line: Line,
    pub name: &'t str,
    pub ports: Vec<&'t str>,
    pub items: Vec<(Line, Item<'t>)>,
}

/// A name in a module's header, with the direction and range that are written before it.
pub(crate) struct PortEntry<'t> {
    pub line: Line,
    pub kind: Option<(Direction, Option<Range>)>,
    pub name: &'t str,
}

impl<'t> Module<'t> {
    pub(super) fn new(
        line: Line,
        name: &'t str,
        header: Vec<PortEntry<'t>>,
        mut items: Vec<(Line, Item<'t>)>,
    ) -> Self {
        let mut latest = None;
        let declarations = header.iter().filter_map(|&PortEntry { line, kind, name }| {
            latest = kind.or(latest);
            let (direction, range) = latest?;
            Some((line, Item::Declare(Declaration { name, range, direction: Some(direction) })))
        });
        items.splice(0..0, declarations);
        Module { line, name, ports: header.iter().map(|entry| entry.name).collect(), items }
    }
}

pub(crate) enum Item<'t> {
    Declare(Declaration<'t>),
    Assign {
        target: Vec<Part<'t>>,
        source: Vec<Part<'t>>,
    },
    Instance(Instance<'t>),
    /// One of Verilog's own gates, such as `nand`.
    Primitive {
        kind: &'t str,
        terminals: Vec<Vec<Part<'t>>>,
    },
}

pub(crate) struct Declaration<'t> {
    pub name: &'t str,
    pub range: Option<Range>,
    pub direction: Option<Direction>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Input,
    Output,
    Inout,
}

/// `[left:right]`, which may count up or down. The left bit is the most significant.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Range {
    pub left: i32,
    pub right: i32,
}

impl Range {
    pub fn width(self) -> usize {
        self.left.abs_diff(self.right) as usize + 1
    }

    /// How far the bit with this index is from the left.
    pub fn position(self, index: i32) -> Option<usize> {
        let inside = (self.left.min(self.right)..=self.left.max(self.right)).contains(&index);
        inside.then(|| self.left.abs_diff(index) as usize)
    }

    pub fn index(self, position: usize) -> i32 {
        if self.left > self.right {
            self.left - position as i32
        } else {
            self.left + position as i32
        }
    }
}

pub(crate) struct Instance<'t> {
    pub kind: &'t str,
    pub name: &'t str,
    pub connections: Vec<Connection<'t>>,
}

pub(crate) struct Connection<'t> {
    /// `None` when connected by position.
    pub port: Option<&'t str>,
    /// Empty when left open.
    pub bundle: Vec<Part<'t>>,
}

/// A piece of a concatenation. Pieces and their bits run from the most significant.
#[derive(Clone)]
pub(crate) enum Part<'t> {
    Wire(&'t str, Option<Range>),
    Constant(Vec<Level>),
}

pub(super) fn wire<'t>(
    line: Line,
    name: &'t str,
    range: Option<Range>,
    source: Option<Vec<Part<'t>>>,
) -> impl Iterator<Item = (Line, Item<'t>)> {
    let declare = Item::Declare(Declaration { name, range, direction: None });
    let assign = source.map(|source| Item::Assign { target: vec![Part::Wire(name, None)], source });
    std::iter::once(declare).chain(assign).map(move |item| (line, item))
}

pub(super) fn integer<'t>(value: i32) -> Part<'t> {
    Part::Constant((0..32).rev().map(|bit| Level::from(value >> bit & 1 == 1)).collect())
}

pub(super) fn replicate<'t>(line: Line, count: i32, parts: &[Part<'t>]) -> Result<Vec<Part<'t>>> {
    let least_width = |part: &Part| if let Part::Constant(bits) = part { bits.len() } else { 1 };
    match usize::try_from(count) {
        Ok(count) if count.saturating_mul(parts.iter().map(least_width).sum()) <= MAX_WIDTH => {
            Ok(parts.iter().cycle().take(count * parts.len()).cloned().collect())
        }
        _ => Err(Error::at(line, format!("a replication must have 0 to {MAX_WIDTH} bits"))),
    }
}
