//! Writes functions and procs as LLVM IR, one sample at a time.
//!
//! Narrow bits are LLVM integers. Every other value is a pointer to memory that nothing changes while the value
//! lives, so taking a member or choosing a case copies nothing. No function is recursive, so large values have fixed
//! places in one heap frame, and the stack stays small.
//!
//! Every function takes the host and the frame first, and returns 0, or 1 more than the index of the site that stopped it.

mod agenda;
mod aggregates;
mod calls;
mod channels;
mod memory;
mod nodes;
mod procs;
mod state_writes;
mod wide;
mod word_arrays;

use dslx_bits::Type;
use dslx_eval::Failure;
use dslx_ir::{FuncId, Node, NodeId, Package, SecondaryMap};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::types::PointerType;
use inkwell::values::{FunctionValue, IntValue, PointerValue};
use inkwell::{AddressSpace, IntPredicate};

use crate::Layout;
use crate::error::Result;
use crate::words::Words;

pub(crate) use channels::Connections;
pub(crate) use procs::ProcPlan;

/// The type of a counter or a pointer in memory.
const WORD: Type = Type::Bits(64);

/// A place at which the code stops, or calls the host.
#[derive(Clone, Debug)]
pub enum Site {
    /// An assertion that did not hold.
    Fails(Failure),
    /// The host does this node's work. It gets the operands that matter as a tuple of this type.
    Hosted {
        /// In the graph that the node is part of.
        id: NodeId,
        /// A copy, so that the code outlives its package.
        node: Node,
        /// What the host is given.
        inputs: Type,
    },
}

/// The host is a pointer to a struct that begins with `u32 (*)(host, u32 site, inputs, output)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Host {
    Present,
    Absent,
    /// It computes nothing, but hears of traces and of failed assertions, which do not stop the code.
    Reporting,
}

pub(crate) struct Plan {
    pub sites: Vec<Site>,
    pub frame_size: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Held<'c> {
    Word(IntValue<'c>),
    At(PointerValue<'c>),
}

pub(crate) struct Emitter<'a, 'c> {
    context: &'c Context,
    module: &'a Module<'c>,
    builder: Builder<'c>,
    package: &'a Package,
    host: Host,
    functions: SecondaryMap<FuncId, Option<FunctionValue<'c>>>,
    /// The bodies of loops that may overwrite their carry, which is also where their result goes.
    works_in_place: SecondaryMap<FuncId, bool>,
    sites: Vec<Site>,
    connections: Connections,
    frame: Layout,
    /// Whether values must outlive a return, as they must in a proc that waits.
    is_resumable: bool,
}

impl<'a, 'c> Emitter<'a, 'c> {
    pub fn new(
        context: &'c Context,
        module: &'a Module<'c>,
        package: &'a Package,
        host: Host,
    ) -> Emitter<'a, 'c> {
        let (builder, frame) = (context.create_builder(), Layout { size: 0, align: 8 });
        Emitter {
            context,
            module,
            builder,
            package,
            host,
            functions: SecondaryMap::new(),
            works_in_place: SecondaryMap::new(),
            sites: Vec::new(),
            connections: Connections::default(),
            frame,
            is_resumable: false,
        }
    }

    fn finish(self) -> Plan {
        Plan { sites: self.sites, frame_size: self.frame.size }
    }

    fn words(&self) -> Words<'_, 'c> {
        Words { context: self.context, builder: &self.builder, lanes: 1 }
    }

    fn pointer_type(&self) -> PointerType<'c> {
        self.context.ptr_type(AddressSpace::default())
    }

    fn current_block(&self) -> BasicBlock<'c> {
        self.builder.get_insert_block().expect("a function is open")
    }

    fn current_function(&self) -> FunctionValue<'c> {
        self.current_block().get_parent().expect("a block is in a function")
    }

    fn pointer_param(&self, index: u32) -> PointerValue<'c> {
        self.current_function()
            .get_nth_param(index)
            .expect("the signature has it")
            .into_pointer_value()
    }

    fn new_block(&self) -> BasicBlock<'c> {
        self.context.append_basic_block(self.current_function(), "")
    }

    fn status(&self, value: usize) -> IntValue<'c> {
        self.context.i32_type().const_int(value as u64, false)
    }

    fn compare(
        &self,
        predicate: IntPredicate,
        left: IntValue<'c>,
        right: IntValue<'c>,
    ) -> Result<IntValue<'c>> {
        Ok(self.builder.build_int_compare(predicate, left, right, "")?)
    }

    /// Returns the site's status.
    fn add_site(&mut self, site: Site) -> IntValue<'c> {
        self.sites.push(site);
        self.status(self.sites.len())
    }

    fn return_unless(&self, goes_on: IntValue<'c>, status: IntValue<'c>) -> Result {
        let (rest, exit) = (self.new_block(), self.new_block());
        self.builder.build_conditional_branch(goes_on, rest, exit)?;
        self.builder.position_at_end(exit);
        self.builder.build_return(Some(&status))?;
        self.builder.position_at_end(rest);
        Ok(())
    }

    /// Runs `body` if the condition is absent or true.
    fn when(
        &mut self,
        condition: Option<IntValue<'c>>,
        body: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        let Some(condition) = condition else { return body(self) };
        let (inside, after) = (self.new_block(), self.new_block());
        self.builder.build_conditional_branch(condition, inside, after)?;
        self.builder.position_at_end(inside);
        body(self)?;
        self.builder.build_unconditional_branch(after)?;
        self.builder.position_at_end(after);
        Ok(())
    }

    fn either(
        &mut self,
        condition: IntValue<'c>,
        on_true: impl FnOnce(&mut Self) -> Result,
        on_false: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        let (first, second, after) = (self.new_block(), self.new_block(), self.new_block());
        self.builder.build_conditional_branch(condition, first, second)?;
        self.builder.position_at_end(first);
        on_true(self)?;
        self.builder.build_unconditional_branch(after)?;
        self.builder.position_at_end(second);
        on_false(self)?;
        self.builder.build_unconditional_branch(after)?;
        self.builder.position_at_end(after);
        Ok(())
    }

    /// Runs `body` with each 64-bit index below `count`.
    fn repeat(
        &mut self,
        count: IntValue<'c>,
        body: impl FnOnce(&mut Self, IntValue<'c>) -> Result,
    ) -> Result {
        let (before, head, inside, after) =
            (self.current_block(), self.new_block(), self.new_block(), self.new_block());
        self.builder.build_unconditional_branch(head)?;
        self.builder.position_at_end(head);
        let phi = self.builder.build_phi(self.context.i64_type(), "")?;
        let index = phi.as_basic_value().into_int_value();
        self.builder.build_conditional_branch(
            self.compare(IntPredicate::ULT, index, count)?,
            inside,
            after,
        )?;
        self.builder.position_at_end(inside);
        body(self, index)?;
        let next = self.builder.build_int_add(index, self.size(1), "")?;
        phi.add_incoming(&[(&self.size(0), before), (&next, self.current_block())]);
        self.builder.build_unconditional_branch(head)?;
        self.builder.position_at_end(after);
        Ok(())
    }
}
