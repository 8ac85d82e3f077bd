//! Any bytes give a toolchain or an error.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    xlsynth_driver::check_toolchain(bytes).ok();
});
