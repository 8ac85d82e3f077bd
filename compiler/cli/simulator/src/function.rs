//! A module that takes arguments in every cycle, and gives each result a fixed number of cycles later.

use dslx_bits::{Type, Value};

use crate::{Bench, Design, Error, PortIndex, Simulator};

pub struct FunctionBench {
    pub bench: Bench,
    parameters: Vec<PortIndex>,
    result: PortIndex,
    input_valid: Option<PortIndex>,
    output_valid: Option<PortIndex>,
    latency: usize,
}

impl FunctionBench {
    pub fn start(simulator: Simulator, design: &Design) -> Result<FunctionBench, Error> {
        let signature = design.signature;
        let latency = match (&signature.pipeline, &signature.fixed_latency, &signature.combinational) {
            (Some(pipeline), ..) => usize::try_from(pipeline.latency()).ok(),
            (_, Some(fixed), _) => usize::try_from(fixed.latency()).ok(),
            (.., combinational) => combinational.as_ref().map(|_| 0),
        };
        let latency = latency.ok_or_else(|| Error::Setup("the signature states no latency".into()))?;
        let mut bench = Bench::start(simulator, design)?;
        let control = signature.pipeline.as_ref().and_then(|pipeline| pipeline.pipeline_control.clone()).unwrap_or_default();
        let (valid, manual) = (control.valid.unwrap_or_default(), control.manual.unwrap_or_default());
        let find = |name: Option<String>| name.map(|name| bench.find(&name)).transpose();
        let controls @ [input_valid, output_valid, enables] = [find(valid.input_name)?, find(valid.output_name)?, find(manual.input_name)?];

        let mut data = signature.data_ports.iter().map(|port| bench.find(port.name())).collect::<Result<Vec<_>, _>>()?;
        data.retain(|&port| !controls.contains(&Some(port)));
        let (results, parameters): (Vec<_>, Vec<_>) = data.into_iter().partition(|&port| bench.port(port).is_output);
        let [result] = results[..] else {
            return Err(Error::Setup(format!("a function has one output, and the signature has {}", results.len())));
        };
        if let Some(enables) = enables {
            bench.set(enables, &bench.port(enables).ty.ones());
        }
        // With no valid signal, a reset would only fill the pipeline with zeros that assertions may not allow.
        if input_valid.is_some() {
            bench.reset()?;
        }
        Ok(FunctionBench { bench, parameters, result, input_valid, output_valid, latency })
    }

    pub fn parameter_types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().map(|&port| &self.bench.port(port).ty)
    }

    /// Streams the argument lists through, one in each cycle. They must have the parameters' types.
    pub fn run(&mut self, arguments: &[Vec<Value>]) -> Result<Vec<Value>, Error> {
        let mut results = Vec::new();
        self.run_into(arguments, &mut results).map(|()| results)
    }

    /// As `run`, but keeps the results that came before an error.
    pub fn run_into(&mut self, arguments: &[Vec<Value>], results: &mut Vec<Value>) -> Result<(), Error> {
        for cycle in (0..arguments.len() + self.latency).filter(|_| !arguments.is_empty()) {
            for (&port, value) in self.parameters.iter().zip(arguments.get(cycle).into_iter().flatten()) {
                self.bench.set(port, value);
            }
            if let Some(valid) = self.input_valid {
                self.bench.set_bit(valid, cycle < arguments.len());
            }
            self.bench.cycle()?;
            let is_due = cycle >= self.latency;
            if let Some(valid) = self.output_valid
                && self.bench.get_bit(valid)? != is_due
            {
                let (name, latency) = (&self.bench.port(valid).name, self.latency);
                return Err(Error::Fault(format!("`{name}` is wrong {cycle} cycles after the first input; the latency is {latency}")));
            }
            if is_due {
                results.push(self.bench.get(self.result)?);
            }
        }
        Ok(())
    }
}
