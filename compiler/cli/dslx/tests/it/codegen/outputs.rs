//! The files beside the Verilog.

use dslx_eval::BlockSimulator;
use dslx_flow::flags::CodegenFlagsProto;
use dslx_ir::Top;
use dslx_protos::{PassPipelineMetricsProto, VerilogLineMap, XlsMetricsProto};

use super::*;

const MAC: &str =
    "fn main(a: u8, b: u8, c: u8) -> u8 {\n    let product = a * b;\n    product + c\n}";

fn message<M: TextFormat>(built: &Built, file: &str) -> M {
    M::from_text(&built.sandbox.read(file)).unwrap()
}

#[test]
fn the_verilog_goes_to_a_file_and_a_failure_leaves_none() {
    let built = build(MAC, "--output_verilog_path=m.sv");
    assert_eq!((built.verilog.as_str(), built.sandbox.read("m.sv")), ("", build(MAC, "").verilog));
    let (sandbox, outcome) = attempt(MAC, "--output_verilog_path=m.sv --clock_period_ps=1");
    outcome.failure(1);
    assert!(!sandbox.path("m.sv").exists() && !sandbox.path("m.sig").exists());
}

#[test]
fn the_signature_describes_ports_and_channels() {
    let signature = build(MAC, "--pipeline_stages=2 --reset=r --reset_active_low").signature;
    let ports: Vec<_> =
        signature.data_ports.iter().map(|port| (port.name(), port.width())).collect();
    assert_eq!(ports, [("a", 8), ("b", 8), ("c", 8), ("out", 8)]);
    assert_eq!(
        (signature.clock_name(), signature.reset.as_ref().unwrap().active_low()),
        ("clk", true)
    );

    let signature = build(&design_file("procs.x"), "--top=Network").signature;
    let pairs = signature.channel_interfaces[1].streaming.clone().unwrap();
    assert_eq!((pairs.data_port_name(), pairs.valid_port_name()), ("_pairs", "_pairs_vld"));
    assert_eq!(signature.channels[0].fifo_config.as_ref().unwrap().depth(), 3);
}

#[test]
fn the_scheduled_ir_gives_the_same_hardware() {
    let built = build(MAC, "--pipeline_stages=2 --output_schedule_ir_path=scheduled.ir");
    let again = build(&built.sandbox.read("scheduled.ir"), "--pipeline_stages=2 --opt_level=0");
    assert_eq!((again.register_bits(), again.call(&[3, 4, 5])), (built.register_bits(), Ok(17)));
}

#[test]
fn the_block_ir_runs_cycle_for_cycle_like_the_verilog() {
    let built = build(
        &design_file("procs.x"),
        "--top=Network --pipeline_stages=2 --worst_case_throughput=0 --output_block_ir_path=block.ir",
    );
    let text = built.sandbox.read("block.ir");
    let package = dslx_ir::parse(&text).unwrap();
    let Some(Top::Block(top)) = package.top else { panic!("the top is a block") };
    let (mut block, random) = (BlockSimulator::new(&package, top).unwrap(), &mut seeded(1));
    let port = |name: &str| package.blocks[top].port_named(name).unwrap();
    // Block IR is also an input.
    let mut benches = [built.bench(), build(&text, "").bench()];
    benches.iter_mut().for_each(|bench| bench.reset().unwrap());
    let mut transfers = 0;
    for _ in 0..100 {
        let inputs = [("_words", 16), ("_words_vld", 1), ("_pairs_rdy", 1)].map(|(name, width)| {
            let flat = random.random_range(0..1 << width);
            block.set(port(name), Value::from_u64(width, flat));
            (name, flat)
        });
        block.cycle().unwrap();
        let outputs = ["_words_rdy", "_pairs", "_pairs_vld"];
        for bench in &mut benches {
            assert_eq!(
                step(bench, &inputs, outputs),
                outputs.map(|name| Some(number(block.get(port(name)))))
            );
        }
        transfers += number(block.get(port("_pairs_vld"))) & inputs[2].1;
    }
    assert!(transfers > 10);
}

#[test]
fn the_line_map_leads_from_source_to_verilog() {
    let built =
        build(MAC, "--opt_level=2 --output_verilog_path=m.sv --output_verilog_line_map_path=map");
    let (map, verilog) = (message::<VerilogLineMap>(&built, "map"), built.sandbox.read("m.sv"));
    let product = map
        .mapping
        .iter()
        .find(|each| each.source_span.as_ref().unwrap().line_start() == 1)
        .unwrap();
    assert_eq!((product.source_file(), product.verilog_file()), ("m.x", "m.sv"));
    let line = product.verilog_span.as_ref().unwrap().line_start();
    assert_eq!(verilog.lines().nth(line as usize), Some("  wire [7:0] product = p0_a * p0_b;"));
}

#[test]
fn metrics_count_registers_paths_and_parts() {
    let flags = "--opt_level=2 --delay_model=unit --block_metrics_file=metrics --output_codegen_pass_metrics_path=passes";
    let built = build(MAC, flags);
    let metrics = message::<XlsMetricsProto>(&built, "metrics").block_metrics.unwrap();
    assert_eq!(
        (metrics.flop_count(), metrics.max_reg_to_reg_delay_ps(), metrics.bill_of_materials.len()),
        (32, 2, 2)
    );
    assert!(!metrics.feedthrough_path_exists());
    let passes = message::<PassPipelineMetricsProto>(&built, "passes").pass_metrics.unwrap();
    assert_eq!(passes.nested_results[0].pass_name(), "build m");
}

#[test]
fn the_used_options_make_the_same_verilog_again_and_flags_override_them() {
    let flags = "--module_name=mac --reset=r --noflop_inputs --nouse_system_verilog --assertion_macro_names=A,B";
    let built = build(MAC, &format!("{flags} --codegen_options_used_textproto_file=used"));
    assert_eq!(message::<CodegenFlagsProto>(&built, "used").assertion_macro_names, ["A", "B"]);
    let from_file = format!("--codegen_options_proto={}", built.sandbox.path("used").display());
    assert_eq!(build(MAC, &from_file).verilog, built.verilog);
    build(MAC, &format!("{from_file} --module_name=other")).has("module other(").has("if (r)");
}

#[test]
fn residual_data_keeps_a_small_change_small() {
    let source = |extra: &str| {
        format!(
            "fn main(a: u8, b: u8) -> u8 {{ for (_, x): (u32, u8) in u32:0..u32:20 {{ (x + b) ^ (x >> 1) }}({extra}) }}"
        )
    };
    let flags = "--generator=combinational --opt_level=2";
    let before = build(&source("a"), &format!("{flags} --output_residual_data_path=residue"));
    let new_lines = |flags: &str| {
        let after = build(&source("{ let x = (a - b) ^ (a >> 2); x }"), flags).verilog;
        after.lines().filter(|line| !before.verilog.lines().any(|old| old == *line)).count()
    };
    let reference =
        format!("--reference_residual_data_path={}", before.sandbox.path("residue").display());
    let (plain, guided) = (new_lines(flags), new_lines(&format!("{flags} {reference}")));
    assert!(4 * guided < plain, "{guided} lines changed, against {plain}");
}

#[test]
fn flags_that_tune_only_xls_change_nothing() {
    let flags =
        "--codegen_version=2 --mutual_exclusion_z3_rlimit=5 --default_next_value_z3_rlimit=5";
    assert_eq!(build(MAC, flags).verilog, build(MAC, "").verilog);
    assert!(refusal(MAC, "--ir_dump_path=x", 2).contains("--output_block_ir_path"));
}
