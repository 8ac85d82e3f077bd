//! Operations on arrays. Indices are unsigned and of any width.

use crate::{Bits, Value};

impl Value {
    /// The element at `index`, or the last if that is out of bounds. The array must not be empty.
    #[inline]
    pub fn array_index(&self, index: &Bits) -> &Value {
        let elements = self.elements();
        &elements[index.to_u64_saturating().min(elements.len() as u64 - 1) as usize]
    }

    /// Replaces the element that `indices` lead to, outermost first, in place unless the array is
    /// shared. Changes nothing if an index is out of bounds.
    pub fn array_update<'a>(&mut self, indices: impl IntoIterator<Item = &'a Bits>, value: Value) {
        let mut place = self;
        for index in indices {
            let index = index.to_u64_saturating();
            if index >= place.elements().len() as u64 {
                return;
            }
            place = &mut place.elements_mut()[index as usize];
        }
        *place = value;
    }

    /// `size` elements from `start`; the last element stands in for those out of bounds.
    pub fn array_slice(&self, start: &Bits, size: u32) -> Value {
        let elements = self.elements();
        let last = elements.len().saturating_sub(1);
        let start = start.to_u64_saturating().min(last as u64) as usize;
        Value::array((0..size as usize).map(|offset| elements[(start + offset).min(last)].clone()))
    }

    /// The elements of all the arrays, in order.
    pub fn array_concat<'a>(arrays: impl IntoIterator<Item = &'a Value>) -> Value {
        Value::array(arrays.into_iter().flat_map(|array| array.elements().iter().cloned()))
    }
}
