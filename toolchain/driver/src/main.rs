//! `xlsynth-driver`. It is a library too, so that a fuzzer can reach its parser.

fn main() -> std::process::ExitCode {
    xlsynth_driver::main()
}
