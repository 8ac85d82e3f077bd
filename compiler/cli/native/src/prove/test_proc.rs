//! Writes the inputs that make a proc fail as a `#[test_proc]`, and runs that.

use std::collections::BTreeMap;

use dslx_diag::Diagnostic;
use dslx_flow::{RootFile, SourceOptions};
use dslx_frame::FILES;
use dslx_hir::{Direction, TestKind};
use dslx_temporal::Scenario;
use dslx_testing::{Engine, Recording, Settings, SourceEngine, Stopped};

use super::proc_subject::ProcSubject;
use super::spelling::Speller;

/// A test, and what it did when it was pasted at the end of its module.
pub struct TestProc {
    pub text: String,
    /// The error is why it did not run. A test that passes has no failure.
    pub failure: Result<Option<Diagnostic>, String>,
    pub waveform: Option<String>,
}

impl TestProc {
    /// `is_wanted` says whether a run has shown the scenario. `name` is that of the test.
    pub fn new(
        subject: &ProcSubject,
        scenario: &Scenario,
        name: &str,
        (options, keeps_waveform): (&SourceOptions, bool),
        is_wanted: impl Fn(&TestProc) -> bool,
    ) -> TestProc {
        let mut name = name.to_owned();
        // An earlier one may have been pasted already.
        while subject.checked.program[subject.module].item(&name).is_some() {
            name.push('_');
        }
        let attempt = |has_feeder| {
            let text = write(subject, scenario, &name, has_feeder);
            let mut test = TestProc { text, failure: Ok(None), waveform: None };
            test.failure = test.run(subject, &name, options, keeps_waveform);
            test
        };
        Some(attempt(false)).filter(is_wanted).unwrap_or_else(|| attempt(true))
    }

    fn run(
        &mut self,
        subject: &ProcSubject,
        name: &str,
        options: &SourceOptions,
        waveforms: bool,
    ) -> Result<Option<Diagnostic>, String> {
        let (sources, module) =
            (&subject.checked.sources, &subject.checked.program[subject.module]);
        let text = format!("{}\n{}", sources.text(module.file), self.text);
        let root = RootFile {
            module: module.name.clone(),
            ..RootFile::with_text(sources.name(module.file), text)
        };
        let checked = dslx_flow::check(FILES, &[root], options).map_err(|error| match error {
            dslx_flow::Error::Design(findings) => findings.diagnostics[0].message.clone(),
            other => other.to_string(),
        })?;
        let mut tests = checked.program[checked.module()].tests.iter();
        let Some(TestKind::Proc { proc, .. }) =
            tests.find(|test| test.name == name).map(|test| &test.kind)
        else {
            return Err("it is not a test proc".to_owned());
        };
        let recording = Recording { waveforms, ..Recording::default() };
        let mut engine = SourceEngine::new(&checked.program, Settings::default(), recording);
        let outcome = engine.run_proc(*proc, &mut ());
        self.waveform = engine.take_waveform();
        Ok(outcome.err().map(Stopped::into_diagnostic))
    }
}

/// A test proc runs after those that it spawns, so what it sends is there a tick later. Where that makes a difference,
/// a *feeder* that is spawned first does the sending.
fn write(subject: &ProcSubject, scenario: &Scenario, name: &str, has_feeder: bool) -> String {
    let program = &subject.checked.program;
    let (config, mut speller) =
        (&program[program[subject.id].config], Speller::new(subject.checked, subject.module));
    let ports = Vec::from_iter(config.parameters.iter().map(|parameter| &program[parameter.local]));
    let fresh = |name: &str| {
        let mut name = name.to_owned();
        while ports.iter().any(|port| port.name == name) {
            name.push('_');
        }
        name
    };
    let [tick, tok, done] = ["tick", "tok", "done"].map(fresh);

    let (mut declarations, mut arguments, mut inputs) = (String::new(), Vec::new(), Vec::new());
    for port in &ports {
        let (ty, own, theirs) =
            (speller.ty(port.ty), port.name.as_str(), fresh(&format!("{}_end", port.name)));
        let is_input = matches!(program.types.as_channel(port.ty), Some((_, Direction::In)));
        let ends = if is_input { format!("{own}, {theirs}") } else { format!("{theirs}, _") };
        declarations += &format!("        let ({ends}) = {ty}(\"{own}\");\n");
        inputs.extend(is_input.then(|| (own.to_owned(), format!("{ty} out"))));
        arguments.push(theirs);
    }
    let spawn = match config.name.as_str() {
        "config" => format!("        spawn {}({});\n", subject.name, arguments.join(", ")),
        new => format!("        {}::{new}({}).spawn();\n", subject.name, arguments.join(", ")),
    };
    let sends = sends(subject, scenario, &mut speller, [&tick, &tok]);
    let verdict =
        format!("        send_if({tok}, {done}, {tick} == u32:{}, true);\n", scenario.ticks.len());

    let source = subject.checked.sources.text(program[subject.module].file);
    let is_explicit = source
        .lines()
        .any(|line| line.trim_start().starts_with("#![") && line.contains("explicit_state_access"));
    let (state, first, last) = match is_explicit {
        true => {
            let state = fresh("ticks");
            let first = format!("        let {tick} = read({state});\n");
            (state.clone(), first, format!("write({state}, {tick} + u32:1);"))
        }
        false => (tick.clone(), String::new(), format!("{tick} + u32:1")),
    };

    let list = |members: &[(String, String)], each: fn(&str, &str) -> String| {
        Vec::from_iter(members.iter().map(|(name, ty)| each(name, ty)))
    };
    let proc = |head: &str,
                members: &[(String, String)],
                parameters: &[(String, String)],
                config: &str,
                next: &str| {
        let names = list(members, |name, _| name.to_owned());
        format!(
            "{head} {{\n{}\n    config({}) {{\n{config}        ({}{})\n    }}\n\n    init {{ u32:0 }}\n\n    \
             next({state}: u32) {{\n{first}        let {tok} = join();\n{next}        {last}\n    }}\n}}\n",
            list(members, |name, ty| format!("    {name}: {ty};\n")).concat(),
            list(parameters, |name, ty| format!("{name}: {ty}")).join(", "),
            names.join(", "),
            if names.len() == 1 { "," } else { "" },
        )
    };
    let (head, terminator) =
        (format!("#[test_proc]\nproc {name}"), [(done.clone(), "chan<bool> out".to_owned())]);
    let procs = if has_feeder && !sends.is_empty() {
        let feed = format!(
            "        spawn {name}_inputs({});\n",
            list(&inputs, |name, _| name.to_owned()).join(", ")
        );
        let last = sends.rfind(&format!("let {tok} = ")).unwrap_or(0);
        let sends = format!(
            "{}{}",
            &sends[..last],
            sends[last..].replacen(&format!("let {tok} = "), "", 1)
        );
        let feeder =
            proc(&format!("#[cfg(test)]\nproc {name}_inputs"), &inputs, &inputs, "", &sends);
        format!(
            "{feeder}\n{}",
            proc(&head, &terminator, &terminator, &(declarations + &feed + &spawn), &verdict)
        )
    } else {
        proc(
            &head,
            &[&inputs[..], &terminator].concat(),
            &terminator,
            &(declarations + &spawn),
            &(sends + &verdict),
        )
    };
    speller.imports() + &procs
}

/// A statement for each stretch of ticks in which a channel gets one value.
fn sends(
    subject: &ProcSubject,
    scenario: &Scenario,
    speller: &mut Speller,
    [tick, tok]: [&str; 2],
) -> String {
    // By channel, and by how many values it has had before in the same tick.
    let mut stretches = BTreeMap::<(String, usize), Vec<(usize, usize, String)>>::new();
    for (now, values) in scenario.ticks.iter().enumerate() {
        for (at, (name, value)) in values.iter().enumerate() {
            let earlier = values[..at].iter().filter(|own| own.0 == *name).count();
            let (channel, value) = subject.spell(speller, name, value);
            let stretches = stretches.entry((channel, earlier)).or_default();
            match stretches.last_mut() {
                Some((_, end, same)) if *end == now && *same == value => *end += 1,
                _ => stretches.push((now, now + 1, value)),
            }
        }
    }
    let mut text = String::new();
    for ((channel, _), stretches) in stretches {
        for (first, end, value) in stretches {
            let when = match (first, end - first) {
                (_, 1) => format!("{tick} == u32:{first}"),
                (0, _) => format!("{tick} < u32:{end}"),
                _ => format!("{tick} >= u32:{first} && {tick} < u32:{end}"),
            };
            text += &format!("        let {tok} = send_if({tok}, {channel}, {when}, {value});\n");
        }
    }
    text
}
