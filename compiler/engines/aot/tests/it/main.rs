//! An object, called as its entry points describe it and in no other way, must do what the interpreter does.

use std::ffi::CString;
use std::path::Path;
use std::process::Command;
use std::ptr::null_mut;

use dslx_aot::compile_with_entrypoints;
use dslx_bits::{Bits, Type, Value};
use dslx_eval::FunctionEvaluator;
use dslx_ir::{Top, parse};
use dslx_ir_gen::{Random, Recipe, function_package};
use dslx_jit::{DetachedEntry, Reports};
use dslx_protos::{AotEntrypointProto, TypeLayoutProto};

fn link(object: &[u8], path: &Path) {
    std::fs::write(path.with_extension("o"), object).unwrap();
    let mut link = Command::new("cc");
    link.args(["-shared", "-Wl,-z,defs", "-o"]).arg(path).arg(path.with_extension("o"));
    assert!(link.status().unwrap().success());
}

fn load(path: &Path, symbol: &str) -> DetachedEntry {
    let [path, symbol] = [path.to_str().unwrap(), symbol].map(|text| CString::new(text).unwrap());
    // SAFETY: the library is one that `link` made, in which this symbol is such an entry.
    let entry: Option<DetachedEntry> = unsafe {
        std::mem::transmute(libc::dlsym(
            libc::dlopen(path.as_ptr(), libc::RTLD_NOW),
            symbol.as_ptr(),
        ))
    };
    entry.unwrap()
}

/// The bytes of each leaf that is not a token.
fn places(layout: &TypeLayoutProto) -> impl Iterator<Item = std::ops::Range<usize>> {
    let leaves = layout.elements.iter().filter(|leaf| leaf.padded_size() > 0);
    leaves.map(|leaf| leaf.offset() as usize..(leaf.offset() + leaf.padded_size()) as usize)
}

fn run(
    entry: DetachedEntry,
    described: &AotEntrypointProto,
    buffers: &[Vec<u8>],
    size: i64,
) -> (Vec<u8>, Reports) {
    let inputs: Vec<_> = buffers.iter().map(Vec::as_ptr).collect();
    // Each has one item more, which must stay as it is.
    let mut output = vec![0xa5; size as usize + 1];
    let mut scratch = vec![u64::MAX; described.temp_buffer_size() as usize / 8 + 1];
    let (mut reports, outputs) = (Reports::default(), [output.as_mut_ptr()]);
    // SAFETY: each buffer has the size that the entry points give.
    let status = unsafe {
        let scratch = scratch.as_mut_ptr().cast();
        entry(inputs.as_ptr(), outputs.as_ptr(), scratch, &mut reports, null_mut(), null_mut(), 0)
    };
    assert_eq!((status, output.pop(), scratch.pop()), (0, Some(0xa5), Some(u64::MAX)));
    (output, reports)
}

fn packed(value: &Value) -> Bits {
    match value {
        Value::Tuple(fields) => Bits::concat_all(&fields.iter().map(packed).collect::<Vec<_>>()),
        Value::Array(elements) => {
            Bits::concat_all(&elements.iter().rev().map(packed).collect::<Vec<_>>())
        }
        _ => value.flatten(),
    }
}

fn call(
    entry: DetachedEntry,
    described: &AotEntrypointProto,
    arguments: &[Value],
    result: &Type,
) -> (Value, Reports) {
    let layouts = &described.inputs_layout.as_ref().unwrap().layouts;
    let buffers = arguments.iter().zip(layouts).zip(&described.input_buffer_sizes);
    let buffers = buffers.map(|((value, layout), &size)| {
        // What lies between the leaves must not matter.
        let mut buffer = vec![0xa5; size as usize];
        for (leaf, place) in value.leaves().into_iter().zip(places(layout)) {
            let bytes = leaf.zero_extend(place.len() as u32 * 8).to_le_bytes();
            buffer[place].copy_from_slice(&bytes);
        }
        buffer
    });
    let size = described.output_buffer_sizes[0];
    let (output, reports) = run(entry, described, &buffers.collect::<Vec<_>>(), size);
    let mut places = places(&described.outputs_layout.as_ref().unwrap().layouts[0]);
    let mut leaf = |width| Bits::from_le_bytes(width, &output[places.next().unwrap()]);
    (result.value_from_fn(&mut leaf), reports)
}

#[test]
fn random_functions_give_the_interpreters_results_traces_and_failures() {
    let (folder, mut traces, mut failures) = (tempfile::tempdir().unwrap(), 0, 0);
    for seed in 0..30 {
        let recipe = Recipe {
            max_width: [12, 140][seed as usize % 2],
            steps: 20,
            calls: true,
            checks: true,
        };
        let package = function_package(seed, recipe);
        let Some(Top::Function(id)) = package.top else { unreachable!() };
        let (object, proto) = compile_with_entrypoints(&package, id).unwrap();
        let (described, function) = (&proto.entrypoint[0], &package.functions[id]);
        let path = folder.path().join(format!("{seed}.so"));
        link(&object, &path);
        let [entry, packed_entry] =
            [described.function_symbol(), described.packed_function_symbol()]
                .map(|symbol| load(&path, symbol));
        let mut random = Random::new(seed);
        for _ in 0..10 {
            let arguments: Vec<Value> = function.param_types().map(|ty| random.value(ty)).collect();
            let (result, reports) = call(entry, described, &arguments, function.result_type());
            let mut interpreter = FunctionEvaluator::new(&package, id);
            let first_failure = interpreter.run(&arguments).err().map(|failure| failure.message);
            assert_eq!(reports.failures.first(), first_failure.as_ref(), "seed {seed}");
            interpreter.take_events();
            interpreter.ignore_assertions();
            assert_eq!(result, interpreter.run(&arguments).unwrap(), "seed {seed}");
            let ignored = interpreter.take_ignored_failures();
            assert!(ignored.iter().map(|it| &it.message).eq(&reports.failures), "seed {seed}");
            let buffers: Vec<_> =
                arguments.iter().map(|value| packed(value).to_le_bytes()).collect();
            let size = described.packed_output_buffer_sizes[0];
            let (output, packed_reports) = run(packed_entry, described, &buffers, size);
            assert_eq!(output, packed(&result).to_le_bytes(), "seed {seed}");
            assert_eq!(packed_reports.events, reports.events, "seed {seed}");
            let lines = |events: dslx_eval::Events| {
                events.traces.into_iter().map(|it| (it.message, it.verbosity)).collect::<Vec<_>>()
            };
            (traces, failures) =
                (traces + reports.events.traces.len(), failures + reports.failures.len());
            assert_eq!(lines(reports.events), lines(interpreter.take_events()), "seed {seed}");
        }
    }
    assert!(traces > 0 && failures > 0, "{traces} traces and {failures} failures");
}

#[test]
fn a_function_cannot_take_the_place_of_one_in_the_c_library() {
    let text =
        "package p  fn memcpy(x: bits[8][99]) -> bits[8][99] { ret y: bits[8][99] = identity(x) }";
    let package = parse(text).unwrap();
    let error = compile_with_entrypoints(&package, package.function_named("memcpy").unwrap());
    assert!(error.unwrap_err().contains("`memcpy` cannot be a symbol"));
}
