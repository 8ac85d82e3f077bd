// Scattered reads and writes of a memory of 1,024 words that is a proc's state.
struct Request { address: u10, data: u32, writes: bool, is_last: bool }

struct Memory { words: u32[1024], writes: u32 }

proc Client {
    count: chan<u32> in;
    requests: chan<Request> out;

    config(count: chan<u32> in, requests: chan<Request> out) { (count, requests) }

    init { (u32:0, u32:1) }

    next(state: (u32, u32)) {
        let (left, data) = state;
        let (tok, left) = recv_if(join(), count, left == u32:0, left);
        let request =
            Request { address: data[22:], data, writes: data[21:22], is_last: left == u32:1 };
        send(tok, requests, request);
        (left - u32:1, data * u32:1664525 + u32:1013904223)
    }
}

proc Ram {
    requests: chan<Request> in;
    responses: chan<(u32, bool)> out;

    config(requests: chan<Request> in, responses: chan<(u32, bool)> out) { (requests, responses) }

    init { zero!<Memory>() }

    next(memory: Memory) {
        let (tok, request) = recv(join(), requests);
        send(tok, responses, (memory.words[request.address] + memory.writes, request.is_last));
        let words = if request.writes {
            update(memory.words, request.address, request.data)
        } else {
            memory.words
        };
        Memory { words, writes: memory.writes + request.writes as u32 }
    }
}

pub proc main {
    responses: chan<(u32, bool)> in;
    checksum: chan<u32> out;

    config(count: chan<u32> in, checksum: chan<u32> out) {
        let (requests_s, requests_r) = chan<Request, u32:2>("requests");
        let (responses_s, responses_r) = chan<(u32, bool), u32:2>("responses");
        spawn Client(count, requests_s);
        spawn Ram(requests_r, responses_s);
        (responses_r, checksum)
    }

    init { u32:0 }

    next(sum: u32) {
        let (tok, (word, is_last)) = recv(join(), responses);
        send_if(tok, checksum, is_last, sum + word);
        sum + word
    }
}
