//! Assertions, covers and traces. Each kind stands behind macros, so that synthesis never sees it.
//!
//! An unknown condition is no failure: registers without a reset hold one until data reaches them.

use super::expression::Context;
use super::{Printer, string_literal};
use crate::Dialect;
use crate::module::{Check, CheckKind, Item, NetId, Printed};
use crate::signal::Signal;

impl Printer<'_, '_> {
    pub fn checks(&mut self) {
        let (module, options) = (self.module, self.file.options);
        let of_kind = |is_wanted: fn(&CheckKind) -> bool| -> Vec<&Check> {
            let checks = module.items.iter().filter_map(|item| match item {
                Item::Check(check) if is_wanted(&check.kind) => Some(check),
                _ => None,
            });
            checks.collect()
        };
        let traces = of_kind(|kind| matches!(kind, CheckKind::Trace { .. }));
        let covers = of_kind(|kind| matches!(kind, CheckKind::Cover { .. }));
        let asserts =
            of_kind(|kind| matches!(kind, CheckKind::Assert { .. } | CheckKind::CustomAssert(_)));

        self.guarded(&[&options.simulation_macro], &traces, Self::traces);
        let macros: Vec<&str> = options.assertion_macros.iter().map(String::as_str).collect();
        self.guarded(&macros, &asserts, Self::assertions);
        self.guarded(&["!SYNTHESIS", "!__ICARUS__"], &covers, Self::declarative);
    }

    fn guarded(&mut self, macros: &[&str], checks: &[&Check], body: fn(&mut Self, &[&Check])) {
        if checks.is_empty() {
            return;
        }
        let macros = macros.iter().filter(|name| !name.is_empty());
        self.file.blank_line();
        for name in macros.clone() {
            let (directive, name) =
                name.strip_prefix('!').map_or(("ifdef", *name), |name| ("ifndef", name));
            self.file.line(&format!("  `{directive} {name}"));
        }
        body(self, checks);
        macros.for_each(|_| self.file.line("  `endif"));
    }

    fn assertions(&mut self, checks: &[&Check]) {
        let options = self.file.options;
        if options.formats.assert.is_some() {
            self.declarative(checks);
        } else if options.dialect == Dialect::Verilog2005 {
            self.procedural_assertions(checks);
        } else {
            // Icarus has neither concurrent nor deferred assertions.
            self.file.line("  `ifndef __ICARUS__");
            self.declarative(checks);
            self.file.line("  `else");
            self.procedural_assertions(checks);
            self.file.line("  `endif");
        }
    }

    fn declarative(&mut self, checks: &[&Check]) {
        for check in checks {
            self.statement("  ", check.pos, |printer| match &check.kind {
                CheckKind::CustomAssert(parts) => printer.parts(parts),
                CheckKind::Assert { label, message } => {
                    printer.property(*label, "assert", check);
                    let message = string_literal(&message.replace('%', "%%"));
                    printer.file.put_fmt(format_args!(" !== 1'b0) else $fatal(1, {message});"));
                }
                CheckKind::Cover { label } => {
                    printer.property(*label, "cover", check);
                    printer.file.put(");");
                }
                CheckKind::Trace { .. } => {}
            });
        }
    }

    /// Up to the end of the condition.
    fn property(&mut self, label: NetId, verb: &str, check: &Check) {
        self.name(label);
        match self.module.clock {
            Some(clock) => {
                let clock = &self.names.nets[clock];
                self.file.put_fmt(format_args!(": {verb} property (@(posedge {clock}) "));
            }
            None => self.file.put_fmt(format_args!(": {verb} final (")),
        }
        self.signal(&check.condition, Context::Infix);
    }

    fn procedural_assertions(&mut self, checks: &[&Check]) {
        self.sampling(checks, |printer, check| {
            let CheckKind::Assert { label, message } = &check.kind else { return };
            let label = printer.module.nets[*label].name.as_deref().unwrap_or_default();
            let report = format!("ERROR: assertion {label} failed: {message}");
            printer.signal(&check.condition, Context::Infix);
            let report = string_literal(&report.replace('%', "%%"));
            printer.file.put_fmt(format_args!(" === 1'b0) begin $display({report}); $finish; end"));
        });
    }

    fn traces(&mut self, checks: &[&Check]) {
        self.sampling(checks, |printer, check| {
            let CheckKind::Trace(parts) = &check.kind else { return };
            printer.signal(&check.condition, Context::Free);
            printer.file.put(") ");
            printer.printed(parts, "$display", "    ");
        });
    }

    /// One statement that prints the parts. It ends with the task `last`: `$display` ends the line.
    fn printed(&mut self, parts: &[Printed], last: &str, indent: &str) {
        let (earlier, format, values) = match parts {
            [earlier @ .., Printed::Format { format, values }] => {
                (earlier, format.as_str(), &values[..])
            }
            _ => (parts, "", &[][..]),
        };
        if earlier.is_empty() {
            return self.print_task(last, format, values);
        }
        let inner = format!("{indent}  ");
        self.file.line("begin");
        for part in earlier {
            self.file.put(&inner);
            match part {
                Printed::Format { format, values } => self.print_task("$write", format, values),
                Printed::Choice { selector, cases, otherwise } => {
                    self.file.put("case (");
                    self.signal(selector, Context::Free);
                    self.file.line(")");
                    let arm = format!("{inner}  ");
                    for (value, parts) in cases {
                        self.file.put(&arm);
                        self.constant(value);
                        self.file.put(": ");
                        self.printed(parts, "$write", &arm);
                        self.file.end_line();
                    }
                    self.file.put_fmt(format_args!("{arm}default: "));
                    self.printed(otherwise, "$write", &arm);
                    self.file.end_line();
                    self.file.put_fmt(format_args!("{inner}endcase"));
                }
            }
            self.file.end_line();
        }
        if last == "$display" || !format.is_empty() {
            self.file.put(&inner);
            self.print_task(last, format, values);
            self.file.end_line();
        }
        self.file.put_fmt(format_args!("{indent}end"));
    }

    fn print_task(&mut self, task: &str, format: &str, values: &[(Signal, bool)]) {
        self.file.put_fmt(format_args!("{task}({}", string_literal(format)));
        for (value, is_signed) in values {
            self.file.put(",");
            self.file.gap();
            if *is_signed {
                self.signed(value);
            } else {
                self.signal(value, Context::Free);
            }
        }
        self.file.put(");");
    }

    /// A block that runs at each clock edge, or with no clock whenever its inputs have settled.
    /// `rest_of_if` writes what follows `if (` for one check.
    fn sampling(&mut self, checks: &[&Check], rest_of_if: impl Fn(&mut Self, &Check)) {
        match self.module.clock {
            Some(clock) => {
                self.file.line(&format!("  always @(posedge {}) begin", self.names.nets[clock]))
            }
            None => {
                for line in ["  always @* begin", "    `ifndef VERILATOR", "    #0;", "    `endif"]
                {
                    self.file.line(line);
                }
            }
        }
        for check in checks {
            self.statement("    if (", check.pos, |printer| rest_of_if(printer, check));
        }
        self.file.line("  end");
    }
}
