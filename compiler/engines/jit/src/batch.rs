//! Runs a function on many samples at once, with one sample in each lane of the CPU's vectors.

use dslx_bits::{Bits, Type, Value};
use dslx_eval::{BATCH_SIZE, Column, CompiledBatch, Samples};
use dslx_gates::{Circuit, Tree};
use dslx_ir::{FuncId, Graph, NodeId, Package};
use inkwell::AddressSpace;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::{BasicValue, IntValue, PointerValue, VectorValue};

use crate::Layout;
use crate::compiled::words_for;
use crate::error::Result;
use crate::fences::Fences;
use crate::machine::Loaded;
use crate::tuning::{MOST_NODES_IN_BATCH, WIDEST_LANE, WIDEST_WORD_IN_BATCH};
use crate::words::{Word, Words};

/// Where one bit vector of each sample is: they lie side by side, each as `Layout` has it.
#[derive(Clone, Copy)]
struct Place {
    width: u32,
    size: usize,
    offset: usize,
}

impl Place {
    fn range(self, sample: usize) -> std::ops::Range<usize> {
        self.offset + sample * self.size..self.offset + (sample + 1) * self.size
    }
}

pub(crate) struct Batch {
    loaded: Loaded,
    lanes: usize,
    result_type: Type,
    /// The arguments' bit vectors, then the result's, then whether every assertion held.
    columns: Vec<Place>,
    input_count: usize,
}

// SAFETY: a shared `Batch` only calls its code, which touches nothing but the columns that it is given.
unsafe impl Sync for Batch {}

struct Columns<'a> {
    batch: &'a Batch,
    words: Vec<u64>,
}

impl Batch {
    pub fn new(package: &Package, id: FuncId, opt_level: u8) -> Result<Batch> {
        let (function, mut circuit) = (&package.functions[id], Circuit::new());
        let arguments: Vec<Tree> =
            function.param_types().map(|ty| circuit.separate_inputs(ty)).collect();
        let mut roots = circuit.call(package, id, &arguments)?.leaves();
        let checks: Vec<NodeId> = circuit.take_checks().iter().map(|check| check.holds).collect();
        roots.push(circuit.all(&checks));
        let (graph, inputs) =
            (circuit.graph(), arguments.iter().flat_map(Tree::leaves).collect::<Vec<_>>());
        let widest = graph.iter().map(|(_, node)| node.width()).max().unwrap_or(0);
        if graph.len() > MOST_NODES_IN_BATCH || widest > WIDEST_WORD_IN_BATCH {
            return Err(format!("to run in batches, a function has at most {MOST_NODES_IN_BATCH} operations of {WIDEST_WORD_IN_BATCH} bits").into());
        }
        let columns = inputs.iter().chain(&roots).scan(0, |end, &node| {
            let (width, size) = (graph.width(node), Layout::of(graph.ty(node)).size);
            Some(Place { width, size, offset: std::mem::replace(end, *end + size * BATCH_SIZE) })
        });
        let columns: Vec<Place> = columns.collect();
        let kernel = Kernel {
            circuit: &circuit,
            roots: &roots,
            columns: columns.split_at(inputs.len()),
            lanes: lanes_for(graph, widest),
        };
        let (loaded, ()) = Loaded::new(opt_level, |context, module| match kernel.lanes {
            1 => kernel.define::<IntValue>(context, module),
            _ => kernel.define::<VectorValue>(context, module),
        })?;
        Ok(Batch {
            loaded,
            lanes: kernel.lanes as usize,
            result_type: function.result_type().clone(),
            input_count: inputs.len(),
            columns,
        })
    }
}

impl CompiledBatch for Batch {
    fn samples(&self) -> Box<dyn Samples + '_> {
        Box::new(Columns {
            batch: self,
            words: words_for(self.columns.last().map_or(0, |last| last.range(BATCH_SIZE).start)),
        })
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

impl Columns<'_> {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.words)
    }

    fn first_zero(&self, flags: &Place) -> Option<usize> {
        let flags = &self.bytes()[flags.offset..][..BATCH_SIZE];
        flags.contains(&0).then(|| flags.iter().position(|&flag| flag == 0))?
    }
}

impl Samples for Columns<'_> {
    fn column(&mut self, leaf: usize) -> Column<'_> {
        let place = self.batch.columns[..self.batch.input_count][leaf];
        Column(
            &mut bytemuck::cast_slice_mut(&mut self.words)
                [place.offset..place.range(BATCH_SIZE).start],
        )
    }

    fn run(&mut self) {
        // SAFETY: this is the signature that `Kernel::define` gives it, and the columns have the places that it was told.
        let entry: unsafe extern "C" fn(*mut u64, u64) =
            unsafe { std::mem::transmute(self.batch.loaded.address) };
        for first in (0..BATCH_SIZE).step_by(self.batch.lanes) {
            // SAFETY: the count is a multiple of the lanes, so each call stays within the columns.
            unsafe { entry(self.words.as_mut_ptr(), first as u64) };
        }
    }

    fn result(&self, sample: usize) -> Option<Value> {
        let read =
            |place: &Place| Bits::from_le_bytes(place.width, &self.bytes()[place.range(sample)]);
        let mut leaves = self.batch.columns[self.batch.input_count..].iter().map(read);
        let value = self
            .batch
            .result_type
            .value_from_fn(&mut |width| leaves.next().unwrap_or(Bits::zero(width)));
        leaves.next()?.is_one().then_some(value)
    }

    fn result_bytes(&self) -> &[u8] {
        &self.bytes()[self.batch.columns[self.batch.input_count].offset..]
    }

    fn first_failure(&self) -> Option<usize> {
        self.first_zero(self.batch.columns.last()?)
    }

    fn first_false(&self) -> Option<usize> {
        self.batch.columns[self.batch.input_count..]
            .iter()
            .filter_map(|flags| self.first_zero(flags))
            .min()
    }
}
