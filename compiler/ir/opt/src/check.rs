//! What must hold after every pass. The checks themselves are in the IR's crate, and share no code with the passes.

use dslx_diag::{Message, catalogue};
use dslx_ir::{Graph, Package, Top, Turn, check_rewrite, verify_member};

/// `member` is as `pass` left it, and `before` is its graph as the pass found it.
pub fn rewrite(
    package: &Package,
    member: Top,
    pass: &'static str,
    before: &Graph,
    origin: impl Fn(Turn) -> Turn,
) -> Result<(), Message> {
    let after = package.graph_of(member);
    let order = check_rewrite(before, after, origin).map_err(|disorder| disorder.describe(after));
    order
        .and_then(|()| verify_member(package, member).map_err(|error| error.to_string()))
        .map_err(|problem| broken(package, member, pass, &problem))
}

/// The one check that is cheap enough for every build, and without which the hardware could be wrong.
pub fn order(package: &Package, member: Top) -> Result<(), Message> {
    let graph = package.graph_of(member);
    graph.first_out_of_turn().map_or(Ok(()), |id| {
        let problem = dslx_ir::Disorder::OutOfTurn(id).describe(graph);
        Err(broken(package, member, "export", &problem))
    })
}

fn broken(package: &Package, member: Top, step: &str, problem: &str) -> Message {
    let name = package.name_of(member);
    Message::new(
        catalogue::hardware::OPTIMISER_FAULT,
        format!("the optimiser's step `{step}` went wrong in `{name}`: {problem}"),
    )
    .help("this is a fault of the compiler; a lower --opt_level may avoid it")
}
