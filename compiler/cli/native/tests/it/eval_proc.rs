use crate::eval::with_ir;
use crate::sandbox::{Outcome, Sandbox};

pub const RUNNING_SUM: &str = r#"
proc Double {
    input: chan<u12> in;
    output: chan<u12> out;
    config(input: chan<u12> in, output: chan<u12> out) { (input, output) }
    init {  }
    next(state: ()) {
        let (tok, value) = recv(join(), input);
        send(tok, output, value + value);
    }
}

pub proc Sum {
    doubled: chan<u12> in;
    sums: chan<u12> out;
    config(values: chan<u12> in, sums: chan<u12> out) {
        let (s, r) = chan<u12, u32:1>("doubled");
        spawn Double(values, s);
        (r, sums)
    }
    init { u12:100 }
    next(sum: u12) {
        let (tok, value) = recv(join(), doubled);
        assert!(value != u12:26, "unlucky");
        trace_fmt!("adding {}", value);
        send(tok, sums, sum + value);
        sum + value
    }
}"#;
const SUMS: &str = "_sums : {\n  bits[12]:0x66\n  bits[12]:0x6a\n  bits[12]:0x70\n}\n";

pub fn running_sum() -> Sandbox {
    let sandbox = with_ir(RUNNING_SUM, "Sum");
    sandbox.write("in.txt", "_values : {\n1\n2\n\n3\n}\n").write("out.txt", SUMS);
    sandbox
}

/// Writes `block.ir` and `sig.textproto`.
pub fn generate_block(sandbox: &Sandbox, flags: &[&str]) {
    sandbox.dslx(&["opt", "m.ir", "--output_path=opt.ir"]).success();
    let fixed = [
        "codegen",
        "opt.ir",
        "--delay_model=unit",
        "--reset=rst",
        "--output_block_ir_path=block.ir",
        "--output_signature_path=sig.textproto",
    ];
    sandbox.dslx(&[&fixed, flags].concat()).success();
}

fn run(sandbox: &Sandbox, ir: &str, flags: &[&str]) -> Outcome {
    sandbox.dslx(&[&["eval-proc", ir], flags].concat())
}

#[test]
fn procs_and_their_block_give_the_same_outputs_on_every_backend() {
    let sandbox = running_sum();
    generate_block(&sandbox, &["--pipeline_stages=2"]);
    let stalls = [
        "--backend=block_interpreter",
        "--prob_input_valid_assert=0.3",
        "--prob_output_ready_assert=0.2",
    ];
    let runs: [(&str, &[&str]); 4] = [
        ("m.ir", &["--backend=ir_interpreter"]),
        ("m.ir", &["--eager_jit"]),
        ("block.ir", &stalls),
        ("block.ir", &["--backend=block_jit", "--eager_jit"]),
    ];
    for (ir, flags) in runs {
        let flags = [flags, &["--inputs_for_all_channels=in.txt"]].concat();
        assert_eq!(run(&sandbox, ir, &flags).success(), SUMS, "{flags:?}");
        assert_eq!(
            run(
                &sandbox,
                ir,
                &[&flags[..], &["--expected_outputs_for_all_channels=out.txt"]].concat()
            )
            .success(),
            ""
        );
    }
}

#[test]
fn wrong_and_missing_outputs_are_explained() {
    let sandbox = running_sum();
    sandbox.write("values.txt", "1\n2\n").write("wrong.txt", "102\n107\n");
    let given = "--inputs_for_channels=_values=values.txt";
    let wrong = run(&sandbox, "m.ir", &[given, "--expected_outputs_for_channels=_sums=wrong.txt"])
        .failure(1);
    assert!(
        wrong.contains("value 2 of `_sums` is bits[12]:0x6a, but bits[12]:0x6b is expected"),
        "{wrong}"
    );
    let missing =
        run(&sandbox, "m.ir", &[given, "--expected_outputs_for_all_channels=out.txt"]).failure(1);
    assert!(
        missing.contains("gave 2 of its 3") && missing.contains("waits for `_values` at m.x:8"),
        "{missing}"
    );
    assert!(
        run(&sandbox, "m.ir", &["--inputs_for_channels=nope=values.txt"])
            .failure(1)
            .contains("no input `nope`; it has: _values")
    );
}

#[test]
fn ticks_traces_and_assertions_follow_their_flags() {
    let sandbox = running_sum();
    let outcome =
        run(&sandbox, "m.ir", &["--inputs_for_all_channels=in.txt", "--ticks=1", "--show_trace"]);
    assert_eq!(
        (outcome.stdout.as_str(), outcome.stderr.as_str()),
        ("_sums : {\n  bits[12]:0x66\n}\n", "[0] adding 2\n")
    );
    sandbox.write("values.txt", "1\n13\n");
    let given = "--inputs_for_channels=_values=values.txt";
    assert!(run(&sandbox, "m.ir", &[given]).failure(1).contains("unlucky"));
    assert!(run(&sandbox, "m.ir", &[given, "--nofail_on_assert"]).success().contains("0x66"));
}

#[test]
fn a_pipelined_function_gives_one_result_for_each_set_of_arguments() {
    let sandbox = with_ir("pub fn main(a: u8, b: u8) -> u8 { a * b + a }", "main");
    sandbox.write("in.txt", "a : {\n2\n3\n}\nb : {\n5\n7\n}\n");
    for valid in [&[][..], &["--input_valid_signal=go", "--output_valid_signal=done"]] {
        generate_block(&sandbox, &[&["--pipeline_stages=3"], valid].concat());
        let flags = [
            "--backend=block_jit",
            "--inputs_for_all_channels=in.txt",
            "--block_signature_proto=sig.textproto",
            "--prob_input_valid_assert=0.5",
        ];
        assert_eq!(
            run(&sandbox, "block.ir", &flags).success(),
            "out : {\n  bits[8]:0xc\n  bits[8]:0x18\n}\n"
        );
    }
}

#[test]
fn a_waveform_shows_each_transfer_as_a_simulator_would() {
    let sandbox = running_sum();
    generate_block(&sandbox, &["--pipeline_stages=2"]);
    let flags = [
        "--backend=block_jit",
        "--inputs_for_all_channels=in.txt",
        "--expected_outputs_for_all_channels=out.txt",
        "--output_vcd_path=w.vcd",
        "--output_stats_path=last.txt",
    ];
    run(&sandbox, "block.ir", &flags).success();
    let text = sandbox.read("w.vcd");
    let code = |name: &str| {
        text.lines()
            .find(|line| line.ends_with(&format!(" {name} $end")))
            .unwrap()
            .split(' ')
            .nth(3)
            .unwrap()
    };
    let (mut values, mut sums, mut last) = (std::collections::HashMap::new(), Vec::new(), 0);
    for line in text.lines() {
        if let Some((bits, code)) = line.strip_prefix('b').and_then(|change| change.split_once(' '))
        {
            values.insert(code, u128::from_str_radix(bits, 2).unwrap());
        } else if let Some(time) = line
            .strip_prefix('#')
            .filter(|time| time.ends_with('5') && values[code("_sums_vld")] == 1)
        {
            sums.push(values[code("_sums")]);
            last = time.parse::<u64>().unwrap() / 10 - 1;
        }
    }
    assert_eq!(sums, [102, 106, 112]);
    assert_eq!(sandbox.read("last.txt"), format!("{last}\n"));
}
