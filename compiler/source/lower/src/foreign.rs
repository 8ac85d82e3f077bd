//! `#[extern_verilog]`.

use dslx_diag::{Diagnostic, catalogue};
use dslx_hir::{Argument, Function, Program, TypeId};
use dslx_ir::{ForeignFunction, legal_name};

use crate::Result;

/// The function's template with its parametrics filled in. Code generation fills in the rest.
pub fn attribute(program: &Program, function: &Function) -> Result<Option<ForeignFunction>> {
    let Some(mut rest) = function.extern_verilog.as_deref() else { return Ok(None) };
    let fault = |problem: String| {
        let message = format!("the Verilog template of `{}` {problem}", function.name);
        Diagnostic::new(catalogue::lower::BAD_EXTERN_TEMPLATE, function.span, message)
            .help("a placeholder is `{fn}`, `{return}`, a parameter or a parametric; write `{{` and `}}` for braces")
    };
    let mut code_template = String::new();
    while let Some(brace) = rest.find(['{', '}']) {
        let (text, tail) = rest.split_at(brace);
        code_template += text;
        let length = match tail.find('}') {
            _ if tail.starts_with("{{") || tail.starts_with("}}") => {
                code_template += &tail[..2];
                2
            }
            Some(close) if close > 0 => {
                let filled = fill(program, function, &tail[1..close]);
                code_template += &filled.ok_or_else(|| {
                    fault(format!("has the unknown placeholder `{}`", &tail[..=close]))
                })?;
                close + 1
            }
            _ => return Err(fault(format!("has an unmatched `{}`", &tail[..1]))),
        };
        rest = &tail[length..];
    }
    Ok(Some(ForeignFunction { code_template: code_template + rest, delay_ps: None }))
}

fn fill(program: &Program, function: &Function, placeholder: &str) -> Option<String> {
    if let Some(parametric) =
        function.parametrics.iter().find(|parametric| parametric.name == placeholder)
    {
        let Argument::Value { value, .. } = &parametric.argument else { return None };
        let bits = value.flatten();
        let digits = bits.width().div_ceil(4) as usize;
        return Some(format!("{}'h{:0>digits$}", bits.width(), bits.to_string_radix(16)));
    }
    let mut path = placeholder.split('.');
    let name = path.next()?;
    let root = match name {
        "fn" => TypeId::UNIT,
        "return" => function.result,
        _ => {
            function
                .parameters
                .iter()
                .map(|parameter| &program[parameter.local])
                .find(|local| local.name == name)?
                .ty
        }
    };
    path.try_fold(root, |ty, index| program.types.member(ty, index.parse().ok()?))?;
    let spelled = if name == "fn" || name == "return" { name.into() } else { legal_name(name) };
    Some(format!("{{{spelled}{}}}", &placeholder[name.len()..]))
}
