//! Networks of procs. The interpreter runs each `config`; what it made is written out here.

mod channels;
mod global;
mod scoped;

use dslx_hir::{Direction, ProcId};
use dslx_interp::{Evaluator, Hierarchy, Instance, elaborate};
use dslx_ir::{Proc, StateElement};

use crate::body::{Body, Ends, Lookahead};
use crate::converter::Converter;
use crate::{Result, mangle};
pub use scoped::Variants;

impl Converter<'_> {
    /// Converts `top` and all that it spawns.
    pub fn design(&mut self, top: ProcId) -> Result<dslx_ir::ProcId> {
        let design = elaborate(&mut Evaluator::default(), self.program, top, &mut ())
            .map_err(|failure| failure.diagnostic)?;
        self.spawned.extend(design.instances.iter().map(|instance| instance.proc));
        if self.options.proc_scoped_channels {
            self.scoped_design(&design)
        } else {
            self.global_design(&design)
        }
    }

    /// The state and the graph of one instance.
    fn behaviour(
        &mut self,
        design: &Hierarchy,
        instance: &Instance,
        name: String,
        ends: Ends,
    ) -> Result<Proc> {
        let source = &self.program[instance.proc];
        let mut proc = Proc::new(self.names.claim(name));
        let mut names = mangle::UniqueNames::default();
        for (element, init) in source.state.iter().zip(&instance.initial_state) {
            let name = if source.explicit_state { &element.name } else { "state" };
            proc.state.push(StateElement {
                name: names.claim(format!("__{}", mangle::word(name))),
                ty: self.program.types.layout(element.ty).clone(),
                init: init.clone(),
            });
        }
        let mut lookaheads = Vec::new();
        if self.program[source.next].effects.peeks {
            // A receive may come before the peek that makes it special, and which channel either uses
            // shows only once it is lowered. So a first attempt finds the channels, and is dropped.
            let (_, peeked) = Body::new(&mut self.scratch(source.module), proc.name.clone())
                .activation(source, &instance.members, &proc, ends.clone(), &[])?;
            for (end, _) in channels::members(self.program, instance) {
                let channel = ends[&end.key()];
                // To receive from a single-value channel is to peek at it.
                let is_needed = end.direction == Direction::In
                    && peeked.contains(&channel)
                    && !design.channels[end.channel].single_value;
                if is_needed && !lookaheads.iter().any(|known: &Lookahead| known.channel == channel)
                {
                    let payload = self.program.types.layout(end.payload).clone();
                    let names = ["is_peeked", "peeked"]
                        .map(|suffix| names.claim(format!("__{}_{suffix}", end.name)));
                    lookaheads.push(Lookahead::declare(&mut proc, channel, payload, names));
                }
            }
        }
        let body = Body::new(self, proc.name.clone());
        (proc.graph, _) = body.activation(source, &instance.members, &proc, ends, &lookaheads)?;
        Ok(proc)
    }

    /// `Name_2`. An alias, or a proc that is written with `impl`, has no number when it is the first.
    fn numbered(&self, id: ProcId, number: usize) -> String {
        let proc = &self.program[id];
        let config = &self.program[proc.config];
        let is_plain = config.name == "config" && config.owner.as_ref() == Some(&proc.name);
        if is_plain || number > 0 { format!("{}_{number}", proc.name) } else { proc.name.clone() }
    }
}
