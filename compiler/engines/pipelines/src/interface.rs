//! How a pipeline is driven.

use std::fmt;

use dslx_ir::PortKind;
use dslx_protos::ModuleSignatureProto;

use crate::unroll::Scenario;

/// The output that `--add_idle_output` adds. No signature says what it is for.
pub(crate) const IDLE_PORT: &str = "idle";

/// A pipeline's latency, and the names of its control ports. All other ports carry arguments and results.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interface {
    /// The cycles from the arguments to their result.
    pub latency: Option<u32>,
    /// It empties the pipeline.
    pub reset: Option<Reset>,
    /// While it is low, no register changes.
    pub clock_enable: Option<String>,
    /// Only the arguments that it marks need a result.
    pub input_valid: Option<String>,
    /// `input_valid`, delayed by the latency.
    pub output_valid: Option<String>,
    /// A bit for each rank of registers, without which that rank holds.
    pub load_enables: Option<String>,
    /// Set while no valid arguments are inside or on offer.
    pub idle: Option<String>,
}

/// A reset port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reset {
    /// Of an input of one bit.
    pub name: String,
    /// Whether 0 resets.
    pub is_active_low: bool,
    /// Whether it is known to act without a clock edge.
    pub is_asynchronous: bool,
}

impl Interface {
    /// What a signature says.
    pub fn of_signature(signature: &ModuleSignatureProto) -> Interface {
        let named = |name: Option<String>| name.filter(|name| !name.is_empty());
        let latency = (signature.pipeline.as_ref().map(|pipeline| pipeline.latency()))
            .or(signature.fixed_latency.as_ref().map(|fixed| fixed.latency()))
            .or(signature.combinational.as_ref().map(|_| 0));
        let control = signature.pipeline.as_ref().and_then(|each| each.pipeline_control.clone());
        let control = control.unwrap_or_default();
        let valid = control.valid.unwrap_or_default();
        let output_valid = named(valid.output_name);
        let outputs = signature.data_ports.iter().filter(|port| {
            port.direction() == dslx_protos::PortDirectionProto::Output && port.name != output_valid
        });
        let reset = signature.reset.as_ref().and_then(|reset| {
            Some(Reset {
                name: named(reset.name.clone())?,
                is_active_low: reset.active_low(),
                is_asynchronous: reset.asynchronous(),
            })
        });
        Interface {
            latency: latency.and_then(|latency| latency.try_into().ok()),
            reset,
            clock_enable: named(signature.clock_enable_name.clone()),
            input_valid: named(valid.input_name),
            // With no register there is no bit to enable one, and so no port.
            load_enables: named(control.manual.unwrap_or_default().input_name)
                .filter(|_| latency != Some(0)),
            idle: outputs
                .skip(1)
                .find_map(|port| port.name.clone().filter(|name| name == IDLE_PORT)),
            output_valid,
        }
    }

    /// This, with the other's parts where it has none.
    pub fn or(self, other: Interface) -> Interface {
        Interface {
            latency: self.latency.or(other.latency),
            reset: self.reset.or(other.reset),
            clock_enable: self.clock_enable.or(other.clock_enable),
            input_valid: self.input_valid.or(other.input_valid),
            output_valid: self.output_valid.or(other.output_valid),
            load_enables: self.load_enables.or(other.load_enables),
            idle: self.idle.or(other.idle),
        }
    }

    /// Each control port, with its direction and what it is called in a sentence.
    pub(crate) fn controls(&self) -> impl Iterator<Item = (&str, PortKind, &'static str)> {
        let is_active_low = self.reset.as_ref().is_some_and(|reset| reset.is_active_low);
        let reset = if is_active_low { "active-low reset" } else { "reset" };
        let all = [
            (self.reset.as_ref().map(|reset| &reset.name), PortKind::Input, reset),
            (self.clock_enable.as_ref(), PortKind::Input, "clock enable"),
            (self.input_valid.as_ref(), PortKind::Input, "valid input"),
            (self.output_valid.as_ref(), PortKind::Output, "valid output"),
            (self.load_enables.as_ref(), PortKind::Input, "load enables"),
            (self.idle.as_ref(), PortKind::Output, "idle output"),
        ];
        all.into_iter().filter_map(|(name, kind, role)| Some((&**name?, kind, role)))
    }

    pub(crate) fn is_control(&self, port: &str) -> bool {
        self.controls().any(|(name, ..)| name == port)
    }

    /// From cycle 0 to `last` there is no reset, and what came in cycle 0 moves on in each.
    pub(crate) fn running(&self, last: u32) -> Scenario {
        let mut scenario = Scenario::up_to(last);
        for cycle in 0..=last {
            if let Some(reset) = &self.reset {
                scenario.force(cycle, &reset.name, 0, reset.is_active_low);
            }
            if let Some(name) = self.clock_enable.as_ref().filter(|_| cycle < last) {
                scenario.force(cycle, name, 0, true);
            }
            if let Some(name) = self.load_enables.as_ref().filter(|_| cycle < last) {
                scenario.force(cycle, name, cycle, true);
            }
        }
        scenario
    }

    /// As [`Interface::running`], with valid arguments in cycle 0.
    pub(crate) fn computing(&self, latency: u32) -> Scenario {
        let mut scenario = self.running(latency);
        if let Some(name) = &self.input_valid {
            scenario.force(0, name, 0, true);
        }
        scenario
    }
}

/// As in "latency 3, reset `rst`".
impl fmt::Display for Interface {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let latency = self.latency.map(|latency| format!("latency {latency}"));
        let controls = self.controls().map(|(name, _, role)| format!("{role} `{name}`"));
        out.write_str(&Vec::from_iter(latency.into_iter().chain(controls)).join(", "))
    }
}
