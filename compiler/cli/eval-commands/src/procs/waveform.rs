//! A block's ports and registers over time, as a value change dump. A cycle takes 10 ns, and begins as the clock rises.

use std::io;

use dslx_bits::{Bits, Value};
use dslx_eval::BlockSimulator;
use dslx_ir::PortKind;
use vcd::{IdCode, TimescaleUnit, Writer};

const HALF_CYCLE: u64 = 5;

pub(super) struct Waveform {
    writer: Writer<Vec<u8>>,
    clock: IdCode,
    /// The data ports, then the registers, each with what it last showed. One with no bits has no code.
    signals: Vec<(Option<IdCode>, Option<Bits>)>,
    time: u64,
}

impl Waveform {
    pub fn new(simulator: &BlockSimulator<'_>) -> io::Result<Waveform> {
        let (block, mut writer, mut signals) =
            (simulator.block(), Writer::new(Vec::new()), Vec::new());
        let mut declare = |writer: &mut Writer<Vec<u8>>, name: &str, width: u32| {
            signals.push((
                (width > 0).then(|| writer.add_wire(width, &identifier(name))).transpose()?,
                None,
            ));
            io::Result::Ok(())
        };
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(&identifier(&block.name))?;
        let clock = writer.add_wire(
            1,
            &identifier(block.clock().map_or("clk", |clock| &block.ports[clock].name)),
        )?;
        for port in block.ports.values().filter(|port| port.kind != PortKind::Clock) {
            declare(&mut writer, &port.name, port.ty.flat_width())?;
        }
        for (path, value) in simulator.registers() {
            let (scopes, name) = path.rsplit_once("::").unwrap_or(("", path));
            let scopes = || scopes.split("::").filter(|scope| !scope.is_empty());
            scopes().try_for_each(|scope| writer.add_module(&identifier(scope)))?;
            declare(&mut writer, name, value.ty().flat_width())?;
            scopes().try_for_each(|_| writer.upscope())?;
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        Ok(Waveform { writer, clock, signals, time: 0 })
    }

    /// Records the cycle that has just run, and what the registers held during it.
    pub fn record(
        &mut self,
        simulator: &BlockSimulator<'_>,
        registers: &[Value],
    ) -> io::Result<()> {
        self.writer.timestamp(self.time)?;
        self.writer.change_scalar(self.clock, true)?;
        let ports = simulator.block().ports.iter().filter(|(_, port)| port.kind != PortKind::Clock);
        for ((code, shown), value) in
            self.signals.iter_mut().zip(ports.map(|(id, _)| simulator.get(id)).chain(registers))
        {
            let bits = value.flatten();
            if let Some(code) = code.filter(|_| shown.as_ref() != Some(&bits)) {
                self.writer.change_vector(code, bits.iter().rev().map(vcd::Value::from))?;
                *shown = Some(bits);
            }
        }
        self.writer.timestamp(self.time + HALF_CYCLE)?;
        self.time += 2 * HALF_CYCLE;
        self.writer.change_scalar(self.clock, false)
    }

    pub fn finish(mut self) -> Vec<u8> {
        std::mem::take(self.writer.writer())
    }
}

fn identifier(name: &str) -> String {
    name.replace(|char: char| !char.is_ascii_alphanumeric(), "_")
}
