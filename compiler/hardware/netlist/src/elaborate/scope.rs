//! The wires of one instance of a module.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::wiring::Wiring;
use crate::Level;
use crate::error::{Error, Result};
use crate::flat::Net;
use crate::verilog::MAX_WIDTH;
use crate::verilog::tree::{Declaration, Direction, Part, Range};

pub(super) struct Wire {
    range: Option<Range>,
    pub direction: Option<Direction>,
    /// From the most significant.
    pub nets: Vec<Net>,
}

/// The nets of an expression, from the most significant.
pub(super) struct Bundle {
    pub nets: Vec<Net>,
    is_constant: bool,
}

impl Bundle {
    /// Only a constant may change its width: anything else is more likely a mistake.
    pub fn fit(mut self, width: usize, target: impl FnOnce() -> String) -> Result<Vec<Net>> {
        if self.is_constant {
            self.nets.reverse();
            self.nets.resize(width, Net::constant(Level::Low));
            self.nets.reverse();
        }
        if self.nets.len() != width {
            let found = self.nets.len();
            return Err(Error::new(format!(
                "{} has {width} bit(s), but is given {found}",
                target()
            )));
        }
        Ok(self.nets)
    }
}

pub(super) struct Scope<'t> {
    /// The names of the instances around, each followed by a dot.
    pub path: Rc<str>,
    pub wires: FxHashMap<&'t str, Wire>,
}

impl<'t> Scope<'t> {
    /// A port that is connected has the nets of `outside` for its own.
    pub fn declare(
        &mut self,
        &Declaration { name, range, direction }: &Declaration<'t>,
        outside: Option<Bundle>,
        wiring: &mut Wiring<'t>,
    ) -> Result {
        if let Some(wire) = self.wires.get_mut(name) {
            if wire.range != range || wire.direction.and(direction).is_some() {
                return Err(Error::new(format!("`{name}` does not match its earlier declaration")));
            }
            wire.direction = wire.direction.or(direction);
            return Ok(());
        }
        let width = range.map_or(1, Range::width);
        if width > MAX_WIDTH {
            return Err(Error::new(format!("`{name}` has over {MAX_WIDTH} bits")));
        }
        let nets = match outside {
            Some(bundle) => bundle.fit(width, || format!("the port `{}{name}`", self.path))?,
            None => wiring.add_wire(&self.path, name, range)?,
        };
        self.wires.insert(name, Wire { range, direction, nets });
        Ok(())
    }

    pub fn bundle(&mut self, parts: &[Part<'t>], wiring: &mut Wiring<'t>) -> Result<Bundle> {
        let mut nets = Vec::new();
        for part in parts {
            match *part {
                Part::Constant(ref levels) => {
                    nets.extend(levels.iter().copied().map(Net::constant))
                }
                Part::Wire(name, Some(selection)) => nets.extend(self.select(name, selection)?),
                Part::Wire(name, None) => {
                    // Verilog takes an undeclared name for a wire of one bit.
                    if !self.wires.contains_key(name) {
                        self.declare(
                            &Declaration { name, range: None, direction: None },
                            None,
                            wiring,
                        )?;
                    }
                    nets.extend(&self.wires[name].nets);
                }
            }
            if nets.len() > MAX_WIDTH {
                return Err(Error::new(format!("a concatenation has over {MAX_WIDTH} bits")));
            }
        }
        Ok(Bundle { nets, is_constant: matches!(parts, [Part::Constant(_)]) })
    }

    fn select(&self, name: &str, Range { left, right }: Range) -> Result<&[Net]> {
        let wire =
            self.wires.get(name).ok_or_else(|| Error::new(format!("`{name}` is not declared")))?;
        let range = wire.range.ok_or_else(|| Error::new(format!("`{name}` is not a vector")))?;
        match (range.position(left), range.position(right)) {
            (Some(first), Some(last)) if first <= last => Ok(&wire.nets[first..=last]),
            _ => Err(Error::new(format!(
                "[{left}:{right}] is not a part of `{name}`, which is [{}:{}]",
                range.left, range.right
            ))),
        }
    }
}
