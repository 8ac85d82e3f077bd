//! What the program asks of the system: streams, address space and cores.

use crate::PROGRAM;
use crate::sandbox::Sandbox;

const ADDER: &str = "fn main(a: u8, b: u8) -> u8 { a + b }";

/// `$0` is the program.
fn shell(sandbox: &Sandbox, script: &str) -> String {
    sandbox.run("bash".as_ref(), &["-c", script, PROGRAM], "").success()
}

#[test]
fn a_reader_that_has_gone_ends_the_command_with_no_signal() {
    let sandbox = Sandbox::new();
    sandbox.write("adder.x", ADDER);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(PROGRAM);
    let status = command.arg("ir").arg(sandbox.path("adder.x")).stdout(writer).status().unwrap();
    assert_eq!(status.code(), Some(141));
}

#[test]
fn closed_streams_read_and_write_as_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("adder.x", ADDER);
    shell(&sandbox, "$0 ir adder.x --output_file=/dev/stderr <&- >&- 2>&-");
}

#[test]
fn a_limit_on_address_space_changes_no_output() {
    let sandbox = Sandbox::new();
    sandbox.write("adder.x", ADDER);
    let build = "$0 build adder.x --pipeline_stages=2";
    assert_eq!(shell(&sandbox, &format!("ulimit -v 400000; {build}")), shell(&sandbox, build));
}

#[test]
fn a_network_gives_the_same_bytes_on_one_core_as_on_all() {
    let sandbox = Sandbox::new();
    let source = r#"
        proc stage<K: u32> {
            input: chan<u32> in;
            output: chan<u32> out;
            config(input: chan<u32> in, output: chan<u32> out) { (input, output) }
            init { u32:0 }
            next(last: u32) {
                let (tok, x) = recv(join(), input);
                send(tok, output, for (i, y) in u32:0..K { (y + last) & (x | i) }(x));
                x
            }
        }
        proc main {
            config(input: chan<u32> in, output: chan<u32> out) {
                let (to, from) = chan<u32, u32:1>[2]("link");
                spawn stage<u32:100>(input, to[0]);
                spawn stage<u32:120>(from[0], to[1]);
                spawn stage<u32:110>(from[1], output);
            }
            init { () }
            next(state: ()) { }
        }"#;
    sandbox.write("network.x", source);
    let build = "$0 build network.x --top=main --pipeline_stages=3 --output_verilog_line_map_path=/dev/stdout";
    let first_core = "$(grep -oP 'Cpus_allowed_list:\\s*\\K\\d+' /proc/self/status)";
    assert_eq!(
        shell(&sandbox, &format!("taskset -c {first_core} {build}")),
        shell(&sandbox, build)
    );
}
