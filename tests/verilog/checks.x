// Assertions, covers and traces, with text that means something to Verilog.
pub fn main(values: u8[3]) -> u8 {
    cover!("wire", values[0] == u8:1);
    trace_fmt!("\"100%\" `sure */ \\ {} {:#x}\nendmodule", values[0], values[1]);
    vtrace_fmt!(u32:2, "verbose {}", values[2]);
    unroll_for! (i, sum): (u32, u8) in u32:0..u32:3 {
        assert!(values[i] != u8:255, "no_sentinel");
        sum + values[i]
    }(u8:0)
}
