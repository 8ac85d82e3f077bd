//! Networks of procs whose outputs do not depend on timing.
//!
//! The procs form a chain, whose members are called stages here. Each has a *lead* input, which all its sends wait
//! for, and the first lead has a fixed number of values. Other inputs never run dry. So every correct engine sends the
//! same values, and then falls silent.

mod body;
mod datapath;
mod operations;
mod ram;
mod stage;

use dslx_bits::Value;

use self::body::{INDENT, Port};
pub use self::ram::Ram;
use super::types::{Ty, unsigned};
use super::writer::Writer;

/// The most activations that one value on the first lead causes in any proc.
const ACTIVATIONS_PER_VALUE: u32 = 4;
/// The most ticks of an interpreter that one activation takes: one for each child that it asks, and two to spare.
const TICKS_PER_ACTIVATION: u32 = 7;
/// The first lead carries this beside its data, so that an assertion can tell values from what lies between them.
const TAG: u64 = 5;

/// What the rest of a sample needs to know of the proc `main`.
pub struct Network {
    /// The values for each input, by its name in the source.
    pub inputs: Vec<(String, Vec<Value>)>,
    pub rams: Vec<Ram>,
    /// Enough for an interpreter to fall silent.
    pub ticks: u32,
}

/// What the stages of one network have in common.
struct Chain {
    /// The type of most values, in a network that does arithmetic as real designs do. The others have any types.
    word: Option<Ty>,
    /// Whether a receive may rely on source order alone to follow the send that it answers.
    may_omit_tokens: bool,
    /// By how much the stages so far have multiplied the number of activations.
    growth: u32,
    rams: Vec<Ram>,
}

impl Chain {
    /// Says whether the activations may be multiplied by this much more, and notes that they will be.
    fn grow(&mut self, factor: u32) -> bool {
        let fits = self.growth * factor <= ACTIVATIONS_PER_VALUE;
        self.growth *= if fits { factor } else { 1 };
        fits
    }
}

impl Writer<'_> {
    /// Writes the proc `main` and all below it.
    pub fn network(&mut self, value_count: u32, may_omit_tokens: bool) -> Network {
        if self.random.one_in(300) {
            return self.write_burst();
        }
        let word = (!self.random.one_in(3)).then(|| self.word());
        let payload = match &word {
            Some(word) => Ty::Tuple(vec![unsigned(2), word.clone(), word.clone()]),
            None => self.ty(1),
        };
        let mut chain = Chain { word, may_omit_tokens, growth: 1, rams: Vec::new() };
        let count = self.random.pick(&[1, 1, 1, 1, 1, 2, 2, 3]);
        let mut lead = Port::input("lead".into(), Ty::Tuple(vec![payload.clone(), unsigned(4)]));
        let (mut ports, mut wiring) = (vec![lead.clone()], String::new());
        for at in 0..count {
            let name = if count == 1 { "main".to_owned() } else { format!("Stage{at}") };
            let own = self.apart(|this| this.stage(&name, lead.clone(), at == 0, &mut chain));
            let arguments: Vec<&str> = own.iter().map(|port| port.name.as_str()).collect();
            ports.extend_from_slice(&own[1..]);
            if at + 1 < count {
                let forward = ports.pop().expect("a stage's last port is its main output");
                lead = Port::input(self.name("link"), forward.ty);
                wiring += &self.channel(&forward.name, &lead, 0);
            }
            wiring += &format!("{INDENT}spawn {name}({});", arguments.join(", "));
        }
        if count > 1 {
            let parameters: Vec<String> = ports.iter().map(Port::declaration).collect();
            self.items += &format!(
                "proc main {{\n    config({}) {{{wiring}{INDENT}()\n    }}\n    init {{ () }}\n    next(state: ()) {{ () }}\n}}\n",
                parameters.join(", ")
            );
        }
        let tagged = (0..value_count)
            .map(|_| Value::tuple([payload.value(self.random), Value::from_u64(4, TAG)]));
        let mut inputs = vec![("lead".to_owned(), tagged.collect())];
        let activations = (value_count + 2) * chain.growth;
        for port in ports[1..].iter().filter(|port| !port.is_output) {
            let values = (0..activations * port.uses).map(|_| port.ty.value(self.random));
            inputs.push((port.name.clone(), values.collect()));
        }
        Network { inputs, rams: chain.rams, ticks: (activations + 4) * TICKS_PER_ACTIVATION }
    }

    /// The line of a `config` that declares a channel with a random FIFO.
    fn channel(&mut self, sender: &str, receiver: &Port, least_depth: u32) -> String {
        // From 16 on, a FIFO is built as a memory.
        let (least, most) = if self.random.one_in(12) { (16, 19) } else { (least_depth, 3) };
        let (depth, name, ty) = (self.random.between(least, most), &receiver.name, &receiver.ty);
        if depth == 0 || self.random.one_in(3) {
            return format!(
                "{INDENT}let ({sender}, {name}) = chan<{ty}, u32:{depth}>(\"{name}\");"
            );
        }
        let (bypass, pop) = (self.random.one_in(2), self.random.one_in(2));
        // A round trip needs a register on its ready signals.
        let push = least_depth > 0 || self.random.one_in(2);
        format!(
            "{INDENT}let ({sender}, {name}) = #[channel(depth={depth}, bypass={bypass}, register_push_outputs={push}, register_pop_outputs={pop})] chan<{ty}>(\"{name}\");"
        )
    }
}
