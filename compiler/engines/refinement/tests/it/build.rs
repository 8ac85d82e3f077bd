//! Takes the designs of these tests to IR, to blocks, and to Verilog that is read back.

use dslx_flow::flags::HardwareFlags;
use dslx_flow::{Generated, Memory, Part, RootFile, SourceOptions, check};
use dslx_ir::{Package, Top};
use dslx_refinement::{Design, Hardware, Options, Verdict, compare};
use dslx_verilog_reader::{Module, Source};

/// Loose enough for any of the designs.
pub const ANY_RATE: &str = "--worst_case_throughput=0 --delay_model=unit";

pub struct Program {
    text: String,
    top: String,
}

pub fn file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/designs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Replaces the first of some text, which must be there.
pub fn spoil(text: &str, right: &str, wrong: &str) -> String {
    assert!(text.contains(right), "no `{right}` in:\n{text}");
    text.replacen(right, wrong, 1)
}

impl Program {
    /// `name` or `name:Top`.
    pub fn named(name: &str) -> Program {
        let (name, top) = name.split_once(':').unwrap_or((name, "main"));
        Program { text: file(&format!("{name}.x")), top: top.to_owned() }
    }

    pub fn spoilt(&self, right: &str, wrong: &str) -> Program {
        Program { text: spoil(&self.text, right, wrong), top: self.top.clone() }
    }

    fn checked(&self) -> dslx_flow::Checked {
        let root = RootFile::with_text("design.x", &*self.text);
        check(&Memory::default(), &[root], &SourceOptions::default()).unwrap()
    }

    pub fn ir(&self) -> Package {
        self.checked().convert(Part::Top(&self.top), &Default::default()).unwrap().package
    }

    pub fn build(&self, flags: &str) -> Generated<'static> {
        let (files, mut parsed) = (Memory::default(), HardwareFlags::standalone());
        parsed.parse(&Vec::from_iter(flags.split_whitespace()), &files).unwrap();
        let options = parsed.options(&files, None).unwrap();
        self.checked().build(Some(&self.top), &Default::default(), options).unwrap()
    }

    pub fn against_verilog(&self, text: &str) -> Verdict {
        verdict(&design(&self.ir()), &verilog(&read(text)))
    }
}

pub fn read(text: &str) -> Module {
    let options = dslx_verilog_reader::Options { keeps_hierarchy: true, ..Default::default() };
    dslx_verilog_reader::read(&[Source { name: "design.sv", text }], &options).unwrap()
}

pub fn design(package: &Package) -> Design<'_> {
    match package.top {
        Some(Top::Proc(top)) => Design::Procs(package, top),
        Some(Top::Block(top)) => Design::Hardware(Hardware::new(package, top)),
        other => panic!("the top is {other:?}"),
    }
}

pub fn verilog(module: &Module) -> Design<'_> {
    let undefined = module.undefined_ports();
    Design::Hardware(Hardware { undefined, ..Hardware::new(&module.package, module.block) })
}

pub fn verdict(one: &Design, other: &Design) -> Verdict {
    compare([one, other], &Options { effort: Some(6), ..Options::default() }).unwrap()
}
