//! Arrays, which are flat vectors in either dialect, unless they are tables or memories.

use dslx_bits::{Bits, Type, ceil_log2};
use dslx_ir::{Node, NodeId};

use super::Translator;
use crate::module::Operator;
use crate::signal::Signal;
use crate::thresholds::MOST_LISTED_ELEMENTS;

pub fn dimension(array: &Type) -> (&Type, u32) {
    array.as_array().expect("a verified block only indexes arrays")
}

/// The value of an index that does not change.
pub fn constant_index(index: &Signal) -> Option<u64> {
    if index.is_empty() { Some(0) } else { index.as_constant().map(Bits::to_u64_saturating) }
}

impl Translator<'_> {
    pub fn array_index(&mut self, node: &Node, assumed_in_bounds: bool) -> Signal {
        let array = node.operands[0];
        let (mut ty, mut indices) = (self.block.graph.ty(array), &node.operands[1..]);
        let is_fixed =
            indices.first().is_none_or(|&index| constant_index(&self.values[index]).is_some());
        let is_checked = self.options.check_array_bounds && !assumed_in_bounds;
        let word = match indices.first() {
            Some(&index) if self.memories.holds(array) => {
                Some(self.read_memory(array, index, assumed_in_bounds))
            }
            Some(&index) if !is_fixed => self.look_up(array, index, is_checked),
            _ => None,
        };
        let mut value = match word {
            Some(word) => {
                (ty, indices) = (dimension(ty).0, &indices[1..]);
                word
            }
            None if is_fixed || dimension(ty).1 <= MOST_LISTED_ELEMENTS => {
                self.values[array].clone()
            }
            None => self.wire(array),
        };
        for &index in indices {
            let (element, size) = dimension(ty);
            if size == 0 {
                return Signal::zero(node.width());
            }
            let mut index = self.operand(index);
            if !is_checked && constant_index(&index).is_none() {
                index = index.below(ceil_log2(size.into()));
            }
            value = self.window(&value, element.flat_width(), &index, 1);
            ty = element;
        }
        value
    }

    pub fn array_slice(&mut self, node: &Node) -> Signal {
        let (element, count) = dimension(&node.ty);
        let (array, width) = (self.part(node.operands[0]), element.flat_width());
        if array.is_empty() {
            return Signal::zero(node.width());
        }
        let last = array.above(array.width() - width);
        let padded = Signal::join(
            [&array].into_iter().chain(std::iter::repeat_n(&last, count as usize - 1)),
        );
        let start = self.operand(node.operands[1]);
        self.window(&padded, width, &start, count)
    }

    /// The `count` elements from `start` on, or the last `count` if those are not all there.
    pub fn window(&mut self, array: &Signal, width: u32, start: &Signal, count: u32) -> Signal {
        let places = array.width() / width - count + 1;
        let at = |place: u32| array.slice(place * width, count * width);
        let start = start.significant();
        if let Some(place) = constant_index(&start) {
            return at(place.min(u64::from(places) - 1) as u32);
        }
        if places <= MOST_LISTED_ELEMENTS {
            return self.select(&start, &(0..places).map(at).collect::<Vec<_>>());
        }
        let needed = ceil_log2(places.into());
        if start.width() > needed {
            let in_range = self.window(array, width, &start.below(needed), count);
            let is_past = self.any(start.above(needed));
            return self.mux(is_past, at(places - 1), in_range);
        }
        let top = start.width() - 1;
        let spanning = |places: u32| (places + count - 1) * width;
        let (half, rest) = (1 << top, start.below(top));
        if places < 2 * half {
            let low = self.window(&array.below(spanning(half)), width, &rest, count);
            let high = self.window(&array.above(half * width), width, &rest, count);
            return self.mux(start.bit(top), high, low);
        }
        if count == 1 && width.is_power_of_two() {
            let array = self.on_a_net(array.below(spanning(2 * half)));
            let offset = Signal::join([&Signal::zero(width.ilog2()), &start]);
            return self.logic(Operator::PartSelect, width, vec![array, offset]);
        }
        let halved = self.mux(
            start.bit(top),
            array.slice(half * width, spanning(half)),
            array.below(spanning(half)),
        );
        self.window(&halved, width, &rest, count)
    }

    pub fn array_update(&mut self, node: &Node) -> Signal {
        let array = self.part(node.operands[0]);
        let value = self.operand(node.operands[1]);
        self.update(&array, &node.ty, &node.operands[2..], Signal::uint(1, 1), &value)
    }

    /// Replaces what the indices pick in `old`, if `is_picked` holds.
    fn update(
        &mut self,
        old: &Signal,
        ty: &Type,
        indices: &[NodeId],
        is_picked: Signal,
        value: &Signal,
    ) -> Signal {
        let Some((&index, inner)) = indices.split_first() else {
            return self.mux(is_picked, value.clone(), old.clone());
        };
        let (element, size) = dimension(ty);
        let (width, size) = (element.flat_width(), u64::from(size));
        let index = self.operand(index).significant();
        let reachable = match constant_index(&index) {
            Some(place) => place.min(size)..place.saturating_add(1).min(size),
            None => 0..size.min(1 << index.width().min(u32::BITS)),
        };
        let mut parts = vec![old.below(reachable.start as u32 * width)];
        for place in reachable.clone() {
            let is_here = self.equals(&index, place);
            let is_picked = self.bitwise("&", vec![is_picked.clone(), is_here]);
            parts.push(self.update(
                &old.slice(place as u32 * width, width),
                element,
                inner,
                is_picked,
                value,
            ));
        }
        parts.push(old.above(reachable.end as u32 * width));
        Signal::join(&parts)
    }
}
