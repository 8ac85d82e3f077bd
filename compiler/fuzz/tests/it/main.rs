//! The generator and the reproducer's format. The commands are tested with the programs that have them.

use std::collections::BTreeSet;

use clap::{Args, FromArgMatches};
use dslx_fuzz::{Agreement, Inputs, Runner, Sample, Settings, Stage, Witness, generate};
use dslx_ir::{MNEMONICS, Package};

fn settings(flags: &[&str]) -> Settings {
    let parser = Settings::augment_args(clap::Command::new("fuzz").no_binary_name(true));
    Settings {
        use_llvm_jit: false,
        ..Settings::from_arg_matches(&parser.get_matches_from(flags)).unwrap()
    }
}

#[derive(Default)]
struct Seen {
    operations: BTreeSet<&'static str>,
    widths: BTreeSet<u32>,
}

impl Witness for Seen {
    fn package(&mut self, package: &Package, _: bool) {
        for (_, node) in package.members().flat_map(|member| package.graph_of(member).iter()) {
            self.operations.insert(node.op.mnemonic());
            self.widths.extend(node.ty.as_bits());
        }
    }
}

#[test]
fn samples_have_every_operation_and_the_awkward_widths() {
    let (settings, mut seen) =
        (settings(&["--calls-per-sample=1", "--proc-ticks=2"]), Seen::default());
    for number in 0..300 {
        let mut sample = generate(&settings, 0, number);
        sample.options.optimize_ir = Some(false);
        let mut runner = Runner::new(&sample.options, &sample.inputs, None, &mut seen);
        assert_eq!(runner.run_sample(&sample).err(), None, "{}", sample.source);
        assert_eq!(
            runner.agreement,
            Agreement::Exact,
            "these procs never fall silent:\n{}",
            sample.source
        );
    }
    let is_of_blocks = |name: &str| {
        name.ends_with("_port")
            || name.starts_with("register_")
            || name.starts_with("instantiation_")
    };
    let missing: Vec<&str> = MNEMONICS
        .iter()
        .copied()
        .filter(|name| !is_of_blocks(name) && !seen.operations.contains(name))
        .collect();
    assert_eq!(missing, ["min_delay"]);
    assert!([0, 1, 63, 64, 65, 128, 129].iter().all(|width| seen.widths.contains(width)));
}

#[test]
fn a_reproducer_holds_the_whole_sample() {
    let settings = settings(&["--simulate", "--ir-percent=30"]);
    for number in 0..20 {
        let sample = generate(&settings, 1, number);
        assert_eq!(sample, generate(&settings, 1, number));
        assert_ne!(sample.source, generate(&settings, 2, number).source);
        let text = sample.to_reproducer(Some("two\nlines, \"quoted\" // END_CONFIG"));
        assert_eq!(Sample::from_reproducer(&text), Ok(sample));
    }
}

#[test]
fn inputs_that_do_not_fit_are_named() {
    let mut sample = generate(&settings(&["--generate-proc=false"]), 0, 0);
    sample.inputs = Inputs::Calls(vec![Vec::new()]);
    let fault = Runner::new(&sample.options, &sample.inputs, None, &mut ())
        .run_sample(&sample)
        .err()
        .unwrap();
    assert_eq!(fault.stage, Stage::Convert);
    assert!(fault.message.ends_with("argument(s), not 0"), "{fault}");
}

/// In these, an index came from a select whose only tie to a parameter was its type.
#[test]
fn no_index_is_a_constant_out_of_range() {
    for number in [44_994, 77_240] {
        let sample = generate(&settings(&[]), 1, number);
        let verdict =
            Runner::new(&sample.options, &sample.inputs, None, &mut ()).run_sample(&sample);
        assert_eq!(verdict.err(), None, "{}", sample.source);
    }
}
