//! Many short lists in one allocation.

use std::ops::Index;

/// A list for each index from 0 up, built in that order.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    items: Vec<T>,
    bounds: Vec<u32>,
}

impl<T> Lists<T> {
    /// No lists yet, and room for this many short ones.
    pub fn with_capacity(lists: usize) -> Lists<T> {
        let mut bounds = Vec::with_capacity(lists + 1);
        bounds.push(0);
        Lists { items: Vec::with_capacity(2 * lists), bounds }
    }

    /// Appends the list of the next index.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.bounds
            .push(u32::try_from(self.items.len()).expect("a graph has fewer than 2^32 edges"));
    }
}

impl<T: Copy> Lists<T> {
    /// Puts each item in the list that `list_of` names, keeping their order.
    pub fn grouped(lists: usize, items: &[T], list_of: impl Fn(&T) -> usize) -> Lists<T> {
        let mut bounds = vec![0; lists + 1];
        for item in items {
            bounds[list_of(item)] += 1;
        }
        for list in 1..=lists {
            bounds[list] += bounds[list - 1];
        }
        let mut sorted = items.to_vec();
        for item in items.iter().rev() {
            let end = &mut bounds[list_of(item)];
            *end -= 1;
            sorted[*end as usize] = *item;
        }
        Lists { items: sorted, bounds }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.bounds[list] as usize..self.bounds[list + 1] as usize]
    }
}
