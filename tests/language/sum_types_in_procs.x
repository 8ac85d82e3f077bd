// Sum types on channels and in state.

enum Command {
    Clear,
    Add(u8),
    Report { scale: u2 },
}

enum Total {
    Empty,
    Counted { sum: u12, count: u4 },
}

proc Adder {
    commands: chan<Command> in;
    totals: chan<Total> out;

    config(commands: chan<Command> in, totals: chan<Total> out) { (commands, totals) }

    init { Total::Empty }

    next(total: Total) {
        let (tok, command) = recv(join(), commands);
        match (command, total) {
            (Command::Clear, _) => Total::Empty,
            (Command::Add(x), Total::Empty) => Total::Counted { sum: x as u12, count: 1 },
            (Command::Add(x), Total::Counted { sum, count }) => Total::Counted {
                sum: sum + x as u12,
                count: count + 1,
            },
            (Command::Report { scale }, _) => {
                let scaled = match total {
                    Total::Counted { sum, count } => Total::Counted { sum: sum << scale, count },
                    Total::Empty => total,
                };
                send(tok, totals, scaled);
                total
            },
        }
    }
}

#[test]
fn totals_follow_the_commands() {
    let (commands, commands_in) = chan<Command>("commands");
    let (totals_out, totals) = chan<Total>("totals");
    spawn Adder(commands_in, totals_out);
    let script = [
        Command::Add(200), Command::Add(100), Command::Report { scale: 1 }, Command::Clear,
        Command::Report { scale: 0 },
    ];
    let tok = for (command, tok) in script {
        send(tok, commands, command)
    }(join());
    let (tok, first) = recv(tok, totals);
    let (tok, second) = recv(tok, totals);
    assert_eq((first, second), (Total::Counted { sum: 600, count: 2 }, Total::Empty));
}
