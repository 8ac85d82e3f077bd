#![feature(explicit_state_access)]

pub proc Counter {
    commands: chan<u2> in;
    totals: chan<u8> out;

    config(commands: chan<u2> in, totals: chan<u8> out) { (commands, totals) }

    init { u8:5 }

    next(total: u8) {
        let (tok, command) = recv(join(), commands);
        let now = read(total);
        match command {
            u2:0 => write(total, now + u8:1),
            u2:1 => write(total, now * u8:3),
            _ => { send(tok, totals, now); },
        };
    }
}
