//! The headers, the code and the C tests must agree on what the library has.

use std::collections::BTreeSet;
use std::process::Command;

use crate::{files_in, library, stdout};

fn text_of(folder: &str) -> String {
    files_in(folder).iter().map(|file| std::fs::read_to_string(file).unwrap()).collect()
}

/// The names that start with `xls_` and are followed by `(`.
fn functions_in(folder: &str) -> BTreeSet<String> {
    let text = text_of(folder);
    let last_words = text
        .split('(')
        .filter_map(|before| before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
    last_words.filter(|word| word.starts_with("xls_")).map(String::from).collect()
}

#[test]
fn the_headers_declare_and_the_tests_call_all_that_is_exported() {
    let symbols =
        stdout(Command::new("nm").args(["--dynamic", "--defined-only", "-j"]).arg(library()));
    let exported: BTreeSet<String> = symbols.lines().map(String::from).collect();
    for folder in ["include", "tests/c"] {
        let named = functions_in(folder);
        let differing: Vec<_> = named.symmetric_difference(&exported).collect();
        assert!(differing.is_empty(), "only in {folder}, or only exported: {differing:#?}");
    }
}

/// How a value is passed.
#[derive(Debug, PartialEq)]
enum Passed {
    Nothing,
    Bool,
    Int32,
    Int64,
    Pointer,
}

fn passed_in_c(declaration: &str) -> Passed {
    match declaration.split_whitespace().next().unwrap_or("void") {
        _ if declaration.contains(['*', '[']) => Passed::Pointer,
        "void" => Passed::Nothing,
        "bool" => Passed::Bool,
        "int64_t" | "uint64_t" | "size_t" | "uintptr_t" => Passed::Int64,
        _ => Passed::Int32,
    }
}

fn passed_in_rust(declaration: &str) -> Passed {
    match declaration.rsplit([':', '>']).next().unwrap().trim() {
        _ if declaration.trim().is_empty() => Passed::Nothing,
        "bool" => Passed::Bool,
        "i32" | "c_int" | "Kind" => Passed::Int32,
        "i64" | "u64" | "usize" => Passed::Int64,
        _ => Passed::Pointer,
    }
}

/// The parameters between the first parentheses of the text, and then the result.
fn signature(text: &str, result: &str, passed: fn(&str) -> Passed) -> Vec<Passed> {
    let mut depth = 0;
    let parameters = text[..text.find(')').unwrap()].split(|char| {
        depth += i32::from(char == '<') - i32::from(char == '>');
        char == ',' && depth == 0
    });
    parameters.map(passed).filter(|each| *each != Passed::Nothing).chain([passed(result)]).collect()
}

/// A function whose signature a macro makes up is checked only by the C tests, as they call it
/// through its declaration.
#[test]
fn the_headers_have_the_signatures_of_the_code() {
    let (headers, code) = (text_of("include"), text_of("src"));
    let mut checked = 0;
    for definition in code.split(" fn xls_").skip(1) {
        let (name, rest) = definition.split_once('(').unwrap();
        let name = format!(" xls_{}(", name.split('<').next().unwrap());
        let result = &rest[rest.find(')').unwrap() + 1..rest.find('{').unwrap()];
        let declared = headers.match_indices(&name).find_map(|(at, _)| {
            let result =
                headers[..at].lines().next_back().filter(|line| !line.starts_with("//"))?;
            Some(signature(&headers[at + name.len()..], result, passed_in_c))
        });
        assert_eq!(declared, Some(signature(rest, result, passed_in_rust)), "{name}");
        checked += 1;
    }
    assert!(checked > 100, "only {checked} functions were found");
}
