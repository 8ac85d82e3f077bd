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
