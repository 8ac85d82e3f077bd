fn main() {
    dslx_link::for_old_hosts();
}
