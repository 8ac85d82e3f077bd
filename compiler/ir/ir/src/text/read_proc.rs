//! Reads what is particular to procs: state, channels and instantiations.

use dslx_bits::{Type, Value};

use super::Parsed;
use super::reader::{Body, Globals, Names};
use super::term::{Call, Head, Parameter, Term, Word};
use crate::{
    Channel, ChannelInterface, ChannelRef, Direction, FifoConfig, InterfaceId, Node, Op, Proc,
    ProcInstantiation, ProcScope, StateElement, StateId,
};

pub(super) struct ProcReader<'t> {
    pub proc: Proc,
    pub states: Names<'t, StateId>,
    /// The two ends of a channel have the same name, so there is a table for each `Direction`.
    ends: [Names<'t, InterfaceId>; 2],
}

impl<'t> ProcReader<'t> {
    pub fn new(
        head: Head<'t>,
        ports: Option<Vec<Parameter<'t>>>,
        body: &mut Body<'t>,
    ) -> Parsed<ProcReader<'t>> {
        let mut reader = ProcReader {
            proc: Proc::new(head.name.text),
            states: Names::default(),
            ends: Default::default(),
        };
        if let Some(ports) = ports {
            let mut scope = ProcScope::default();
            for port in &ports {
                let end = read_port(port)?;
                reader.ends[end.direction as usize].define(port.name, scope.add_port(end))?;
            }
            reader.proc.scope = Some(scope);
        }
        reader.read_state(&head, body).map(|()| reader)
    }

    fn read_state(&mut self, head: &Head<'t>, body: &mut Body<'t>) -> Parsed {
        let (options, mut elements): (Vec<_>, Vec<_>) =
            head.parameters.iter().partition(|parameter| parameter.is_option);
        let mut inits: &[Term] = &[];
        for option in options {
            match option.name.text {
                "init" => inits = option.term.list()?,
                // Which elements exist for simulation alone. Synthesis finds them unused.
                "non_synth" => {}
                unknown => {
                    return Err(option
                        .name
                        .error(format!("`{unknown}=` is not an option of procs")));
                }
            }
        }
        // Older procs take a token that is not state.
        if elements.len() == inits.len() + 1 && elements[0].plain_type()?.is_token() {
            body.define(
                elements.remove(0).name,
                Node::new(Op::Literal(Value::Token), &[], Type::Token),
            )?;
        }
        if elements.len() != inits.len() {
            return Err(head.name.error(format!(
                "`init={{..}}` needs {} value(s), one for each state element",
                elements.len()
            )));
        }
        for (element, init) in elements.into_iter().zip(inits) {
            let ty = element.plain_type()?;
            let id = self.proc.state.push(StateElement {
                name: element.name.text.to_owned(),
                init: init.value(Some(&ty))?,
                ty,
            });
            self.states.define(element.name, id)?;
        }
        Ok(())
    }

    fn scope(&mut self, at: Word) -> Parsed<&mut ProcScope> {
        self.proc.scope.as_mut().ok_or_else(|| {
            at.error("only a proc with a list of ports, `proc name<..>`, can declare this")
        })
    }

    pub fn channel(&mut self, call: Call<'t>) -> Parsed {
        let name = call.name;
        let (send, receive) = self.scope(name)?.add_channel(read_channel(call)?);
        self.ends[Direction::Send as usize].define(name, send)?;
        self.ends[Direction::Receive as usize].define(name, receive)
    }

    /// Gives attributes to an end that a port or a `chan` has declared.
    pub fn interface(&mut self, mut call: Call<'t>) -> Parsed {
        let direction: Direction = call.required("direction")?.word()?.keyword()?;
        let id =
            self.ends[direction as usize].find("channel of this direction", &call.name.into())?;
        let end = &mut self.scope(call.name)?.interfaces[id];
        end.kind = call.keyword("kind")?.unwrap_or(end.kind);
        end.strictness = call.keyword("strictness")?.unwrap_or(end.strictness);
        end.flow_control = call.keyword("flow_control")?.unwrap_or(end.flow_control);
        end.flop_kind = call.keyword("flop_kind")?.unwrap_or(end.flop_kind);
        call.finish()
    }

    pub fn instantiation(&mut self, globals: &Globals, mut call: Call<'t>) -> Parsed {
        let name = call.name;
        let proc = globals.procs.find("proc", &call.required("proc")?)?;
        let inner = globals.package.procs[proc]
            .scope
            .as_ref()
            .ok_or_else(|| name.error("only a proc with a list of ports can be instantiated"))?;
        if call.positionals().count() != inner.ports.len() {
            return Err(name.error(format!("the proc takes {} channel(s)", inner.ports.len())));
        }
        let args = call.positionals().zip(&inner.ports).map(|(arg, &port)| {
            self.ends[inner.interfaces[port].direction as usize]
                .find("channel of this direction", arg)
        });
        let args = args.collect::<Parsed<_>>()?;
        self.scope(name)?.instantiations.push(ProcInstantiation {
            name: name.text.to_owned(),
            proc,
            args,
            pos: None,
        });
        call.drop_positionals();
        call.finish()
    }

    pub fn channel_ref(
        &self,
        globals: &Globals,
        call: &mut Call,
        direction: Direction,
    ) -> Parsed<ChannelRef> {
        let name = call.required("channel")?;
        match self.proc.scope {
            Some(_) => self.ends[direction as usize]
                .find("channel of this direction", &name)
                .map(ChannelRef::Interface),
            None => globals.channels.find("channel", &name).map(ChannelRef::Global),
        }
    }

    /// Older text names the element through the node that reads it.
    pub fn written_state(&self, body: &Body, call: &mut Call) -> Parsed<StateId> {
        let Some(read) = call.optional("param").or_else(|| call.optional("state_read")) else {
            return self.states.find("state element", &call.required("state_element")?);
        };
        match body.nodes.get(read.word()?.text).map(|id| &body.graph[id].op) {
            Some(&Op::StateRead { state, .. }) => Ok(state),
            _ => self.states.find("state element", &read),
        }
    }
}

/// `name: type in`, and in older text its kind and strictness.
fn read_port(port: &Parameter) -> Parsed<ChannelInterface> {
    let direction = match port.words.first().map(|word| word.text) {
        Some("in") => Direction::Receive,
        Some("out") => Direction::Send,
        _ => return Err(port.name.error("a port ends in `in` or `out`")),
    };
    let mut end = ChannelInterface::new(port.name.text, port.term.ty()?, direction);
    for word in &port.words[1..] {
        match word.keyword() {
            Ok(strictness) => end.strictness = strictness,
            Err(_) => end.kind = word.keyword()?,
        }
    }
    Ok(end)
}

pub(super) fn read_channel(mut call: Call) -> Parsed<Channel> {
    let ty = call.first_positional("a type")?.ty()?;
    let initial_values = call.optional_with("initial_values", |values| {
        values.list()?.iter().map(|value| value.value(Some(&ty))).collect()
    })?;
    // Older text has a proto here that nothing reads.
    call.optional("metadata");
    let channel = Channel {
        name: call.name.text.to_owned(),
        kind: call.keyword("kind")?.unwrap_or_default(),
        ops: call.required("ops")?.word()?.keyword()?,
        flow_control: call.keyword("flow_control")?.unwrap_or_default(),
        strictness: call.keyword("strictness")?.unwrap_or_default(),
        fifo: call.optional("fifo_depth").map(|depth| read_fifo(&depth, &mut call)).transpose()?,
        fifo_wrapper: call.optional_with("fifo_wrapper", Term::string)?,
        input_flop_kind: call.keyword("input_flop_kind")?,
        output_flop_kind: call.keyword("output_flop_kind")?,
        initial_values: initial_values.unwrap_or_default(),
        ty,
    };
    call.finish().map(|()| channel)
}

pub(super) fn read_fifo(depth: &Term, call: &mut Call) -> Parsed<FifoConfig> {
    Ok(FifoConfig {
        depth: depth.number()?,
        bypass: call.optional_with("bypass", Term::bool)?.unwrap_or(true),
        register_push_outputs: call
            .optional_with("register_push_outputs", Term::bool)?
            .unwrap_or(false),
        register_pop_outputs: call
            .optional_with("register_pop_outputs", Term::bool)?
            .unwrap_or(false),
    })
}
