//! Runs a flattened function on many samples at once, in either of two forms that share their columns.

mod fences;
mod lanes;
mod planes;

use dslx_bits::{Bits, Type, Value};
use dslx_eval::{BATCH_SIZE, BatchForm, Column, CompiledBatch, Samples, estimate_steps};
use dslx_gates::{Circuit, Tree};
use dslx_ir::{FuncId, NodeId, NodeMap, Package};

use crate::Layout;
use crate::error::Result;
use crate::tuning::{LARGEST_SAMPLE, MOST_NODES_IN_BATCH};
use lanes::Lanes;
use planes::{Plane, Program};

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

    fn whole(self) -> std::ops::Range<usize> {
        self.offset..self.offset + BATCH_SIZE * self.size
    }
}

/// A function with no calls, loops or aggregates, and the columns of its samples.
struct Flattened {
    circuit: Circuit,
    /// The arguments' bit vectors.
    inputs: Vec<NodeId>,
    input_places: Vec<Place>,
    /// The result's bit vectors, and then whether every assertion held.
    roots: Vec<NodeId>,
    root_places: Vec<Place>,
    is_needed: NodeMap<bool>,
    /// Of all the columns, in bytes.
    size: usize,
}

impl Flattened {
    fn new(package: &Package, id: FuncId) -> Result<Flattened> {
        let function = &package.functions[id];
        let types = function.param_types().chain([function.result_type()]);
        if types.map(|ty| Layout::of(ty).size).sum::<usize>() > LARGEST_SAMPLE
            || estimate_steps(package, &function.graph) > MOST_NODES_IN_BATCH
        {
            return Err(format!("to run in batches, a function has at most {MOST_NODES_IN_BATCH} operations, and {LARGEST_SAMPLE} bytes of arguments and result").into());
        }
        let mut circuit = Circuit::within(MOST_NODES_IN_BATCH);
        let arguments: Vec<Tree> =
            function.param_types().map(|ty| circuit.separate_inputs(ty)).collect();
        let mut roots = circuit.call(package, id, &arguments)?.leaves();
        let checks: Vec<NodeId> = circuit.take_checks().iter().map(|check| check.holds).collect();
        roots.push(circuit.all(&checks));
        let inputs: Vec<NodeId> = arguments.iter().flat_map(Tree::leaves).collect();

        let (graph, mut size) = (circuit.graph(), 0);
        let mut place = |&node: &NodeId| {
            let place = Place {
                width: graph.width(node),
                size: Layout::of(graph.ty(node)).size,
                offset: size,
            };
            // Without a gap, one sample's values would all compete for the same lines of the cache.
            size = place.whole().end + size_of::<Plane>();
            place
        };
        let input_places = inputs.iter().map(&mut place).collect();
        let root_places = roots.iter().map(&mut place).collect();
        let mut is_root = NodeMap::<bool>::new();
        roots.iter().for_each(|&root| is_root[root] = true);
        let is_needed = graph.reached_from(|id, _| is_root[id]);
        Ok(Flattened { circuit, inputs, input_places, roots, root_places, is_needed, size })
    }
}

enum Code {
    Planes(Program),
    Lanes(Lanes),
}

pub(crate) struct Batch {
    code: Code,
    result_type: Type,
    inputs: Vec<Place>,
    /// The result's bit vectors, and then whether every assertion held.
    outputs: Vec<Place>,
    size: usize,
}

struct Columns<'a> {
    batch: &'a Batch,
    /// Planes rather than bytes, for their alignment.
    memory: Vec<Plane>,
    /// What a program of gates works in.
    slots: Vec<Plane>,
}

impl Batch {
    pub fn new(package: &Package, id: FuncId, form: BatchForm, opt_level: u8) -> Result<Batch> {
        let function = Flattened::new(package, id)?;
        Ok(Batch {
            code: match form {
                BatchForm::Planes => Code::Planes(Program::new(&function)?),
                BatchForm::Lanes => Code::Lanes(Lanes::new(&function, opt_level)?),
            },
            result_type: package.functions[id].result_type().clone(),
            inputs: function.input_places,
            outputs: function.root_places,
            size: function.size,
        })
    }
}

impl CompiledBatch for Batch {
    fn samples(&self) -> Box<dyn Samples + '_> {
        let slots = match &self.code {
            Code::Planes(program) => program.slots(),
            Code::Lanes(_) => Vec::new(),
        };
        Box::new(Columns {
            batch: self,
            memory: vec![Plane::ZERO; self.size / size_of::<Plane>()],
            slots,
        })
    }
}

impl Columns<'_> {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.memory)
    }

    fn first_zero(&self, flags: &Place) -> Option<usize> {
        let flags = &self.bytes()[flags.whole()];
        // With no way out of the loop, it is vectorised.
        let all = flags.iter().fold(1, |all, flag| all & flag);
        (all == 0).then(|| flags.iter().position(|&flag| flag == 0))?
    }
}

impl Samples for Columns<'_> {
    fn column(&mut self, leaf: usize) -> Column<'_> {
        Column(&mut bytemuck::cast_slice_mut(&mut self.memory)[self.batch.inputs[leaf].whole()])
    }

    fn run(&mut self) {
        match &self.batch.code {
            Code::Planes(program) => {
                program.run(bytemuck::cast_slice_mut(&mut self.memory), &mut self.slots)
            }
            // SAFETY: the memory has the size that was worked out with the places.
            Code::Lanes(lanes) => unsafe { lanes.run(&mut self.memory) },
        }
    }

    fn result(&self, sample: usize) -> Option<Value> {
        let read =
            |place: &Place| Bits::from_le_bytes(place.width, &self.bytes()[place.range(sample)]);
        let mut leaves = self.batch.outputs.iter().map(read);
        let value = self
            .batch
            .result_type
            .value_from_fn(&mut |width| leaves.next().unwrap_or(Bits::zero(width)));
        leaves.next()?.is_one().then_some(value)
    }

    fn result_bytes(&self) -> &[u8] {
        &self.bytes()[self.batch.outputs[0].offset..]
    }

    fn first_failure(&self) -> Option<usize> {
        self.first_zero(self.batch.outputs.last()?)
    }

    fn first_false(&self) -> Option<usize> {
        self.batch.outputs.iter().filter_map(|flags| self.first_zero(flags)).min()
    }
}
