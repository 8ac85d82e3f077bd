//! Flattens modules and cells into gates.

mod cell;
mod scope;
mod wiring;

use std::rc::Rc;

use dslx_diag::closest;
use dslx_protos::{CellLibraryEntryProto, CellLibraryProto};
use rustc_hash::FxHashMap;

use crate::Netlist;
use crate::error::{Error, Line, Result};
use crate::flat::{FlatNetlist, Gate, Net, Port, Probe};
use crate::storage::Storage;
use crate::verilog::tree::{Direction, Instance, Item, Module, Part};
use cell::Template;
use scope::{Bundle, Scope};
use wiring::{CONSTANTS, Wiring};

const MAX_DEPTH: usize = 200;

/// Instances of empty modules make no nets, so they need a limit of their own.
const MAX_MODULE_INSTANCES: usize = 1 << 24;

/// The circuit of the module `top`. The cell instances named in `probed` become its probes.
pub fn elaborate(
    netlist: &Netlist,
    library: &CellLibraryProto,
    top: &str,
    probed: &[String],
) -> Result<FlatNetlist> {
    let module = netlist.modules.get(top).ok_or_else(|| {
        Error::new(format!(
            "there is no module `{top}`{}",
            hint(top, netlist.modules.keys().copied())
        ))
    })?;
    let mut flattener = Flattener {
        netlist,
        cells: library.entries.iter().map(|cell| (cell.name(), cell)).collect(),
        templates: FxHashMap::default(),
        wiring: Wiring::new(),
        storage: Vec::new(),
        probed,
        probes: Vec::new(),
        open_modules: Vec::new(),
        module_instances: 0,
    };
    let scope = flattener.module(module, "".into(), FxHashMap::default())?;
    let Flattener { mut wiring, storage, probes, .. } = flattener;
    let ports = |direction| -> Vec<Port> {
        let wires = module.ports.iter().map(|&name| (name, &scope.wires[name]));
        let wires = wires.filter(|(_, wire)| wire.direction == Some(direction));
        wires.map(|(name, wire)| Port { name: name.to_owned(), nets: wire.nets.clone() }).collect()
    };
    let (inputs, outputs) = (ports(Direction::Input), ports(Direction::Output));
    for &net in inputs.iter().flat_map(|port| &port.nets) {
        wiring.drive(net, Gate::Source)?;
    }
    if let Some(name) = probed.iter().find(|&name| probes.iter().all(|probe| probe.name != *name)) {
        return Err(Error::new(format!("`{top}` has no instance of a cell called `{name}`")));
    }
    Ok(FlatNetlist {
        inputs,
        outputs,
        probes,
        net_count: wiring.net_count(),
        gates: wiring.sorted_gates()?,
        storage,
    })
}

fn hint<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    closest(name, candidates).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

/// Keeps the line of an error from further in.
fn on_line(line: Line) -> impl Fn(Error) -> Error {
    move |error| Error { line: error.line.or(Some(line)), ..error }
}

struct Flattener<'t> {
    netlist: &'t Netlist<'t>,
    cells: FxHashMap<&'t str, &'t CellLibraryEntryProto>,
    templates: FxHashMap<&'t str, Rc<Template<'t>>>,
    wiring: Wiring<'t>,
    storage: Vec<Storage>,
    probed: &'t [String],
    probes: Vec<Probe>,
    open_modules: Vec<&'t str>,
    module_instances: usize,
}

impl<'t> Flattener<'t> {
    fn module(
        &mut self,
        module: &'t Module<'t>,
        path: Rc<str>,
        mut outside: FxHashMap<&str, Bundle>,
    ) -> Result<Scope<'t>> {
        if self.open_modules.contains(&module.name) {
            return Err(Error::new(format!("the module `{}` contains itself", module.name)));
        }
        self.module_instances += 1;
        if self.open_modules.len() == MAX_DEPTH || self.module_instances > MAX_MODULE_INSTANCES {
            return Err(Error::new(format!(
                "modules may nest {MAX_DEPTH} deep and have {MAX_MODULE_INSTANCES} instances"
            )));
        }
        self.open_modules.push(module.name);
        let mut scope = Scope { path, wires: FxHashMap::default() };
        for (line, item) in &module.items {
            if let Item::Declare(declaration) = item {
                let bundle = outside.remove(declaration.name);
                scope.declare(declaration, bundle, &mut self.wiring).map_err(on_line(*line))?;
            }
        }
        let direction = |name: &str| scope.wires.get(name).and_then(|wire| wire.direction);
        if let Some(name) = module.ports.iter().find(|name| direction(name).is_none()) {
            return Err(Error::at(module.line, format!("the port `{name}` has no direction")));
        }
        for (line, item) in &module.items {
            self.item(item, &mut scope).map_err(on_line(*line))?;
        }
        self.open_modules.pop();
        Ok(scope)
    }

    fn item(&mut self, item: &'t Item<'t>, scope: &mut Scope<'t>) -> Result {
        match item {
            Item::Declare(_) => Ok(()),
            Item::Assign { target, source } => {
                let targets = scope.bundle(target, &mut self.wiring)?.nets;
                let source = scope.bundle(source, &mut self.wiring)?;
                let sources = source.fit(targets.len(), || "the left side".to_owned())?;
                targets
                    .into_iter()
                    .zip(sources)
                    .try_for_each(|(to, from)| self.wiring.drive(to, Gate::Copy(from)))
            }
            Item::Primitive { kind, terminals } => self.primitive(kind, terminals, scope),
            Item::Instance(instance) if self.cells.contains_key(instance.kind) => {
                self.cell(instance, scope)
            }
            Item::Instance(instance) => self.submodule(instance, scope),
        }
    }

    fn primitive(
        &mut self,
        kind: &str,
        terminals: &[Vec<Part<'t>>],
        scope: &mut Scope<'t>,
    ) -> Result {
        let mut nets = Vec::new();
        for terminal in terminals {
            nets.extend(
                scope
                    .bundle(terminal, &mut self.wiring)?
                    .fit(1, || format!("a terminal of `{kind}`"))?,
            );
        }
        if nets.len() < 2 {
            return Err(Error::new(format!("`{kind}` needs an output and an input")));
        }
        let (outputs, inputs) =
            nets.split_at(if matches!(kind, "buf" | "not") { nets.len() - 1 } else { 1 });
        let (combine, identity): (fn(Net, Net) -> Gate, Net) = match kind {
            "or" | "nor" => (Gate::Or, Net::LOW),
            "xor" | "xnor" => (Gate::Xor, Net::LOW),
            _ => (Gate::And, Net::HIGH),
        };
        let result =
            inputs.iter().try_fold(identity, |sum, &input| self.wiring.add(combine(sum, input)))?;
        let inverts = matches!(kind, "nand" | "nor" | "xnor" | "not");
        let gate = if inverts { Gate::Not(result) } else { Gate::Copy(result) };
        outputs.iter().try_for_each(|&output| self.wiring.drive(output, gate))
    }

    fn submodule(&mut self, instance: &'t Instance<'t>, scope: &mut Scope<'t>) -> Result {
        let kind = instance.kind;
        let module = self.netlist.modules.get(kind).ok_or_else(|| {
            let hint = hint(kind, self.cells.keys().chain(self.netlist.modules.keys()).copied());
            Error::new(format!("`{kind}` is neither a cell of the library nor a module{hint}"))
        })?;
        let mut outside = FxHashMap::default();
        for (position, connection) in instance.connections.iter().enumerate() {
            let port = connection.port.or(module.ports.get(position).copied());
            let port =
                port.ok_or_else(|| Error::new(format!("`{kind}` has only {position} port(s)")))?;
            if !module.ports.contains(&port) {
                let hint = hint(port, module.ports.iter().copied());
                return Err(Error::new(format!("`{kind}` has no port `{port}`{hint}")));
            }
            if !connection.bundle.is_empty()
                && outside
                    .insert(port, scope.bundle(&connection.bundle, &mut self.wiring)?)
                    .is_some()
            {
                return Err(Error::new(format!("the port `{port}` is connected twice")));
            }
        }
        self.module(module, format!("{}{}.", scope.path, instance.name).into(), outside).map(drop)
    }

    fn template(&mut self, kind: &'t str) -> Result<Rc<Template<'t>>> {
        if let Some(template) = self.templates.get(kind) {
            return Ok(template.clone());
        }
        let template = Template::new(self.cells[kind]).map_err(|error| {
            Error::new(format!("cannot run the cell `{kind}`: {}", error.message))
        })?;
        Ok(self.templates.entry(kind).or_insert(Rc::new(template)).clone())
    }

    /// For each net of the template, the net that the instance connects to it.
    fn connections(
        &mut self,
        instance: &Instance<'t>,
        template: &Template,
        scope: &mut Scope<'t>,
    ) -> Result<Vec<Option<Net>>> {
        let kind = instance.kind;
        let mut nets = vec![None; template.gates.len()];
        for connection in &instance.connections {
            let name = connection.port.ok_or_else(|| {
                Error::new(format!(
                    "connect the pins of `{kind}` by name: a library gives them no order"
                ))
            })?;
            let Some((_, pin)) = template.pins.iter().find(|(pin, _)| *pin == name) else {
                if template.power_names.iter().any(|power| power == name) {
                    continue;
                }
                let pins: Vec<&str> = template.pins.iter().map(|(pin, _)| *pin).collect();
                return Err(Error::new(format!(
                    "`{kind}` has no pin `{name}`, only {}",
                    pins.join(", ")
                )));
            };
            if !connection.bundle.is_empty() {
                let bundle = scope.bundle(&connection.bundle, &mut self.wiring)?;
                let net = bundle.fit(1, || format!("the pin `{name}`"))?[0];
                if nets[pin.index()].replace(net).is_some() {
                    return Err(Error::new(format!("the pin `{name}` is connected twice")));
                }
            }
        }
        Ok(nets)
    }

    fn cell(&mut self, instance: &'t Instance<'t>, scope: &mut Scope<'t>) -> Result {
        let template = self.template(instance.kind)?;
        let mut nets: Vec<Net> = (0..CONSTANTS as u32).map(Net).collect();
        for connected in self.connections(instance, &template, scope)?.into_iter().skip(CONSTANTS) {
            nets.push(connected.map_or_else(|| self.wiring.add(Gate::Open), Ok)?);
        }
        let placed = |net: Net| nets[net.index()];
        for (gate, &net) in template.gates.iter().zip(&nets).skip(CONSTANTS) {
            if !matches!(gate, Gate::Open) {
                self.wiring.drive(net, gate.renamed(placed))?;
            }
        }
        self.storage.extend(template.storage.iter().map(|storage| storage.renamed(placed)));
        let is_this = |name: &&String| name.strip_prefix(&*scope.path) == Some(instance.name);
        if let Some(name) = self.probed.iter().find(is_this) {
            let pin = |&(name, net): &(&str, Net)| Port {
                name: name.to_owned(),
                nets: vec![placed(net)],
            };
            self.probes
                .push(Probe { name: name.clone(), pins: template.pins.iter().map(pin).collect() });
        }
        Ok(())
    }
}
