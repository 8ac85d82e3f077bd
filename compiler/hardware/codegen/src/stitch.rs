//! A pipeline whose stages the designer wrote: a module for each, and one that joins them with registers.

use dslx_bits::Type;
use dslx_diag::Message;
use dslx_diag::catalogue::hardware;
use dslx_ir::{Block, BlockId, FlopKind, InstanceKind, NodeId, Package, Port, PortKind};

use crate::draft::{BlockDraft, Pin, port_names};
use crate::{Generator, Options, generate};

/// One function of a stitched pipeline.
pub struct Stage {
    /// Of its module. Stages of one name share a module.
    pub name: String,
    /// Its top is the stage's function.
    pub package: Package,
}

/// The result of `stitch`.
pub struct Stitched {
    /// The modules of the stages, and then the one that joins them.
    pub verilog: String,
    /// Warnings and notes.
    pub messages: Vec<Message>,
}

/// `options` describe the joining module, which is called `name`.
pub fn stitch(name: &str, stages: Vec<Stage>, options: &Options) -> Result<Stitched, Message> {
    let options = &Options { module_name: Some(name.to_owned()), ..options.clone() };
    options.check()?;
    if options.output_valid_signal.is_some() && options.reset.is_none() {
        return Err(Message::new(hardware::BAD_OPTION, "--output_valid_signal needs --reset"));
    }
    let mut stitched = Stitched { verilog: String::new(), messages: Vec::new() };
    // The joining module needs only the ports of the others.
    let mut outlines = Package::new(name);
    let mut order = Vec::new();
    for stage in stages {
        if stage.name == name {
            return Err(Message::new(
                hardware::BAD_OPTION,
                format!("the pipeline and one of its stages are both called `{name}`"),
            ));
        }
        let earlier =
            outlines.blocks.iter().find(|(_, block)| block.name == stage.name).map(|(id, _)| id);
        order.push(match earlier {
            Some(id) => id,
            None => outlines.blocks.push(add_stage(stage, options, &mut stitched)?),
        });
    }
    let joined = join(name, &outlines, &order, options, &mut stitched.messages)?;
    let top = outlines.blocks.push(joined);
    stitched.verilog += &dslx_verilog::emit(&outlines, &[top], &options.verilog)?.text;
    Ok(stitched)
}

/// Writes a stage's module, and returns its block.
fn add_stage(stage: Stage, options: &Options, stitched: &mut Stitched) -> Result<Block, Message> {
    let options = Options {
        generator: Generator::Combinational,
        target: options.target,
        module_name: Some(stage.name),
        invariant_assertions: options.invariant_assertions,
        verilog: options.verilog.clone(),
        ..Options::default()
    };
    let output = generate(stage.package, &options)?;
    stitched.verilog += &output.verilog.text;
    stitched.verilog += "\n";
    stitched.messages.extend(output.messages);
    let block = &output.package.blocks[output.top];
    Ok(Block { ports: block.ports.clone(), ..Block::new(&block.name) })
}

fn ports(block: &Block, kind: PortKind) -> Vec<&Port> {
    block.ports.values().filter(|port| port.kind == kind).collect()
}

fn join(
    name: &str,
    outlines: &Package,
    order: &[BlockId],
    options: &Options,
    messages: &mut Vec<Message>,
) -> Result<Block, Message> {
    let first = order
        .first()
        .ok_or_else(|| Message::new(hardware::BAD_OPTION, "a pipeline needs at least one stage"))?;
    let mut draft = BlockDraft::new(name.to_owned(), true, options);
    let mut values = add_inputs(&mut draft, &outlines.blocks[*first], messages);
    let mut valid = options.input_valid_signal.as_ref().map(|name| draft.input(name, Type::BOOL));
    let mut cuts = 0;
    let mut cut = |draft: &mut BlockDraft, names: &[&str], values: &mut [NodeId]| {
        add_registers(draft, cuts, names, values, &mut valid);
        cuts += 1;
    };

    for (index, &id) in order.iter().enumerate() {
        let stage = &outlines.blocks[id];
        let inputs = ports(stage, PortKind::Input);
        if index > 0 {
            values = arguments(&mut draft, &outlines.blocks[order[index - 1]], values[0], stage)?;
        }
        if index > 0 || options.input_flops != FlopKind::None {
            cut(
                &mut draft,
                &inputs.iter().map(|port| port.name.as_str()).collect::<Vec<_>>(),
                &mut values,
            );
        }
        let instance = draft.instance(&format!("stage_{index}"), InstanceKind::Block(id));
        let pin = |port: &Port| Pin::Instance(instance, port.name.as_str().into());
        for (port, &value) in inputs.iter().zip(&values) {
            draft.drive(&pin(port), value);
        }
        let result = ports(stage, PortKind::Output)[0];
        values = vec![draft.read(&pin(result), &result.ty)];
    }
    if options.output_flops != FlopKind::None {
        cut(&mut draft, &[&options.output_port_name], &mut values);
    }

    draft.output(&options.output_port_name, values[0]);
    if let Some((name, valid)) = options.output_valid_signal.as_ref().zip(valid) {
        draft.output(name, valid);
    }
    Ok(draft.finish())
}

fn add_inputs(draft: &mut BlockDraft, first: &Block, messages: &mut Vec<Message>) -> Vec<NodeId> {
    let inputs = ports(first, PortKind::Input);
    let taken: Vec<&str> =
        draft.options.named_ports().map(|(_, name)| name).chain(["clk"]).collect();
    let wanted: Vec<String> = inputs.iter().map(|port| port.name.clone()).collect();
    let names = port_names(&taken, &wanted, draft.options.dialect(), |_| None, messages);
    names.iter().zip(inputs).map(|(name, port)| draft.input(name, port.ty.clone())).collect()
}

/// Delays `values` and `valid` by a cycle. The values load only when they are valid.
fn add_registers(
    draft: &mut BlockDraft,
    cut: u32,
    names: &[&str],
    values: &mut [NodeId],
    valid: &mut Option<NodeId>,
) {
    for (name, value) in names.iter().zip(values) {
        let ty = draft.ty(*value).clone();
        let flop = draft.data_flop(&format!("p{cut}_{name}"), &ty);
        draft.load(flop, *value, *valid);
        *value = flop.value;
    }
    if let Some(valid) = valid {
        let flop = draft.flag(&format!("p{cut}_valid"));
        draft.load(flop, *valid, None);
        *valid = flop.value;
    }
}

/// A stage takes the result of the one before whole, or with a parameter for each of its elements.
fn arguments(
    draft: &mut BlockDraft,
    previous: &Block,
    result: NodeId,
    stage: &Block,
) -> Result<Vec<NodeId>, Message> {
    let parameters: Vec<Type> =
        ports(stage, PortKind::Input).iter().map(|port| port.ty.clone()).collect();
    let given = draft.ty(result).clone();
    match &given {
        whole if std::slice::from_ref(whole) == parameters => Ok(vec![result]),
        Type::Tuple(elements) if **elements == *parameters => {
            Ok((0..elements.len() as u32).map(|index| draft.tuple_index(result, index)).collect())
        }
        _ => {
            let wanted = Type::Tuple(parameters.into());
            Err(Message::new(
                hardware::STAGE_MISMATCH,
                format!(
                    "`{}` returns {given}, but the next stage, `{}`, takes {wanted}",
                    previous.name, stage.name
                ),
            ))
        }
    }
}
