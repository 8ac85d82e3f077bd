fn main() {
    dslx_link::for_old_hosts();
    println!("cargo:rustc-cdylib-link-arg=-Wl,-soname,libxls.so");
}
