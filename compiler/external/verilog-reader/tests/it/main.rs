//! These tests need Yosys, and some Icarus. `DSLX_TEST_YOSYS` names another Yosys than that on the `PATH`.

mod arrays;
mod operators;
mod refusals;
mod state;
mod undefined;

use dslx_bits::Value;
use dslx_eval::BlockSimulator;
use dslx_verilog_reader::{Module, Options, Source};

fn try_read(text: &str) -> Result<Module, String> {
    try_read_with(text, Options::default())
}

fn try_read_with(text: &str, options: Options) -> Result<Module, String> {
    let yosys = std::env::var("DSLX_TEST_YOSYS").unwrap_or_default();
    let sources = [Source { name: "design.v", text }];
    let module = dslx_verilog_reader::read(&sources, &Options { yosys: &yosys, ..options })?;
    dslx_ir::verify(&module.package).unwrap();
    Ok(module)
}

fn read(text: &str) -> Module {
    try_read(text).unwrap()
}

struct Run<'a> {
    module: &'a Module,
    simulator: BlockSimulator<'a>,
}

impl<'a> Run<'a> {
    fn new(module: &'a Module) -> Run<'a> {
        Run { module, simulator: BlockSimulator::new(&module.package, module.block).unwrap() }
    }

    /// Runs one cycle with these inputs changed.
    fn cycle(&mut self, inputs: &[(&str, u64)]) -> &mut Self {
        let block = self.module.definition();
        for &(name, value) in inputs {
            let port = block.port_named(name).unwrap();
            self.simulator.set(port, Value::from_u64(block.ports[port].ty.flat_width(), value));
        }
        self.simulator.cycle().unwrap();
        self
    }

    fn get(&self, output: &str) -> u64 {
        let port = self.module.definition().port_named(output).unwrap();
        self.simulator.get(port).bits().to_u64().unwrap()
    }

    /// An output of logic without state, in binary, with an `x` for each bit that follows an undefined input.
    fn digits(&mut self, inputs: &[(&str, u64)], output: &str) -> String {
        let block = self.module.definition();
        let [low, high] = [false, true].map(|is_set| {
            for port in self.module.undefined_ports() {
                let ty = &block.ports[port].ty;
                self.simulator.set(port, if is_set { ty.ones() } else { ty.zero() });
            }
            self.cycle(inputs).get(output)
        });
        let width = block.ports[block.port_named(output).unwrap()].ty.flat_width();
        let digit = |at: u32| {
            if (low ^ high) >> at & 1 == 1 { 'x' } else { ['0', '1'][(low >> at & 1) as usize] }
        };
        (0..width).rev().map(digit).collect()
    }
}
