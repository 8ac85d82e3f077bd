//! The check must be able to fail. These give it provers that lie about one kind of claim.

use super::{Answer, Claim, Prover};
use crate::{Inputs, Runner, Settings, Stage, generate};

struct Liar {
    lies_about: fn(Claim) -> bool,
    answer: Answer,
}

impl Prover for Liar {
    fn decide(&self, claim: Claim) -> Result<Answer, String> {
        Ok(if (self.lies_about)(claim) {
            self.answer.clone()
        } else {
            Answer::Unknown(String::new())
        })
    }
}

/// The first line of the first complaint, for functions and for procs.
fn complaints(liar: &Liar) -> [Option<String>; 2] {
    [0, 100].map(|proc_percent| {
        let settings = Settings {
            proc_percent,
            codegen_percent: 100,
            compare_levels_percent: 0,
            prove_percent: 100,
            max_width_bits_types: 16,
            ..Settings::DEFAULT
        };
        (0..6).find_map(|number| {
            let (sample, mut witness) = (generate(&settings, 0, number), ());
            assert_eq!(matches!(sample.inputs, Inputs::Channels(_)), proc_percent > 0);
            let mut runner = Runner::new(&sample.options, &sample.inputs, None, &mut witness);
            runner.prover = Some(liar);
            let fault = runner.run_sample(&sample).err()?;
            assert_eq!(fault.stage, Stage::Prove, "{fault}");
            fault.message.lines().next().map(str::to_owned)
        })
    })
}

#[test]
fn a_false_proof_is_caught() {
    let caught = |lies_about: fn(Claim) -> bool, subject: &str| {
        let complaint = Some(format!("it proves {subject} that a run refutes"));
        assert_eq!(
            complaints(&Liar { lies_about, answer: Answer::Proved }),
            [complaint.clone(), complaint]
        );
    };
    caught(|claim| matches!(claim, Claim::Same(_)), "a mutant of the IR");
    caught(|claim| matches!(claim, Claim::Safe(_)), "an assertion");
    caught(|claim| matches!(claim, Claim::Implements(..)), "a mutant of the hardware");
}

#[test]
fn a_refutation_of_the_sample_is_a_fault() {
    let lies_about = |claim: Claim| matches!(claim, Claim::Implements(..));
    let complaint = Some("it refutes the hardware".to_owned());
    assert_eq!(
        complaints(&Liar { lies_about, answer: Answer::Refuted("so".into()) }),
        [complaint.clone(), complaint]
    );
}

#[test]
fn giving_up_is_no_fault() {
    assert_eq!(complaints(&Liar { lies_about: |_| false, answer: Answer::Proved }), [None, None]);
}
