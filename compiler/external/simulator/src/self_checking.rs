//! A SystemVerilog test bench that needs nothing but a simulator.

use std::fmt::Write;

use dslx_bits::Value;
use dslx_protos::ModuleSignatureProto;
use dslx_verilog::{layout, string_literal};

use crate::function::Roles;
use crate::{Error, Port, PortIndex, bench, test_bench};

/// One call of the function, and what it must give.
#[derive(Clone, Debug)]
pub struct Expectation {
    /// Names the call in messages.
    pub place: String,
    /// One for each parameter.
    pub arguments: Vec<Value>,
    /// What the interpreter gave.
    pub result: Value,
}

/// The module `{name}_tb`. It reports each wrong result, and ends with `$fatal` if there was one.
pub fn self_checking_bench(
    signature: &ModuleSignatureProto,
    expectations: &[Expectation],
) -> Result<String, Error> {
    let ports = bench::ports(signature)?;
    let roles = Roles::of(signature, &ports)?;
    let result = &ports[roles.result.0];
    if result.ty.flat_width() == 0 {
        return Err(Error::Setup("the function's result has no bits to check".into()));
    }
    for each in expectations {
        roles.check_arguments(&ports, &each.arguments)?;
        if !each.result.has_type(&result.ty) {
            return Err(Error::Setup(format!(
                "the result does not fit the module, which gives {}",
                result.ty
            )));
        }
    }
    let mut text = String::new();
    Writer { out: &mut text, signature, ports: &ports, roles }
        .module(expectations)
        .expect("writing to a string cannot fail");
    Ok(text)
}

struct Writer<'a> {
    out: &'a mut String,
    signature: &'a ModuleSignatureProto,
    ports: &'a [Port],
    roles: Roles,
}

fn has_bits(port: &&Port) -> bool {
    port.ty.flat_width() > 0
}

fn range(port: &Port) -> String {
    format!("[{}:0]", port.ty.flat_width() - 1)
}

/// Nothing for a value with no bits.
fn literal(value: &Value) -> Option<String> {
    let bits = layout::flatten(value);
    let word =
        |(start, width)| format!("{width}'h{}", bits.slice(start, width).to_string_radix(16));
    let mut words: Vec<String> = test_bench::words(bits.width()).map(word).collect();
    if words.len() > 1 { Some(format!("{{{}}}", words.join(", "))) } else { words.pop() }
}

impl<'a> Writer<'a> {
    fn name(&self, port: Option<PortIndex>) -> Option<&'a str> {
        Some(&self.ports[port?.0]).filter(has_bits).map(|port| port.name.as_str())
    }

    fn module(&mut self, expectations: &[Expectation]) -> std::fmt::Result {
        let module = self.signature.module_name();
        writeln!(self.out, "module {module}_tb;\n  reg clock = 0;\n  integer failures = 0;")?;
        let mut connections = crate::test_bench::clock_connections(self.signature);
        for port in self.ports.iter().filter(has_bits) {
            let kind = if port.is_output { "wire" } else { "reg" };
            writeln!(self.out, "  {kind} {} port_{};", range(port), port.name)?;
            connections.push(format!(
                ".{}(port_{})",
                dslx_verilog::escaped_name(&port.name),
                port.name
            ));
        }
        writeln!(self.out, "\n  {module} dut (\n    {}\n  );\n", connections.join(",\n    "))?;
        writeln!(self.out, "  task tick;\n    #1 clock = 1;\n    #1 clock = 0;\n  endtask\n")?;
        self.check_task()?;

        writeln!(self.out, "  initial begin")?;
        self.start()?;
        for Expectation { place, arguments, result } in expectations {
            let values: Vec<String> =
                arguments.iter().chain([result]).filter_map(literal).collect();
            writeln!(self.out, "    check({}, {});", string_literal(place), values.join(", "))?;
        }
        let count = expectations.len();
        writeln!(
            self.out,
            r#"    if (failures != 0) $fatal(1, "%0d of {count} check(s) failed", failures);"#
        )?;
        writeln!(self.out, r#"    $display("{count} check(s) passed");"#)?;
        writeln!(self.out, "    $finish;\n  end\nendmodule")
    }

    /// As `FunctionBench::start`.
    fn start(&mut self) -> std::fmt::Result {
        if let Some(enables) = self.name(self.roles.enables) {
            writeln!(self.out, "    port_{enables} = '1;")?;
        }
        let valid = self.name(self.roles.input_valid);
        if let Some(valid) = valid {
            writeln!(self.out, "    port_{valid} = 0;")?;
        }
        let Some(reset) = &self.signature.reset else { return Ok(()) };
        if valid.is_some() {
            writeln!(
                self.out,
                "    port_{} = {};\n    tick;",
                reset.name(),
                u8::from(!reset.active_low())
            )?;
        }
        writeln!(self.out, "    port_{} = {};", reset.name(), u8::from(reset.active_low()))
    }

    fn check_task(&mut self) -> std::fmt::Result {
        let parameters: Vec<&Port> =
            self.roles.parameters.iter().map(|port| &self.ports[port.0]).filter(has_bits).collect();
        let result = &self.ports[self.roles.result.0];
        write!(self.out, "  task check(input string place")?;
        for port in &parameters {
            write!(self.out, ", input {} given_{}", range(port), port.name)?;
        }
        writeln!(self.out, ", input {} expected);", range(result))?;
        for port in &parameters {
            writeln!(self.out, "    port_{0} = given_{0};", port.name)?;
        }
        let valid = self.name(self.roles.input_valid);
        if let Some(valid) = valid {
            writeln!(self.out, "    port_{valid} = 1;")?;
        }
        if self.roles.latency > 0 {
            let lower = valid.map(|valid| format!(" port_{valid} = 0;")).unwrap_or_default();
            writeln!(self.out, "    repeat ({}) begin tick;{lower} end", self.roles.latency)?;
        }
        let is_late =
            self.name(self.roles.output_valid).map(|valid| format!(" || port_{valid} !== 1"));
        writeln!(
            self.out,
            "    #1 if (port_{} !== expected{}) begin",
            result.name,
            is_late.unwrap_or_default()
        )?;
        writeln!(
            self.out,
            r#"      $display("FAILED %s: got 'h%h, expected 'h%h", place, port_{}, expected);"#,
            result.name
        )?;
        writeln!(self.out, "      failures = failures + 1;\n    end\n  endtask\n")
    }
}
