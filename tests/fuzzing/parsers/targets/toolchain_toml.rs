//! Any bytes give a toolchain or an error.

#![no_main]
// The driver is a program and no library, so its modules are built in here, and most of them go unused.
#![allow(dead_code)]

#[path = "../../../../toolchain/driver/src/arguments.rs"]
mod arguments;
#[path = "../../../../toolchain/driver/src/error.rs"]
mod error;
#[path = "../../../../toolchain/driver/src/files.rs"]
mod files;
#[path = "../../../../toolchain/driver/src/toolchain.rs"]
mod toolchain;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    toolchain::Toolchain::parse(bytes).ok();
});
