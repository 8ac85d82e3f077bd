//! Waveforms of test procs, read back with the `vcd` crate.

use super::test_in;
use crate::sandbox::Sandbox;

const DESIGN: &str = r#"
struct Pair { low: u4, high: u4[2] }

proc Sum {
    input: chan<Pair> in;
    config(input: chan<Pair> in) { (input,) }
    init { u8:100 }
    next(total: u8) {
        let (_, pair) = recv(join(), input);
        assert!(pair.low != u4:3, "stop");
        total + pair.high[1] as u8
    }
}

#[test_proc]
proc Drive {
    output: chan<Pair> out;
    config(_done: chan<bool> out) {
        let (output, input) = chan<Pair>("the $end pairs");
        spawn Sum(input);
        (output,)
    }
    init { u4:1 }
    next(n: u4) {
        let tok = send(join(), output, Pair { low: n, high: [u4:0, u4:5] });
        send(tok, output, Pair { low: n + u4:1, high: [u4:0, u4:7] });
        n + u4:2
    }
}
"#;

/// Each change of one signal, with its time.
fn changes(dump: &str, path: &str) -> Vec<(u64, u64)> {
    let mut parser = vcd::Parser::new(dump.as_bytes());
    let header = parser.parse_header().unwrap();
    let wanted = header
        .find_var(&path.split('.').collect::<Vec<_>>())
        .unwrap_or_else(|| panic!("no {path} in\n{dump}"))
        .code;
    let (mut time, mut changes) = (0, Vec::new());
    let bit = |value| u64::from(value == vcd::Value::V1);
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(now) => time = now,
            vcd::Command::ChangeScalar(code, value) if code == wanted => {
                changes.push((time, bit(value)))
            }
            vcd::Command::ChangeVector(code, bits) if code == wanted => {
                changes.push((time, bits.iter().fold(0, |high, low| high * 2 + bit(low))))
            }
            _ => {}
        }
    }
    changes
}

#[test]
fn a_failed_test_leaves_its_channels_and_state() {
    let sandbox = Sandbox::new();
    let folder = sandbox.write("sum.x", DESIGN).path("");
    test_in(
        &folder,
        &["sum.x", "--output_vcd_dir=waves"],
        &[("TEST_UNDECLARED_OUTPUTS_DIR", "outputs")],
    )
    .failure(1);
    let dump = sandbox.read("outputs/waves/sum.Drive.vcd");
    assert_eq!(changes(&dump, "Drive.tick"), [(0, 0), (1, 1), (3, 2), (5, 3), (7, 4)]);
    assert_eq!(changes(&dump, "Drive.n"), [(0, 1), (2, 3), (4, 5), (6, 7)]);
    assert_eq!(changes(&dump, "Drive.Sum.total"), [(0, 100), (3, 105), (5, 112)]);
    let channel = |signal: &str| changes(&dump, &format!("Drive.the__end_pairs.{signal}"));
    assert_eq!(channel("send_valid"), [(0, 0), (1, 1), (7, 0)]);
    assert_eq!(channel("send_data.low"), [(1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 6)]);
    assert_eq!(channel("recv_valid"), [(0, 0), (3, 1), (4, 0), (5, 1), (6, 0), (7, 1), (8, 0)]);
    assert_eq!(channel("recv_data.high._1"), [(3, 5), (5, 7), (7, 5)]);
    assert_eq!(channel("occupancy"), [(0, 0), (1, 1), (2, 2), (4, 3), (6, 4), (7, 3)]);
}

#[test]
fn a_sum_type_shows_its_tag_and_the_fields_of_each_variant() {
    let source = "
        enum Step { Start, Count(u4), Stop { code: u2 } }
        #[test_proc]
        proc Walk {
            done: chan<bool> out;
            config(done: chan<bool> out) { (done,) }
            init { Step::Start }
            next(step: Step) {
                send_if(join(), done, step == (Step::Stop { code: 3 }), true);
                if step == Step::Start { Step::Count(9) } else { Step::Stop { code: 3 } }
            }
        }";
    let sandbox = Sandbox::new();
    test_in(&sandbox.write("m.x", source).path(""), &["m.x", "--output_vcd_dir=waves"], &[])
        .failure(0);
    let dump = sandbox.read("waves/m.Walk.vcd");
    let values = |signal: &str| {
        Vec::from_iter(changes(&dump, &format!("Walk.step.{signal}")).iter().map(|change| change.1))
    };
    assert_eq!(
        [values("tag"), values("Count._0"), values("Stop.code")],
        [&[0, 1, 2][..], &[0, 9, 0], &[0, 3]]
    );
}
