//! Which port carries each argument and each result.

use dslx_bits::Type;
use dslx_ir::{Function, Port, PortKind};
use dslx_prove::Subject;

use crate::unroll::Probe;
use crate::{Interface, Pipeline, Side};

/// No schedule is nearly as long, and unrolling takes time for each cycle.
const LONGEST_LATENCY: u32 = 100_000;

/// A port's name, and the type of the value in it. A value with no bits has no port.
pub type Carrier = (String, Type);

pub struct Binding {
    pub latency: u32,
    pub arguments: Vec<Carrier>,
    pub results: Vec<Carrier>,
}

/// Whether a port has a parameter's name, or one that a code generator gives where that is taken.
pub fn is_port_of(parameter: &str, port: &str) -> bool {
    port.strip_prefix('_') == Some(parameter)
        || matches!(port.strip_prefix(parameter), Some("" | "_" | "_1"))
}

impl Binding {
    /// `source` gives the values their types where neither side is a function.
    pub fn new(
        sides: &[Side],
        interface: &Interface,
        source: Option<Subject>,
    ) -> Result<Binding, String> {
        let pipelines = Vec::from_iter(sides.iter().filter_map(|side| side.as_pipeline()));
        let first = *pipelines.first().ok_or("neither side is hardware")?;
        let latency = interface.latency.ok_or(
            "the outputs never cease to depend on the registers, so this is neither the pipeline of a function nor a \
             proc with channels\nhelp: if it is a pipeline, give its --signature_file",
        )?;
        if latency > LONGEST_LATENCY {
            return Err(format!(
                "a latency of {latency} is more than the limit of {LONGEST_LATENCY}"
            ));
        }
        pipelines.iter().try_for_each(|each| check_controls(each, interface, latency))?;
        let [inputs, outputs] =
            [PortKind::Input, PortKind::Output].map(|kind| data_ports(&pipelines, interface, kind));
        let (inputs, outputs) = (inputs?, outputs?);
        let Some(subject) = sides.iter().find_map(|side| side.as_function()).or(source) else {
            let carriers = |ports: Vec<&Port>| {
                ports.iter().map(|port| (port.name.clone(), port.ty.clone())).collect()
            };
            return Ok(Binding {
                latency,
                arguments: carriers(inputs),
                results: carriers(outputs),
            });
        };
        let function = &subject.package.functions[subject.function];
        let is_read = |port: &Port| {
            pipelines.iter().any(|each| {
                each.port(PortKind::Input, &port.name).is_some_and(|id| each.is_read(id))
            })
        };
        let binding = bind_arguments(function, inputs, is_read).and_then(|arguments| {
            Ok(Binding { latency, arguments, results: bind_result(function, &outputs)? })
        });
        binding.map_err(|problem| {
            format!(
                "the ports of `{}` do not fit `{}`: {problem}",
                first.block().name,
                function.name
            )
        })
    }

    /// Whether a function takes these arguments and gives this result.
    pub fn fits(&self, subject: Subject) -> bool {
        let function = &subject.package.functions[subject.function];
        let has_bits = |ty: &&Type| ty.flat_width() > 0;
        function.param_types().filter(has_bits).eq(self.arguments.iter().map(|(_, ty)| ty))
            && [function.result_type()]
                .into_iter()
                .filter(has_bits)
                .eq(self.results.iter().map(|(_, ty)| ty))
    }

    /// Where each result leaves a pipeline, its type, and whether the port is a flat vector.
    pub fn result_probes<'a>(
        &'a self,
        pipeline: &'a Pipeline,
    ) -> impl Iterator<Item = (Probe, &'a Type, bool)> {
        self.results.iter().map(|(name, ty)| {
            let port = pipeline.port(PortKind::Output, name).expect("the ports are bound");
            (Probe::Output(self.latency, port), ty, pipeline.block().ports[port].ty.is_bits())
        })
    }
}

fn check_controls(pipeline: &Pipeline, interface: &Interface, latency: u32) -> Result<(), String> {
    for (name, kind, role) in interface.controls() {
        let width = if interface.load_enables.as_deref() == Some(name) { latency } else { 1 };
        let port = pipeline.port(kind, name).map(|port| &pipeline.block().ports[port]);
        if port.is_none_or(|port| port.ty != Type::Bits(width)) {
            let (module, direction) = (&pipeline.block().name, direction(kind));
            return Err(format!(
                "`{module}` has no {direction} `{name}` of {width} bit(s) to be its {role}"
            ));
        }
    }
    Ok(())
}

fn direction(kind: PortKind) -> &'static str {
    if kind == PortKind::Input { "input" } else { "output" }
}

/// Those that all the pipelines must have, in the order of the first.
fn data_ports<'a>(
    pipelines: &[&Pipeline<'a>],
    interface: &Interface,
    kind: PortKind,
) -> Result<Vec<&'a Port>, String> {
    // A module with no register has its clock as a plain input.
    let is_clock =
        |name: &str| pipelines.iter().any(|each| each.port(PortKind::Clock, name).is_some());
    let own = |pipeline: &Pipeline<'a>| {
        let ports = pipeline.ports(kind).map(|(_, port)| port);
        Vec::from_iter(
            ports.filter(|port| !interface.is_control(&port.name) && !is_clock(&port.name)),
        )
    };
    let (mut ports, others) = (own(pipelines[0]), own(pipelines[pipelines.len() - 1]));
    for (which, one, other) in [("first", &ports, &others), ("second", &others, &ports)] {
        let is_shared = |port: &Port| {
            other.iter().any(|each| each.name == port.name && fits(&each.ty, &port.ty))
        };
        if let Some(port) = one.iter().find(|port| !is_shared(port)) {
            let (direction, name, ty) = (direction(kind), &port.name, &port.ty);
            return Err(format!(
                "the ports differ: only the {which} has an {direction} `{name}` of type {ty}"
            ));
        }
    }
    for port in ports.iter_mut().filter(|port| port.ty.is_bits()) {
        *port = others.iter().find(|other| other.name == port.name).unwrap_or(port);
    }
    Ok(ports)
}

/// Block IR gives a port its value's type, and Verilog only its width.
fn fits(one: &Type, other: &Type) -> bool {
    one == other || ((one.is_bits() || other.is_bits()) && one.flat_width() == other.flat_width())
}

fn carrier(port: &Port, ty: &Type, what: &str) -> Result<Carrier, String> {
    if port.ty == *ty || port.ty == Type::Bits(ty.flat_width()) {
        return Ok((port.name.clone(), ty.clone()));
    }
    Err(format!("the port `{}` is {}, but {what} is {ty}", port.name, port.ty))
}

/// By name, and those that are left by their order.
fn bind_arguments(
    function: &Function,
    mut ports: Vec<&Port>,
    is_read: impl Fn(&Port) -> bool,
) -> Result<Vec<Carrier>, String> {
    let parameters = function.param_types().enumerate().filter(|(_, ty)| ty.flat_width() > 0);
    let mut bound = Vec::from_iter(parameters.map(|(at, ty)| (function.param_name(at), ty, None)));
    for is_match in [|parameter: &str, port: &str| parameter == port, is_port_of] {
        for (name, _, slot) in bound.iter_mut().filter(|(.., slot)| slot.is_none()) {
            *slot =
                ports.iter().position(|port| is_match(name, &port.name)).map(|at| ports.remove(at));
        }
    }
    let unbound = bound.iter().filter(|(.., slot)| slot.is_none()).count();
    while ports.len() > unbound {
        let at = ports.iter().position(|port| !is_read(port)).ok_or_else(|| {
            format!(
                "the input `{}` is no parameter\nhelp: if it is a control, give --signature_file, or name it with a \
                 flag such as --reset",
                ports[0].name
            )
        })?;
        ports.remove(at);
    }
    let mut rest = ports.into_iter();
    let carriers = bound.into_iter().map(|(name, ty, slot)| {
        let port = slot
            .or_else(|| rest.next())
            .ok_or_else(|| format!("there is no input for `{name}`"))?;
        carrier(port, ty, &format!("the parameter `{name}`"))
    });
    carriers.collect()
}

fn bind_result(function: &Function, ports: &[&Port]) -> Result<Vec<Carrier>, String> {
    match (ports, function.result_type()) {
        ([], ty) if ty.flat_width() == 0 => Ok(Vec::new()),
        ([port], ty) => Ok(vec![carrier(port, ty, "the result")?]),
        _ => {
            Err(format!("a function has one result, but there are {} outputs for it", ports.len()))
        }
    }
}
