//! A batch as LLVM's code, with one sample in each lane of the CPU's vectors.

use dslx_eval::BATCH_SIZE;
use dslx_gates::Circuit;
use dslx_ir::{Graph, Node, NodeId, Op};
use inkwell::AddressSpace;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::{BasicValue, IntValue, PointerValue, VectorValue};

use super::fences::Fences;
use super::{Flattened, Place, Plane};
use crate::error::Result;
use crate::machine::{Effort, Loaded};
use crate::tuning::{MOST_WORDS_IN_LANES, WIDEST_LANE, WIDEST_WORD_IN_LANES};
use crate::words::{Word, Words};

pub(super) struct Lanes {
    loaded: Loaded,
    lanes: usize,
}

impl Lanes {
    pub fn new(function: &Flattened, opt_level: u8) -> Result<Lanes> {
        let graph = function.circuit.graph();
        let needed =
            || graph.iter().filter(|&(id, _)| function.is_needed[id]).map(|(_, node)| node);
        let widest = needed().map(Node::width).max().unwrap_or(0);
        if widest > WIDEST_WORD_IN_LANES
            || needed().map(|node| word_operations(graph, node)).sum::<u64>() > MOST_WORDS_IN_LANES
        {
            return Err(format!("to run in lanes, a function has at most {MOST_WORDS_IN_LANES} operations on words, and no value of over {WIDEST_WORD_IN_LANES} bits").into());
        }
        let kernel = Kernel {
            circuit: &function.circuit,
            roots: &function.roots,
            columns: (&function.input_places, &function.root_places),
            lanes: lanes_for(graph, widest),
        };
        let effort = Effort { opt_level, is_bounded: false };
        let (loaded, ()) = Loaded::new(effort, |context, module| match kernel.lanes {
            1 => kernel.define::<IntValue>(context, module),
            _ => kernel.define::<VectorValue>(context, module),
        })?;
        Ok(Lanes { loaded, lanes: kernel.lanes as usize })
    }

    /// # Safety
    /// `columns` must hold all the places of the function that the code was made from.
    pub unsafe fn run(&self, columns: &mut [Plane]) {
        // SAFETY: this is the signature that `Kernel::define` gives it.
        let entry: unsafe extern "C" fn(*mut Plane, u64) =
            unsafe { std::mem::transmute(self.loaded.address) };
        for first in (0..BATCH_SIZE).step_by(self.lanes) {
            // SAFETY: the count is a multiple of the lanes, so each call stays within the columns.
            unsafe { entry(columns.as_mut_ptr(), first as u64) };
        }
    }
}

/// About how many instructions LLVM makes of a node, since it unrolls wide operations word by word.
fn word_operations(graph: &Graph, node: &Node) -> u64 {
    let widths = node.operands.iter().map(|&operand| graph.width(operand));
    let words = u64::from(widths.fold(node.width(), u32::max).div_ceil(64));
    match node.op {
        Op::Literal(_) => 0,
        Op::UMul | Op::SMul | Op::UDiv | Op::UMod => words * words,
        Op::Concat => words * node.operands.len().div_ceil(2) as u64,
        _ => words,
    }
}

/// A value that takes several registers multiplies the code, so wide words get fewer lanes.
fn lanes_for(graph: &Graph, widest: u32) -> u32 {
    let wide_nodes = graph.iter().filter(|(_, node)| node.width() > 16).count();
    match widest {
        _ if widest > WIDEST_LANE => 1,
        _ if wide_nodes * 4 > graph.len() && !std::arch::is_x86_feature_detected!("avx512f") => 8,
        _ => 16,
    }
}

struct Kernel<'a> {
    circuit: &'a Circuit,
    roots: &'a [NodeId],
    columns: (&'a [Place], &'a [Place]),
    lanes: u32,
}

impl Kernel<'_> {
    /// Defines `void entry(samples, u64 first)`, which runs one sample in each lane.
    fn define<'c, W: Word<'c>>(&self, context: &'c Context, module: &Module<'c>) -> Result {
        let (builder, index) = (context.create_builder(), context.i64_type());
        let signature = context
            .void_type()
            .fn_type(&[context.ptr_type(AddressSpace::default()).into(), index.into()], false);
        let function = module.add_function("entry", signature, None);
        builder.position_at_end(context.append_basic_block(function, ""));
        let (words, params) =
            (Words { context, builder: &builder, lanes: self.lanes }, function.get_params());
        let place = |column: &Place| -> Result<PointerValue<'c>> {
            let within = builder.build_int_mul(
                params[1].into_int_value(),
                index.const_int(column.size as u64, false),
                "",
            )?;
            let offset =
                builder.build_int_add(within, index.const_int(column.offset as u64, false), "")?;
            // SAFETY: an offset in bytes is valid for any pointer's type.
            Ok(unsafe {
                builder.build_in_bounds_gep(
                    context.i8_type(),
                    params[0].into_pointer_value(),
                    &[offset],
                    "",
                )?
            })
        };
        let unaligned = |access: Option<inkwell::values::InstructionValue>| {
            access
                .map_or(Ok(()), |access| access.set_alignment(1).map_err(|error| error.to_string()))
        };
        let mut inputs = Vec::new();
        for column in self.columns.0.iter().filter(|column| column.width > 0) {
            let stored =
                builder.build_load(words.ty::<W>(column.size as u32 * 8)?, place(column)?, "")?;
            unaligned(stored.as_instruction_value())?;
            inputs.push(words.resize(
                Words::cast::<W>(stored)?,
                column.size as u32 * 8,
                column.width,
                false,
            )?);
        }
        let mut fences = Fences::new(self.circuit.graph(), module, words);
        let results = words.circuit_with(self.circuit, &inputs, self.roots, |node, value| {
            fences.guard(node, value)
        })?;
        for (column, value) in self.columns.1.iter().zip(results) {
            unaligned(Some(builder.build_store(
                place(column)?,
                words.resize(value, column.width, column.size as u32 * 8, false)?,
            )?))?;
        }
        builder.build_return(None)?;
        Ok(())
    }
}
