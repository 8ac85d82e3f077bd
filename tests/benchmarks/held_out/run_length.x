// A lossy run-length encoder: a run goes on while the samples stay near its first.
// Stages: 2
struct Run { value: u10, length: u8, start: u16 }

const TOLERANCE = u10:12;

pub proc main {
    input: chan<u10> in;
    output: chan<Run> out;

    config(input: chan<u10> in, output: chan<Run> out) { (input, output) }

    init { zero!<Run>() }

    next(run: Run) {
        let (tok, sample) = recv(join(), input);
        let distance = if sample > run.value { sample - run.value } else { run.value - sample };
        let ends = distance > TOLERANCE || run.length == u8:255;
        send_if(tok, output, ends && run.length != u8:0, run);
        if ends {
            Run { value: sample, length: u8:1, start: run.start + run.length as u16 }
        } else {
            Run { length: run.length + u8:1, ..run }
        }
    }
}
