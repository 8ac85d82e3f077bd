//! Has Yosys turn the sources into a flat netlist.

use dslx_synthesis::run_yosys_script;

use crate::netlist::{Named, Netlist};
use crate::{FIFO_MODULE, Options, Source, rtlil, source};

const FLATTEN: &str =
    "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; flatten -wb";

/// The netlist of each module.
pub struct Elaborated {
    pub flat: Named<Netlist>,
    /// If it was asked for, and there are several modules.
    pub hierarchy: Option<Named<Netlist>>,
}

/// The sources, under the fixed names by which Yosys knows them.
pub struct Files<'a> {
    sources: &'a [Source<'a>],
    names: Vec<String>,
}

impl<'a> Files<'a> {
    pub fn new(sources: &'a [Source<'a>]) -> Files<'a> {
        Files { sources, names: (0..sources.len()).map(|at| format!("source{at}.v")).collect() }
    }

    /// `file:line`, for a `src` attribute such as `source0.v:6.7-6.26|source1.v:3.3-3.74`. Of the places that it
    /// joins, one is in the module's own text and the others are of the instances around that.
    pub fn place(&self, attribute: &str) -> Option<String> {
        attribute.rsplit('|').find_map(|place| {
            let (file, position) = place.split_once(':')?;
            let source = self.sources[self.names.iter().position(|name| name == file)?];
            let line = position.split('.').next().filter(|&line| line != "0")?;
            Some(format!("{}:{line}", source.name))
        })
    }

    fn with_own_names(&self, message: String) -> String {
        let names = self.names.iter().zip(self.sources);
        names.fold(message, |message, (name, source)| message.replace(name, source.name))
    }
}

pub fn elaborate(files: &Files, top: &str, options: &Options) -> Result<Elaborated, String> {
    let prepared = |split: &source::Split| {
        Vec::from_iter(files.sources.iter().map(|each| source::for_yosys(each.text, split)))
    };
    let texts = prepared(&source::Split::default());
    let modules = Vec::from_iter(texts.iter().flat_map(|text| source::module_names(text)));
    let has_hierarchy = options.keeps_hierarchy && modules.len() > 1;
    let lacks_fifo =
        !modules.contains(&FIFO_MODULE) && texts.iter().any(|text| text.contains(FIFO_MODULE));
    let run = |dialect: &str, texts: &[String]| {
        let mut contents: Vec<(&str, &str)> =
            files.names.iter().zip(texts).map(|(name, text)| (&**name, &**text)).collect();
        // A package must be read before the design that uses it.
        contents.rotate_left(1);
        let names = Vec::from_iter(contents.iter().map(|&(name, _)| name)).join(" ");
        contents.extend([("tree.json", ""), ("tree.il", "")]);
        // No step may optimise, since Yosys's passes give undefined bits whatever value suits them.
        let steps: [&str; 6] = [
            &format!("read_verilog{dialect} {names}"),
            &format!("hierarchy{} -top {top}", if lacks_fifo { "" } else { " -check" }),
            "proc -noopt",
            if has_hierarchy { "write_json tree.json; write_rtlil tree.il" } else { "" },
            FLATTEN,
            "write_json flat.json; write_rtlil flat.il",
        ];
        let script = Vec::from_iter(steps.into_iter().filter(|step| !step.is_empty())).join("; ");
        let written = ["flat.json", "flat.il", "tree.json", "tree.il"];
        run_yosys_script(options.yosys, &contents, &script, written)
    };
    let run_any_dialect = |texts: &[String]| {
        run(" -sv", texts).or_else(|error| {
            let second_try = match source::without_packages(texts) {
                Some(plain) => run(" -sv", &plain),
                // Verilog-2005 may use a keyword of SystemVerilog as a name.
                None => run("", texts),
            };
            second_try.map_err(|_| error)
        })
    };
    // Yosys may have split more arrays than the text showed, and their indices need checks too.
    let written = run_any_dialect(&texts).and_then(|written| {
        let checked = prepared(&rtlil::split_arrays(&written[1]));
        if checked == texts { Ok(written) } else { run_any_dialect(&checked) }
    });
    let [flat, flat_text, tree, tree_text] = written.map_err(|error| {
        let help = match error.contains("is not part of the design") {
            true => {
                "\nhelp: a proof needs the text of every module; give it with --verilog_libraries"
            }
            false => "",
        };
        files.with_own_names(error) + help
    })?;
    if let Some(wire) = rtlil::assigned_twice(&rtlil::body(&flat_text, top)?) {
        return Err(format!("`{wire}` has several drivers"));
    }
    let hierarchy = has_hierarchy.then(|| netlists(&tree, &tree_text)).transpose()?;
    Ok(Elaborated { flat: netlists(&flat, &flat_text)?, hierarchy })
}

/// The cell of each register gets that register's name.
fn netlists(json: &str, text: &str) -> Result<Named<Netlist>, String> {
    let mut modules = Netlist::parse_all(json)?;
    for (module, netlist) in &mut modules.0 {
        let mut registers = rtlil::register_names(&rtlil::body(text, module)?);
        for (name, _) in &mut netlist.cells.0 {
            if let Some(register) = registers.remove(&**name) {
                *name = register;
            }
        }
    }
    Ok(modules)
}
