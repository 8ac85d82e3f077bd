use dslx_gates::at_most_one_holds;
use dslx_ir::{NodeId, parse};

#[test]
fn conditions_over_state_and_received_values_are_compared() {
    let text = "package p chan c(bits[32], ops=receive_only)
        proc q(limit: bits[32], init={0}) {
          t: token = after_all()
          got: (token, bits[32]) = receive(t, channel=c)
          word: bits[32] = tuple_index(got, index=1)
          below: bits[1] = ult(word, limit)
          same: bits[1] = eq(word, limit)
          above: bits[1] = ugt(word, limit)
          negative: bits[1] = slt(word, limit)
        }";
    let package = parse(text).unwrap();
    let graph = &package.procs.values().next().unwrap().graph;
    let holds = |names: &[&str]| {
        let is_named =
            |&id: &NodeId| graph[id].name.as_deref().is_some_and(|name| names.contains(&name));
        at_most_one_holds(
            &package,
            graph,
            &graph.ids().filter(is_named).collect::<Vec<_>>(),
            10_000,
        )
    };
    assert_eq!(holds(&["below", "same", "above"]), Some(true));
    assert_eq!(holds(&["same", "negative"]), Some(true));
    assert_eq!(holds(&["above", "same", "negative"]), Some(false));
}

#[test]
fn a_huge_condition_is_judged_by_its_last_gates_or_given_up() {
    let text = "package p
        top fn f(x: bits[200], y: bits[200], z: bits[200]) -> bits[1] {
          rest: bits[200] = umod(x, y)
          product: bits[200] = umul(rest, x)
          less: bits[1] = ult(product, z)
          more: bits[1] = ugt(product, z)
          ret beyond: bits[1] = ugt(rest, x)
        }";
    let package = dslx_ir::parse(text).unwrap();
    let graph = &package.functions.values().next().unwrap().graph;
    let named = |name| graph.ids().find(|&id| graph[id].name.as_deref() == Some(name)).unwrap();
    let verdict =
        |names: [&'static str; 2]| at_most_one_holds(&package, graph, &names.map(named), 20_000);
    assert_eq!(verdict(["less", "more"]), Some(true));
    // No remainder exceeds its dividend, but proving that takes the whole divider.
    assert_eq!(verdict(["less", "beyond"]), None);
}
