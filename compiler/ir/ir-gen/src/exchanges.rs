//! Procs whose effects are interleaved with arithmetic that an optimiser would like to share or regroup.

use dslx_bits::Type;
use dslx_ir::{ChannelOps, ChannelRef, NodeId, Op, Package, Proc, StateElement, Top};

use crate::body::Body;
use crate::{Random, Recipe, declare};

/// The most sends and receives in one activation, which is also the most on one channel.
pub const MAX_EXCHANGES: u32 = 8;

/// A package whose top is a proc with several operations on each channel, any graph of tokens, and state loops.
///
/// One condition steers all of it, so that operations far apart are exclusive.
pub fn exchanging_proc_package(seed: u64, recipe: Recipe) -> Package {
    let (mut random, mut package) = (Random::new(seed), Package::new("sample"));
    let mut proc = Proc::new("main");
    let mut body = Body::new(&mut package, &mut random, recipe);
    let word = Type::Bits(body.random.between(4, recipe.max_width.max(4)));
    let [inputs, outputs] =
        [("in", ChannelOps::ReceiveOnly), ("out", ChannelOps::SendOnly)].map(|(name, ops)| {
            [0, 1].map(|at| declare(body.package, format!("{name}{at}"), &word, ops))
        });
    for index in 0..body.random.between(0, 2) {
        let (name, init) = (format!("state{index}"), body.random.value(&word));
        let state = proc.state.push(StateElement { name, ty: word.clone(), init });
        body.add(Op::StateRead { state, label: None }, &[], word.clone());
    }
    let reads = body.values.clone();
    let mut exchanges = Exchanges { tokens: vec![body.token], body, word, conditions: Vec::new() };
    exchanges.receive(inputs[0]);
    let command = exchanges.word();
    let condition = exchanges.body.slice(command, 0, 1);
    exchanges.conditions = vec![condition, exchanges.body.apply(Op::Not, &[condition])];
    for _ in 2..MAX_EXCHANGES {
        let at = exchanges.body.random.between(0, 1) as usize;
        if exchanges.body.random.one_in(2) {
            exchanges.receive(inputs[at])
        } else {
            exchanges.send(outputs[at])
        }
    }
    exchanges.send(outputs[0]);
    for (state, read) in proc.state.keys().zip(reads) {
        let op = exchanges.body.random.pick(&[Op::Add, Op::Add, Op::Xor, Op::Sub]);
        let mut value = exchanges.arithmetic();
        for _ in 0..exchanges.body.random.between(0, 4) {
            let term = exchanges.arithmetic();
            value = exchanges.body.apply(op.clone(), &[value, term]);
        }
        value = exchanges.body.apply(op, &[read, value]);
        if let Some(condition) = exchanges.condition() {
            value = exchanges.body.mux(condition, value, read);
        }
        exchanges.body.hidden(Op::NextValue { state, label: None }, &[value], Type::unit());
    }
    proc.graph = exchanges.body.graph;
    package.top = Some(Top::Proc(package.procs.push(proc)));
    package
}

struct Exchanges<'a> {
    /// All of its values are words.
    body: Body<'a>,
    word: Type,
    tokens: Vec<NodeId>,
    /// One condition and its opposite.
    conditions: Vec<NodeId>,
}

impl Exchanges<'_> {
    fn word(&mut self) -> NodeId {
        self.body.recent()
    }

    fn condition(&mut self) -> Option<NodeId> {
        (!self.conditions.is_empty() && !self.body.random.one_in(3))
            .then(|| self.body.random.pick(&self.conditions))
    }

    fn arithmetic(&mut self) -> NodeId {
        let operands = [self.word(), self.word()];
        let op = self.body.random.pick(&[Op::UMul, Op::UMul, Op::Add, Op::Add, Op::UDiv, Op::Shrl]);
        let value = self.body.apply(op, &operands);
        match self.condition().filter(|_| self.body.random.one_in(2)) {
            Some(condition) => self.body.mux(condition, value, operands[0]),
            None => value,
        }
    }

    fn receive(&mut self, channel: ChannelRef) {
        let token = self.body.random.pick(&self.tokens);
        let predicate = self.condition().filter(|_| self.body.random.one_in(3));
        let operands = Vec::from_iter([token].into_iter().chain(predicate));
        let ty = Type::tuple([Type::Token, self.word.clone()]);
        let received = self.body.hidden(Op::Receive { channel, blocking: true }, &operands, ty);
        self.tokens.push(self.body.hidden(Op::TupleIndex(0), &[received], Type::Token));
        self.body.add(Op::TupleIndex(1), &[received], self.word.clone());
    }

    fn send(&mut self, channel: ChannelRef) {
        let (token, data) = (self.body.random.pick(&self.tokens), self.arithmetic());
        let operands = Vec::from_iter([token, data].into_iter().chain(self.condition()));
        self.tokens.push(self.body.hidden(Op::Send { channel }, &operands, Type::Token));
    }
}
