fn main() {
    println!("cargo:rustc-cdylib-link-arg=-Wl,-soname,libxls.so");
    // A bundle keeps what LLVM needs in `lib`, beside this library.
    println!("cargo:rustc-cdylib-link-arg=-Wl,-rpath,$ORIGIN/lib");
}
