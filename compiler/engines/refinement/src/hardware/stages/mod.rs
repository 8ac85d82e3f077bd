//! Finds the stages of a module, and proves that it does what one activation after another would.
//!
//! `layout` guesses which signals say that a stage is full and that it is done. `program` reads off what each stage does
//! when it is alone and nothing stalls, and `duties` states what must hold in every cycle for that to be the whole
//! truth. Those claims are proved, with the help of `invariants`. So a wrong guess can only cost a proof.

mod duties;
mod invariants;
mod layout;
mod program;

use dslx_prove::Limits;

use super::module::Module;
use crate::logic::Reason;
use crate::process::Process;
use crate::tuning::MOST_GUESSES;
use layout::Guesses;
use program::Program;

/// The process, and the port of each of its channels. The module must have no buffers left.
pub fn extract(module: &mut Module, limits: Limits) -> Result<(Process, Vec<usize>), Reason> {
    let mut guesses = Guesses::new(module, limits)?;
    let mut failures = Vec::new();
    while let Some(layout) = guesses.next(module).filter(|_| failures.len() < MOST_GUESSES) {
        let attempt = Program::read(module, &layout).and_then(|program| {
            let duties = duties::of(module, &layout, &program);
            invariants::discharge(&mut module.terms, duties, limits)?;
            Ok(program.process(module))
        });
        match attempt {
            Ok(extracted) => return Ok(extracted),
            Err(reason) => failures.push(reason),
        }
    }
    Err(failures
        .into_iter()
        .next()
        .unwrap_or_else(|| "the handshakes are not those of a pipeline".to_owned()))
}
