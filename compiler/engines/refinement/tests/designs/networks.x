// Networks of each shape whose progress has an argument of its own.
proc Filter {
    input: chan<u8> in;
    output: chan<u8> out;

    config(input: chan<u8> in, output: chan<u8> out) { (input, output) }

    init { u8:0 }

    next(last: u8) {
        let (tok, word) = recv(join(), input);
        send_if(tok, output, word != last, word - last);
        word
    }
}

proc Scale {
    input: chan<u8> in;
    output: chan<u8> out;

    config(input: chan<u8> in, output: chan<u8> out) { (input, output) }

    init { u8:1 }

    next(sum: u8) {
        let (tok, word) = recv(join(), input);
        send(tok, output, word * u8:3 + sum);
        sum + word
    }
}

proc Chain {
    config(input: chan<u8> in, output: chan<u8> out) {
        let (first_s, first_r) = chan<u8, u32:3>("first");
        let (second_s, second_r) = chan<u8, u32:100>("second");
        spawn Filter(input, first_s);
        spawn Scale(first_r, second_s);
        spawn Filter(second_r, output);
        ()
    }

    init { () }

    next(state: ()) { () }
}

// Asks two children, and joins their answers.
proc Diamond {
    input: chan<u8> in;
    output: chan<u8> out;
    requests: chan<u8>[2] out;
    answers: chan<u8>[2] in;

    config(input: chan<u8> in, output: chan<u8> out) {
        let (requests_s, requests_r) = chan<u8, u32:1>[2]("requests");
        let (answers_s, answers_r) = chan<u8, u32:2>[2]("answers");
        spawn Scale(requests_r[0], answers_s[0]);
        spawn Scale(requests_r[1], answers_s[1]);
        (input, output, requests_s, answers_r)
    }

    init { () }

    next(state: ()) {
        let (tok, word) = recv(join(), input);
        let tok = join(send(tok, requests[0], word), send(tok, requests[1], !word));
        let (tok, one) = recv(tok, answers[0]);
        let (tok, other) = recv(tok, answers[1]);
        send(tok, output, one - (other >> 1));
    }
}

// Asks its child about some words only.
proc Sometimes {
    input: chan<u8> in;
    output: chan<u8> out;
    request: chan<u8> out;
    answer: chan<u8> in;

    config(input: chan<u8> in, output: chan<u8> out) {
        let (request_s, request_r) = chan<u8, u32:1>("request");
        let (answer_s, answer_r) = chan<u8, u32:1>("answer");
        spawn Scale(request_r, answer_s);
        (input, output, request_s, answer_r)
    }

    init { () }

    next(state: ()) {
        let (tok, word) = recv(join(), input);
        let tok = send_if(tok, request, word > u8:77, word);
        let (tok, scaled) = recv_if(tok, answer, word > u8:77, word);
        send(tok, output, scaled);
    }
}

// Takes one answer in every other activation, so that the channels fill up. With no bound on them, that would not matter.
proc Overflow {
    input: chan<u8> in;
    output: chan<u8> out;
    request: chan<u8> out;
    answer: chan<u8> in;

    config(input: chan<u8> in, output: chan<u8> out) {
        let (request_s, request_r) = chan<u8, u32:1>("request");
        let (answer_s, answer_r) = chan<u8, u32:1>("answer");
        spawn Scale(request_r, answer_s);
        (input, output, request_s, answer_r)
    }

    init { false }

    next(takes: bool) {
        let (tok, word) = recv(join(), input);
        let tok = send(tok, request, word);
        let (tok, scaled) = recv_if(tok, answer, takes, word);
        send(tok, output, scaled);
        !takes
    }
}
