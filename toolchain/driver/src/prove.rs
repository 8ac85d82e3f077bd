//! The subcommands that prove. Each closes with the words that scripts for xlsynth's driver look
//! for, and can write its verdict as JSON.

use crate::arguments::Arguments;
use crate::compile::{convert, split_conversion, take_source};
use crate::driver::{Driver, Outcome};
use crate::error::Error;
use crate::files;
use crate::ir_text::top_function;
use serde_json::{Value, json};

pub fn ir_equivalence(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let (left, mut right) = (arguments.take("lhs_ir_top")?, arguments.take("rhs_ir_top")?);
    if left.is_some() && right.is_none() {
        // The tool would look for the first function's name in the second file too.
        right = arguments.take("top")?;
        if right.is_none() {
            let [_, file] = arguments.clone().require_operands("two IR files")?;
            right = top_function(&files::read_text(file)?).map(|(name, _)| name.to_owned());
        }
    }
    if let Some(left) = left {
        arguments = arguments.with_flag("top", &left);
    }
    compare(driver, "ir-equiv", arguments.with_default("second_top", right), &[])
}

pub fn dslx_equivalence(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let both = arguments.take("dslx_top")?;
    let conversion = split_conversion(&mut arguments)?;
    // A proof for every encoding of an enum also holds for its named ones.
    arguments.take_boolean("assume_enum_in_bound")?;
    let sources: [String; 2] = arguments.require_operands("two DSLX files")?;
    let scratch = driver.scratch()?;
    let irs = ["lhs", "rhs"].map(|side| (side, scratch.path(&format!("{side}.ir"))));
    for (source, (side, ir)) in sources.iter().zip(&irs) {
        let top = arguments.take(&format!("{side}_dslx_top"))?.or_else(|| both.clone());
        let top =
            top.ok_or_else(|| Error::usage(format!("give --dslx_top or --{side}_dslx_top")))?;
        convert(driver, conversion.clone(), (source, &top), ir)?;
    }
    let names = irs.iter().map(|(_, ir)| ir.as_str()).zip(sources.iter().map(String::as_str));
    let arguments = arguments.with_word(&irs[1].1).with_word(&irs[0].1);
    compare(driver, "dslx-equiv", arguments, &Vec::from_iter(names))
}

/// Compares the two IR files of `arguments`. The report shows each of `names` for a scratch file.
fn compare(
    driver: &Driver,
    subcommand: &str,
    mut arguments: Arguments,
    names: &[(&str, &str)],
) -> Result<(), Error> {
    let json_path = arguments.take("output_json")?;
    match arguments.take("assertion_semantics")?.as_deref() {
        None | Some("ignore") => {}
        Some("same") => arguments = arguments.with_flag("compare_assertions", "true"),
        Some(other) => {
            return Err(Error::usage(format!(
                "--assertion-semantics={other} is not supported: it is `ignore` or `same`, \
                 and `dslx prove --assertions_of` shows that no assertion fails"
            )));
        }
    }
    let Outcome { stdout, status } = driver.observe("dslx", arguments.with_word("equiv"))?;
    let report = String::from_utf8_lossy(&stdout).into_owned();
    let report = names.iter().fold(report, |text, (file, name)| text.replace(file, name));
    // Flags can turn the exit code round, so the verdict is read from the report.
    let proved = report.starts_with("Verified equivalent");
    write_json(json_path, json!({"success": proved, "error_str": (!proved).then_some(&report)}))?;
    let closing = if proved { "success: Solver proved equivalence" } else { "failure" };
    driver.emit(format!("{report}[{subcommand}] {closing}\n").as_bytes())?;
    status
}

pub fn quickchecks(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let (source, top) = take_source(&mut arguments)?;
    let json_path = arguments.take("output_json")?;
    let arguments = arguments.with_word(&source).with_default("test_filter", top);
    let Outcome { stdout, status } = driver.observe("prove_quickcheck_main", arguments)?;
    let report = String::from_utf8_lossy(&stdout);
    write_json(json_path, json!({"success": status.is_ok(), "tests": verdicts(&report)}))?;
    let closing = match &status {
        Ok(()) => "Success: All QuickChecks proved\n",
        Err(_) if report.contains("[ REFUTED ]") => "Failure: Some QuickChecks disproved\n",
        Err(_) => "",
    };
    driver.emit(format!("{report}{closing}").as_bytes())?;
    status
}

/// Reads each `[ VERDICT ] name` of the prover's report, and the test that follows a refutation.
fn verdicts(report: &str) -> Vec<Value> {
    let report = format!("\n{report}");
    let verdict = |entry: &str| {
        let (verdict, rest) = entry.split_once(']')?;
        let details = rest.split_once('\n').and_then(|(_, details)| details.split("\n\n").next());
        Some(json!({
            "name": rest.split_whitespace().next()?,
            "success": verdict.trim() == "PROVED",
            "counterexample": details.filter(|_| verdict.trim() == "REFUTED"),
        }))
    };
    report.split("\n[ ").skip(1).filter_map(verdict).collect()
}

fn write_json(path: Option<String>, value: Value) -> Result<(), Error> {
    path.map_or(Ok(()), |path| files::write(path, format!("{value}\n").as_bytes()))
}
