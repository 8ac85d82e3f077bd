//! Values of any type as words, laid out as a port has them.
//!
//! The first field of a tuple is the most significant, and the first element of an array the least.

use dslx_bits::{Bits, Type, Value};
use dslx_gates::Tree;
use dslx_ir::NodeId;

use super::Terms;
use crate::tuning::LONGEST_SPLIT_ARRAY;

/// The lowest bit and the type of each field or element.
fn members(ty: &Type) -> Vec<(u32, &Type)> {
    match ty {
        Type::Tuple(fields) => {
            let mut end = ty.flat_width();
            Vec::from_iter(fields.iter().map(|field| {
                end -= field.flat_width();
                (end, field)
            }))
        }
        Type::Array(element, size) => {
            Vec::from_iter((0..*size).map(|at| (at * element.flat_width(), &**element)))
        }
        Type::Bits(_) | Type::Token => Vec::new(),
    }
}

pub fn pack(value: &Value) -> Bits {
    let parts: Vec<Bits> = match value {
        Value::Bits(bits) => return bits.clone(),
        Value::Tuple(fields) => fields.iter().map(pack).collect(),
        Value::Array(elements) => elements.iter().rev().map(pack).collect(),
        Value::Token => Vec::new(),
    };
    Bits::concat_all(&parts)
}

pub fn unpack(ty: &Type, word: &Bits) -> Value {
    let member = |(start, ty): (u32, &Type)| unpack(ty, &word.slice(start, ty.flat_width()));
    match ty {
        Type::Bits(_) => Value::Bits(word.clone()),
        Type::Tuple(_) => Value::tuple(members(ty).into_iter().map(member)),
        Type::Array(..) => Value::array(members(ty).into_iter().map(member)),
        Type::Token => Value::Token,
    }
}

/// Whether the members of a stored value of this type are a word each, whatever their types.
fn is_memory(ty: &Type) -> bool {
    ty.as_array().is_some_and(|(_, size)| size > LONGEST_SPLIT_ARRAY)
}

impl Terms {
    pub fn pack(&mut self, ty: &Type, value: &Tree) -> NodeId {
        if ty.is_bits() {
            return value.leaf();
        }
        let members = members(ty).into_iter().zip(value.members());
        let mut parts = Vec::from_iter(members.map(|((_, ty), member)| self.pack(ty, member)));
        if ty.as_array().is_some() {
            parts.reverse();
        }
        self.concat(&parts)
    }

    pub fn unpack(&mut self, ty: &Type, word: NodeId) -> Tree {
        if ty.is_bits() {
            return Tree::Leaf(word);
        }
        let member = |(start, ty): (u32, &Type)| {
            let part = self.slice(word, start, ty.flat_width());
            self.unpack(ty, part)
        };
        members(ty).into_iter().map(member).collect()
    }

    /// A value that is kept in registers. The name and the new variable of each go to `words`.
    pub fn stored(&mut self, name: &str, ty: &Type, words: &mut Vec<(String, NodeId)>) -> Tree {
        if ty.is_bits() {
            return self.stored_whole(name, ty, words);
        }
        let member = |(at, (_, inner)): (usize, (u32, &Type))| match ty.as_array() {
            Some(_) if is_memory(ty) => self.stored_whole(&format!("{name}[{at}]"), inner, words),
            Some(_) => self.stored(&format!("{name}[{at}]"), inner, words),
            None => self.stored(&format!("{name}.{at}"), inner, words),
        };
        members(ty).into_iter().enumerate().map(member).collect()
    }

    fn stored_whole(&mut self, name: &str, ty: &Type, words: &mut Vec<(String, NodeId)>) -> Tree {
        let word = self.variable(ty.flat_width());
        words.extend((ty.flat_width() > 0).then(|| (name.to_owned(), word)));
        self.unpack(ty, word)
    }

    /// Appends what each of the registers of [`Terms::stored`] holds for this value.
    pub fn store(&mut self, ty: &Type, value: &Tree, words: &mut Vec<NodeId>) {
        if ty.is_bits() {
            return words.extend((ty.flat_width() > 0).then(|| value.leaf()));
        }
        for ((_, inner), member) in members(ty).into_iter().zip(value.members()) {
            match is_memory(ty) {
                true => words.extend((inner.flat_width() > 0).then(|| self.pack(inner, member))),
                false => self.store(inner, member, words),
            }
        }
    }
}
