//! Channels that `--ram_configurations` turns into the ports of a RAM.
//!
//! The RAM need not remember anything. Its answers are random inputs of the sample, one for each read, so that the
//! interpreters need no model of it, and an answer that is lost, repeated or late cannot go unseen.

use dslx_bits::Value;

use super::body::{Body, Port};
use super::operations::send;
use super::{Chain, Network};
use crate::generate::types::{BOOL, Ty, tuple, unsigned};
use crate::generate::writer::Writer;

/// Around the sizes at which a counter of 8 bits would overflow.
const BURST_LENGTHS: [u32; 4] = [254, 255, 257, 300];

pub struct Ram {
    name: String,
    request: Port,
    response: Port,
    /// Without it, `request` carries the writes too.
    write_request: Option<Port>,
    completion: Port,
    latency: u32,
}

impl Ram {
    /// Its entry in `--ram_configurations`. `prefix` starts the name of each channel in the IR.
    pub fn configuration(&self, prefix: &str) -> String {
        let kind = if self.write_request.is_some() { "1R1W" } else { "1RW" };
        let channels: String = self.ports().map(|port| format!(":{prefix}{}", port.name)).collect();
        format!("{}:{kind}{channels}:{}", self.name, self.latency)
    }

    fn ports(&self) -> impl Iterator<Item = &Port> {
        [&self.request, &self.response]
            .into_iter()
            .chain(&self.write_request)
            .chain([&self.completion])
    }

    fn word(&self) -> Ty {
        self.response.ty.members().remove(0)
    }
}

impl Writer<'_> {
    fn ram(&mut self, word: Ty) -> Ram {
        let (name, address) = (self.name("ram"), unsigned(self.random.between(1, 9)));
        let mask = if self.random.one_in(2) { unsigned(1) } else { Ty::Tuple(Vec::new()) };
        let output = |role: &str, fields| Port::output(format!("{name}_{role}"), Ty::Tuple(fields));
        let input = |role: &str, fields| Port::input(format!("{name}_{role}"), Ty::Tuple(fields));
        let (request, write_request) = if self.random.one_in(2) {
            let write = output("write", vec![address.clone(), word.clone(), mask.clone()]);
            (output("read", vec![address, mask]), Some(write))
        } else {
            let fields = vec![address, word.clone(), mask.clone(), mask, BOOL, BOOL];
            (Port { uses: 2, strictness: self.strictness(), ..output("request", fields) }, None)
        };
        let (response, completion) = (input("response", vec![word]), input("done", Vec::new()));
        let latency = self.random.pick(&[1, 1, 2, 3]);
        Ram { name, request, response, write_request, completion, latency }
    }

    /// Sends a read or a write, and gives the token.
    fn ram_request(
        &mut self,
        body: &mut Body,
        ram: &Ram,
        writes: bool,
        predicate: Option<&str>,
    ) -> String {
        let port = ram.write_request.as_ref().filter(|_| writes).unwrap_or(&ram.request);
        let mut fields: Vec<String> =
            port.ty.members().iter().map(|ty| self.value(body, ty)).collect();
        if ram.write_request.is_none() {
            fields.splice(4.., [writes.to_string(), (!writes).to_string()]);
        }
        let token = self.token(body);
        self.bind_sent(body, &send(&token, &port.name, predicate, &tuple(&fields)))
    }

    /// Gives the name of what was read.
    fn ram_read(&mut self, body: &mut Body, ram: &Ram, predicate: Option<&str>) -> String {
        let sent = self.ram_request(body, ram, false, predicate);
        let receive = self.receive(&sent, &ram.response, predicate);
        let (token, word) = (self.name("tok"), self.declare(ram.word(), true));
        body.bind(&format!("({token}, ({word},))"), &receive);
        body.tokens.push(token);
        word
    }

    fn ram_write(&mut self, body: &mut Body, ram: &Ram, predicate: Option<&str>) {
        let sent = self.ram_request(body, ram, true, predicate);
        if self.random.one_in(3) {
            let (channel, guard) = (&ram.completion.name, body.guard.as_deref().unwrap_or("true"));
            return body.bind("_", &format!("recv_if_non_blocking(tok, {channel}, {guard}, ())"));
        }
        let (receive, token) = (self.receive(&sent, &ram.completion, predicate), self.name("tok"));
        body.bind(&format!("({token}, _)"), &receive);
        body.tokens.push(token);
    }

    /// A new RAM, with a read and a write in either order.
    pub(super) fn ram_access(&mut self, body: &mut Body, chain: &mut Chain) {
        let word = chain.word.clone().unwrap_or_else(|| self.word());
        let (ram, writes_first) = (self.ram(word), self.random.one_in(2));
        for writes in [writes_first, !writes_first] {
            let predicate = self.named_predicate(body);
            if writes {
                self.ram_write(body, &ram, predicate.as_deref());
            } else {
                self.ram_read(body, &ram, predicate.as_deref());
            }
        }
        body.ports.extend(ram.ports().cloned());
        chain.rams.push(ram);
    }

    /// A proc that writes hundreds of times, and only then counts the completions, with one output for each. It goes on
    /// to wait for one more, so an output too many shows that the hardware has lost count.
    pub(super) fn write_burst(&mut self) -> Network {
        self.budget = 0;
        let (word, length) = (self.word(), self.random.pick(&BURST_LENGTHS));
        let ram = self.ram(word.clone());
        let (lead, output) =
            (Port::input("lead".into(), word.clone()), Port::output("output".into(), word.clone()));
        let mut body =
            Body::new([&lead, &output].into_iter().chain(ram.ports()).cloned().collect());
        body.bind(&format!("(tok, {})", self.declare(word.clone(), true)), "recv(join(), lead)");
        body.bind("writes", &format!("state < u16:{length}"));
        body.tokens = vec!["tok".into()];
        let sent = self.ram_request(&mut body, &ram, true, Some("writes"));
        body.bind("(done, _)", &format!("recv_if({sent}, {}, !writes, ())", ram.completion.name));
        body.tokens = vec!["done".into()];
        let read = self.ram_read(&mut body, &ram, Some("!writes"));
        let last = body.tokens.last().expect("a read leaves a token").clone();
        body.bind("_", &send(&last, "output", Some("!writes"), &read));
        self.items += &body.finish("main", "u16", "u16:0", "state + u16:1");

        let mut input = |port: &Port, count: u32| {
            (
                port.name.clone(),
                Vec::<Value>::from_iter((0..count).map(|_| port.ty.value(self.random))),
            )
        };
        let inputs = vec![
            input(&lead, 2 * length + 4),
            input(&ram.response, length),
            input(&ram.completion, length),
        ];
        Network { inputs, rams: vec![ram], ticks: 2 * length + 16 }
    }
}
