//! Splits state into pieces, so that each can be narrowed, dropped and scheduled on its own.

use dslx_bits::{Type, Value};
use dslx_ir::{EntityRef, Graph, Name, Node, Op, Operands, Proc, StateElement, StateId};
use rustc_hash::FxHashSet;

use super::Loader;
use super::aggregates::{member_count, member_type};
use super::members::Symbolic;
use crate::tuning::rules::SMALL_ARRAY;

impl Loader<'_> {
    fn is_split(&self, ty: &Type) -> bool {
        self.max_nodes.is_some()
            && (ty.as_tuple().is_some()
                || (ty.as_array().is_some() && ty.leaf_count() <= SMALL_ARRAY))
    }

    pub(super) fn declare_state(&mut self, proc: &Proc) {
        let mut taken: FxHashSet<String> =
            proc.state.values().map(|element| element.name.clone()).collect();
        for (id, StateElement { name, ty, init }) in proc.state.iter() {
            self.first_piece[id] = self.c.state.len();
            self.declare_pieces(name.clone(), ty, init, &mut taken);
        }
    }

    fn declare_pieces(
        &mut self,
        name: String,
        ty: &Type,
        init: &Value,
        taken: &mut FxHashSet<String>,
    ) {
        if !self.is_split(ty) {
            self.c.state.push(StateElement { name, ty: ty.clone(), init: init.clone() });
            return;
        }
        for (at, member) in init.elements().iter().enumerate() {
            let mut name = format!("{name}_{at}");
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            self.declare_pieces(name, member_type(ty, at), member, taken);
        }
    }

    pub(super) fn access_state(
        &mut self,
        graph: &Graph,
        node: &Node,
        operands: &[Symbolic],
    ) -> Symbolic {
        let predicate: Operands = node
            .predicate()
            .and(operands.last())
            .map(|last| self.scalar(last))
            .into_iter()
            .collect();
        match &node.op {
            Op::StateRead { state, label } => {
                self.read_pieces(&mut self.first_piece[*state].clone(), &node.ty, label, &predicate)
            }
            Op::NextValue { state, label } => {
                let ty = graph.ty(node.operands[0]);
                self.write_pieces(
                    &mut self.first_piece[*state].clone(),
                    &operands[0],
                    ty,
                    label,
                    &predicate,
                );
                Symbolic::of(Vec::new())
            }
            _ => unreachable!("only reads and writes touch state"),
        }
    }

    fn read_pieces(
        &mut self,
        next: &mut usize,
        ty: &Type,
        label: &Option<Name>,
        predicate: &Operands,
    ) -> Symbolic {
        if self.is_split(ty) {
            return Symbolic::of(
                (0..member_count(ty))
                    .map(|at| self.read_pieces(next, member_type(ty, at), label, predicate))
                    .collect(),
            );
        }
        self.emit(
            Op::StateRead { state: take_piece(next), label: label.clone() },
            predicate.clone(),
            ty,
        )
    }

    fn write_pieces(
        &mut self,
        next: &mut usize,
        value: &Symbolic,
        ty: &Type,
        label: &Option<Name>,
        predicate: &Operands,
    ) {
        if !self.is_split(ty) {
            let operands = [self.pack(value, ty)].iter().chain(predicate).copied().collect();
            self.emit(
                Op::NextValue { state: take_piece(next), label: label.clone() },
                operands,
                &Type::unit(),
            );
            return;
        }
        for at in 0..member_count(ty) {
            let member = self.member(value, at);
            self.write_pieces(next, &member, member_type(ty, at), label, predicate);
        }
    }
}

fn take_piece(next: &mut usize) -> StateId {
    *next += 1;
    StateId::new(*next - 1)
}
