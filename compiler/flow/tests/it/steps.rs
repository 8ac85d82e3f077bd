use dslx_flow::{
    Design, Error, HardwareOptions, Memory, Options, Part, RootFile, SourceOptions, check, compile,
};

const TYPED: &str = "#[sv_type(\"pkg::word\")]\ntype Word = u8;\nfn main(x: Word) -> u8 { !x }";

#[test]
fn imports_and_the_library_are_found_without_a_disk() {
    let files = Memory::default()
        .with("lib/ones.x", "import std; pub fn count(x: u8) -> u8 { std::popcount(x) }")
        .with("chip/top.x", "import ones; fn main(x: u8) -> u8 { ones::count(x) }");
    let missing = compile(&files, "chip/top.x", Options::default()).err().unwrap();
    assert!(missing.to_string().contains("there is no `ones.x` in `.`, `chip`"), "{missing}");

    let mut options = Options::default();
    options.source.search_paths.push("lib".into());
    let generated = compile(&files, "chip/top.x", options).unwrap();
    assert_eq!(generated.output.signature.module_name(), "top");
}

#[test]
fn an_import_that_is_nowhere_else_may_lose_its_first_segment() {
    let width = |value: u32| format!("pub const width = u32:{value};");
    let files = Memory::default()
        .with("bus/axi.x", width(1))
        .with("bus/apb.x", width(2))
        .with("ip/chip/bus/apb.x", width(3))
        .with("ip/ahb.x", width(4))
        .with("width.x", "")
        .with("ip/wishbone.x", width(5))
        .with("src/beside.x", "");
    let options =
        dslx_flow::SourceOptions { search_paths: vec!["ip".into()], ..Default::default() };
    let check = |text: &str| {
        let root = dslx_flow::RootFile::with_text("src/top.x", text);
        dslx_flow::check(&files, &[root], &options).map(drop).map_err(|error| error.to_string())
    };
    check("import chip.bus.axi; const_assert!(axi::width == u32:1);").unwrap();
    check("import chip.bus.apb; const_assert!(apb::width == u32:3);").unwrap();
    check("import chip.ahb; const_assert!(ahb::width == u32:4);").unwrap();
    check("#![feature(use_syntax)] use wishbone::width; const_assert!(width == u32:5);").unwrap();
    for missing in ["top.chip.bus.axi", "chip.beside"] {
        assert!(check(&format!("import {missing};")).unwrap_err().contains("cannot import"));
    }
}

#[test]
fn warnings_come_back_and_by_default_are_errors() {
    let files = Memory::default().with("a.x", "fn main(x: u8) -> u8 { let y = x; x }");
    let error = compile(&files, "a.x", Options::default()).err().unwrap();
    assert!(matches!(error, Error::Design(_)));
    assert!(error.to_string().starts_with("error[unused_definition]"), "{error}");

    let mut options = Options::default();
    options.source.checker.warnings.as_errors = false;
    let warnings = compile(&files, "a.x", options).unwrap().warnings;
    assert_eq!(format!("{warnings:?}").matches("a.x:1:28: warning[unused_definition]").count(), 1);
}

#[test]
fn port_types_survive_each_way_to_the_generator() {
    let roots = [RootFile::with_text("a.x", TYPED)];
    let checked = check(&Memory::default(), &roots, &SourceOptions::default()).unwrap();
    let mut design = checked.convert(Part::Top("main"), &Default::default()).unwrap();
    design.optimise(&Default::default()).unwrap();
    let has_type = |design: Design, interface| {
        let options = HardwareOptions { is_pipeline: false, interface, ..Default::default() };
        design.generate(options).unwrap().verilog().contains("pkg::word")
    };
    let as_text = || Design::parse("a.ir", &design.package.to_string()).unwrap();
    assert!(has_type(design.clone(), None));
    assert!(has_type(as_text(), Some(design.interface())));
    assert!(!has_type(as_text(), None));
}
