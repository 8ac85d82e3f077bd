// Each command writes a word or reads one. The channels have the shapes that RAM ports need.
type Command = (bool, u3, u8);

proc OnePort {
    commands: chan<Command> in;
    words: chan<u8> out;
    req: chan<(u3, u8, (), (), bool, bool)> out;
    resp: chan<(u8)> in;
    comp: chan<()> in;

    config(commands: chan<Command> in, words: chan<u8> out,
           req: chan<(u3, u8, (), (), bool, bool)> out, resp: chan<(u8)> in, comp: chan<()> in) {
        (commands, words, req, resp, comp)
    }

    init {  }

    next(state: ()) {
        let (tok, (is_write, address, data)) = recv(join(), commands);
        let tok = send(tok, req, (address, data, (), (), is_write, !is_write));
        recv_if(tok, comp, is_write, ());
        let (tok, answer) = recv_if(tok, resp, !is_write, (u8:0,));
        send_if(tok, words, !is_write, answer.0);
    }
}

proc TwoPorts {
    commands: chan<Command> in;
    words: chan<u8> out;
    req: chan<(u3, ())> out;
    resp: chan<(u8)> in;
    store: chan<(u3, u8, ())> out;
    comp: chan<()> in;

    config(commands: chan<Command> in, words: chan<u8> out, req: chan<(u3, ())> out,
           resp: chan<(u8)> in, store: chan<(u3, u8, ())> out, comp: chan<()> in) {
        (commands, words, req, resp, store, comp)
    }

    init {  }

    next(state: ()) {
        let (tok, (is_write, address, data)) = recv(join(), commands);
        let written = send_if(tok, store, is_write, (address, data, ()));
        let tok = send_if(tok, req, !is_write, (address, ()));
        recv_if(written, comp, is_write, ());
        let (tok, answer) = recv_if(tok, resp, !is_write, (u8:0,));
        send_if(tok, words, !is_write, answer.0);
    }
}
