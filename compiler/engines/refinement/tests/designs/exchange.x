// Requests and answers with the outside, and one channel that is used in several stages.
proc main {
    input: chan<u8> in;
    request: chan<u8> out;
    answer: chan<u8> in;
    output: chan<u8> out;

    config(input: chan<u8> in, request: chan<u8> out, answer: chan<u8> in, output: chan<u8> out) {
        (input, request, answer, output)
    }

    init { () }

    next(state: ()) {
        let (tok, word) = recv(join(), input);
        let is_long = word[0:1];
        let tok = send(tok, output, word);
        let tok = send_if(tok, request, is_long, word + u8:1);
        let (tok, more) = recv_if(tok, answer, is_long, u8:0);
        let tok = send_if(tok, output, is_long, more ^ word);
        send_if(tok, output, is_long && more > u8:9, more - word);
    }
}
