//! Checks the prover: what a run has refuted must never be proved, and what the compiler has made must not be refuted.
//!
//! A sample is right, so it is the sample's *mutants* that a run can refute. Only those reach the prover.

mod mutants;
#[cfg(test)]
mod tests;

use dslx_codegen::Output;
use dslx_flow::{Generated, HardwareOptions};
use dslx_ir::Package;
use dslx_ir_gen::Random;

use super::behaviour::{Agreement, Behaviour};
use super::{Runner, software};
use crate::sample::Inputs;

/// Most mutations change nothing that the sample's inputs show.
const ATTEMPTS: u32 = 12;
/// Of each kind, for one sample.
const MUTANTS: usize = 2;
/// How the complaints of the hardware's neighbours start, where those are about what a proof claims.
const WRONG_VALUES: [&str; 3] =
    ["result miscompare", "the hardware stopped early", "the valid output is wrong"];

/// What the prover is asked. Each package has a top.
#[derive(Clone, Copy)]
pub enum Claim<'a> {
    /// Two functions give the same results, or two networks send the same values.
    Same([&'a Package; 2]),
    /// No assertion can fail.
    Safe(&'a Package),
    /// The hardware, which was generated with these options, does what its source does.
    Implements(&'a Package, &'a Output, &'a HardwareOptions),
}

/// What the prover says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The claim holds.
    Proved,
    /// With the counterexample.
    Refuted(String),
    /// With the reason.
    Unknown(String),
}

/// The prover, which needs solvers that this crate does not link.
pub trait Prover {
    /// It should give up soon. The error says why the claim makes no sense.
    fn decide(&self, claim: Claim) -> Result<Answer, String>;
}

/// A sample as it has been run.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub plain: &'a Package,
    pub optimised: &'a Package,
    pub hardware: Option<&'a Generated<'static>>,
    pub reference: &'a Behaviour,
}

/// Whether two runs give other values. Assertions and traces do not count.
fn differ(reference: &Behaviour, other: &Behaviour, agreement: Agreement) -> bool {
    match (reference, other) {
        (Behaviour::Calls(expected), Behaviour::Calls(actual)) => {
            let pairs = expected
                .iter()
                .zip(actual)
                .filter_map(|(one, other)| one.as_ref().zip(other.as_ref()));
            pairs.into_iter().any(|(one, other)| one.value != other.value)
        }
        (Behaviour::Streams(Some(_)), Behaviour::Streams(Some(_))) => {
            reference.check(other, &Inputs::Channels(Vec::new()), agreement).is_err()
        }
        _ => false,
    }
}

fn fails_an_assertion(behaviour: &Behaviour) -> bool {
    match behaviour {
        Behaviour::Calls(calls) => calls.contains(&None),
        Behaviour::Streams(streams) => streams.is_none(),
    }
}

impl Runner<'_> {
    pub(super) fn check_prover(
        &mut self,
        prover: &dyn Prover,
        evidence: Evidence,
    ) -> Result<(), String> {
        let Evidence { plain, optimised, hardware, reference } = evidence;
        self.must_not_refute(prover, "the optimised IR", Claim::Same([plain, optimised]))?;
        if let Some(hardware) = hardware {
            self.must_not_refute(
                prover,
                "the hardware",
                Claim::Implements(plain, &hardware.output, &hardware.options),
            )?;
        }
        let mut random = Random::new(self.seed() ^ self.inputs.text().len() as u64);
        let (inputs, ticks) = (self.inputs, self.ticks());
        let run = |package: &Package| software::evaluate(package, inputs, ticks, None).ok();

        let is_wrong = |mutant: &Package| {
            run(mutant).is_some_and(|behaviour| {
                let agreement = software::agreement(mutant, inputs, ticks, &behaviour);
                let is_exact =
                    self.agreement == Agreement::Exact && agreement == Ok(Agreement::Exact);
                differ(
                    reference,
                    &behaviour,
                    if is_exact { Agreement::Exact } else { Agreement::Prefix },
                )
            })
        };
        for mutant in select(|| mutants::of_logic(optimised, inputs, &mut random), is_wrong) {
            self.must_not_prove(
                prover,
                "a mutant of the IR",
                &mutant,
                Claim::Same([plain, &mutant]),
            )?;
        }
        let fails =
            |mutant: &Package| run(mutant).is_some_and(|behaviour| fails_an_assertion(&behaviour));
        for mutant in select(|| mutants::with_assertion(plain, reference, &mut random), fails) {
            self.must_not_prove(prover, "an assertion", &mutant, Claim::Safe(&mutant))?;
        }
        let Some(Generated { output, options, .. }) = hardware else { return Ok(()) };
        let with = |package: &Package| Output { package: package.clone(), ..output.clone() };
        let is_wrong = |mutant: &Package| {
            let complaint = self.run_block(&with(mutant), options, reference, true).err();
            complaint.is_some_and(|complaint| {
                WRONG_VALUES.iter().any(|start| complaint.starts_with(start))
            })
        };
        for mutant in select(|| mutants::of_logic(&output.package, inputs, &mut random), is_wrong) {
            self.must_not_prove(
                prover,
                "a mutant of the hardware",
                &mutant,
                Claim::Implements(plain, &with(&mutant), options),
            )?;
        }
        Ok(())
    }

    fn ask(&mut self, prover: &dyn Prover, subject: &str, claim: Claim) -> Result<Answer, String> {
        let answer =
            prover.decide(claim).map_err(|error| format!("it does not take {subject}\n{error}"))?;
        self.answers.push((subject.to_owned(), answer.clone()));
        let line = |(subject, answer): &(String, Answer)| format!("{subject}: {answer:?}\n");
        let answers = &self.answers;
        self.witness.artefact("sample.verdicts", &|| answers.iter().map(line).collect());
        Ok(answer)
    }

    fn must_not_refute(
        &mut self,
        prover: &dyn Prover,
        subject: &str,
        claim: Claim,
    ) -> Result<(), String> {
        match self.ask(prover, subject, claim)? {
            Answer::Refuted(counterexample) => {
                Err(format!("it refutes {subject}\n{counterexample}"))
            }
            Answer::Proved | Answer::Unknown(_) => Ok(()),
        }
    }

    fn must_not_prove(
        &mut self,
        prover: &dyn Prover,
        subject: &str,
        mutant: &Package,
        claim: Claim,
    ) -> Result<(), String> {
        self.witness.artefact("sample.mutant.ir", &|| mutant.to_string());
        match self.ask(prover, subject, claim)? {
            Answer::Proved => Err(format!("it proves {subject} that a run refutes")),
            Answer::Refuted(_) | Answer::Unknown(_) => Ok(()),
        }
    }
}

/// The first few mutants that are valid and wanted.
fn select(
    mut draw: impl FnMut() -> Option<Package>,
    is_wanted: impl Fn(&Package) -> bool,
) -> Vec<Package> {
    let mutants = (0..ATTEMPTS).filter_map(|_| draw());
    mutants
        .filter(|mutant| dslx_ir::verify(mutant).is_ok() && is_wanted(mutant))
        .take(MUTANTS)
        .collect()
}
