//! Assertions, covers and traces.

use dslx_bits::{FormatPreference, Type};
use dslx_diag::{Message, catalogue};
use dslx_ir::{Assertion, FormatStep, NodeId, Spelling, Trace};

use super::Translator;
use crate::module::{Check, CheckKind, Item, NetId, Part, Printed};
use crate::print::escape;
use crate::signal::Signal;
use crate::{Dialect, layout, template};

impl Translator<'_> {
    fn check(&mut self, condition: Signal, kind: CheckKind) {
        self.module.items.push(Item::Check(Check { condition, kind, pos: self.pos }));
    }

    pub fn assertion(&mut self, assertion: &Assertion, condition: NodeId) -> Result<(), Message> {
        let name = assertion.label.as_deref().unwrap_or("assertion");
        let (label, condition) = (self.label(name), self.operand(condition));
        self.suggest_name(&condition, format!("{name}_holds").into());
        let Some(format) = &self.options.formats.assert else {
            self.check(condition, CheckKind::Assert { label, message: assertion.message.clone() });
            return Ok(());
        };
        let port = |net: Option<NetId>, placeholder: &str, what: &str| match net {
            Some(net) => Ok(Part::Read(self.module.whole(net))),
            None => Err(self.error(
                catalogue::hardware::OPTION_DOES_NOT_FIT,
                format!(
                    "--assert_format uses {{{placeholder}}}, but module `{}` has no {what}",
                    self.module.name
                ),
            )),
        };
        let parts = template::expand(format, |placeholder| match placeholder {
            // Unless the template prints it through `%s`, the message is itself a format.
            "message" if format.contains("%s") => Ok(Part::Verbatim(escape(&assertion.message))),
            "message" => Ok(Part::Verbatim(escape(&assertion.message.replace('%', "%%")))),
            "label" => Ok(Part::Label(label)),
            "clk" => port(self.module.clock, placeholder, "clock"),
            "rst" => port(
                self.module.reset.map(|reset| reset.net),
                placeholder,
                "reset; name one with --reset",
            ),
            _ => Ok(Part::Read(condition.clone())),
        })?;
        self.check(condition, CheckKind::CustomAssert(parts));
        Ok(())
    }

    /// Verilog-2005 has no way to say this.
    pub fn cover(&mut self, name: &str, condition: NodeId) {
        if self.options.dialect == Dialect::SystemVerilog {
            let (label, condition) = (self.label(name), self.operand(condition));
            self.suggest_name(&condition, format!("{name}_hit").into());
            self.check(condition, CheckKind::Cover { label });
        }
    }

    /// The operands are the condition and then the data.
    pub fn trace(&mut self, trace: &Trace, operands: &[NodeId]) {
        if trace.verbosity > self.options.max_trace_verbosity {
            return;
        }
        let mut display = Display::default();
        let mut data = operands[1..].iter().copied();
        let mut next = || data.next().expect("a verified trace has a value for each placeholder");
        for step in &trace.steps {
            match step {
                FormatStep::Text(text) => display.text(text),
                FormatStep::Value(preference) => {
                    let id = next();
                    display.value(&self.values[id], self.block.graph.ty(id), *preference);
                }
                FormatStep::Spelled(_, pieces) => display.spell(&self.values[next()], pieces),
            }
        }
        let condition = self.operand(operands[0]);
        self.suggest_name(&condition, "trace_fires".into());
        self.check(condition, CheckKind::Trace(display.finish()));
    }
}

/// The parts of a line so far, and the format that is being added to.
#[derive(Default)]
struct Display {
    parts: Vec<Printed>,
    format: String,
    values: Vec<(Signal, bool)>,
}

impl Display {
    fn text(&mut self, text: &str) {
        self.format.push_str(&text.replace('%', "%%"));
    }

    fn end_format(&mut self) {
        if !self.format.is_empty() {
            let (format, values) =
                (std::mem::take(&mut self.format), std::mem::take(&mut self.values));
            self.parts.push(Printed::Format { format, values });
        }
    }

    fn finish(mut self) -> Vec<Printed> {
        self.end_format();
        self.parts
    }

    fn spell(&mut self, value: &Signal, pieces: &[Spelling]) {
        let apart = |pieces: &[Spelling]| {
            let mut display = Display::default();
            display.spell(value, pieces);
            display.finish()
        };
        for piece in pieces {
            match piece {
                Spelling::Text(text) => self.text(text),
                Spelling::Number(run, format) => {
                    self.number(&value.slice(run.start, run.width), *format)
                }
                Spelling::Choice { of, cases, otherwise } => {
                    let selector = value.slice(of.start, of.width);
                    if let Some(known) = selector.as_constant() {
                        let case = cases.iter().find(|(case, _)| case == known);
                        self.spell(value, case.map_or(otherwise, |(_, pieces)| pieces));
                        continue;
                    }
                    let cases =
                        cases.iter().map(|(case, pieces)| (case.clone(), apart(pieces))).collect();
                    self.end_format();
                    self.parts.push(Printed::Choice {
                        selector,
                        cases,
                        otherwise: apart(otherwise),
                    });
                }
            }
        }
    }

    fn value(&mut self, value: &Signal, ty: &Type, preference: FormatPreference) {
        let [open, close] = match ty {
            Type::Token => return self.format.push_str("token"),
            Type::Bits(0) => return self.format.push('0'),
            Type::Bits(_) => return self.number(value, preference),
            Type::Tuple(_) => ['(', ')'],
            Type::Array(..) => ['[', ']'],
        };
        self.format.push(open);
        for (at, (start, member)) in layout::members(ty).enumerate() {
            self.format.push_str(if at > 0 { ", " } else { "" });
            self.value(&value.slice(start, member.flat_width()), member, preference);
        }
        self.format.push(close);
    }

    fn number(&mut self, value: &Signal, preference: FormatPreference) {
        use FormatPreference as Format;
        self.format.push_str(match preference {
            Format::Default if value.width() > 64 => "0x%0h",
            Format::Default | Format::UnsignedDecimal | Format::SignedDecimal => "%0d",
            Format::Binary => "0b%0b",
            Format::Hex => "0x%0h",
            Format::PlainBinary => "%0b",
            Format::PlainHex => "%0h",
            Format::ZeroPaddedBinary => "%b",
            Format::ZeroPaddedHex => "%h",
        });
        self.values.push((value.clone(), preference == Format::SignedDecimal));
    }
}
