//! Networks of procs whose outputs do not depend on timing.
//!
//! The procs form a chain. Each has a lead input, which all its sends wait for, and the first lead has a fixed number
//! of values. Other inputs never run dry. So every correct engine sends the same values, and then falls silent.

use dslx_bits::Value;

use super::types::{Ty, tuple, unsigned};
use super::writer::Writer;

/// The most activations that one value on the first lead causes in any proc.
pub const ACTIVATIONS_PER_VALUE: u32 = 4;
/// The first lead carries this beside its data, so that an assertion can tell values from what lies between them.
const TAG: u64 = 5;
const INDENT: &str = "\n        ";

#[derive(Clone)]
struct Port {
    name: String,
    ty: Ty,
    is_output: bool,
    /// The number of channels, if it is an array of them.
    lanes: Option<u32>,
    /// It has several operations in one activation.
    is_ordered: bool,
}

impl Port {
    fn new(name: String, ty: Ty, is_output: bool) -> Port {
        Port { name, ty, is_output, lanes: None, is_ordered: false }
    }

    fn declaration(&self) -> String {
        let lanes = self.lanes.map_or(String::new(), |count| format!("[{count}]"));
        format!(
            "{}: chan<{}>{lanes} {}",
            self.name,
            self.ty,
            if self.is_output { "out" } else { "in" }
        )
    }

    fn member(&self) -> String {
        let attribute =
            if self.is_ordered { "#[channel_strictness(\"total_order\")]\n    " } else { "" };
        format!("    {attribute}{};\n", self.declaration())
    }
}

/// The body of a `next`, as far as it has been written.
struct Body {
    text: String,
    ports: Vec<Port>,
    /// Those that come after the lead's receive.
    tokens: Vec<String>,
    /// For a proc that polls its lead: whether a value came. It does nothing otherwise.
    guard: Option<String>,
    /// Lines of `config` that start a child, and the members that they make.
    setup: String,
    links: Vec<Port>,
}

impl Body {
    fn new(ports: Vec<Port>) -> Body {
        Body {
            text: String::new(),
            ports,
            tokens: vec!["tok".into()],
            guard: None,
            setup: String::new(),
            links: Vec::new(),
        }
    }
}

struct Stage {
    name: String,
    ports: Vec<Port>,
}

impl Writer<'_> {
    /// Writes the proc `main`, and gives the values for each of its inputs.
    pub fn network(&mut self, value_count: u32) -> Vec<(String, Vec<Value>)> {
        let (count, payload) = (self.random.pick(&[1, 1, 1, 2, 2, 3]), self.ty(1));
        let mut lead =
            Port::new("lead".into(), Ty::Tuple(vec![payload.clone(), unsigned(4)]), false);
        let (mut ports, mut wiring) = (vec![lead.clone()], String::new());
        for at in 0..count {
            let name = if count == 1 { "main".to_owned() } else { format!("Stage{at}") };
            let stage = self.apart(|this| this.stage(name, lead.clone(), at == 0));
            let arguments: Vec<String> = stage.ports.iter().map(|port| port.name.clone()).collect();
            ports.extend_from_slice(&stage.ports[1..]);
            if at + 1 < count {
                let forward = ports.pop().expect("a stage's last port is its main output");
                lead = Port::new(self.name("link"), forward.ty, false);
                wiring += &self.channel(&forward.name, &lead, 0);
            }
            wiring += &format!("{INDENT}spawn {}({});", stage.name, arguments.join(", "));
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
        for port in ports[1..].iter().filter(|port| !port.is_output) {
            let enough =
                (value_count + 2) * ACTIVATIONS_PER_VALUE * (1 + u32::from(port.is_ordered));
            inputs.push((
                port.name.clone(),
                (0..enough).map(|_| port.ty.value(self.random)).collect(),
            ));
        }
        inputs
    }

    fn channel(&mut self, sender: &str, receiver: &Port, least_depth: u32) -> String {
        let (depth, name, ty) = (self.random.between(least_depth, 3), &receiver.name, &receiver.ty);
        if depth == 0 || self.random.one_in(2) {
            return format!(
                "{INDENT}let ({sender}, {name}) = chan<{ty}, u32:{depth}>(\"{name}\");"
            );
        }
        let (bypass, pop) = (self.random.one_in(2), self.random.one_in(3));
        let push = least_depth > 0 || self.random.one_in(2);
        format!(
            "{INDENT}let ({sender}, {name}) = #[channel(depth={depth}, bypass={bypass}, register_push_outputs={push}, register_pop_outputs={pop})] chan<{ty}>(\"{name}\");"
        )
    }

    fn stage(&mut self, name: String, lead: Port, is_first: bool) -> Stage {
        self.budget = self.random.between(4, 18);
        let mut state: Vec<Ty> = (0..self.random.between(0, 3)).map(|_| self.ty(1)).collect();
        let mut variables: Vec<String> =
            state.iter().map(|ty| self.declare(ty.clone(), true)).collect();
        let mut initial: Vec<String> = state.iter().map(|ty| ty.literal(self.random)).collect();
        let mut body = Body::new(vec![lead.clone()]);

        let (data, default) = match &lead.ty {
            Ty::Tuple(fields) if is_first => (
                format!("({}, tag)", self.declare(fields[0].clone(), true)),
                format!("({}, u4:{TAG})", fields[0].literal(self.random)),
            ),
            ty => (self.declare(ty.clone(), true), ty.literal(self.random)),
        };
        let counts_down = is_first && self.random.one_in(3);
        let (valid, receive) = if counts_down {
            ("", format!("recv_if(join(), {}, countdown == u2:0, {default})", lead.name))
        } else if self.random.one_in(5) {
            body.guard = Some("valid".into());
            (", valid", format!("recv_non_blocking(join(), {}, {default})", lead.name))
        } else {
            ("", format!("recv(join(), {})", lead.name))
        };
        body.text += &format!("{INDENT}let (tok, {data}{valid}) = {receive};");
        if is_first && self.random.one_in(2) {
            body.text += &format!("{INDENT}assert!(tag == u4:{TAG}, \"tag_is_intact\");");
        }
        for _ in 0..self.random.between(0, 3) {
            body.text += &self.statements(3, INDENT);
            match self.random.between(0, 6) {
                0..=2 => self.side_input(&mut body),
                3 => self.request(&mut body),
                _ => self.output(&mut body, false),
            }
        }
        body.text += &self.statements(self.budget, INDENT);
        self.output(&mut body, true);

        let mut next: Vec<String> = Vec::new();
        for (ty, old) in state.iter().zip(&variables) {
            let new = self.operand(ty);
            next.push(if self.random.one_in(2) {
                new
            } else {
                format!("if {} {{ {new} }} else {{ {old} }}", self.condition())
            });
        }
        if counts_down {
            next.push(format!(
                "if countdown == u2:0 {{ {} }} else {{ countdown - u2:1 }}",
                self.operand(&unsigned(2))
            ));
            state.push(unsigned(2));
            variables.push("countdown".into());
            initial.push("u2:0".into());
        }
        let next = body
            .guard
            .iter()
            .fold(tuple(&next), |next, guard| format!("if {guard} {{ {next} }} else {{ state }}"));
        let unpack = if state.is_empty() {
            String::new()
        } else {
            format!("{INDENT}let {} = state;", tuple(&variables))
        };
        self.write_proc(
            &name,
            &body,
            &tuple(&initial),
            &format!("(state: {}) {{{unpack}{}{INDENT}{next}\n    }}", tuple(&state), body.text),
        );
        Stage { name, ports: body.ports }
    }

    fn write_proc(&mut self, name: &str, body: &Body, initial: &str, next: &str) {
        let members = || body.ports.iter().chain(&body.links);
        self.items += &format!(
            "proc {name} {{\n{}    config({}) {{{}{INDENT}{}\n    }}\n    init {{ {initial} }}\n    next{next}\n}}\n\n",
            members().map(Port::member).collect::<String>(),
            body.ports.iter().map(Port::declaration).collect::<Vec<_>>().join(", "),
            body.setup,
            tuple(&members().map(|port| &port.name).collect::<Vec<_>>()),
        );
    }

    /// One of the tokens so far, or the join of two.
    fn token(&mut self, body: &Body) -> String {
        let token = self.random.pick(&body.tokens);
        if self.random.one_in(4) {
            format!("join({token}, {})", self.random.pick(&body.tokens))
        } else {
            token
        }
    }

    fn predicate(&mut self, body: &Body) -> Option<String> {
        let parts: Vec<String> = body
            .guard
            .clone()
            .into_iter()
            .chain(self.random.one_in(2).then(|| self.condition()))
            .collect();
        (!parts.is_empty()).then(|| parts.join(" && "))
    }

    fn receive(&mut self, token: &str, port: &Port, predicate: Option<&str>) -> String {
        match predicate {
            Some(predicate) => {
                format!("recv_if({token}, {}, {predicate}, {})", port.name, self.operand(&port.ty))
            }
            None => format!("recv({token}, {})", port.name),
        }
    }

    fn send(&mut self, token: &str, channel: &str, ty: &Ty, predicate: Option<&str>) -> String {
        match predicate {
            Some(predicate) => {
                format!("send_if({token}, {channel}, {predicate}, {})", self.operand(ty))
            }
            None => format!("send({token}, {channel}, {})", self.operand(ty)),
        }
    }

    fn bind_received(&mut self, body: &mut Body, ty: &Ty, receive: &str) -> String {
        let token = self.name("tok");
        body.text +=
            &format!("{INDENT}let ({token}, {}) = {receive};", self.declare(ty.clone(), true));
        token
    }

    fn side_input(&mut self, body: &mut Body) {
        let port = Port {
            is_ordered: self.random.one_in(5),
            ..Port::new(self.name("input"), self.ty(1), false)
        };
        let is_after_lead = self.random.one_in(2);
        let mut token = if is_after_lead { self.token(body) } else { "join()".to_owned() };
        for _ in 0..=u32::from(port.is_ordered) {
            let predicate = self.predicate(body);
            let mut receive = self.receive(&token, &port, predicate.as_deref());
            if !port.is_ordered && self.random.one_in(4) {
                let other = body.guard.clone();
                receive = format!(
                    "if {} {{ {receive} }} else {{ {} }}",
                    self.condition(),
                    self.receive(&token, &port, other.as_deref())
                );
            }
            token = self.bind_received(body, &port.ty, &receive);
        }
        body.tokens.extend(is_after_lead.then_some(token));
        body.ports.push(port);
    }

    /// The main output has at most one value for each activation, and carries whatever is still unused.
    fn output(&mut self, body: &mut Body, is_main: bool) {
        let ty = if is_main {
            self.leftovers().ty
        } else {
            self.variable(|_| true).map_or(unsigned(1), |term| term.ty)
        };
        let mut port = Port::new(self.name("output"), ty, true);
        let (mut token, predicate) = (self.token(body), self.predicate(body));
        let mut channel = port.name.clone();
        let kind = self.random.between(0, 7);
        if kind == 0 && !is_main {
            port.is_ordered = true;
            let predicate = self.predicate(body);
            token = self.send(&token, &channel, &port.ty, predicate.as_deref());
        } else if let Some(lane) =
            (kind == 1 && !is_main).then(|| self.dynamic(&unsigned(1))).flatten()
        {
            (port.lanes, channel) = (Some(2), format!("{channel}[{lane}]"));
        }
        let mut send = self.send(&token, &channel, &port.ty, predicate.as_deref());
        if kind == 2 {
            let other = self.predicate(body);
            send = format!(
                "if {} {{ {send} }} else {{ {} }}",
                self.condition(),
                self.send(&token, &channel, &port.ty, other.as_deref())
            );
        }
        let token = self.name("tok");
        body.text += &format!("{INDENT}let {token} = {send};");
        body.tokens.push(token);
        body.ports.push(port);
    }

    /// Asks a child, and waits for its answer in the same activation.
    fn request(&mut self, body: &mut Body) {
        let question = self.ty(1);
        let function = self.apart(|this| this.function(vec![question.clone()], false));
        let asked = Port::new(self.name("asked"), question.clone(), false);
        let answer = Port::new(self.name("answer"), function.result.clone(), false);
        let (ask, reply) = (
            Port::new(self.name("ask"), question, true),
            Port::new(self.name("reply"), function.result, true),
        );
        let next = format!(
            "(state: ()) {{{INDENT}let (tok, value) = recv(join(), {});{INDENT}send(tok, {}, {}(value));\n    }}",
            asked.name, reply.name, function.name
        );
        let server = self.name("Server");
        body.setup += &self.channel(&ask.name, &asked, 1);
        body.setup += &self.channel(&reply.name, &answer, 1);
        body.setup += &format!("{INDENT}spawn {server}({}, {});", asked.name, reply.name);
        self.write_proc(&server, &Body::new(vec![asked, reply]), "()", &next);

        let predicate = self.predicate(body).map(|predicate| {
            let name = self.name("x");
            body.text += &format!("{INDENT}let {name} = {predicate};");
            name
        });
        let token = self.token(body);
        let sent = self.send(&token, &ask.name, &ask.ty, predicate.as_deref());
        let receive = self.receive(&sent, &answer, predicate.as_deref());
        let token = self.bind_received(body, &answer.ty, &receive);
        body.tokens.push(token);
        body.links.extend([ask, answer]);
    }
}
