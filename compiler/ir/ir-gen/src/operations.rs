//! One random operation.

use std::sync::Arc;

use dslx_bits::{Type, ceil_log2};
use dslx_ir::{Assertion, FormatStep, FuncId, NodeId, Op, Trace};

use crate::body::Body;
use crate::{Recipe, function};

pub const ORDERINGS: [Op; 8] =
    [Op::ULt, Op::ULe, Op::UGt, Op::UGe, Op::SLt, Op::SLe, Op::SGt, Op::SGe];

impl Body<'_> {
    pub fn operation(&mut self) -> NodeId {
        match self.random.between(0, 23) {
            0..=1 => self.unary(),
            2..=7 => self.same_width(),
            8..=9 => self.product(),
            10 => self.comparison(),
            11..=12 => self.shift(),
            13..=15 => self.wiring(),
            16..=19 => self.select(),
            20 if self.shape.calls => self.call(),
            21 if self.shape.checks => self.check(),
            _ => self.aggregate(),
        }
    }

    fn nonempty_scalar(&mut self) -> NodeId {
        let value = self.scalar();
        self.resize(value, self.graph.width(value).max(1), false)
    }

    fn unary(&mut self) -> NodeId {
        let value = self.nonempty_scalar();
        let width = self.graph.width(value);
        let (op, width) = match self.random.between(0, 7) {
            0 => (self.random.pick(&[Op::AndReduce, Op::OrReduce, Op::XorReduce]), 1),
            1 => (Op::OneHot { lsb_prio: self.random.one_in(2) }, width + 1),
            2 => (Op::Encode, ceil_log2(width.into())),
            3 => (Op::Decode, self.width().clamp(1, 1 << width.min(8))),
            _ => (self.random.pick(&[Op::Not, Op::Not, Op::Neg, Op::Reverse, Op::Identity]), width),
        };
        self.hidden(op, &[value], Type::Bits(width))
    }

    fn same_width(&mut self) -> NodeId {
        let first = if self.random.one_in(2) { self.scalar() } else { self.any_width() };
        let (op, count) = match self.random.between(0, 9) {
            0 => (self.random.pick(&[Op::UDiv, Op::SDiv, Op::UMod, Op::SMod]), 2),
            1..=4 => (self.random.pick(&[Op::Add, Op::Add, Op::Sub]), 2),
            _ => (
                self.random.pick(&[
                    Op::And,
                    Op::And,
                    Op::Or,
                    Op::Or,
                    Op::Xor,
                    Op::Xor,
                    Op::Nand,
                    Op::Nor,
                ]),
                self.random.pick(&[1, 2, 2, 2, 3]),
            ),
        };
        let ty = self.ty(first);
        let operands: Vec<NodeId> =
            [first].into_iter().chain((1..count).map(|_| self.of_type(&ty))).collect();
        self.apply(op, &operands)
    }

    fn any_width(&mut self) -> NodeId {
        let width = self.width();
        self.of_width(width)
    }

    fn product(&mut self) -> NodeId {
        let (factors, ty) = ([self.any_width(), self.any_width()], Type::Bits(self.width()));
        let signed = self.random.one_in(2);
        if !self.random.one_in(8) {
            return self.hidden(if signed { Op::SMul } else { Op::UMul }, &factors, ty);
        }
        // Only the sum of the two partial products is defined.
        let pair = self.hidden(
            if signed { Op::SMulp } else { Op::UMulp },
            &factors,
            Type::tuple([ty.clone(), ty.clone()]),
        );
        let halves = [0, 1].map(|at| self.hidden(Op::TupleIndex(at), &[pair], ty.clone()));
        self.apply(Op::Add, &halves)
    }

    pub fn comparison(&mut self) -> NodeId {
        let (op, left) = match self.random.one_in(3) {
            true => (self.random.pick(&[Op::Eq, Op::Ne]), self.recent()),
            false => (self.random.pick(&ORDERINGS), self.scalar()),
        };
        let right = if self.random.one_in(3) {
            self.literal(&self.ty(left))
        } else {
            self.of_type(&self.ty(left))
        };
        let operands = if self.random.one_in(4) { [right, left] } else { [left, right] };
        self.apply(op, &operands)
    }

    fn amount(&mut self) -> NodeId {
        let width = if self.random.one_in(4) { self.width() } else { self.random.between(1, 4) };
        self.of_width(width)
    }

    fn shift(&mut self) -> NodeId {
        let (value, amount) = (self.nonempty_scalar(), self.amount());
        match self.random.between(0, 4) {
            0 => {
                let width = self.random.between(1, self.graph.width(value));
                self.hidden(Op::DynamicBitSlice, &[value, amount], Type::Bits(width))
            }
            1 => {
                let update = self.any_width();
                self.apply(Op::BitSliceUpdate, &[value, amount, update])
            }
            _ => {
                let op = self.random.pick(&[Op::Shll, Op::Shrl, Op::Shra]);
                self.apply(op, &[value, amount])
            }
        }
    }

    fn wiring(&mut self) -> NodeId {
        if self.random.one_in(3) {
            let parts: Vec<NodeId> =
                (0..self.random.between(2, 3)).map(|_| self.any_width()).collect();
            return self.concat(&parts);
        }
        let width = self.width();
        self.scalar_as(width)
    }

    fn select(&mut self) -> NodeId {
        let first = self.recent();
        let (ty, count) = (self.ty(first), self.random.between(1, 4));
        let (op, selector, arms) = match self.random.between(0, 7) {
            0 => (Op::Gate, self.condition(), 1),
            1 => (Op::OneHotSel, self.of_width(count), count),
            2 => {
                let conditions: Vec<NodeId> = (0..count).map(|_| self.condition()).collect();
                (Op::PrioritySel, self.concat(&conditions), count + 1)
            }
            3 => {
                let width = self.random.between(ceil_log2(count.into()).max(1), 4);
                let has_default = count < 1 << width;
                (Op::Sel { has_default }, self.of_width(width), count + u32::from(has_default))
            }
            _ => (Op::Sel { has_default: false }, self.condition(), 2),
        };
        let mut operands: Vec<NodeId> =
            [selector].into_iter().chain((1..arms).map(|_| self.of_type(&ty))).collect();
        operands.insert(self.random.between(1, arms) as usize, first);
        self.hidden(op, &operands, ty)
    }

    fn array(&mut self) -> (NodeId, Type, u32) {
        let array = self
            .find(|ty| ty.as_array().is_some())
            .filter(|_| !self.random.one_in(4))
            .unwrap_or_else(|| {
                let element = self.recent();
                let size = if self.graph.ty(element).is_bits() && self.random.one_in(12) {
                    70
                } else {
                    self.random.between(1, 5)
                };
                self.of_type(&Type::array(self.ty(element), size))
            });
        let (element, size) = self.graph.ty(array).as_array().expect("an array");
        (array, element.clone(), size)
    }

    fn aggregate(&mut self) -> NodeId {
        match self.random.between(0, 9) {
            0 => {
                let fields: Vec<NodeId> =
                    (0..self.random.between(0, 3)).map(|_| self.recent()).collect();
                self.tuple(&fields)
            }
            1 | 2 => match self.find(|ty| ty.as_tuple().is_some_and(|fields| !fields.is_empty())) {
                Some(tuple) => self.member(tuple),
                None => self.array().0,
            },
            3 => {
                let (array, element, size) = self.array();
                let (start, other_size) = (self.amount(), self.random.between(1, 4));
                if self.random.one_in(2) {
                    return self.hidden(
                        Op::ArraySlice,
                        &[array, start],
                        Type::array(element, other_size),
                    );
                }
                let other = self.of_type(&Type::array(element.clone(), other_size));
                self.hidden(
                    Op::ArrayConcat,
                    &[array, other],
                    Type::array(element, size + other_size),
                )
            }
            choice => {
                let (array, mut element, _) = self.array();
                let mut operands = vec![array, self.amount()];
                if let Some((inner, _)) = element.as_array().filter(|_| self.random.one_in(2)) {
                    element = inner.clone();
                    operands.push(self.amount());
                }
                if choice % 2 == 0 {
                    return self.hidden(
                        Op::ArrayIndex { assumed_in_bounds: false },
                        &operands,
                        element,
                    );
                }
                operands.insert(1, self.of_type(&element));
                self.apply(Op::ArrayUpdate { assumed_in_bounds: false }, &operands)
            }
        }
    }

    fn callee(&mut self, params: &[Type], result: &Type) -> FuncId {
        let shape =
            Recipe { steps: self.shape.steps / 4 + 1, calls: self.shape.steps > 8, ..self.shape };
        function(self.package, self.random, shape, params, Some(result))
    }

    fn call(&mut self) -> NodeId {
        let (first, second) = (self.recent(), self.recent());
        let (ty, other) = (self.ty(first), self.ty(second));
        let loop_params = [Type::Bits(6), ty.clone(), other.clone()];
        match self.random.between(0, 3) {
            0 => {
                let callee = self.callee(&[ty.clone(), other], &ty);
                self.apply(Op::Invoke(callee), &[first, second])
            }
            1 => {
                let (array, element, size) = self.array();
                let callee = self.callee(&[element], &ty);
                self.hidden(Op::Map(callee), &[array], Type::array(ty, size))
            }
            2 => {
                let (body, trip_count, stride) = (
                    self.callee(&loop_params, &ty),
                    self.random.between(0, 5),
                    self.random.between(1, 3),
                );
                self.apply(
                    Op::CountedFor { body, trip_count: trip_count.into(), stride: stride.into() },
                    &[first, second],
                )
            }
            _ => {
                let (body, count, stride) =
                    (self.callee(&loop_params, &ty), self.of_width(2), self.of_width(3));
                self.apply(Op::DynamicCountedFor { body }, &[first, count, stride, second])
            }
        }
    }

    /// Gives its condition.
    fn check(&mut self) -> NodeId {
        let (condition, label) = (
            self.condition(),
            format!("check{}_{}", self.package.functions.len(), self.graph.len()),
        );
        match self.random.between(0, 2) {
            0 => {
                // Seldom false, so that most runs reach their end.
                let others = [condition, self.condition(), self.condition()];
                let holds = self.apply(Op::Or, &others);
                let assertion = Assertion { message: "sample".into(), label: Some(label) };
                self.token = self.apply(Op::Assert(Arc::new(assertion)), &[self.token, holds]);
            }
            1 => {
                let trace = Trace { steps: vec![FormatStep::Text(label)], verbosity: 0 };
                self.token = self.apply(Op::Trace(Arc::new(trace)), &[self.token, condition]);
            }
            _ => {
                self.hidden(Op::Cover { label: label.into() }, &[condition], Type::unit());
            }
        }
        condition
    }
}
