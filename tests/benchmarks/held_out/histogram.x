// Counts samples in sixteen bins, and reports the sample's count and the fullest bin so far.
// Stages: 2
struct State { counts: u10[16], peak: u10, peak_bin: u4 }

pub proc main {
    input: chan<u8> in;
    output: chan<(u10, u4)> out;

    config(input: chan<u8> in, output: chan<(u10, u4)> out) { (input, output) }

    init { zero!<State>() }

    next(state: State) {
        let (tok, sample) = recv(join(), input);
        let bin = sample[4:8];
        let before = state.counts[bin];
        let count = if before == u10:1023 { before } else { before + u10:1 };
        let is_peak = count > state.peak;
        let peak_bin = if is_peak { bin } else { state.peak_bin };
        send(tok, output, (count, peak_bin));
        State {
            counts: update(state.counts, bin, count),
            peak: if is_peak { count } else { state.peak },
            peak_bin,
        }
    }
}
