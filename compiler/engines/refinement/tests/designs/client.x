// Sends a request, and only then waits for its answer.
proc main {
    request: chan<u8> out;
    answer: chan<u8> in;

    config(request: chan<u8> out, answer: chan<u8> in) { (request, answer) }

    init { u8:0 }

    next(count: u8) {
        let tok = send(join(), request, count);
        let (tok, _) = recv(tok, answer);
        count + u8:1
    }
}
