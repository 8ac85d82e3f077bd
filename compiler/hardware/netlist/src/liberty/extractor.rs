//! Picks pins, functions and storage out of Liberty's statements as they go by.

use dslx_protos::{
    CellKindProto, CellLibraryEntryProto, CellLibraryProto, CellStorageProto, OutputPinProto,
    StateTableProto,
};
use smol_str::SmolStr;

use super::state_table;
use crate::error::{Error, Result};

const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    #[default]
    File,
    Library,
    Cell,
    Pin,
    Storage,
    StateTable,
}

/// One `pin` group, which may declare several pins.
#[derive(Default)]
struct Pins {
    names: Vec<SmolStr>,
    direction: String,
    function: Option<String>,
    three_state: Option<String>,
}

#[derive(Default)]
pub(super) struct Extractor {
    library: CellLibraryProto,
    saw_library: bool,
    place: Place,
    /// How many groups of no interest are open within `place`.
    skipping: usize,
    cell: CellLibraryEntryProto,
    pins: Pins,
    storage: CellStorageProto,
    input_maps: Vec<String>,
}

impl Extractor {
    pub(super) fn wants_arguments(&self) -> bool {
        self.skipping == 0
    }

    pub(super) fn open(
        &mut self,
        kind: &str,
        names: Vec<SmolStr>,
    ) -> std::result::Result<(), String> {
        if self.skipping == 0
            && let Some(place) = self.enter(kind, names)
        {
            self.place = place;
            return Ok(());
        }
        self.skipping += 1;
        if self.skipping > MAX_DEPTH {
            return Err(format!("groups are nested more than {MAX_DEPTH} deep"));
        }
        Ok(())
    }

    fn enter(&mut self, kind: &str, names: Vec<SmolStr>) -> Option<Place> {
        let name = |index: usize| names.get(index).map(SmolStr::to_string);
        match (self.place, kind) {
            (Place::File, "library") => {
                self.saw_library = true;
                Some(Place::Library)
            }
            (Place::Library, "cell") => {
                self.cell.name = name(0);
                Some(Place::Cell)
            }
            (Place::Cell, "pin") => {
                self.pins.names = names;
                Some(Place::Pin)
            }
            (Place::Cell, "ff" | "latch") => {
                (self.storage.state, self.storage.inverted_state) = (name(0), name(1));
                Some(Place::Storage)
            }
            (Place::Cell, "statetable") => {
                let words = |index| {
                    name(index).unwrap_or_default().split_whitespace().map(String::from).collect()
                };
                let table = StateTableProto {
                    input_names: words(0),
                    internal_names: words(1),
                    rows: Vec::new(),
                };
                self.cell.state_table = Some(table);
                Some(Place::StateTable)
            }
            (Place::Cell, "pg_pin") => {
                self.cell.power_names.extend(name(0));
                None
            }
            (Place::Cell, "bus" | "bundle" | "ff_bank" | "latch_bank" | "memory") => {
                self.refuse(format!("it has a `{kind}` group"));
                None
            }
            _ => None,
        }
    }

    /// A cell that we cannot run is an error only in a netlist that uses it.
    fn refuse(&mut self, reason: String) {
        self.cell.unsupported.get_or_insert(reason);
    }

    pub(super) fn attribute(&mut self, name: &str, value: &str) {
        if self.skipping > 0 {
            return;
        }
        let field = match (self.place, name) {
            (Place::Pin, "direction") => return self.pins.direction = value.to_owned(),
            (Place::Pin, "input_map") => return self.input_maps.push(value.to_owned()),
            (Place::Pin, "internal_node") if self.pins.function.is_some() => return,
            (Place::Pin, "function" | "state_function" | "internal_node") => {
                &mut self.pins.function
            }
            (Place::Pin, "three_state") => &mut self.pins.three_state,
            (Place::Storage, "clocked_on") => &mut self.storage.clocked_on,
            (Place::Storage, "enable") => &mut self.storage.enable,
            (Place::Storage, "next_state" | "data_in") => &mut self.storage.data,
            (Place::Storage, "clear") => &mut self.storage.clear,
            (Place::Storage, "preset") => &mut self.storage.preset,
            (Place::Storage, "clear_preset_var1") => &mut self.storage.clear_preset_var1,
            (Place::Storage, "clear_preset_var2") => &mut self.storage.clear_preset_var2,
            (Place::Storage, "clocked_on_also" | "enable_also") => {
                return self.refuse(format!("it has `{name}`"));
            }
            (Place::StateTable, "table") => {
                let table = self.cell.state_table.get_or_insert_default();
                return state_table::read_rows(table, value)
                    .unwrap_or_else(|fault| self.refuse(fault));
            }
            _ => return,
        };
        *field = Some(value.to_owned());
    }

    pub(super) fn close(&mut self) {
        if self.skipping > 0 {
            self.skipping -= 1;
            return;
        }
        match self.place {
            Place::Cell => self.close_cell(),
            Place::Pin => self.close_pins(),
            Place::Storage => self.cell.storage.push(std::mem::take(&mut self.storage)),
            Place::File | Place::Library | Place::StateTable => {}
        }
        self.place = match self.place {
            Place::File | Place::Library => Place::File,
            Place::Cell => Place::Library,
            Place::Pin | Place::Storage | Place::StateTable => Place::Cell,
        };
    }

    fn close_pins(&mut self) {
        let Pins { names, direction, function, three_state } = std::mem::take(&mut self.pins);
        for name in names {
            let list = match (direction.as_str(), &function) {
                ("output", _) | ("inout", Some(_)) => {
                    &mut self.cell.output_pin_list.get_or_insert_default().pins
                }
                ("internal", _) => &mut self.cell.internal_pins,
                _ => {
                    self.cell.input_names.push(name.into());
                    continue;
                }
            };
            let (function, three_state) = (function.clone(), three_state.clone());
            list.push(OutputPinProto { name: Some(name.into()), function, three_state });
        }
    }

    fn close_cell(&mut self) {
        let maps = std::mem::take(&mut self.input_maps);
        if let Some(table) = &self.cell.state_table {
            let is_identity = |map: &String| {
                map.split_whitespace().zip(&table.input_names).all(|(pin, column)| pin == column)
            };
            if !maps.iter().all(is_identity) {
                self.refuse("an `input_map` renames the inputs of its state table".to_owned());
            }
        }
        let mut cell = std::mem::take(&mut self.cell);
        let is_flop = cell.storage.iter().any(|storage| storage.clocked_on.is_some());
        cell.set_kind(if is_flop { CellKindProto::Flop } else { CellKindProto::Other });
        self.library.entries.push(cell);
    }

    pub(super) fn finish(self) -> Result<CellLibraryProto> {
        if !self.saw_library {
            return Err(Error::new("this is not Liberty: it has no `library` group"));
        }
        Ok(self.library)
    }
}
