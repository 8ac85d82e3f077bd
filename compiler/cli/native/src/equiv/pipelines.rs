//! The hardware of a function, against that function or against other hardware.

use dslx_flow::HardwareOptions;
use dslx_frame::{Error, Result};
use dslx_ir::{FlopKind, Package};
use dslx_pipelines::{Interface, Pipeline, Reset, Side, Verdict, compare};
use dslx_prove::Limits;

use super::side::{self, Source, top_function};
use super::{Comparison, Outcome, hints};

impl Comparison<'_> {
    pub(super) fn pipelines(&self, limits: Limits) -> Result<Outcome> {
        let pipelines = [pipeline(self.sides[0])?, pipeline(self.sides[1])?];
        let sources = self.sides.map(side::Side::source);
        let source = sources[0].or(sources[1]).or(self.source);
        let sides = [0, 1].map(|at| match &pipelines[at] {
            Some(pipeline) => Side::Pipeline(pipeline),
            None => Side::Function(
                sources[at].and_then(Source::function).expect("the side is a function"),
            ),
        });
        let interface = self.interface(&pipelines, source);
        let is_guess = source.is_none() && self.stated_interface().input_valid.is_none();
        if let (true, Some(name), None) =
            (is_guess, &interface.input_valid, &interface.output_valid)
        {
            return Err(Error::input(format!(
                "registers hold while `{name}` is low, and no output says which results count\n\
                 help: if only those of the arguments that it marks do, give --input_valid_signal={name} or --signature_file"
            )));
        }
        let routes = [0, 1].map(|at| match source.filter(|_| pipelines[at].is_some()) {
            Some(source) => self.route(source, sides[at], &interface, limits),
            None => hints::Route::default(),
        });
        let hints: Vec<&Package> = source
            .map(|source| hints::between(&source.design.package, &routes))
            .unwrap_or_default();
        let hints = Vec::from_iter(hints.into_iter().filter_map(top_function));
        let claim = format!("The hardware is taken to have {interface}.\n");
        Ok(match compare(sides, &interface, &hints, limits).map_err(Error::Input)? {
            Verdict::Proved => Outcome::Proved(format!("\n{claim}")),
            Verdict::Unknown(reason) => Outcome::Unknown(reason),
            Verdict::Refuted(counterexample) => {
                let mut text = counterexample.describe(self.names()) + &claim;
                for (name, pipeline) in self.names().into_iter().zip(&pipelines) {
                    let own = pipeline.as_ref().and_then(|pipeline| pipeline.latency(&interface));
                    if let Some(own) = own.filter(|&own| Some(own) != interface.latency) {
                        text += &format!("By its registers, {name} has latency {own}.\n");
                    }
                }
                Outcome::Refuted(text)
            }
        })
    }

    pub(super) fn stated_interface(&self) -> Interface {
        self.signature.map_or_else(|| interface_of(self.options), Interface::of_signature)
    }

    /// That of the signature. Without one, the flags say what they can, and the hardware the rest.
    fn interface(&self, pipelines: &[Option<Pipeline>; 2], source: Option<&Source>) -> Interface {
        let stated = self.stated_interface();
        if self.signature.is_some() && stated.latency.is_some() {
            return stated;
        }
        let function =
            source.and_then(Source::function).map(|each| &each.package.functions[each.function]);
        let guesses =
            pipelines.iter().flatten().map(|each| each.infer_interface(&stated, function));
        guesses.reduce(Interface::or).unwrap_or_default()
    }
}

fn pipeline(side: &side::Side) -> Result<Option<Pipeline<'_>>> {
    let pipeline = side
        .hardware()
        .map(|each| Pipeline::new(&each.package, each.block, each.undefined.clone()));
    pipeline.transpose().map_err(|problem| Error::input(format!("in `{}`, {problem}", side.name)))
}

fn interface_of(options: &HardwareOptions) -> Interface {
    if !options.is_pipeline {
        return Interface { latency: Some(0), ..Interface::default() };
    }
    let codegen = &options.codegen;
    let flops = [codegen.input_flops, codegen.output_flops]
        .into_iter()
        .filter(|&kind| kind != FlopKind::None);
    let latency = options
        .scheduling
        .pipeline_stages
        .map(|stages| stages.saturating_sub(1) + flops.count() as u32);
    Interface {
        latency,
        reset: codegen.reset.as_ref().map(|reset| Reset {
            name: reset.name.clone(),
            is_active_low: reset.active_low,
            is_asynchronous: reset.asynchronous,
        }),
        clock_enable: codegen.clock_enable.clone(),
        input_valid: codegen.input_valid_signal.clone(),
        output_valid: codegen.output_valid_signal.clone(),
        load_enables: codegen.load_enable_signal.clone().filter(|_| latency != Some(0)),
        idle: None,
    }
}
