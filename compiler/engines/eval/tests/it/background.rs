//! The interpreter beside a compiler that takes its time.

use std::sync::{Arc, Barrier};

use dslx_bits::Value;
use dslx_eval::{
    BatchForm, CompiledBatch, CompiledFunction, CompiledProc, Compiler, Events, Failure,
    FunctionEvaluator, ProcRuntime, Tiering,
};
use dslx_ir::{FuncId, Function, Package, ProcId, parse};

const COUNTING: &str = r#"package p
fn body(i: bits[64], total: bits[64]) -> bits[64] { ret sum: bits[64] = add(total, i) }
fn f(count: bits[32]) -> bits[64] {
  t: token = after_all()
  yes: bits[1] = literal(value=1)
  traced: token = trace(t, yes, format="begun", data_operands=[])
  zero: bits[64] = literal(value=0)
  one: bits[2] = literal(value=1)
  ret total: bits[64] = dynamic_counted_for(zero, count, one, body=body, invariant_args=[])
}
proc counter(n: bits[32], init={0}) {
  step: bits[32] = literal(value=1)
  more: bits[32] = add(n, step)
  write: () = next_value(param=n, value=more)
}"#;

/// It meets the test twice: once it has begun, and before it ends. Its code gives 42, so that its runs can be told apart.
#[derive(Clone)]
struct Slow(Arc<Barrier>);

impl Slow {
    fn meet(&self) {
        self.0.wait();
    }
}

impl Compiler for Slow {
    fn function(&self, _: &Package, _: &Function) -> Result<Box<dyn CompiledFunction>, String> {
        self.meet();
        self.meet();
        Ok(self.share())
    }

    fn proc(&self, _: &Package, _: ProcId) -> Result<Box<dyn CompiledProc>, String> {
        self.meet();
        self.meet();
        Err("no procs".into())
    }

    fn batch(
        &self,
        _: &Package,
        _: FuncId,
        _: BatchForm,
    ) -> Result<Box<dyn CompiledBatch>, String> {
        Err("no batches".into())
    }

    fn for_background(&self) -> Box<dyn Compiler + Send> {
        Box::new(self.clone())
    }
}

impl CompiledFunction for Slow {
    fn run(&mut self, _: &[Value], _: &mut Events) -> Result<Value, Failure> {
        Ok(Value::from_u64(64, 42))
    }

    fn share(&self) -> Box<dyn CompiledFunction> {
        Box::new(self.clone())
    }
}

#[test]
fn a_function_runs_while_it_is_compiled_and_a_long_run_begins_again_natively() {
    let (package, compiler) = (parse(COUNTING).unwrap(), Slow(Arc::new(Barrier::new(2))));
    let mut evaluator = FunctionEvaluator::new(&package, package.function_named("f").unwrap());
    evaluator.use_compiler(Tiering { compiler: &compiler, is_eager: false }).unwrap();
    let mut run = |count: u64| {
        let result = evaluator.run(&[Value::from_u64(32, count)]).unwrap();
        (result.bits().to_u64().unwrap(), evaluator.take_events().traces.len())
    };
    assert_eq!([run(200_000), run(4)], [(19_999_900_000, 1), (6, 1)]);
    compiler.meet();
    assert_eq!(run(5), (10, 1));
    compiler.meet();
    // Interpreting this would take minutes, and the trace of the run that is given up is dropped.
    assert_eq!(run(u32::MAX.into()), (42, 0));
}

#[test]
fn procs_run_and_end_while_they_are_compiled() {
    let (package, compiler) = (parse(COUNTING).unwrap(), Slow(Arc::new(Barrier::new(2))));
    let mut runtime = ProcRuntime::new(&package, package.proc_named("counter").unwrap()).unwrap();
    runtime.use_compiler(Tiering { compiler: &compiler, is_eager: false }).unwrap();
    (0..140_000).for_each(|_| _ = runtime.tick().unwrap());
    compiler.meet();
    runtime.tick().unwrap();
    assert_eq!(runtime.state(0), [Value::from_u64(32, 140_001)]);
    drop(runtime);
    compiler.meet();
}
