//! The generator and the reproducer's format. The commands are tested with the programs that have them.

use std::collections::BTreeSet;

use dslx_fuzz::{Agreement, Inputs, Runner, Sample, Settings, Stage, Witness, generate};
use dslx_ir::{MNEMONICS, Op, Package};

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
    let (settings, mut seen) = (
        Settings {
            calls_per_sample: 1,
            values_per_network: 2,
            proc_percent: 20,
            ..Settings::DEFAULT
        },
        Seen::default(),
    );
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

/// Only what is left after optimisation counts, since the rest never meets a pass.
#[test]
fn procs_have_the_shapes_that_passes_get_wrong() {
    #[derive(Default)]
    struct Shapes {
        reused_channels: u32,
        costly_operations: u32,
    }
    impl Witness for Shapes {
        fn package(&mut self, package: &Package, is_optimised: bool) {
            for proc in package.procs.values().filter(|_| is_optimised) {
                let operations = || proc.graph.iter().map(|(_, node)| &node.op);
                let channels = Vec::from_iter(operations().filter_map(Op::channel));
                let is_costly = |op: &&Op| matches!(op, Op::UMul | Op::UDiv | Op::UMod | Op::Shrl);
                self.reused_channels +=
                    u32::from(BTreeSet::from_iter(&channels).len() < channels.len());
                self.costly_operations += u32::from(operations().filter(is_costly).count() > 1);
            }
        }
    }
    let settings = Settings {
        proc_percent: 100,
        codegen_percent: 100,
        values_per_network: 2,
        ..Settings::DEFAULT
    };
    let (mut shapes, mut all_options) = (Shapes::default(), String::new());
    for number in 0..80 {
        let mut sample = generate(&settings, 0, number);
        all_options += &sample.to_reproducer(None);
        sample.options.codegen = Some(false);
        let verdict =
            Runner::new(&sample.options, &sample.inputs, None, &mut shapes).run_sample(&sample);
        assert_eq!(verdict.err(), None, "{}", sample.source);
    }
    assert!(shapes.reused_channels >= 20, "{}", shapes.reused_channels);
    assert!(shapes.costly_operations >= 20, "{}", shapes.costly_operations);
    for text in [
        ":1RW:",
        ":1R1W:",
        "answers_follow_requests: true",
        "reset_after_cycles",
        "compared_throughput",
    ] {
        assert!(all_options.contains(text), "no sample has {text}");
    }
}

#[test]
fn a_reproducer_holds_the_whole_sample() {
    let settings = Settings {
        codegen_percent: 100,
        simulate_percent: 100,
        ir_percent: 30,
        ..Settings::DEFAULT
    };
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
    let mut sample = generate(&Settings { proc_percent: 0, ..Settings::DEFAULT }, 0, 0);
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
        let sample = generate(&Settings { proc_percent: 0, ..Settings::DEFAULT }, 1, number);
        let verdict =
            Runner::new(&sample.options, &sample.inputs, None, &mut ()).run_sample(&sample);
        assert_eq!(verdict.err(), None, "{}", sample.source);
    }
}
