//! Any bytes give a cell library or an error.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    dslx_netlist::read_liberty(&mut &*bytes).ok();
});
