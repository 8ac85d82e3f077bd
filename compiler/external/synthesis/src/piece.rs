//! The Verilog of what is measured on its own.

use dslx_ir::{Function, Package, Top};

/// The module `registers`, in which one flip-flop feeds another.
pub const TWO_REGISTERS: &str = "module registers(input clk, input d, output reg q); reg r; always @(posedge clk) {q, r} <= {r, d}; endmodule\n";

/// The operations as they stand, in a module with no clock. Its ports are the parameters that have bits, in order, and then the result.
pub fn verilog(function: &Function, module: &str) -> Result<String, String> {
    let mut package = Package::new("piece");
    package.top = Some(Top::Function(package.functions.push(function.clone())));
    let mut options = dslx_codegen::Options {
        opt_level: 0,
        module_name: Some(module.to_owned()),
        invariant_assertions: false,
        ..Default::default()
    };
    options.verilog.dialect = dslx_codegen::verilog::Dialect::Verilog2005;
    let output = dslx_codegen::generate(package, &options).map_err(|error| error.to_string())?;
    Ok(output.verilog.text)
}
