// The two products exclude each other, but one multiplier for both would make the request wait for its own response.
proc Main {
    commands: chan<(bool, u16, u16)> in;
    requests: chan<u16> out;
    responses: chan<u16> in;
    results: chan<u16> out;

    config(commands: chan<(bool, u16, u16)> in, requests: chan<u16> out, responses: chan<u16> in,
           results: chan<u16> out) {
        (commands, requests, responses, results)
    }

    init { () }

    next(state: ()) {
        let (tok, (scale_first, a, gain)) = recv(join(), commands);
        send(tok, requests, if scale_first { a * gain } else { a });
        let (tok, r) = recv(tok, responses);
        send(tok, results, if scale_first { r } else { r * gain });
    }
}

#[test_proc]
proc Answers {
    commands: chan<(bool, u16, u16)> out;
    requests: chan<u16> in;
    responses: chan<u16> out;
    results: chan<u16> in;
    done: chan<bool> out;

    config(done: chan<bool> out) {
        let (commands_s, commands_r) = chan<(bool, u16, u16)>("commands");
        let (requests_s, requests_r) = chan<u16>("requests");
        let (responses_s, responses_r) = chan<u16>("responses");
        let (results_s, results_r) = chan<u16>("results");
        spawn Main(commands_r, requests_s, responses_r, results_s);
        (commands_s, requests_r, responses_s, results_r, done)
    }

    init { () }

    next(state: ()) {
        let tok = send(join(), commands, (true, u16:3, u16:5));
        let (tok, request) = recv(tok, requests);
        let (tok, got) = recv(send(tok, responses, request + u16:1), results);
        assert_eq(got, u16:16);
        send(tok, done, true);
    }
}
