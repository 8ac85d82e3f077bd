fn main() {
    // A bundle keeps libz3 in `lib`, beside this program.
    println!("cargo:rustc-link-arg=-Wl,-rpath,$ORIGIN/lib");
}
