//! A DSLX proc in the form that the prover takes, and the way back to the source's names.

use std::collections::BTreeMap;

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_flow::{Checked, Design, Part};
use dslx_frame::Result;
use dslx_hir::{Direction, ModuleId, ProcId, TypeId};
use dslx_interp::{Evaluator, Hierarchy, elaborate};
use dslx_ir::{Pos, Top, source_channel_name};
use dslx_lower::Entry;
use dslx_temporal::{Domains, Procs};

use super::spelling::Speller;
use crate::source_subject::domain_of;

/// Of each channel, only this many different values in a row are listed.
const MOST_LISTED: usize = 12;

pub struct ProcSubject<'a> {
    pub checked: &'a Checked,
    /// The module that has the proc under `name`.
    pub module: ModuleId,
    pub name: &'a str,
    pub id: ProcId,
    pub design: Design<'static>,
    pub hierarchy: Hierarchy,
    pub domains: Domains,
    /// By the name that the prover gives an input: how `config` names it, and what it carries.
    inputs: BTreeMap<String, (String, TypeId)>,
}

impl<'a> ProcSubject<'a> {
    pub fn new(
        checked: &'a Checked,
        (module, name, id): (ModuleId, &'a str, ProcId),
        conversion: &dslx_lower::Options,
    ) -> Result<ProcSubject<'a>> {
        let program = &checked.program;
        let design = checked.convert(Part::Entry(Entry::Proc(id)), conversion)?;
        let hierarchy = elaborate(&mut Evaluator::default(), program, id, &mut ())
            .map_err(|failure| checked.fail(failure.diagnostic))?;
        let package = &design.package;
        let ports = package.procs.values().filter_map(|proc| proc.scope.as_ref());
        let ports =
            ports.flat_map(|scope| scope.ports.iter().map(|&port| &scope.interfaces[port].name));
        let names = ports.chain(package.channels.values().map(|channel| &channel.name));
        // IR keeps only the letters and digits of a name for certain.
        let bare = |name: &str| name.replace('_', "");
        let (mut inputs, mut domains) = (BTreeMap::new(), Domains::new());
        for name in names.map(|name| source_channel_name(&package.name, name)) {
            let alike = hierarchy.channels.iter().filter(|channel| {
                channel.port == Some(Direction::In) && bare(&channel.indexed_name()) == bare(&name)
            });
            if let Some(channel) = alike.min_by_key(|channel| channel.indexed_name() != name) {
                domains.insert(name.clone(), domain_of(&program.types, channel.payload));
                inputs.insert(name, (channel.indexed_name(), channel.payload));
            }
        }
        Ok(ProcSubject { checked, module, name, id, design, hierarchy, domains, inputs })
    }

    pub fn procs(&self) -> Procs<'_> {
        let package = &self.design.package;
        let Some(Top::Proc(top)) = package.top else { unreachable!("a proc converts to a proc") };
        Procs { package, top, domains: &self.domains }
    }

    /// Of its name in the module.
    pub fn span(&self) -> Span {
        let program = &self.checked.program;
        program[self.module].item(self.name).map_or(program[self.id].span, |item| item.span)
    }

    pub fn span_of(&self, pos: Option<Pos>) -> Option<Span> {
        self.design.span(self.design.package.place(pos))
    }

    /// An input that the prover names, and a value of it, as DSLX.
    pub fn spell(&self, speller: &mut Speller, channel: &str, value: &Value) -> (String, String) {
        match self.inputs.get(channel) {
            Some((name, payload)) => (name.clone(), speller.value(*payload, value)),
            None => (channel.to_owned(), value.to_string()),
        }
    }

    /// A sentence for each channel that gets any of these values.
    pub fn describe<'v>(&self, values: impl Iterator<Item = (&'v str, &'v Value)>) -> Vec<String> {
        let (mut speller, mut streams) =
            (Speller::new(self.checked, self.module), BTreeMap::<_, Vec<_>>::new());
        for (channel, value) in values {
            let (channel, value) = self.spell(&mut speller, channel, value);
            streams.entry(channel).or_default().push(value);
        }
        let sentence = |(channel, values): (String, Vec<String>)| {
            let run = |equal: &[String]| match equal {
                [only] => only.clone(),
                _ => format!("{} {} times", equal[0], equal.len()),
            };
            let mut runs = values.chunk_by(|left, right| left == right);
            let listed = Vec::from_iter(runs.by_ref().take(MOST_LISTED).map(run));
            let rest = match runs.map(<[String]>::len).sum::<usize>() {
                0 => String::new(),
                count => format!(", and {count} more"),
            };
            format!("`{channel}` gets {}{rest}", listed.join(", then "))
        };
        streams.into_iter().map(sentence).collect()
    }

    /// The proc's name as one word: `Fir<16, 8>` is `Fir_16_8`.
    pub fn word(&self) -> String {
        let parts = self.name.split(|each: char| !each.is_alphanumeric() && each != '_');
        Vec::from_iter(parts.filter(|part| !part.is_empty())).join("_")
    }
}
