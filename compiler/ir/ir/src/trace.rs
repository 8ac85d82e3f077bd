//! The format of a `trace`.

use std::fmt;

use dslx_bits::{FormatPreference, Value};

use crate::Spelling;

/// What a `trace` node prints.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Trace {
    pub steps: Vec<FormatStep>,
    /// It prints only where the user has asked for at least this level.
    pub verbosity: u32,
}

/// One piece of a format.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FormatStep {
    /// Printed as it is: braces are not doubled here.
    Text(String),
    /// Prints the next data operand.
    Value(FormatPreference),
    /// Prints the next data operand, a bit vector, as these pieces. The format is for tools that
    /// know no spellings.
    Spelled(FormatPreference, Vec<Spelling>),
}

impl Trace {
    /// Reads a format such as `x is {:#x}`, in which `{{` and `}}` stand for braces.
    pub fn parse(format: &str, verbosity: u32) -> Result<Trace, String> {
        let mut trace = Trace { steps: Vec::new(), verbosity };
        let mut rest = format;
        while let Some(brace) = rest.find(['{', '}']) {
            trace.push_text(&rest[..brace]);
            rest = &rest[brace..];
            if rest.starts_with("{{") || rest.starts_with("}}") {
                trace.push_text(&rest[..1]);
                rest = &rest[2..];
                continue;
            }
            let placeholder = &rest[..rest.find('}').map_or(rest.len(), |close| close + 1)];
            let preference = FormatPreference::from_placeholder(placeholder)
                .ok_or_else(|| format!("`{placeholder}` is not a placeholder such as `{{}}` or `{{:x}}`; double a brace to print it"))?;
            trace.steps.push(FormatStep::Value(preference));
            rest = &rest[placeholder.len()..];
        }
        trace.push_text(rest);
        Ok(trace)
    }

    /// Appends text, joined to any that ends the format.
    pub fn push_text(&mut self, text: &str) {
        match self.steps.last_mut() {
            _ if text.is_empty() => {}
            Some(FormatStep::Text(last)) => last.push_str(text),
            _ => self.steps.push(FormatStep::Text(text.to_owned())),
        }
    }

    /// How many data operands the format takes.
    pub fn placeholder_count(&self) -> usize {
        self.spellings().count()
    }

    /// The spelling of each data operand, which is empty for one that is printed as it is.
    pub fn spellings(&self) -> impl Iterator<Item = &[Spelling]> {
        self.steps.iter().filter_map(|step| match step {
            FormatStep::Text(_) => None,
            FormatStep::Value(_) => Some(&[][..]),
            FormatStep::Spelled(_, pieces) => Some(&pieces[..]),
        })
    }

    /// The message for these data operands.
    pub fn render<'a>(&self, data: impl IntoIterator<Item = &'a Value>) -> String {
        let mut data = data.into_iter();
        let mut message = String::new();
        for step in &self.steps {
            match step {
                FormatStep::Text(text) => message.push_str(text),
                FormatStep::Value(preference) => {
                    message.extend(data.next().map(|value| value.format_untyped(*preference)))
                }
                FormatStep::Spelled(_, pieces) => {
                    let Some(value) = data.next() else { continue };
                    pieces.iter().for_each(|piece| piece.render(value.bits(), &mut message));
                }
            }
        }
        message
    }
}

/// The format, as `Trace::parse` reads it.
impl fmt::Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.iter().try_for_each(|step| match step {
            FormatStep::Text(text) => out.write_str(&text.replace('{', "{{").replace('}', "}}")),
            FormatStep::Value(preference) | FormatStep::Spelled(preference, _) => {
                out.write_str(preference.placeholder())
            }
        })
    }
}
