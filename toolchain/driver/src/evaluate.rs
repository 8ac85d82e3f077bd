//! The subcommands that run a function. They take its arguments as one tuple, and print decimal.

use crate::arguments::Arguments;
use crate::compile::{convert, split_conversion, take_source_and_top};
use crate::driver::Driver;
use crate::error::Error;
use crate::files;
use crate::ir_text::{in_decimal, split_list, top_function};

fn evaluate(driver: &Driver, arguments: Arguments) -> Result<(), Error> {
    let results = driver.capture("eval_ir_main", arguments)?;
    driver.emit(in_decimal(&String::from_utf8_lossy(&results)).as_bytes())
}

/// The members of a text that is one list and nothing else.
fn whole_list(text: &str, open: char, close: char) -> Option<Vec<&str>> {
    split_list(text.trim(), open, close).filter(|(_, rest)| rest.is_empty()).map(|(list, _)| list)
}

pub fn ir_function(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let [ir, function, tuple] =
        arguments.require_operands("an IR file, a function and a tuple of its arguments")?;
    let values = whole_list(&tuple, '(', ')').ok_or_else(|| {
        Error::usage(format!("`{tuple}` is not a tuple of arguments, such as `(bits[8]:1)`"))
    })?;
    let arguments = arguments.with_word(&ir).with_flag("top", &function);
    evaluate(driver, arguments.with_flag("input", &values.join("; ")))
}

pub fn dslx_function(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let (source, top) = take_source_and_top(&mut arguments)?;
    let records = arguments.require("input_ir_path")?;
    let engine = match arguments.take("eval_mode")?.as_deref() {
        None | Some("interp" | "pir-interp") => "--nouse_llvm_jit",
        Some("jit") => "--eager_jit",
        Some(other) => {
            let message = format!("--eval_mode is `interp`, `jit` or `pir-interp`, not `{other}`");
            return Err(Error::usage(message));
        }
    };
    let scratch = driver.scratch()?;
    let (ir, inputs) = (scratch.path("function.ir"), scratch.path("arguments"));
    convert(driver, split_conversion(&mut arguments)?, (&source, &top), &ir)?;
    let package = files::read_text(&ir)?;
    let (_, parameters) = top_function(&package)
        .ok_or_else(|| Error::failed(format!("`{top}` is a proc, and only a function can run")))?;

    // Blank lines stay, so that the tool's line numbers are those of the user's file.
    let (mut calls, mut count) = (String::new(), 0);
    for (number, line) in (1..).zip(files::read_text(&records)?.lines().map(str::trim)) {
        if !line.is_empty() {
            let values = values_in_order(line, &parameters)
                .map_err(|problem| Error::failed(format!("{records}:{number}: {problem}")))?;
            calls += &values.join("; ");
            count += 1;
        }
        calls.push('\n');
    }
    if count == 0 {
        return driver.emit(b"");
    }
    files::write(&inputs, calls.as_bytes())?;
    let arguments = arguments.with_word(engine).with_word(&ir);
    if parameters.is_empty() {
        // A line with no arguments is blank, and the tool would skip it.
        return evaluate(driver, arguments.with_flag("random_inputs", &count.to_string()));
    }
    evaluate(driver, arguments.with_flag("input_file", &inputs))
}

/// Reads `(1, 2)` or `{b: 2, a: 1}`.
fn values_in_order<'a>(record: &'a str, parameters: &[&str]) -> Result<Vec<&'a str>, String> {
    let wanted = || format!("the function's parameters are ({})", parameters.join(", "));
    if let Some(values) = whole_list(record, '(', ')') {
        if values.len() != parameters.len() {
            return Err(format!("this has {} value(s), but {}", values.len(), wanted()));
        }
        return Ok(values);
    }
    let named: Vec<(&str, &str)> = whole_list(record, '{', '}')
        .and_then(|fields| fields.into_iter().map(|field| field.split_once(':')).collect())
        .ok_or("expected a tuple such as `(bits[8]:1)`, or names as in `{x: bits[8]:1}`")?;
    let value_of = |parameter: &&str| {
        let field = named.iter().find(|(name, _)| name.trim() == *parameter);
        field.map(|(_, value)| value.trim())
    };
    let values: Option<Vec<&str>> = parameters.iter().map(value_of).collect();
    values.filter(|values| values.len() == named.len()).ok_or_else(|| {
        let names = Vec::from_iter(named.iter().map(|(name, _)| name.trim()));
        format!("this names ({}), but {}", names.join(", "), wanted())
    })
}
