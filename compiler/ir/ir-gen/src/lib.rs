//! Random, well-typed IR and values for differential tests. One seed always gives the same design.
//!
//! Besides single operations of every kind, it writes the idioms of real datapaths, which chance would never form.

mod body;
mod exchanges;
mod idioms;
mod operations;
mod random;

use dslx_bits::Type;
use dslx_ir::{
    Channel, ChannelOps, ChannelRef, FuncId, Function, NodeId, Op, Package, Proc, StateElement, Top,
};

use body::Body;
pub use exchanges::{MAX_EXCHANGES, exchanging_proc_package};
pub use random::Random;

/// What kind of design to write.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// Roughly the widest scalar.
    pub max_width: u32,
    /// How many operations or idioms the top has.
    pub steps: u32,
    /// Whether there are calls, maps and loops.
    pub calls: bool,
    /// Whether there are assertions, traces and covers.
    pub checks: bool,
}

impl Default for Recipe {
    fn default() -> Recipe {
        Recipe { max_width: 70, steps: 20, calls: true, checks: false }
    }
}

/// A package whose top is the function `main`.
pub fn function_package(seed: u64, shape: Recipe) -> Package {
    let (mut random, mut package) = (Random::new(seed), Package::new("sample"));
    let params: Vec<Type> =
        (0..random.between(1, 4)).map(|_| random.ty(shape.max_width, 2)).collect();
    let main = function(&mut package, &mut random, shape, &params, None);
    package.functions[main].name = "main".into();
    package.top = Some(Top::Function(main));
    package
}

/// A package whose top is the proc `main`, with state, and one operation on each of `in0`, `in1`, `out0` and `out1`.
pub fn proc_package(seed: u64, shape: Recipe) -> Package {
    let (mut random, mut package) = (Random::new(seed), Package::new("sample"));
    let mut proc = Proc::new("main");
    let mut body = Body::new(&mut package, &mut random, shape);
    for index in 0..body.random.between(1, 3) {
        let ty = body.random.ty(shape.max_width, 2);
        let state = proc.state.push(StateElement {
            name: format!("state{index}"),
            init: if body.random.one_in(2) { ty.zero() } else { body.random.value(&ty) },
            ty: ty.clone(),
        });
        body.add(Op::StateRead { state, label: None }, &[], ty);
    }
    let reads = body.values.clone();
    for index in 0..2 {
        let ty = body.random.ty(shape.max_width, 1);
        let channel = declare(body.package, format!("in{index}"), &ty, ChannelOps::ReceiveOnly);
        let operands: Vec<NodeId> = [body.token].into_iter().chain(body.predicate()).collect();
        let received = body.hidden(
            Op::Receive { channel, blocking: true },
            &operands,
            Type::tuple([Type::Token, ty.clone()]),
        );
        body.token = body.hidden(Op::TupleIndex(0), &[received], Type::Token);
        body.add(Op::TupleIndex(1), &[received], ty);
        body.grow(shape.steps / 2);
    }
    for index in 0..2 {
        let data = body.recent();
        let ty = body.ty(data);
        let channel = declare(body.package, format!("out{index}"), &ty, ChannelOps::SendOnly);
        let operands: Vec<NodeId> =
            [body.token, data].into_iter().chain(body.predicate()).collect();
        body.token = body.hidden(Op::Send { channel }, &operands, Type::Token);
    }
    for ((state, element), read) in proc.state.iter().zip(reads) {
        let mut value = match element.ty {
            Type::Bits(width @ 2..) if body.random.one_in(2) => body.count_on(read, width),
            _ => body.of_type(&element.ty),
        };
        if body.random.one_in(2) {
            let condition = body.condition();
            value = body.mux(condition, value, read);
        }
        let operands: Vec<NodeId> = [value].into_iter().chain(body.predicate()).collect();
        body.hidden(Op::NextValue { state, label: None }, &operands, Type::unit());
    }
    proc.graph = body.graph;
    package.top = Some(Top::Proc(package.procs.push(proc)));
    package
}

fn declare(package: &mut Package, name: String, ty: &Type, ops: ChannelOps) -> ChannelRef {
    ChannelRef::Global(package.channels.push(Channel::new(name, ty.clone(), ops)))
}

/// With no result type given, the result is a tuple of some of the last values.
fn function(
    package: &mut Package,
    random: &mut Random,
    shape: Recipe,
    params: &[Type],
    result: Option<&Type>,
) -> FuncId {
    let mut body = Body::new(package, random, shape);
    let params: Vec<NodeId> =
        params.iter().map(|ty| body.add(Op::Param, &[], ty.clone())).collect();
    for (index, &param) in params.iter().enumerate() {
        body.graph.node_mut(param).name = Some(format!("p{index}").into());
    }
    body.grow(shape.steps);
    let result = match result {
        Some(ty) => body.of_type(ty),
        None => {
            let mut fields: Vec<NodeId> =
                (0..body.random.between(0, 3)).map(|_| body.recent()).collect();
            fields.extend(body.values.last());
            body.tuple(&fields)
        }
    };
    let graph = body.graph;
    package.functions.push(Function::new(
        format!("f{}", package.functions.len()),
        graph,
        params,
        result,
    ))
}
