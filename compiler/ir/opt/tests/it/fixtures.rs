//! Each `tests/fixtures/NAME.ir` starts with `// passes: A B`. Every function in it that is not called, or else its
//! top, is optimised, run against the original and proved equal to it; the results must match `NAME.expected`.
//! `UPDATE_EXPECT=1` rewrites those.

use std::fs;
use std::path::Path;

use dslx_ir::{Package, Top};
use dslx_opt::Pass;

use crate::behaviour::{Effort, assert_preserved};
use crate::proof::are_equivalent;

const EFFORT: Effort = Effort { exhaustive_bits: 12, samples: 500 };
const CONFLICTS: u64 = 1_000_000;

fn tops(package: &Package) -> Vec<Top> {
    let is_called = |id| {
        package
            .functions
            .values()
            .any(|caller| caller.graph.iter().any(|(_, node)| node.op.callee() == Some(id)))
    };
    let uncalled =
        || package.functions.keys().filter(|&id| !is_called(id)).map(Top::Function).collect();
    package.top.map_or_else(uncalled, |top| vec![top])
}

fn run(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    let names = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("// passes:"))
        .expect("a list of passes");
    let passes: Vec<Pass> =
        names.split_whitespace().map(|name| Pass::named(name).expect("a pass")).collect();
    let package =
        dslx_ir::parse(&text).unwrap_or_else(|error| panic!("{}: {error:?}", path.display()));
    let tops = tops(&package);
    // Without `inline`, the other functions stay in the package.
    let is_other_top = |text: &str| {
        tops.iter().any(|&top| text.starts_with(&format!("fn {}(", package.name_of(top))))
    };
    let results = tops.iter().map(|&top| {
        let design = Package { top: Some(top), ..package.clone() };
        let result = assert_preserved(package.name_of(top), &design, &passes, EFFORT);
        let result_text = result.to_string();
        if matches!(top, Top::Function(_)) && !result_text.contains("ffi_proto") {
            assert_eq!(are_equivalent(&design, &result, CONFLICTS), Some(true), "{result_text}");
        }
        let members = result_text.split("\n\n").skip(1).filter(|text| !is_other_top(text));
        members.map(|text| format!("\n{}\n", text.trim_end())).collect::<String>()
    });
    results.collect()
}

#[test]
fn fixtures() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let inputs: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|extension| extension == "ir")).collect();
    for pass in Pass::ALL {
        assert!(
            inputs.iter().any(|path| path.file_stem().unwrap() == pass.name),
            "`{}` has no fixture",
            pass.name
        );
    }
    for path in inputs {
        expect_test::expect_file![path.with_extension("expected")].assert_eq(&run(&path));
    }
}
