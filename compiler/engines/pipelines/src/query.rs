//! A circuit in which both sides get the same inputs, and its solution.

use dslx_bits::{Bits, Type, Value};
use dslx_gates::{Circuit, TooLarge, Tree};
use dslx_ir::{NodeId, Package};
use dslx_prove::Subject;
use rustc_hash::FxHashMap;

use crate::binding::{Binding, Carrier};
use crate::layout;
use crate::unroll::{Probe, Scenario, Unroller};
use crate::{Pipeline, Side};

/// What a search may choose. Each is one word, laid out as in a port.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Unknown {
    /// An input of both sides, in one cycle.
    Shared(u32, String),
    /// A register or the undefined bits of one side.
    Own(usize, Probe),
}

impl Unknown {
    pub fn of(side: usize, pipeline: &Pipeline, probe: Probe) -> Unknown {
        match probe {
            Probe::Input(cycle, port) if pipeline.cause_of(port).is_none() => {
                Unknown::Shared(cycle, pipeline.block().ports[port].name.clone())
            }
            _ => Unknown::Own(side, probe),
        }
    }
}

/// The values that a search chose. All others are zero.
#[derive(Clone)]
pub struct Solution(pub Vec<(Unknown, Bits)>);

impl Solution {
    pub fn bits(&self, wanted: &Unknown, width: u32) -> Bits {
        let found = self.0.iter().find(|(unknown, _)| unknown == wanted);
        found.map_or_else(|| Bits::zero(width), |(_, bits)| bits.clone())
    }

    pub fn argument(&self, (port, ty): &Carrier) -> Value {
        layout::value_in(&self.bits(&Unknown::Shared(0, port.clone()), ty.flat_width()), ty)
    }
}

#[derive(Default)]
pub struct Query {
    pub circuit: Circuit,
    /// One for each input of the circuit.
    unknowns: Vec<Unknown>,
    words: FxHashMap<Unknown, NodeId>,
}

impl Query {
    /// The arguments are the circuit's first inputs.
    pub fn over(arguments: &[Carrier]) -> Query {
        let mut query = Query::default();
        for (port, ty) in arguments {
            query.value(Unknown::Shared(0, port.clone()), ty);
        }
        query
    }

    pub fn solution(&self, inputs: Vec<Bits>) -> Solution {
        Solution(self.unknowns.iter().cloned().zip(inputs).collect())
    }

    fn value(&mut self, unknown: Unknown, ty: &Type) -> Tree {
        if ty.flat_width() == 0 {
            return self.circuit.constant(&ty.zero());
        }
        let word = *self.words.entry(unknown).or_insert_with_key(|unknown| {
            self.unknowns.push(unknown.clone());
            self.circuit.input("unknown", &Type::Bits(ty.flat_width())).leaf()
        });
        layout::tree_in(&mut self.circuit, word, ty)
    }

    /// Some values of an unrolled pipeline, as the members of a tree.
    pub fn add(
        &mut self,
        side: usize,
        unroller: Unroller,
        values: &[NodeId],
    ) -> Result<Tree, TooLarge> {
        let pipeline = unroller.pipeline;
        let (function, probes) = unroller.finish(values);
        let arguments = probes.into_iter().zip(function.param_types());
        let arguments = Vec::from_iter(
            arguments.map(|(probe, ty)| self.value(Unknown::of(side, pipeline, probe), ty)),
        );
        let mut package =
            Package { functions: pipeline.package.functions.clone(), ..Package::default() };
        let function = package.functions.push(function);
        self.circuit.call(&package, function, &arguments)
    }

    /// Each bit vector of a side's results that has any bits.
    pub fn results(
        &mut self,
        at: usize,
        side: Side,
        binding: &Binding,
        scenario: &Scenario,
    ) -> Result<Tree, TooLarge> {
        let whole = match side {
            Side::Function(subject) => self.call(subject, &binding.arguments)?,
            Side::Pipeline(pipeline) => {
                let (mut unroller, mut values) = (Unroller::new(pipeline, scenario), Vec::new());
                for (probe, ty, is_flat) in binding.result_probes(pipeline) {
                    let value = unroller.value(probe);
                    let mut leaf = |bits: std::ops::Range<u32>| {
                        unroller.slice(value, bits.start, bits.len() as u32)
                    };
                    match is_flat {
                        true => values.extend(layout::leaves(ty).into_iter().map(&mut leaf)),
                        false => values.push(value),
                    }
                }
                self.add(at, unroller, &values)?
            }
        };
        let has_bits = |&leaf: &NodeId| self.circuit.graph().width(leaf) > 0;
        Ok(whole.leaves().into_iter().filter(has_bits).map(Tree::Leaf).collect())
    }

    pub fn call(&mut self, subject: Subject, ports: &[Carrier]) -> Result<Tree, TooLarge> {
        let mut ports = ports.iter();
        let types = subject.package.functions[subject.function].param_types();
        let arguments = Vec::from_iter(types.map(|ty| {
            let port = (ty.flat_width() > 0).then(|| ports.next()).flatten();
            self.value(
                Unknown::Shared(0, port.map(|(name, _)| name.clone()).unwrap_or_default()),
                ty,
            )
        }));
        let result = self.circuit.call(subject.package, subject.function, &arguments);
        self.circuit.take_checks();
        result
    }
}
