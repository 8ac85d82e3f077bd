//! Small random networks of procs. Each proc has four states, and its channels carry single bits.

use dslx_flow::{Checked, Memory, RootFile, SourceOptions, check};
use dslx_ir_gen::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Send,
    Receive,
    Poll,
}

/// Each bit that a proc receives, and each that says a poll has found one, is added to its *sum*.
#[derive(Clone, Copy)]
pub struct Operation {
    pub action: Action,
    pub channel: usize,
    /// A bit for each state in which it happens. A send gives the sum plus the low bit of the state.
    pub states: u32,
}

pub struct Proc {
    /// Whether the sum starts with a bit from the outside. Otherwise it gets a value with no bits.
    pub has_data: bool,
    pub operations: Vec<Operation>,
    /// By twice the state plus the sum.
    pub next: [u32; 8],
}

/// Proc `n` starts each activation with a receive from `in{n}`, and ends it with a send on `beat{n}`.
pub struct Network {
    pub procs: Vec<Proc>,
    /// By channel.
    pub depths: Vec<u32>,
    /// The last proc asserts that it never ends with this index into its `next`.
    pub forbidden: u32,
}

impl Network {
    pub fn new(random: &mut Random, has_polls: bool) -> Network {
        let proc = |at| Proc {
            has_data: at == 0 && random.one_in(2),
            operations: Vec::new(),
            next: [0, 1, 2, 3, 4, 5, 6, 7]
                .map(|at| if random.one_in(4) { random.between(0, 3) } else { (at / 2 + 1) % 4 }),
        };
        let mut procs = Vec::from_iter((0..3).map(proc));
        procs.truncate(random.between(2, 3) as usize);
        let (count, last) = (procs.len(), procs.len() as u32 - 1);
        let depths = Vec::from_iter(
            (1..count + random.between(0, 1) as usize).map(|_| random.between(1, 2)),
        );
        for channel in 0..depths.len() {
            let mut ends = [channel, channel + 1];
            if channel + 1 == count {
                ends = [0, random.between(1, last) as usize];
                ends.rotate_left(usize::from(random.one_in(3)));
            }
            let receive =
                if has_polls && random.one_in(3) { Action::Poll } else { Action::Receive };
            let common = if random.one_in(2) { 15 } else { random.between(1, 15) };
            for (end, action) in ends.into_iter().zip([Action::Send, receive]) {
                let states = if random.one_in(3) { random.between(1, 15) } else { common };
                let operations = &mut procs[end].operations;
                let place = random.between(0, operations.len() as u32) as usize;
                operations.insert(place, Operation { action, channel, states });
            }
        }
        Network { procs, depths, forbidden: random.between(0, 7) }
    }

    /// Its top is `Top`.
    pub fn source(&self) -> String {
        let (mut text, mut ports, mut spawns) = (String::new(), Vec::new(), String::new());
        for (at, proc) in self.procs.iter().enumerate() {
            let mut members = vec![
                format!("in{at}: chan<{}> in", if proc.has_data { "u1" } else { "()" }),
                format!("beat{at}: chan<()> out"),
            ];
            ports.extend(members.clone());
            let mut body = match proc.has_data {
                true => format!("let (t, x) = recv(join(), in{at});\n"),
                false => format!("let (t, _) = recv(join(), in{at});\nlet x = u1:0;\n"),
            };
            for Operation { action, channel, states } in &proc.operations {
                let when = if *states == 15 {
                    "true".to_owned()
                } else {
                    format!("(u4:{states} >> s) as u1")
                };
                let (end, direction) =
                    if *action == Action::Send { ("to", "out") } else { ("from", "in") };
                let name = format!("{end}{channel}");
                members.push(format!("{name}: chan<u1> {direction}"));
                body += &match action {
                    Action::Send => format!("let t = send_if(t, {name}, {when}, x ^ s as u1);\n"),
                    Action::Receive => {
                        format!("let (t, v) = recv_if(t, {name}, {when}, u1:0);\nlet x = x ^ v;\n")
                    }
                    Action::Poll => {
                        format!(
                            "let (t, v, found) = recv_if_non_blocking(t, {name}, {when}, u1:0);\nlet x = x ^ v ^ found;\n"
                        )
                    }
                };
            }
            if at + 1 == self.procs.len() {
                body += &format!("assert!((s ++ x) != u3:{}, \"forbidden\");\n", self.forbidden);
            }
            let names =
                Vec::from_iter(members.iter().filter_map(|own| own.split(':').next())).join(", ");
            text += &format!(
                "proc P{at} {{\n{};\nconfig({}) {{ ({names}) }}\ninit {{ u2:0 }}\n\
                 next(s: u2) {{\n{body}send(t, beat{at}, ());\nu2[8]:{:?}[s ++ x]\n}}\n}}\n",
                members.join(";\n"),
                members.join(", "),
                proc.next,
            );
            spawns += &format!("spawn P{at}({names});\n");
        }
        let declare =
            |(at, depth)| format!("let (to{at}, from{at}) = chan<u1, u32:{depth}>(\"c{at}\");\n");
        let channels = String::from_iter(self.depths.iter().enumerate().map(declare));
        text + &format!(
            "proc Top {{\nconfig({}) {{\n{channels}{spawns}}}\ninit {{ }}\nnext(s: ()) {{ }}\n}}\n",
            ports.join(", ")
        )
    }

    pub fn check(&self) -> Checked {
        let root = RootFile::with_text("random.x", self.source());
        check(&Memory::default(), &[root], &SourceOptions::default())
            .unwrap_or_else(|error| panic!("{error}"))
    }
}
