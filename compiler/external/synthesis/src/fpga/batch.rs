//! Several pieces of logic in one design, since starting the tools takes longer than measuring a small piece.
//!
//! Each piece lies between registers with a clock of its own, for which nextpnr reports the slowest path. Each stays
//! a module during synthesis, so that its cells can be counted and no DSP block takes in a register.

use std::fmt::Write;

use dslx_ir::Function;

use crate::piece;

/// An iCE40 has eight clock networks.
pub const MOST_PIECES: usize = 8;
pub const TOP: &str = "batch";

pub fn module_name(index: usize) -> String {
    format!("piece{index}")
}

/// No such name is a part of another.
pub fn clock_name(index: usize) -> String {
    format!("clk_{index}_")
}

/// The pieces, and the module that holds them. Each must have a result with bits.
pub fn verilog(functions: &[&Function]) -> Result<String, String> {
    let (mut modules, mut ports, mut body) = (String::new(), Vec::new(), String::new());
    for (index, function) in functions.iter().enumerate() {
        let (module, clock) = (module_name(index), clock_name(index));
        modules += &piece::verilog(function, &module)?;
        ports.push(format!("input {clock}"));
        let widths = function
            .params
            .iter()
            .map(|&param| function.graph.width(param))
            .filter(|&width| width > 0);
        let mut connections = String::new();
        for (number, top) in widths.map(|width| width - 1).enumerate() {
            let (port, register) = (format!("in{index}_{number}"), format!("held{index}_{number}"));
            let _ = writeln!(
                body,
                "  reg [{top}:0] {register};\n  always @(posedge {clock}) {register} <= {port};"
            );
            let _ = write!(connections, "{register}, ");
            ports.push(format!("input [{top}:0] {port}"));
        }
        let top = function.result_type().flat_width() - 1;
        ports.push(format!("output reg [{top}:0] out{index}"));
        let _ = writeln!(
            body,
            "  wire [{top}:0] result{index};\n  {module} logic{index}({connections}result{index});"
        );
        let _ = writeln!(body, "  always @(posedge {clock}) out{index} <= result{index};");
    }
    Ok(format!("{modules}\nmodule {TOP}({});\n{body}endmodule\n", ports.join(", ")))
}
