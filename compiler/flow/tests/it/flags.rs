use std::collections::BTreeSet;

use dslx_flow::flags::{HardwareFlags, Value, codegen_flags, scheduling_flags};
use dslx_flow::{Error, HardwareOptions, Memory, codegen};

fn parsed(words: &[&str], files: &Memory) -> Result<HardwareFlags, Error> {
    let mut flags = HardwareFlags::default();
    flags.parse(words, files).map(|()| flags)
}

#[test]
fn the_default_flags_mean_the_generators_own_defaults() {
    let (through_flags, own) = (HardwareOptions::default().codegen, codegen::Options::default());
    assert_eq!(format!("{through_flags:#?}"), format!("{own:#?}"));
}

/// This catches a row of a table that nothing reads.
#[test]
fn each_flag_has_an_effect() {
    let files = Memory::default();
    let options = |words: &[&str]| {
        format!("{:?}", parsed(words, &files).and_then(|flags| flags.options(&files, None)))
    };
    let mut names = BTreeSet::new();
    for flag in codegen_flags().chain(scheduling_flags()) {
        assert!(names.insert(flag.name), "--{} is there twice", flag.name);
        let values = match flag.value {
            // These are only read under --use_fdo, which the tests of the commands run.
            _ if flag.name.starts_with("fdo_") => continue,
            Value::Switch => vec!["true", "false"],
            Value::Named(_) | Value::File => vec!["2"],
            Value::OneOf(_, choices) => choices.iter().map(|(names, _)| names[0]).collect(),
        };
        let mut words = values.iter().map(|value| format!("--{}={value}", flag.name));
        assert!(words.any(|word| options(&[&word]) != options(&[])), "--{}", flag.name);
    }
}

#[test]
fn flags_override_stored_options_in_any_order() {
    let files = Memory::default()
        .with("codegen", "reset: 'stored' module_name: 'kept' assertion_macro_names: 'A'")
        .with("scheduling", "pipeline_stages: 4 io_constraints: 'a:send:b:recv:1:2'");
    let words = [
        "--reset=given",
        "--io_constraints=",
        "--codegen_options_proto=codegen",
        "--scheduling_options_proto",
        "scheduling",
        "--noflop-inputs",
        "--output_block_ir_path=passed.over",
    ];
    let options = parsed(&words, &files).unwrap().options(&files, None).unwrap();
    assert_eq!(options.codegen.reset.unwrap().name, "given");
    assert_eq!(options.codegen.module_name.as_deref(), Some("kept"));
    assert_eq!(options.codegen.verilog.assertion_macros, ["A"]);
    assert_eq!(options.codegen.input_flops, dslx_flow::ir::FlopKind::None);
    assert_eq!(options.scheduling.pipeline_stages, Some(4));
    assert_eq!(options.scheduling.io_constraints.len(), 1);
}

#[test]
fn a_wrong_flag_is_named() {
    for (word, expected) in [
        ("--stages=2", "`--stages=2` is not a flag of code generation"),
        ("--reset", "--reset needs a value"),
        (
            "--generator=fast",
            "invalid value 'fast' for '--generator': it is none of pipeline, combinational",
        ),
        (
            "--gate_recvs=maybe",
            "invalid value 'maybe' for '--gate_recvs': it is neither true nor false",
        ),
    ] {
        let error = parsed(&[word], &Memory::default()).unwrap_err();
        assert!(matches!(&error, Error::Options(text) if text == expected), "{error}");
    }
}
