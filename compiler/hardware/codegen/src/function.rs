//! A function as a block: combinational, or a pipeline that never stalls.

use dslx_bits::Type;
use dslx_diag::Message;
use dslx_diag::catalogue::hardware;
use dslx_ir::{
    Block, FlopKind, FuncId, Function, NodeId, NodeMap, Op, Package, PortKind, Provenance,
};
use dslx_schedule::Schedule;

use crate::draft::{BlockDraft, port_names};
use crate::pipeline::{Pipeline, add_check};
use crate::reports::{Interface, Timing};
use crate::{IDLE_PORT, Options};

/// What decides whether the registers of a cut load.
enum Control {
    Always,
    /// The valid bit of each stage so far.
    Valid(Vec<NodeId>),
    /// One bit for each cut.
    Manual(NodeId),
}

pub fn build(
    package: &Package,
    id: FuncId,
    schedule: Option<&Schedule>,
    options: &Options,
    messages: &mut Vec<Message>,
) -> Result<(Block, Interface), Message> {
    let function = &package.functions[id];
    let has_flops = |kind| u32::from(schedule.is_some() && kind != FlopKind::None);
    // Input flops are a cut after a stage that holds only the parameters.
    let (input_cuts, output_cuts) =
        (has_flops(options.input_flops), has_flops(options.output_flops));
    let last_stage = input_cuts + schedule.map_or(0, |schedule| schedule.stage_count() - 1);
    let latency = last_stage + output_cuts;
    check(options, latency)?;
    let mut stages = NodeMap::with_capacity(function.graph.len());
    for (id, _) in function.graph.iter().filter(|(_, node)| node.op != Op::Param) {
        stages[id] = input_cuts + schedule.map_or(0, |schedule| schedule.stage(id));
    }
    let mut pipeline = Pipeline::new(
        package,
        &function.graph,
        &stages,
        last_stage + 1,
        &[(function.result, last_stage)],
    );

    let name = options
        .module_name
        .clone()
        .unwrap_or_else(|| dslx_verilog::legal_name(&function.name).into());
    let mut draft = BlockDraft::new(name, schedule.is_some(), options);
    // Registers and the wiring that each stage makes again add about half.
    draft.reserve(function.graph.len() * 3 / 2);
    draft.block.provenance =
        Some(Provenance { name: function.name.clone(), kind: "function".into() });
    let mut control = Control::new(&mut draft, latency);
    add_parameters(&mut draft, &mut pipeline, package, function, messages);

    let prefix = |cut: u32| format!("p{}", cut + 1 - input_cuts);
    for stage in 0..=last_stage {
        for id in pipeline.take_members() {
            let node = &function.graph[id];
            if node.op.has_side_effect() {
                let (operands, guard) =
                    (pipeline.operands(&mut draft, node), control.valid(&mut draft));
                add_check(&mut draft, node, operands, guard);
            } else if node.op != Op::Param {
                pipeline.copy(&mut draft, id)?;
            }
        }
        if stage < last_stage {
            let cut = pipeline.cut(&mut draft, &prefix(stage), |_| false);
            let enable = control.pass_cut(&mut draft, stage, &prefix(stage));
            cut.load(&mut draft, enable);
        }
    }
    let mut result = pipeline.value(&mut draft, function.result);
    if output_cuts > 0 {
        let flop = draft.data_flop(
            &format!("{}_{}", prefix(last_stage), options.output_port_name),
            function.result_type(),
        );
        let enable = control.pass_cut(&mut draft, last_stage, &prefix(last_stage));
        draft.load(flop, result, enable);
        result = flop.value;
    }
    if let (Some(name), Control::Valid(_)) = (&options.output_valid_signal, &control) {
        let valid = control.valid(&mut draft);
        draft.output(name, valid);
    }
    draft.set_pos(function.graph[function.result].pos);
    let port = draft.output(&options.output_port_name, result);
    draft.block.ports[port].sv_type = options.sv_types.result.clone();
    if options.add_idle_output {
        let is_idle = control.is_idle(&mut draft);
        draft.output(IDLE_PORT, is_idle);
    }
    let interface = Interface {
        timing: schedule.map(|_| Timing { latency, interval: 1 }),
        ..Interface::default()
    };
    Ok((draft.finish(), interface))
}

fn check(options: &Options, latency: u32) -> Result<(), Message> {
    let problem = if options.output_valid_signal.is_some() && options.reset.is_none() && latency > 0
    {
        "--output_valid_signal needs --reset, or the output would claim to be valid at power-on"
    } else if !options.rams.is_empty() {
        "--ram_configurations is for procs, and the top is a function"
    } else {
        return Ok(());
    };
    Err(Message::new(hardware::OPTION_DOES_NOT_FIT, problem))
}

fn add_parameters(
    draft: &mut BlockDraft,
    pipeline: &mut Pipeline,
    package: &Package,
    function: &Function,
    messages: &mut Vec<Message>,
) {
    let options = draft.options;
    let mut fixed = vec![options.output_port_name.as_str()];
    fixed.extend(options.output_valid_signal.as_deref());
    fixed.extend(options.add_idle_output.then_some(IDLE_PORT));
    fixed.extend(draft.block.ports.values().map(|port| port.name.as_str()));
    let wanted: Vec<String> =
        (0..function.params.len()).map(|at| function.param_name(at).to_owned()).collect();
    let place = |at: usize| package.place(function.graph[function.params[at]].pos);
    let names = port_names(&fixed, &wanted, options.dialect(), place, messages);
    for ((&param, name), wanted) in function.params.iter().zip(names).zip(wanted) {
        let port = draft.port(&name, PortKind::Input, function.graph.ty(param).clone());
        draft.block.ports[port].sv_type = options.sv_types.named.get(&wanted).cloned();
        pipeline.define(param, draft.port_value(port));
    }
}

impl Control {
    fn new(draft: &mut BlockDraft, latency: u32) -> Control {
        let options = draft.options;
        match (&options.input_valid_signal, &options.load_enable_signal) {
            _ if !options.has_clock() => Control::Always,
            (Some(name), _) => Control::Valid(vec![draft.input(name, Type::BOOL)]),
            (_, Some(name)) => Control::Manual(draft.input(name, Type::Bits(latency))),
            _ => Control::Always,
        }
    }

    fn valid(&self, draft: &mut BlockDraft) -> NodeId {
        match self {
            Control::Valid(valid) => valid[valid.len() - 1],
            _ => draft.bool(true),
        }
    }

    /// With no valid signal, every cycle brings work.
    fn is_idle(&self, draft: &mut BlockDraft) -> NodeId {
        let Control::Valid(valid) = self else { return draft.bool(false) };
        let is_busy = draft.any(valid.iter().copied());
        draft.not(is_busy)
    }

    /// Moves on past a cut, and returns its load enable.
    fn pass_cut(&mut self, draft: &mut BlockDraft, cut: u32, prefix: &str) -> Option<NodeId> {
        match self {
            Control::Always => None,
            Control::Manual(enables) => Some(draft.slice(*enables, cut, 1)),
            Control::Valid(valid) => {
                let flop = draft.flag(&format!("{prefix}_valid"));
                let before = valid[valid.len() - 1];
                draft.load(flop, before, None);
                valid.push(flop.value);
                Some(before)
            }
        }
    }
}
