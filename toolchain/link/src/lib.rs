//! How the bundle's programs are linked. Their build scripts call this crate.
//!
//! Only the last step of a build changes: no library crate depends on what is set here. Without
//! `./dev`, which sets `DSLX_SYSROOT`, a program is linked for the machine that builds it.

#![warn(missing_docs)]

/// Links the calling package against `scripts/setup/sysroot.sh`'s folder, so that it runs on glibc
/// 2.28 and needs no libstdc++.
pub fn for_old_hosts() {
    println!("cargo:rerun-if-env-changed=DSLX_SYSROOT");
    let Ok(sysroot) = std::env::var("DSLX_SYSROOT") else { return };
    // The compiler looks here first, for libraries and for the start-up code.
    println!("cargo:rustc-link-arg=-B{sysroot}");
    // A function that the old glibc lacks must fail the link, and not the first call.
    println!("cargo:rustc-link-arg=-Wl,-z,defs");
    // This machine's libgcc_s asks for a newer glibc, but it is the host's that will be loaded.
    println!("cargo:rustc-link-arg=-Wl,--allow-shlib-undefined");
}

/// Has the calling program load Z3 from the folder `lib` beside it, and Z3's libstdc++ from
/// `lib/z3`.
pub fn with_bundled_z3() {
    // The old kind of search path also holds for what Z3 loads, and comes before LD_LIBRARY_PATH.
    println!("cargo:rustc-link-arg=-Wl,--disable-new-dtags,-rpath,$ORIGIN/lib:$ORIGIN/lib/z3");
    // Otherwise Z3 would take part of its C++ runtime from the copy that is linked in for LLVM.
    println!("cargo:rustc-link-arg=-Wl,--exclude-libs=ALL");
}
