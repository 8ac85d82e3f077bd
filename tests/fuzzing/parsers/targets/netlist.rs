//! Any text gives a circuit that can be run, or an error.

#![no_main]

use std::sync::LazyLock;

use dslx_netlist::{Level, Netlist, Simulation, elaborate, read_liberty};
use dslx_protos::CellLibraryProto;

static LIBRARY: LazyLock<CellLibraryProto> = LazyLock::new(|| {
    let text = include_bytes!("../../../../compiler/cli/dslx/tests/it/netlist/cells.lib");
    read_liberty(&mut &text[..]).expect("the tests' library is valid")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let Ok(netlist) = Netlist::parse(&text) else { return };
    for top in netlist.roots() {
        if let Ok(circuit) = elaborate(&netlist, &LIBRARY, top, &[]) {
            Simulation::new(&circuit, Level::from(false)).settle().ok();
        }
    }
});
