//! The class, and the free function, that call a function.

use dslx_ir::Function;
use dslx_jit::EntryPoint;

use crate::spelling::{camel_case, checked_call, create, distinct, identifier, scratch};
use crate::types::{Types, truncate};

pub fn class(function: &Function, entry: &EntryPoint, class: &str, name: &str) -> String {
    let mut types = Types::default();
    let source_names = || (0..function.params.len()).map(|at| function.param_name(at));
    let names = distinct(source_names().map(|name| identifier(&format!("the_{name}"))));
    let aliases = distinct(source_names().map(|name| camel_case(name) + "Type"));
    let usings: String = aliases
        .iter()
        .zip(function.param_types())
        .map(|(alias, ty)| format!("  using {alias} = {};\n", types.spell(ty)))
        .collect();
    let result = types.spell(function.result_type());
    let parameters = |scope: &str| {
        let each =
            aliases.iter().zip(&names).map(|(alias, name)| format!("const {scope}{alias}& {name}"));
        each.collect::<Vec<_>>().join(", ")
    };
    let members = types.members(names.iter().cloned().zip(function.param_types()));
    let pass = |(name, ty)| {
        format!("    arguments_.{name} = {name};\n{}", truncate(&format!("arguments_.{name}"), ty))
    };
    let passing: String = names.iter().zip(function.param_types()).map(pass).collect();
    let free_name =
        if name == "main" || name == class { format!("run_{name}") } else { name.to_owned() };
    format!(
        "// One thread at a time may use an object.
class {class} {{
 public:
{definitions}{usings}  using Result = {result};

{create}

  ::dslx_aot::StatusOr<Result> Run({own_parameters}) {{
{passing}{call}
    return result_;
  }}

 private:
  struct Arguments {{
{members}  }} arguments_;
  Result result_{{}};
{scratch}
}};

inline ::dslx_aot::StatusOr<{class}::Result> {free_name}({free_parameters}) {{
  thread_local std::unique_ptr<{class}> design = std::make_unique<{class}>();
  return design->Run({arguments});
}}
",
        definitions = types.definitions,
        create = create(class),
        own_parameters = parameters(""),
        call = checked_call(entry, "arguments_", "result_"),
        scratch = scratch(entry),
        free_parameters = parameters(&format!("{class}::")),
        arguments = names.join(", "),
    )
}
