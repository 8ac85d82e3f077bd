//! A library cell as gates, ready to be copied for each instance.

use dslx_protos::{
    CellLibraryEntryProto, CellStorageProto, OutputPinProto, StateTableEntry, StateTableProto,
    StateTableSignalProto as Signal,
};
use rustc_hash::FxHashMap;

use super::wiring::CONSTANTS;
use crate::error::{Error, Result};
use crate::flat::{Gate, Net};
use crate::formula::{self, Builder};
use crate::storage::{Register, Row, Storage, Table};

/// Its nets are numbered as a circuit's are, starting with the constants.
pub(super) struct Template<'l> {
    /// The driver of each net. An input's is [`Gate::Open`].
    pub gates: Vec<Gate>,
    /// The inputs and then the outputs.
    pub pins: Vec<(&'l str, Net)>,
    pub storage: Vec<Storage>,
    pub power_names: &'l [String],
    names: FxHashMap<&'l str, Net>,
}

impl Builder for Template<'_> {
    fn variable(&mut self, name: &str) -> Result<Net> {
        let net = self.names.get(name).copied();
        net.ok_or_else(|| Error::new(format!("`{name}` is neither a pin nor a state variable")))
    }

    fn gate(&mut self, gate: Gate) -> Net {
        self.gates.push(gate);
        Net(self.gates.len() as u32 - 1)
    }
}

impl<'l> Template<'l> {
    pub fn new(cell: &'l CellLibraryEntryProto) -> Result<Self> {
        if let Some(reason) = &cell.unsupported {
            return Err(Error::new(reason));
        }
        let mut template = Template {
            gates: vec![Gate::Source; CONSTANTS],
            pins: Vec::new(),
            storage: Vec::new(),
            power_names: &cell.power_names,
            names: [("0", Net::LOW), ("1", Net::HIGH)].into_iter().collect(),
        };
        for name in &cell.input_names {
            let net = template.declare(name, Gate::Open);
            template.pins.push((name, net));
        }
        let outputs = cell.output_pin_list.iter().flat_map(|list| &list.pins);
        let mut driven = Vec::new();
        for pin in outputs {
            let net = template.declare(pin.name(), Gate::Open);
            template.pins.push((pin.name(), net));
            driven.push((pin, net));
        }
        for pin in cell.internal_pins.iter().filter(|pin| pin.function.is_some()) {
            driven.push((pin, template.declare(pin.name(), Gate::Open)));
        }
        // A state variable hides a pin of its name, which only shows it.
        let registers = cell.storage.iter().map(|storage| {
            [storage.state(), storage.inverted_state()]
                .map(|name| template.declare(name, Gate::Source))
        });
        let registers: Vec<[Net; 2]> = registers.collect();
        if let Some(table) = &cell.state_table {
            template.add_table(table)?;
        }
        for (storage, state) in cell.storage.iter().zip(registers) {
            template.add_register(storage, state)?;
        }
        for (pin, net) in driven {
            template.gates[net.index()] = template.driver(pin)?;
        }
        Ok(template)
    }

    fn declare(&mut self, name: &'l str, gate: Gate) -> Net {
        let net = self.gate(gate);
        self.names.insert(name, net);
        net
    }

    fn driver(&mut self, pin: &OutputPinProto) -> Result<Gate> {
        if pin.function().is_empty() {
            return Err(Error::new(format!("its output `{}` has no function", pin.name())));
        }
        let data = formula::build(pin.function(), self)?;
        Ok(match &pin.three_state {
            Some(off) => Gate::ThreeState { off: formula::build(off, self)?, data },
            // AND makes a floating input unknown, as a real buffer would.
            None => Gate::And(data, Net::HIGH),
        })
    }

    fn add_register(&mut self, storage: &CellStorageProto, state: [Net; 2]) -> Result {
        let mut signal =
            |text: Option<&String>| text.map_or(Ok(Net::LOW), |text| formula::build(text, self));
        let conflict = |letter: &str, itself: Net| match letter {
            "L" => Net::LOW,
            "H" => Net::HIGH,
            "N" => itself,
            _ => Net::UNKNOWN,
        };
        let register = Register {
            state,
            conflict: [
                conflict(storage.clear_preset_var1(), state[0]),
                conflict(storage.clear_preset_var2(), state[1]),
            ],
            is_edge_triggered: storage.clocked_on.is_some(),
            clock: signal(storage.clocked_on.as_ref().or(storage.enable.as_ref()))?,
            data: signal(storage.data.as_ref())?,
            clear: signal(storage.clear.as_ref())?,
            preset: signal(storage.preset.as_ref())?,
        };
        self.storage.push(Storage::Register(register));
        Ok(())
    }

    fn add_table(&mut self, table: &'l StateTableProto) -> Result {
        let names = &table.internal_names;
        let state: Vec<Net> = names.iter().map(|name| self.declare(name, Gate::Source)).collect();
        let mut rows = Vec::new();
        for row in &table.rows {
            // `H/L` stands for two rows: one with all the first letters, one with all the second.
            for first in [true, false] {
                let signal = |entry: &StateTableEntry| match (entry.value(), first) {
                    (Signal::HighOrLow, true) | (Signal::LowOrHigh, false) => Signal::High,
                    (Signal::HighOrLow, false) | (Signal::LowOrHigh, true) => Signal::Low,
                    (signal, _) => signal,
                };
                let columns = row.input_signals.iter().chain(&row.internal_signals);
                let conditions =
                    columns.map(|entry| Ok((self.variable(entry.key())?, signal(entry))));
                let next = names.iter().zip(&state).map(|(name, &itself)| {
                    match row
                        .next_internal_signals
                        .iter()
                        .find(|entry| entry.key() == name)
                        .map(signal)
                    {
                        Some(Signal::Low) => Net::LOW,
                        Some(Signal::High) => Net::HIGH,
                        Some(Signal::Nochange) => itself,
                        _ => Net::UNKNOWN,
                    }
                });
                rows.push(Row {
                    conditions: conditions.collect::<Result<_>>()?,
                    next: next.collect(),
                });
            }
        }
        self.storage.push(Storage::Table(Table { state, rows }));
        Ok(())
    }
}
