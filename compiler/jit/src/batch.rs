//! Runs a function on many samples at once, with one sample in each lane of the CPU's vectors.

use dslx_bits::{Bits, Type, Value};
use dslx_gates::{Circuit, Tree};
use dslx_ir::{FuncId, NodeId, Package};
use inkwell::AddressSpace;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::{BasicValue, IntValue, PointerValue, VectorValue};

use crate::Layout;
use crate::compiled::words_for;
use crate::error::Result;
use crate::machine::Loaded;
use crate::words::{Word, Words};

/// Compiling a flattened function takes more than linear time.
const MOST_NODES: usize = 20_000;
/// Vector units have no lanes wider than this, so a function with wider words runs a sample at a time.
const WIDEST_LANE: u32 = 64;
const WIDEST_WORD: u32 = 1024;
const LANES: u32 = 16;

/// Where one bit vector of each sample is: they lie side by side, each as `Layout` has it.
#[derive(Clone, Copy)]
struct Column {
    width: u32,
    size: usize,
    offset: usize,
}

impl Column {
    fn range(self, sample: usize) -> std::ops::Range<usize> {
        self.offset + sample * self.size..self.offset + (sample + 1) * self.size
    }
}

pub struct Batch {
    loaded: Loaded,
    lanes: usize,
    result_type: Type,
    /// The arguments' bit vectors, then the result's, then whether every assertion held.
    columns: Vec<Column>,
    input_count: usize,
}

// SAFETY: a shared `Batch` only calls its code, which touches nothing but the `Samples` that it is given.
unsafe impl Sync for Batch {}

/// The arguments and results of `Samples::COUNT` calls.
pub struct Samples<'a> {
    batch: &'a Batch,
    words: Vec<u64>,
}

impl Batch {
    /// Traces and covers are left out. It fails for a function that is large once it is flattened.
    pub fn new(package: &Package, id: FuncId) -> Result<Batch> {
        let (function, mut circuit) = (&package.functions[id], Circuit::new());
        let arguments: Vec<Tree> =
            function.param_types().map(|ty| circuit.separate_inputs(ty)).collect();
        let mut roots = circuit.call(package, id, &arguments)?.leaves();
        let checks: Vec<NodeId> = circuit.take_checks().iter().map(|check| check.holds).collect();
        roots.push(circuit.all(&checks));
        let (graph, inputs) =
            (circuit.graph(), arguments.iter().flat_map(Tree::leaves).collect::<Vec<_>>());
        let widest = graph.iter().map(|(_, node)| node.width()).max().unwrap_or(0);
        if graph.len() > MOST_NODES || widest > WIDEST_WORD {
            return Err(format!("to run in batches, a function has at most {MOST_NODES} operations of {WIDEST_WORD} bits").into());
        }
        let columns = inputs.iter().chain(&roots).scan(0, |end, &node| {
            let (width, size) = (graph.width(node), Layout::of(graph.ty(node)).size);
            Some(Column {
                width,
                size,
                offset: std::mem::replace(end, *end + size * Samples::COUNT),
            })
        });
        let columns: Vec<Column> = columns.collect();
        let kernel = Kernel {
            circuit: &circuit,
            roots: &roots,
            columns: columns.split_at(inputs.len()),
            lanes: if widest > WIDEST_LANE { 1 } else { LANES },
        };
        let (loaded, ()) = Loaded::new(3, |context, module| match kernel.lanes {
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

    /// All zero to begin with. Each thread needs its own.
    pub fn samples(&self) -> Samples<'_> {
        Samples {
            batch: self,
            words: words_for(
                self.columns.last().map_or(0, |last| last.range(Samples::COUNT).start),
            ),
        }
    }
}

struct Kernel<'a> {
    circuit: &'a Circuit,
    roots: &'a [NodeId],
    columns: (&'a [Column], &'a [Column]),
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
        let place = |column: &Column| -> Result<PointerValue<'c>> {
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
        for (column, value) in
            self.columns.1.iter().zip(words.circuit(self.circuit, &inputs, self.roots)?)
        {
            unaligned(Some(builder.build_store(
                place(column)?,
                words.resize(value, column.width, column.size as u32 * 8, false)?,
            )?))?;
        }
        builder.build_return(None)?;
        Ok(())
    }
}

impl Samples<'_> {
    /// Few enough to stay in the CPU's cache. It is not a power of two, since columns would then compete for the same lines.
    pub const COUNT: usize = 448;

    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.words)
    }

    /// The bytes of one of the arguments' bit vectors, for every sample in turn: little-endian, and as many for each
    /// as `Layout` gives it. Bits past its width are ignored.
    pub fn input_bytes(&mut self, leaf: usize) -> &mut [u8] {
        let column = self.batch.columns[..self.batch.input_count][leaf];
        &mut bytemuck::cast_slice_mut(&mut self.words)
            [column.offset..column.range(Samples::COUNT).start]
    }

    /// Sets one of the arguments' bit vectors, of at most 64 bits, in every sample.
    pub fn fill(&mut self, leaf: usize, value_of: impl FnMut(usize) -> u64) {
        fn fill_as<const SIZE: usize>(bytes: &mut [u8], mut value_of: impl FnMut(usize) -> u64) {
            bytes.chunks_exact_mut(SIZE).enumerate().for_each(|(sample, bytes)| {
                bytes.copy_from_slice(&value_of(sample).to_le_bytes()[..SIZE])
            });
        }
        let bytes = self.input_bytes(leaf);
        match bytes.len() / Samples::COUNT {
            1 => fill_as::<1>(bytes, value_of),
            2 => fill_as::<2>(bytes, value_of),
            4 => fill_as::<4>(bytes, value_of),
            8 => fill_as::<8>(bytes, value_of),
            _ => panic!("`fill` takes at most 64 bits"),
        }
    }

    pub fn set_arguments(&mut self, sample: usize, arguments: &[Value]) {
        for (column, bits) in
            self.batch.columns.iter().zip(arguments.iter().flat_map(Value::leaves))
        {
            let bytes = &mut bytemuck::cast_slice_mut(&mut self.words)[column.range(sample)];
            bytes
                .iter_mut()
                .zip(bits.words().iter().flat_map(|word| word.to_le_bytes()))
                .for_each(|(byte, value)| *byte = value);
        }
    }

    pub fn run(&mut self) {
        // SAFETY: this is the signature that `Kernel::define` gives it, and the columns have the places that it was told.
        let entry: unsafe extern "C" fn(*mut u64, u64) =
            unsafe { std::mem::transmute(self.batch.loaded.address) };
        for first in (0..Samples::COUNT).step_by(self.batch.lanes) {
            // SAFETY: the count is a multiple of the lanes, so each call stays within the columns.
            unsafe { entry(self.words.as_mut_ptr(), first as u64) };
        }
    }

    /// The arguments' bit vectors, in order.
    pub fn input_leaves(&self, sample: usize) -> impl Iterator<Item = Bits> {
        self.leaves(&self.batch.columns[..self.batch.input_count], sample)
    }

    fn leaves(&self, columns: &[Column], sample: usize) -> impl Iterator<Item = Bits> {
        columns.iter().map(move |column| {
            Bits::from_le_bytes(column.width, &self.bytes()[column.range(sample)])
        })
    }

    /// `None` if an assertion failed.
    pub fn result(&self, sample: usize) -> Option<Value> {
        let mut leaves = self.leaves(&self.batch.columns[self.batch.input_count..], sample);
        let value = self
            .batch
            .result_type
            .value_from_fn(&mut |width| leaves.next().unwrap_or(Bits::zero(width)));
        leaves.next()?.is_one().then_some(value)
    }

    /// For a function that returns one bit: the first sample for which it is false, or an assertion failed.
    pub fn first_failure(&self) -> Option<usize> {
        let columns = self.batch.columns[self.batch.input_count..]
            .iter()
            .map(|column| &self.bytes()[column.offset..][..Samples::COUNT]);
        columns
            .filter(|bits| bits.contains(&0))
            .filter_map(|bits| bits.iter().position(|&bit| bit == 0))
            .min()
    }
}
