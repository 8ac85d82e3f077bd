//! SystemVerilog types for the ports that no `#[sv_type]` names.

use dslx_headers::PortPackage;
use dslx_hir::TypeId;
use dslx_ir::Top;

use crate::converter::Converter;
use crate::{Result, SvTypes};

/// Where a port's type goes in [`crate::SvTypes`].
pub enum Port {
    Parameter {
        function: String,
        index: usize,
    },
    Result {
        function: String,
    },
    /// The proc is empty for a channel of package scope.
    Channel {
        proc: String,
        channel: String,
    },
}

/// A port that has no `#[sv_type]`.
pub struct UntypedPort {
    pub port: Port,
    /// What a type with no name of its own is named after.
    pub name: String,
    pub ty: TypeId,
}

impl Converter<'_> {
    /// If a package is asked for, writes it and types the ports of the top, or with no top all ports.
    pub fn type_ports(&mut self) -> Result<()> {
        let Some(wanted) = &self.options.sv_package else { return Ok(()) };
        let mut package = PortPackage::new(self.program, &wanted.name, wanted.is_keyword);
        let top = self.package.top.map(|top| (top, self.package.name_of(top).to_owned()));
        for UntypedPort { port, name, ty } in std::mem::take(&mut self.untyped_ports) {
            let is_wanted = top.as_ref().is_none_or(|(top, top_name)| match &port {
                Port::Parameter { function, .. } | Port::Result { function } => {
                    function == top_name
                }
                Port::Channel { proc, .. } => {
                    matches!(top, Top::Proc(_)) && (proc.is_empty() || proc == top_name)
                }
            });
            let Some(sv_type) = is_wanted.then(|| package.add(&name, ty)).transpose()?.flatten()
            else {
                continue;
            };
            self.set_sv_type(port, sv_type);
        }
        self.sv_types.package = Some(package.text());
        Ok(())
    }

    /// Records a port's `#[sv_type]`, or that it has none.
    pub fn record_port(&mut self, port: Port, name: &str, ty: TypeId, sv_type: Option<&str>) {
        match (sv_type.map(str::to_owned), port) {
            (Some(sv_type), port) => self.set_sv_type(port, sv_type),
            (None, port) if self.options.sv_package.is_some() => {
                self.untyped_ports.push(UntypedPort { port, name: name.to_owned(), ty })
            }
            (None, _) => {}
        }
    }

    fn set_sv_type(&mut self, port: Port, sv_type: String) {
        let SvTypes { parameters, results, channels, .. } = &mut self.sv_types;
        match port {
            Port::Parameter { function, index } => parameters.insert((function, index), sv_type),
            Port::Result { function } => results.insert(function, sv_type),
            Port::Channel { proc, channel } => channels.insert((proc, channel), sv_type),
        };
    }
}
