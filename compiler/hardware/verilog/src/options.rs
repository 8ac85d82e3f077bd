//! How the text should look.

use dslx_diag::{Message, catalogue};

use crate::{ModuleNames, is_identifier, template};

/// The defaults are those of XLS's `codegen_main`.
#[derive(Clone, Debug)]
pub struct Options {
    /// The language to write.
    pub dialect: Dialect,
    /// The most operators that one expression nests.
    pub max_inline_depth: u32,
    /// Without it, an index out of range picks any element.
    pub check_array_bounds: bool,
    /// Traces that are more verbose are left out.
    pub max_trace_verbosity: u32,
    /// Guards traces. A leading `!` inverts a macro, and an empty name is no guard.
    pub simulation_macro: String,
    /// Guard assertions, all together.
    pub assertion_macros: Vec<String>,
    /// Templates that replace our own text.
    pub formats: Formats,
    /// The module that a FIFO instance becomes.
    pub fifo_module: String,
    /// Likewise, for a FIFO whose values have no bits.
    pub nodata_fifo_module: String,
    /// Whether statements show their place in the source.
    pub annotation: Annotation,
    /// If not empty, shuffles the assignments.
    pub order_seed: Vec<i32>,
    /// Names to keep from an earlier run.
    pub earlier_names: Vec<ModuleNames>,
}

/// The two differ in keywords, assertions and port types. Ports are flat vectors in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// IEEE 1364-2005.
    Verilog2005,
    /// IEEE 1800.
    SystemVerilog,
}

/// How statements show their place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation {
    /// They do not.
    None,
    /// In a comment at the end of the line.
    Comment,
    /// `` `line `` directives, so that other tools' messages point into the source.
    Directive,
}

/// The user's own Verilog for some operations.
#[derive(Clone, Debug, Default)]
pub struct Formats {
    /// For `gate!`.
    pub gate: Option<String>,
    /// For every assertion.
    pub assert: Option<String>,
    /// For signed partial products.
    pub smulp: Option<String>,
    /// For unsigned ones.
    pub umulp: Option<String>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            dialect: Dialect::SystemVerilog,
            max_inline_depth: 5,
            check_array_bounds: true,
            max_trace_verbosity: 0,
            simulation_macro: "SIMULATION".into(),
            assertion_macros: vec!["ASSERT_ON".into()],
            formats: Formats::default(),
            fifo_module: "xls_fifo_wrapper".into(),
            nodata_fifo_module: String::new(),
            annotation: Annotation::None,
            order_seed: Vec::new(),
            earlier_names: Vec::new(),
        }
    }
}

impl Options {
    /// Finds the faults that do not depend on the design.
    pub fn check(&self) -> Result<(), Message> {
        self.check_text().map_err(|text| Message::new(catalogue::hardware::BAD_OPTION, text))
    }

    fn check_text(&self) -> Result<(), String> {
        for guard in self.assertion_macros.iter().chain([&self.simulation_macro]) {
            let name = guard.strip_prefix('!').unwrap_or(guard);
            if !guard.is_empty() && !is_identifier(name) {
                return Err(format!("{guard:?} cannot be the name of a Verilog macro"));
            }
        }
        for module in [&self.fifo_module, &self.nodata_fifo_module] {
            if !module.is_empty() && !is_identifier(module) {
                return Err(format!("{module:?} cannot be the name of a FIFO module"));
            }
        }
        const PRODUCT: &[&str] =
            &["input0", "input1", "input0_width", "input1_width", "output", "output_width"];
        let Formats { gate, assert, smulp, umulp } = &self.formats;
        let formats: [(&str, &Option<String>, &[&str]); 4] = [
            ("--gate_format", gate, &["condition", "input", "output", "width"]),
            ("--assert_format", assert, &["message", "condition", "label", "clk", "rst"]),
            ("--smulp_format", smulp, PRODUCT),
            ("--umulp_format", umulp, PRODUCT),
        ];
        for (flag, format, known) in formats {
            let mut used = template::placeholders(format.as_deref().unwrap_or_default());
            if let Some(unknown) = used.find(|name| !known.contains(name)) {
                let known = known.join("}, {");
                return Err(format!("{flag} has no placeholder {{{unknown}}}; it has {{{known}}}"));
            }
        }
        Ok(())
    }
}
