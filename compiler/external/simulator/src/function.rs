//! A module that takes arguments in every cycle, and gives each result a fixed number of cycles later.

use dslx_bits::{Type, Value};
use dslx_codegen::IDLE_PORT;
use dslx_protos::ModuleSignatureProto;

use crate::{Bench, Error, ModuleUnderTest, Port, PortIndex, Simulator};

/// What each port of a function's module is for.
pub(crate) struct Roles {
    pub parameters: Vec<PortIndex>,
    pub result: PortIndex,
    pub input_valid: Option<PortIndex>,
    pub output_valid: Option<PortIndex>,
    pub enables: Option<PortIndex>,
    pub latency: usize,
}

impl Roles {
    pub fn of(signature: &ModuleSignatureProto, ports: &[Port]) -> Result<Roles, Error> {
        let latency =
            match (&signature.pipeline, &signature.fixed_latency, &signature.combinational) {
                (Some(pipeline), ..) => usize::try_from(pipeline.latency()).ok(),
                (_, Some(fixed), _) => usize::try_from(fixed.latency()).ok(),
                (.., combinational) => combinational.as_ref().map(|_| 0),
            };
        let latency =
            latency.ok_or_else(|| Error::Setup("the signature states no latency".into()))?;
        let control = signature
            .pipeline
            .as_ref()
            .and_then(|pipeline| pipeline.pipeline_control.clone())
            .unwrap_or_default();
        let (valid, manual) =
            (control.valid.unwrap_or_default(), control.manual.unwrap_or_default());
        let find = |name: Option<String>| PortIndex::find(ports, &name?);
        let controls @ [input_valid, output_valid, enables] =
            [valid.input_name, valid.output_name, manual.input_name].map(find);

        let data = signature.data_ports.iter().filter_map(|port| find(port.name.clone()));
        let data = data.filter(|&port| !controls.contains(&Some(port)));
        let (results, parameters): (Vec<_>, Vec<_>) =
            data.partition(|port| ports[port.0].is_output);
        let result = match results[..] {
            [result] => result,
            [result, idle] if ports[idle.0].name == IDLE_PORT => result,
            _ => {
                return Err(Error::Setup(format!(
                    "a function has one output, and the signature has {}",
                    results.len()
                )));
            }
        };
        Ok(Roles { parameters, result, input_valid, output_valid, enables, latency })
    }

    pub fn check_arguments(&self, ports: &[Port], arguments: &[Value]) -> Result<(), Error> {
        let types = || self.parameters.iter().map(|port| &ports[port.0].ty);
        if arguments.len() == self.parameters.len()
            && types().zip(arguments).all(|(ty, value)| value.has_type(ty))
        {
            return Ok(());
        }
        let types = Type::tuple(types().cloned());
        Err(Error::Setup(format!("the arguments do not fit the module, which takes {types}")))
    }
}

/// The module of a function, called with values.
pub struct FunctionBench {
    /// For its log and its count of cycles.
    pub bench: Bench,
    roles: Roles,
}

impl FunctionBench {
    /// Starts the module, with every stage enabled.
    pub fn start(simulator: Simulator, design: &ModuleUnderTest) -> Result<FunctionBench, Error> {
        let mut bench = Bench::start(simulator, design)?;
        let roles = Roles::of(design.signature, bench.ports())?;
        if let Some(enables) = roles.enables {
            bench.set(enables, &bench.port(enables).ty.ones());
        }
        // With no valid signal, a reset would only fill the pipeline with zeros that assertions may not allow.
        if roles.input_valid.is_some() {
            bench.reset()?;
        }
        Ok(FunctionBench { bench, roles })
    }

    /// What each list of arguments must be.
    pub fn parameter_types(&self) -> impl Iterator<Item = &Type> {
        self.roles.parameters.iter().map(|&port| &self.bench.port(port).ty)
    }

    /// Streams the argument lists through, one in each cycle.
    pub fn run(&mut self, arguments: &[Vec<Value>]) -> Result<Vec<Value>, Error> {
        let mut results = Vec::new();
        self.run_into(arguments, &mut results).map(|()| results)
    }

    /// As `run`, but keeps the results that came before an error.
    pub fn run_into(
        &mut self,
        arguments: &[Vec<Value>],
        results: &mut Vec<Value>,
    ) -> Result<(), Error> {
        arguments
            .iter()
            .try_for_each(|each| self.roles.check_arguments(self.bench.ports(), each))?;
        for cycle in (0..arguments.len() + self.roles.latency).filter(|_| !arguments.is_empty()) {
            for (&port, value) in
                self.roles.parameters.iter().zip(arguments.get(cycle).into_iter().flatten())
            {
                self.bench.set(port, value);
            }
            if let Some(valid) = self.roles.input_valid {
                self.bench.set_bit(valid, cycle < arguments.len());
            }
            self.bench.cycle()?;
            let is_due = cycle >= self.roles.latency;
            if let Some(valid) = self.roles.output_valid
                && self.bench.get_bit(valid)? != is_due
            {
                let (name, latency) = (&self.bench.port(valid).name, self.roles.latency);
                return Err(Error::Fault(format!(
                    "`{name}` is wrong {cycle} cycles after the first input; the latency is {latency}"
                )));
            }
            if is_due {
                results.push(self.bench.get(self.roles.result)?);
            }
        }
        Ok(())
    }
}
