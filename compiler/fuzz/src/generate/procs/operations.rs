//! Sends and receives, with any graph of tokens among them and any number on one channel.

use super::Chain;
use super::body::{Body, INDENT, Port};
use crate::generate::types::{Ty, unsigned};
use crate::generate::writer::Writer;

impl Writer<'_> {
    /// One of the tokens after the lead, or its join with any other.
    pub(super) fn token(&mut self, body: &Body) -> String {
        let token = self.random.pick(&body.tokens);
        if self.random.one_in(4) {
            let any = [&body.tokens[..], &body.early_tokens].concat();
            format!("join({token}, {})", self.random.pick(&any))
        } else {
            token
        }
    }

    /// For a channel with several uses. With none declared, they take turns after a warning.
    pub(super) fn strictness(&mut self) -> Option<&'static str> {
        self.random.pick(&[None, Some("total_order"), Some("arbitrary_static_order")])
    }

    fn predicate(&mut self, body: &Body) -> Option<String> {
        let own = self.random.one_in(2).then(|| self.choice(body));
        let parts: Vec<String> = body.guard.clone().into_iter().chain(own).collect();
        (!parts.is_empty()).then(|| parts.join(" && "))
    }

    /// A predicate with a name, for a request and its answer to share.
    pub(super) fn named_predicate(&mut self, body: &mut Body) -> Option<String> {
        let (predicate, name) = (self.predicate(body)?, self.name("x"));
        body.bind(&name, &predicate);
        Some(name)
    }

    pub(super) fn receive(&mut self, token: &str, port: &Port, predicate: Option<&str>) -> String {
        match predicate {
            Some(predicate) => {
                format!("recv_if({token}, {}, {predicate}, {})", port.name, self.operand(&port.ty))
            }
            None => format!("recv({token}, {})", port.name),
        }
    }

    /// Names the value of a receive, and gives its token.
    fn bind_received(&mut self, body: &mut Body, ty: &Ty, receive: &str) -> String {
        let token = self.name("tok");
        body.bind(&format!("({token}, {})", self.declare(ty.clone(), true)), receive);
        token
    }

    /// Names the token of a send, and gives it.
    pub(super) fn bind_sent(&mut self, body: &mut Body, send: &str) -> String {
        let token = self.name("tok");
        body.bind(&token, send);
        body.tokens.push(token.clone());
        token
    }

    /// Often a port that the proc has used already, and otherwise a new one.
    fn port(&mut self, body: &mut Body, is_output: bool, ty: Ty) -> Port {
        let is_candidate = |port: &Port| port.is_open && port.is_output == is_output;
        let known: Vec<usize> =
            (0..body.ports.len()).filter(|&at| is_candidate(&body.ports[at])).collect();
        if !known.is_empty() && !self.random.one_in(3) {
            let port = &mut body.ports[self.random.pick(&known)];
            port.uses += 1;
            return port.clone();
        }
        let name = self.name(if is_output { "output" } else { "input" });
        let strictness = self.strictness();
        let port = Port { is_output, is_open: true, strictness, ..Port::input(name, ty) };
        body.ports.push(port.clone());
        port
    }

    /// One or two receives from outside the design. `after` is a token that follows the lead, to use for the first.
    pub(super) fn side_input(&mut self, body: &mut Body, chain: &Chain, mut after: Option<String>) {
        for _ in 0..self.random.pick(&[1, 1, 2]) {
            let ty = self.value_type(chain);
            let port = self.port(body, false, ty);
            let is_early = after.is_none() && self.random.one_in(3);
            let token = match after.take() {
                Some(token) => token,
                None if is_early => {
                    self.random.pick(&[&body.early_tokens[..], &["join()".into()]].concat())
                }
                None => self.token(body),
            };
            let predicate = self.predicate(body);
            let mut receive = self.receive(&token, &port, predicate.as_deref());
            if self.random.one_in(6) {
                let other = self.receive(&token, &port, body.guard.as_deref());
                receive = format!("if {} {{ {receive} }} else {{ {other} }}", self.choice(body));
            }
            let token = self.bind_received(body, &port.ty, &receive);
            if is_early { body.early_tokens.push(token) } else { body.tokens.push(token) }
        }
    }

    /// Sends at most one value, and gives the token.
    fn send_on(&mut self, body: &mut Body, channel: &str, ty: &Ty) -> String {
        let token = self.token(body);
        let one = |this: &mut Self| {
            let predicate = this.predicate(body);
            send(&token, channel, predicate.as_deref(), &this.value(body, ty))
        };
        let mut text = one(self);
        if self.random.one_in(8) {
            text = format!("if {} {{ {text} }} else {{ {} }}", self.choice(body), one(self));
        }
        self.bind_sent(body, &text)
    }

    /// A send out of the design. Gives its token.
    pub(super) fn side_output(&mut self, body: &mut Body, chain: &Chain) -> String {
        let known = || self.variable(|_| true).map_or(unsigned(1), |term| term.ty);
        let ty = chain.word.clone().unwrap_or_else(known);
        if let Some(lane) = self.random.one_in(10).then(|| self.dynamic(&unsigned(1))).flatten() {
            let name = self.name("output");
            body.ports.push(Port { lanes: Some(2), ..Port::output(name.clone(), ty.clone()) });
            return self.send_on(body, &format!("{name}[{lane}]"), &ty);
        }
        let port = self.port(body, true, ty);
        self.send_on(body, &port.name, &port.ty)
    }

    /// A request out of the design, its answer, and a send that may use the answer.
    pub(super) fn exchange(&mut self, body: &mut Body, chain: &Chain) {
        let sent = self.side_output(body, chain);
        let after = self.random.one_in(2).then_some(sent);
        self.side_input(body, chain, after);
        if self.random.one_in(2) {
            self.side_output(body, chain);
        }
    }

    /// The lead of the next stage. It carries whatever is still unused.
    pub(super) fn main_output(&mut self, body: &mut Body, chain: &mut Chain) {
        self.compute(body, &[]);
        let leftovers = self.leftovers();
        let mut port = Port::output(self.name("output"), leftovers.ty);
        if self.random.one_in(8) && chain.grow(2) {
            (port.uses, port.strictness) = (2, self.strictness());
            self.send_on(body, &port.name, &port.ty);
        }
        if self.random.one_in(3) {
            self.send_on(body, &port.name, &port.ty);
        } else {
            let (token, predicate) = (self.token(body), self.predicate(body));
            self.bind_sent(body, &send(&token, &port.name, predicate.as_deref(), &leftovers.text));
        }
        body.ports.push(port);
    }

    /// Asks a child, and waits for its answer in the same activation.
    pub(super) fn request(&mut self, body: &mut Body, chain: &Chain) {
        let question = self.value_type(chain);
        let function = self.apart(|this| this.function(vec![question.clone()], false));
        let asked = Port::input(self.name("asked"), question.clone());
        let answer = Port::input(self.name("answer"), function.result.clone());
        let ask = Port::output(self.name("ask"), question);
        let reply = Port::output(self.name("reply"), function.result);
        let name = self.name("Server");
        body.setup += &self.channel(&ask.name, &asked, 1);
        body.setup += &self.channel(&reply.name, &answer, 1);
        body.setup += &format!("{INDENT}spawn {name}({}, {});", asked.name, reply.name);
        let mut server = Body::new(vec![asked.clone(), reply.clone()]);
        server.bind("(tok, value)", &format!("recv(join(), {})", asked.name));
        server.bind("_", &send("tok", &reply.name, None, &format!("{}(value)", function.name)));
        self.items += &server.finish(&name, "()", "()", "()");

        let predicate = self.named_predicate(body);
        let (token, value) = (self.token(body), self.value(body, &ask.ty));
        let sent = self.bind_sent(body, &send(&token, &ask.name, predicate.as_deref(), &value));
        let after = if chain.may_omit_tokens && self.random.one_in(3) { token } else { sent };
        let receive = self.receive(&after, &answer, predicate.as_deref());
        let token = self.bind_received(body, &answer.ty, &receive);
        body.tokens.push(token);
        body.links.extend([ask, answer]);
    }
}

pub fn send(token: &str, channel: &str, predicate: Option<&str>, value: &str) -> String {
    match predicate {
        Some(predicate) => format!("send_if({token}, {channel}, {predicate}, {value})"),
        None => format!("send({token}, {channel}, {value})"),
    }
}
