fn main() {
    dslx_link::for_old_hosts();
    dslx_link::with_bundled_z3();
}
