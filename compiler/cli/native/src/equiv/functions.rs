//! A function against a function, and some activations of a proc against those of another.

use dslx_bits::{FormatPreference, Value};
use dslx_frame::{Error, Result};
use dslx_ir::{Package, Top};
use dslx_pipelines::{Interface, Likeness};
use dslx_prove::{
    Counterexample, Limits, Subject, Verdict, Violation, prove_chain, unroll_activations,
};

use super::hints::{self, Route};
use super::side::{Source, top_function};
use super::{Comparison, Outcome};

impl Comparison<'_> {
    pub(super) fn functions(&self, sources: [&Source; 2], limits: Limits) -> Result<Outcome> {
        let ends = sources.map(|source| source.function().expect("both sides are functions"));
        // Either side may be what the compiler made of the other.
        let route = |from: usize| {
            let side = dslx_pipelines::Side::Function(ends[1 - from]);
            self.route(sources[from], side, &Interface::default(), limits)
        };
        let forwards = route(0);
        let backwards = if forwards.likeness < hints::SAME { route(1) } else { Route::default() };
        let hints: Vec<&Package> = match forwards.likeness >= backwards.likeness {
            true => forwards.forms.iter().collect(),
            false => backwards.forms.iter().rev().collect(),
        };
        let chain = [ends[0]]
            .into_iter()
            .chain(hints.into_iter().filter_map(top_function))
            .chain([ends[1]]);
        self.prove(&Vec::from_iter(chain), "", "", limits)
    }

    pub(super) fn activations(
        &self,
        sources: [&Source; 2],
        count: u32,
        limits: Limits,
    ) -> Result<Outcome> {
        let procs = sources.map(|source| match source.top {
            Top::Proc(id) => (&source.design.package, id),
            _ => unreachable!("both sides are procs"),
        });
        let unrolled = unroll_activations(procs, count).map_err(Error::Input)?;
        let legend = format!(
            "The input is the values on offer: {}. Each result has, for {}, how many values moved, and those that were sent.\n",
            unrolled.parameters.join("; "),
            unrolled.channels.join(", ")
        );
        let ends = unrolled
            .sides
            .each_ref()
            .map(|(package, function)| Subject { package, function: *function });
        self.prove(&ends, &format!(" for {count} activation(s)"), &legend, limits)
    }

    /// The forms that lead from a function towards a side.
    pub(super) fn route(
        &self,
        source: &Source,
        side: dslx_pipelines::Side,
        interface: &Interface,
        limits: Limits,
    ) -> Route {
        let Some(likeness) =
            source.function().and_then(|function| Likeness::of(side, interface, function))
        else {
            return Route::default();
        };
        let score =
            |package: &Package| top_function(package).map_or(0.0, |form| likeness.score(form));
        hints::route(&source.design, self.options, &score, limits)
    }

    fn prove(
        &self,
        chain: &[Subject],
        bound: &str,
        legend: &str,
        limits: Limits,
    ) -> Result<Outcome> {
        let verdict = prove_chain(chain, self.compares_assertions, limits)
            .map_err(|problem| Error::input(format!("the signatures differ: {problem}")))?;
        Ok(match verdict {
            Verdict::Proved => Outcome::Proved(format!("{bound}\n")),
            Verdict::Refuted(counterexample) => {
                Outcome::Refuted(self.describe(&counterexample) + legend)
            }
            Verdict::Unknown(reason) => Outcome::Unknown(reason),
        })
    }

    fn describe(&self, Counterexample { arguments, violation }: &Counterexample) -> String {
        let show = |value: &Value| value.format(FormatPreference::Hex);
        let outcomes = match violation {
            Violation::ResultsDiffer(results) => results.each_ref().map(show),
            Violation::AssertionsDiffer(failures) => failures.each_ref().map(|failure| {
                failure.as_ref().map_or("no assertion fails".to_owned(), ToString::to_string)
            }),
            Violation::ReturnsFalse | Violation::Asserts(_) => {
                unreachable!("these are about one function")
            }
        };
        let sides = self
            .names()
            .into_iter()
            .zip(outcomes)
            .map(|(name, outcome)| format!("  {name}: {outcome}\n"));
        let arguments: Vec<String> = arguments.iter().map(show).collect();
        format!("results differ for input: {}\n{}", arguments.join("; "), sides.collect::<String>())
    }
}
