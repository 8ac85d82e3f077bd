use dslx_ir::{Disorder, EntityRef, Graph, NodeId, Op, Package, check_rewrite, parse, verify};

const PROC: &str = "package p
chan words(bits[8], id=0, kind=streaming, ops=receive_only, flow_control=ready_valid)
chan out(bits[8], id=1, kind=streaming, ops=send_only, flow_control=ready_valid)
top proc main() {
  tok: token = literal(value=token)
  first: (token, bits[8]) = receive(tok, channel=words)
  second: (token, bits[8]) = receive(tok, channel=words)
  header: bits[8] = tuple_index(first, index=1)
  body: bits[8] = tuple_index(second, index=1)
  sent: token = send(tok, header, channel=out)
}";

fn graph_of(package: &mut Package) -> &mut Graph {
    &mut package.procs.values_mut().next().unwrap().graph
}

fn named(graph: &Graph, name: &str) -> NodeId {
    graph.ids().find(|&id| graph[id].name.as_deref() == Some(name)).unwrap()
}

fn check(edit: impl FnOnce(&mut Graph)) -> (Result<(), Disorder>, Package) {
    let mut package = parse(PROC).unwrap();
    let before = graph_of(&mut package).clone();
    edit(graph_of(&mut package));
    (check_rewrite(&before, graph_of(&mut package), |turn| turn), package)
}

#[test]
fn a_rewrite_that_changes_nothing_passes() {
    let (verdict, package) = check(|_| ());
    assert_eq!((verdict, verify(&package)), (Ok(()), Ok(())));
}

#[test]
fn receives_that_change_places_are_caught_by_the_verifier_too() {
    let (verdict, package) = check(|graph| {
        let [first, second] = ["first", "second"].map(|name| named(graph, name));
        let (early, late) = (graph[first].clone(), graph[second].clone());
        (*graph.node_mut(first)) = late;
        (*graph.node_mut(second)) = early;
    });
    assert_eq!(verdict, Err(Disorder::OutOfTurn(NodeId::new(2))));
    assert!(verify(&package).unwrap_err().message.contains("out of turn"));
}

#[test]
fn a_send_may_not_come_to_wait_for_another_receive() {
    let (verdict, _) = check(|graph| {
        graph.node_mut(named(graph, "sent")).operands[1] = named(graph, "body");
    });
    let (effect, source) = (NodeId::new(5), NodeId::new(2));
    assert_eq!(verdict, Err(Disorder::NewDependence { effect, source }));
}

#[test]
fn an_effect_may_not_be_repeated_or_invented() {
    let repeat = |graph: &mut Graph| _ = graph.push(graph[named(graph, "sent")].clone());
    assert_eq!(check(repeat).0, Err(Disorder::OutOfTurn(NodeId::new(6))));
    let invent = |graph: &mut Graph| {
        let send = graph[named(graph, "sent")].clone();
        assert!(matches!(send.op, Op::Send { .. }));
        graph.push(dslx_ir::Node { turn: None, ..send });
    };
    assert_eq!(check(invent).0, Err(Disorder::Invented(NodeId::new(6))));
}
