//! Builder methods that work out the result type. Operands of the wrong type are the caller's bug.

use dslx_bits::{Bits, Type, Value, ceil_log2};

use crate::{Builder, Name, NodeId, Op, Operands};

impl Builder {
    /// The type of a node that was built here.
    pub fn ty(&self, id: NodeId) -> &Type {
        self.graph().ty(id)
    }

    /// Its number of bits, flattened.
    pub fn width(&self, id: NodeId) -> u32 {
        self.graph().width(id)
    }

    /// A new parameter. The caller lists it in the function.
    pub fn param(&mut self, name: impl Into<Name>, ty: Type) -> NodeId {
        let id = self.unshared(Op::Param, &[], ty);
        self.suggest_name(id, name);
        id
    }

    /// The type is given since an empty array does not show its own.
    pub fn literal(&mut self, value: Value, ty: Type) -> NodeId {
        self.intern(Op::Literal(value), &[], ty)
    }

    /// A literal bit vector.
    pub fn bits(&mut self, bits: Bits) -> NodeId {
        let ty = Type::Bits(bits.width());
        self.literal(Value::Bits(bits), ty)
    }

    /// The low `width` bits of `value`.
    pub fn uint(&mut self, width: u32, value: u64) -> NodeId {
        self.bits(Bits::from_u64(width, value))
    }

    /// A literal of one bit.
    pub fn bool(&mut self, value: bool) -> NodeId {
        self.uint(1, u64::from(value))
    }

    /// The literal of this type with no bit set.
    pub fn zero(&mut self, ty: &Type) -> NodeId {
        self.literal(ty.zero(), ty.clone())
    }

    /// The token that waits for nothing.
    pub fn token(&mut self) -> NodeId {
        self.literal(Value::Token, Type::Token)
    }

    /// `Not`, `Neg`, `Reverse`, the reductions, `OneHot` or `Encode`.
    pub fn unary(&mut self, op: Op, value: NodeId) -> NodeId {
        let width = self.width(value);
        let width = match op {
            Op::AndReduce | Op::OrReduce | Op::XorReduce => 1,
            Op::OneHot { .. } => width + 1,
            Op::Encode => ceil_log2(width.into()),
            _ => width,
        };
        self.node(op, &[value], Type::Bits(width))
    }

    /// A comparison, or any operation on two operands whose result is as wide as the first.
    pub fn binary(&mut self, op: Op, left: NodeId, right: NodeId) -> NodeId {
        let ty = if op.is_comparison() { Type::Bits(1) } else { self.ty(left).clone() };
        self.node(op, &[left, right], ty)
    }

    /// `And`, `Or`, `Xor`, `Nand` or `Nor` of at least one operand.
    pub fn nary(&mut self, op: Op, operands: &[NodeId]) -> NodeId {
        self.node(op, operands, self.ty(operands[0]).clone())
    }

    /// Inverts every bit.
    pub fn not(&mut self, value: NodeId) -> NodeId {
        match self[value].op {
            Op::Not => self[value].operands[0],
            _ => self.unary(Op::Not, value),
        }
    }

    /// Drops a constant side, so that conditions which are always true cost nothing.
    pub fn and(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.logic(Op::And, left, right, Bits::is_all_ones, Bits::is_zero)
    }

    /// The bitwise OR of two values of one width.
    pub fn or(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.logic(Op::Or, left, right, Bits::is_zero, Bits::is_all_ones)
    }

    fn logic(
        &mut self,
        op: Op,
        left: NodeId,
        right: NodeId,
        is_neutral: fn(&Bits) -> bool,
        absorbs: fn(&Bits) -> bool,
    ) -> NodeId {
        for (side, other) in [(left, right), (right, left)] {
            match self.graph().as_literal_bits(side) {
                Some(bits) if is_neutral(bits) => return other,
                Some(bits) if absorbs(bits) => return side,
                _ => {}
            }
        }
        if left == right { left } else { self.binary(op, left, right) }
    }

    /// `UMul`, `SMul`, `UMulp` or `SMulp` with a product of this width.
    pub fn mul(&mut self, op: Op, left: NodeId, right: NodeId, width: u32) -> NodeId {
        let ty = match op {
            Op::UMulp | Op::SMulp => Type::Tuple([Type::Bits(width), Type::Bits(width)].into()),
            _ => Type::Bits(width),
        };
        self.node(op, &[left, right], ty)
    }

    /// `width` bits from bit `start` up, all of which must exist.
    pub fn slice(&mut self, value: NodeId, start: u32, width: u32) -> NodeId {
        self.node(Op::BitSlice { start }, &[value], Type::Bits(width))
    }

    /// `width` bits from a variable place up, with zeros past the end.
    pub fn dynamic_slice(&mut self, value: NodeId, start: NodeId, width: u32) -> NodeId {
        self.node(Op::DynamicBitSlice, &[value, start], Type::Bits(width))
    }

    /// Truncates or extends to `width`.
    pub fn resize(&mut self, value: NodeId, width: u32, signed: bool) -> NodeId {
        match self.width(value) {
            from if width <= from => self.slice(value, 0, width),
            0 => self.uint(width, 0),
            _ => self.node(
                if signed { Op::SignExt } else { Op::ZeroExt },
                &[value],
                Type::Bits(width),
            ),
        }
    }

    /// The first part is the most significant.
    pub fn concat(&mut self, parts: &[NodeId]) -> NodeId {
        let width = parts.iter().map(|&part| self.width(part)).sum();
        self.node(Op::Concat, parts, Type::Bits(width))
    }

    /// `if condition { on_true } else { on_false }`
    pub fn mux(&mut self, condition: NodeId, on_true: NodeId, on_false: NodeId) -> NodeId {
        if on_true == on_false { on_true } else { self.sel(condition, &[on_false, on_true], None) }
    }

    /// The case that the selector numbers. There must be a default exactly when it can number none.
    pub fn sel(&mut self, selector: NodeId, cases: &[NodeId], default: Option<NodeId>) -> NodeId {
        self.select(Op::Sel { has_default: default.is_some() }, selector, cases, default)
    }

    /// The OR of the cases whose bits of the selector are set.
    pub fn one_hot_sel(&mut self, selector: NodeId, cases: &[NodeId]) -> NodeId {
        self.select(Op::OneHotSel, selector, cases, None)
    }

    /// The case of the selector's lowest set bit, or the default if it has none.
    pub fn priority_sel(&mut self, selector: NodeId, cases: &[NodeId], default: NodeId) -> NodeId {
        self.select(Op::PrioritySel, selector, cases, Some(default))
    }

    fn select(
        &mut self,
        op: Op,
        selector: NodeId,
        cases: &[NodeId],
        default: Option<NodeId>,
    ) -> NodeId {
        let operands: Operands =
            [selector].into_iter().chain(cases.iter().copied()).chain(default).collect();
        self.node(op, &operands, self.ty(operands[1]).clone())
    }

    /// A tuple of these fields, the first the most significant.
    pub fn tuple(&mut self, fields: &[NodeId]) -> NodeId {
        let ty = Type::Tuple(fields.iter().map(|&field| self.ty(field).clone()).collect());
        self.node(Op::Tuple, fields, ty)
    }

    /// One field of a tuple.
    pub fn tuple_index(&mut self, tuple: NodeId, index: u32) -> NodeId {
        let Type::Tuple(fields) = self.ty(tuple) else {
            panic!("tuple_index of {}", self.ty(tuple))
        };
        self.node(Op::TupleIndex(index), &[tuple], fields[index as usize].clone())
    }

    /// Of at least one element.
    pub fn array(&mut self, elements: &[NodeId]) -> NodeId {
        let ty = Type::Array(self.ty(elements[0]).clone().into(), elements.len() as u32);
        self.node(Op::Array, elements, ty)
    }

    /// One index for each dimension, the outermost first. An index past the end gives the last element.
    pub fn array_index(&mut self, array: NodeId, indices: &[NodeId]) -> NodeId {
        let ty = indexed_type(self.ty(array), indices.len())
            .expect("an index for each dimension at most")
            .clone();
        let operands: Operands = [array].iter().chain(indices).copied().collect();
        self.node(Op::ArrayIndex { assumed_in_bounds: false }, &operands, ty)
    }

    /// The array with one element replaced, or as it is if an index is past the end.
    pub fn array_update(&mut self, array: NodeId, value: NodeId, indices: &[NodeId]) -> NodeId {
        let operands: Operands = [array, value].iter().chain(indices).copied().collect();
        self.node(Op::ArrayUpdate { assumed_in_bounds: false }, &operands, self.ty(array).clone())
    }

    /// A token that comes after all of these.
    pub fn after_all(&mut self, tokens: &[NodeId]) -> NodeId {
        self.node(Op::AfterAll, tokens, Type::Token)
    }
}

/// The type that this many indices reach.
pub fn indexed_type(array: &Type, indices: usize) -> Option<&Type> {
    (0..indices).try_fold(array, |ty, _| match ty {
        Type::Array(element, _) => Some(&**element),
        _ => None,
    })
}
