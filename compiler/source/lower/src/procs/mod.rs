//! Networks of procs. The interpreter runs each `config`; what it made is written out here.

mod channels;
mod global;
mod scoped;

use dslx_hir::ProcId;
use dslx_interp::{Evaluator, Instance, elaborate};
use dslx_ir::{Proc, StateElement};

use crate::body::{Body, Ends};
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
    fn behaviour(&mut self, instance: &Instance, name: String, ends: Ends) -> Result<Proc> {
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
        proc.graph = Body::new(self, proc.name.clone()).activation(
            source,
            &instance.members,
            &proc,
            ends,
        )?;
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
