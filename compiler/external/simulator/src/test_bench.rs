//! The Verilog around the module.
//!
//! For each cycle it reads a `1` and then every input, in hexadecimal words. It answers with `MARKER`
//! and every output, as they were just before the clock's edge.

use std::fmt::Write;

use dslx_protos::ModuleSignatureProto;
use dslx_verilog::escaped_name;

use crate::Port;

pub const TOP: &str = "dslx_test_bench";
pub const MARKER: &str = "dslx-test-bench-outputs";
/// Simulators limit how much one conversion reads or writes.
const WORD_BITS: u32 = 1024;

/// The first bit and the width of each word of a port, most significant first.
pub fn words(width: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..width)
        .step_by(WORD_BITS as usize)
        .rev()
        .map(move |start| (start, WORD_BITS.min(width - start)))
}

/// Connects the clock to `clock`, and holds any clock enable high.
pub fn clock_connections(signature: &ModuleSignatureProto) -> Vec<String> {
    let ports = [(&signature.clock_name, "clock"), (&signature.clock_enable_name, "1'b1")];
    let connect = |(name, signal): (&Option<String>, &str)| {
        Some(format!(".{}({signal})", escaped_name(name.as_ref()?)))
    };
    ports.into_iter().filter_map(connect).collect()
}

/// If there are `probes`, the last port is not the module's: it has one bit for each of those signals inside it.
pub fn text(signature: &ModuleSignatureProto, ports: &[Port], probes: &[String]) -> String {
    let (mut declarations, mut reads, mut drives, mut samples, mut writes) =
        <(String, String, String, String, String)>::default();
    let (module, mut connections) = (signature.module_name(), clock_connections(signature));
    let line = |section: &mut String, text: String| {
        writeln!(section, "  {text}").expect("writing to a string cannot fail")
    };
    for (at, port) in ports.iter().enumerate().filter(|(_, port)| port.ty.flat_width() > 0) {
        let width = port.ty.flat_width();
        let kind = if port.is_output { "wire" } else { "reg" };
        line(
            &mut declarations,
            format!("{kind} [{0}:0] port{at};\n  reg [{0}:0] copy{at};", width - 1),
        );
        if at + 1 == ports.len() && !probes.is_empty() {
            for (bit, probe) in probes.iter().enumerate() {
                line(&mut declarations, format!("assign port{at}[{bit}] = dut.{probe};"));
            }
        } else {
            connections.push(format!(".{}(port{at})", escaped_name(&port.name)));
        }
        for (start, width) in words(width) {
            let part = format!("copy{at}[{start} +: {width}]");
            match port.is_output {
                true => line(&mut writes, format!("  $write(\" %h\", {part});")),
                false => line(
                    &mut reads,
                    format!("  count = $fscanf(stdin, \"%h\", word); {part} = word[0 +: {width}];"),
                ),
            }
        }
        match port.is_output {
            true => line(&mut samples, format!("  copy{at} = port{at};")),
            false => line(&mut drives, format!("  port{at} = copy{at};")),
        }
    }
    let connections = connections.join(",\n    ");
    format!(
        r#"module {TOP};
  reg clock = 0;
  reg [{WORD_BITS}-1:0] word;
  integer count;
  integer stdin = 0;
{declarations}  {module} dut (
    {connections}
  );
  initial forever begin
    if (stdin == 0) stdin = $fopen("/dev/stdin", "r");
    count = $fscanf(stdin, "%h", word);
    if (count != 1) $finish;
{reads}{drives}    #1;
{samples}    clock = 1;
    #1 clock = 0;
    #1 $write("{MARKER}");
{writes}    $display("");
    $fflush;
  end
endmodule
"#
    )
}
