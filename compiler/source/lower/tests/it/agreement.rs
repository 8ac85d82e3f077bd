//! On random inputs, each public function and proc in `agree/` does the same as IR, read back from
//! its text, as it does in the DSLX interpreter.

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_eval::{FunctionEvaluator, ProcRuntime};
use dslx_hir::{Direction, FunctionId, ItemKind, ProcId};
use dslx_interp::{Evaluator, Network, Observer};
use dslx_ir::{Package, Top};
use dslx_ir_gen::Random;
use dslx_lower::{Entry, Options, convert_entry};

use crate::Checked;

const CASES: usize = 200;

#[test]
fn ir_agrees_with_the_dslx_interpreter() {
    for (_, checked) in crate::files_in("agree") {
        for item in checked.program[checked.module].items.iter().filter(|item| item.public) {
            match item.kind {
                ItemKind::Function(id) => compare_function(&checked, id),
                ItemKind::Proc(id) => {
                    [true, false].into_iter().for_each(|scoped| compare_proc(&checked, id, scoped))
                }
                _ => panic!("`{}` is public, but cannot be run", item.name),
            }
        }
    }
}

fn convert(checked: &Checked, entry: Entry, proc_scoped_channels: bool) -> Package {
    let options = Options { proc_scoped_channels, ..Options::default() };
    let text = convert_entry(&checked.program, &checked.sources, entry, &options)
        .unwrap()
        .package
        .to_string();
    dslx_ir::parse(&text).unwrap_or_else(|error| panic!("{error:?} in\n{text}"))
}

/// One that does with an index out of range what hardware does.
fn interpreter() -> Evaluator {
    Evaluator::new(dslx_interp::Options {
        checks_ranges: false,
        trace_verbosity: Some(0),
        ..Default::default()
    })
}

struct Traces(Vec<String>);

impl Observer for Traces {
    fn trace(&mut self, _: Span, text: &str) {
        self.0.push(text.to_owned());
    }
}

pub fn compare_function(checked: &Checked, id: FunctionId) {
    let package = convert(checked, Entry::Function(id), true);
    let Some(Top::Function(top)) = package.top else { panic!("the top is not a function") };
    let (mut interpreter, mut converted, mut random) =
        (interpreter(), FunctionEvaluator::new(&package, top), Random::new(1));
    for _ in 0..CASES {
        let arguments: Vec<Value> =
            package.functions[top].param_types().map(|ty| random.value(ty)).collect();
        let mut traces = Traces(Vec::new());
        let expected = interpreter
            .call(&checked.program, id, &arguments, &mut traces)
            .map_err(|failure| failure.label);
        let actual = converted.run(&arguments).map_err(|failure| failure.label);
        let printed: Vec<String> =
            converted.take_events().traces.into_iter().map(|trace| trace.message).collect();
        assert_eq!(
            (actual, printed),
            (expected, traces.0),
            "{}{arguments:?}",
            checked.program[id].name
        );
    }
}

pub fn compare_proc(checked: &Checked, id: ProcId, scoped: bool) {
    let package = convert(checked, Entry::Proc(id), scoped);
    let Some(Top::Proc(top)) = package.top else { panic!("the top is not a proc") };
    let (mut interpreter, mut random) = (interpreter(), Random::new(1));
    let mut source = Network::new(&mut interpreter, &checked.program, id, &mut ()).unwrap();
    let mut converted = ProcRuntime::new(&package, top).unwrap();

    let mut outputs = Vec::new();
    for (index, channel) in source.design().channels.clone().into_iter().enumerate() {
        let Some(direction) = channel.port else { continue };
        let stem = channel.indexed_name().replace("][", "_").replace('[', "__").replace(']', "");
        let name = if scoped { format!("_{stem}") } else { format!("{}__{stem}", package.name) };
        let link = converted
            .network()
            .link_named(&name)
            .unwrap_or_else(|| panic!("no port is called {name}"));
        if direction == Direction::Out {
            outputs.push((name, index, link));
            continue;
        }
        for _ in 0..CASES {
            let value = random.value(checked.program.types.layout(channel.payload));
            source.push(index, value.clone());
            converted.push(link, value);
        }
    }
    for _ in 0..2 * CASES {
        source.tick(&mut ()).unwrap();
        converted.tick().unwrap();
    }
    for (name, index, link) in outputs {
        let expected: Vec<Value> = std::iter::from_fn(|| source.pop(index)).collect();
        assert_eq!(*converted.queue(link), expected, "{name} of {}", checked.program[id].name);
        assert!(!expected.is_empty(), "nothing was sent on {name}");
    }
}
