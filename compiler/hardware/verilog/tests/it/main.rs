//! Blocks as text, and that text in Icarus beside the interpreter of blocks.

mod memories;
mod text;

use std::fmt::Write;
use std::process::Command;

use dslx_bits::Value;
use dslx_diag::Message;
use dslx_eval::BlockSimulator;
use dslx_ir::{Package, PortKind};
use dslx_ir_gen::Random;
use dslx_verilog::{Dialect, Options, emit, layout};

fn parse(ir: &str) -> Package {
    let package = dslx_ir::parse(ir).unwrap_or_else(|error| panic!("{error:?}\n{ir}"));
    dslx_ir::verify(&package).unwrap_or_else(|error| panic!("{error:?}\n{ir}"));
    package
}

fn text_of(package: &Package, dialect: Dialect) -> Result<String, Message> {
    let blocks = Vec::from_iter(package.blocks.keys());
    Ok(emit(package, &blocks, &Options { dialect, ..Options::default() })?.text)
}

/// Gives the package's only block random inputs, and now and then its synchronous reset `rst`, in
/// both simulators. Returns its text.
#[track_caller]
fn agrees_with_the_interpreter(ir: &str, dialect: Dialect, random: &mut Random) -> String {
    let package = parse(ir);
    let (id, block) = package.blocks.iter().next().unwrap();
    let mut interpreter = BlockSimulator::new(&package, id).unwrap();
    let ports = |kind| block.ports.iter().filter(move |(_, port)| port.kind == kind);
    let mut bench = String::from("module bench;\n");
    for port in block.ports.values() {
        let kind = if port.kind == PortKind::Output { "wire" } else { "reg" };
        writeln!(bench, "{kind} [{}:0] {};", port.ty.flat_width() - 1, port.name).unwrap();
    }
    let names = Vec::from_iter(block.ports.values().map(|port| port.name.as_str()));
    writeln!(bench, "{} dut({});\ninitial begin", block.name, names.join(", ")).unwrap();
    let literal = |value: &Value| format!("'h{}", layout::flatten(value).to_string_radix(16));
    for cycle in 0..200 {
        for (id, port) in ports(PortKind::Input) {
            let value = match &*port.name {
                "rst" => Value::from_bool(cycle == 0 || random.one_in(60)),
                _ => random.value(&port.ty),
            };
            write!(bench, "{} = {}; ", port.name, literal(&value)).unwrap();
            interpreter.set(id, value);
        }
        interpreter.cycle().unwrap();
        bench += "clk = 0; #1 ;";
        for (id, port) in ports(PortKind::Output).filter(|_| cycle > 0) {
            let (name, expected) = (&port.name, literal(interpreter.get(id)));
            write!(bench, " if ({name} !== {expected}) $display(\"{name} in cycle {cycle}\");")
                .unwrap();
        }
        bench += " clk = 1; #1 ;\n";
    }
    bench += "$display(\"done\"); end\nendmodule\n";

    let (text, folder) = (text_of(&package, dialect).unwrap(), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("all.v"), text.clone() + &bench).unwrap();
    let standard = if dialect == Dialect::SystemVerilog { "-g2012" } else { "-g2005" };
    let said = [&["iverilog", standard, "all.v"][..], &["vvp", "-n", "a.out"]].map(|words| {
        let output =
            Command::new(words[0]).args(&words[1..]).current_dir(&folder).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    });
    assert_eq!(said, ["", "done\n"], "{ir}\n{text}");
    text
}
