//! The class that clocks a block.

use dslx_bits::Type;
use dslx_eval::FlatBlock;
use dslx_ir::{Block, PortId};
use dslx_jit::EntryPoint;

use crate::spelling::{checked_call, create, distinct, identifier, leading_bytes, scratch};
use crate::types::{Types, truncate};

pub fn class(block: &Block, flat: &FlatBlock, entry: &EntryPoint, class: &str) -> String {
    let mut types = Types::default();
    let named = |ports: &[PortId]| -> Vec<(String, &Type)> {
        let names = distinct(ports.iter().map(|&port| identifier(&block.ports[port].name)));
        names.into_iter().zip(ports.iter().map(|&port| &block.ports[port].ty)).collect()
    };
    let (inputs, outputs) = (named(&flat.inputs), named(&flat.outputs));
    let register_types: Vec<Type> = flat.registers.iter().map(|(_, value)| value.ty()).collect();
    let mut with_registers = |ports: &[(String, &Type)]| {
        let ports = ports.iter().enumerate().map(|(at, &(_, ty))| (format!("p{at}"), ty));
        types.members(
            ports.chain(register_types.iter().enumerate().map(|(at, ty)| (format!("r{at}"), ty))),
        )
    };
    let (arguments, results) = (with_registers(&inputs), with_registers(&outputs));
    let (input_members, output_members) =
        (types.members(inputs.clone()), types.members(outputs.clone()));
    let drive = |(at, (name, ty)): (usize, &(String, &Type))| {
        format!(
            "    arguments_.p{at} = inputs.{name};\n{}",
            truncate(&format!("arguments_.p{at}"), ty)
        )
    };
    let registers = || flat.registers.iter().enumerate();
    format!(
        "class {class} {{
 public:
{definitions}  struct Inputs {{
{input_members}  }};
  struct Outputs {{
{output_members}  }};

  {class}() {{ Reset(); }}
{create}

  // Gives each register its reset value, or zero.
  void Reset() {{
{resetting}  }}

  // Settles the outputs, then clocks the registers.
  ::dslx_aot::StatusOr<Outputs> RunOneCycle([[maybe_unused]] const Inputs& inputs) {{
{driving}{call}
{clocking}    return Outputs{{{sampled}}};
  }}

 private:
  struct Arguments {{
{arguments}  }} arguments_;
  struct Results {{
{results}  }} results_;
{scratch}
}};
",
        definitions = types.definitions,
        create = create(class),
        resetting = registers()
            .map(|(at, (_, value))| format!(
                "    ::dslx_aot::Load(&arguments_.r{at}, sizeof arguments_.r{at}, {});\n",
                leading_bytes(value)
            ))
            .collect::<String>(),
        driving = inputs.iter().enumerate().map(drive).collect::<String>(),
        call = checked_call(entry, "arguments_", "results_"),
        clocking = registers()
            .map(|(at, _)| format!("    arguments_.r{at} = results_.r{at};\n"))
            .collect::<String>(),
        sampled =
            (0..outputs.len()).map(|at| format!("results_.p{at}")).collect::<Vec<_>>().join(", "),
        scratch = scratch(entry),
    )
}
