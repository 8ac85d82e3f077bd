use dslx_bits::Value;
use dslx_hir::ItemKind;
use dslx_interp::{Evaluator, InstanceId, Network, Observer, ProcObserver};

/// Where the first state element's array was after each activation.
#[derive(Default)]
struct Addresses(Vec<*const Value>);

impl Observer for Addresses {}

impl ProcObserver for Addresses {
    fn activated(&mut self, _: InstanceId, state: &[Value]) {
        self.0.push(state[0].elements().as_ptr());
    }
}

/// Feeds the inputs to a proc with this state and body, until it rests.
fn run(feature: &str, body: &str, inputs: &[u64]) -> (Vec<u64>, Addresses) {
    let text = format!(
        "{feature}
        proc P {{
            input: chan<u8> in;
            output: chan<u8> out;
            config(input: chan<u8> in, output: chan<u8> out) {{ (input, output) }}
            init {{ u8[256]:[0, ...] }}
            next(state: u8[256]) {{ let (tok, x) = recv(join(), input); {body} }}
        }}"
    );
    let (program, ItemKind::Proc(proc)) = crate::check(&text) else { panic!("no proc") };
    let (mut evaluator, mut addresses) = (Evaluator::default(), Addresses::default());
    let mut network = Network::new(&mut evaluator, &program, proc, &mut addresses).unwrap();
    inputs.iter().for_each(|&input| network.push(0, Value::from_u64(8, input)));
    while network.tick(&mut addresses).unwrap() {}
    (std::iter::from_fn(|| network.pop(1)?.bits().to_u64()).collect(), addresses)
}

const EXPLICIT: &str = "#![feature(explicit_state_access)]";

#[test]
fn state_is_updated_in_place() {
    for (feature, body) in [
        (
            "",
            "send(tok, output, state[x]); if x != u8:0 { update(state, x, state[x] + u8:1) } else { state }",
        ),
        (
            EXPLICIT,
            "let old = read(state); send(tok, output, old[x]); if x != u8:0 { write(state, update(old, x, old[x] + u8:1)); };",
        ),
    ] {
        let (outputs, Addresses(addresses)) = run(feature, body, &[7, 7, 0, 9, 7]);
        assert_eq!(outputs, [0, 1, 0, 0, 2]);
        assert!(addresses.iter().all(|&address| address == addresses[0]), "{body}");
    }
}

#[test]
fn a_read_after_a_write_gives_the_old_state() {
    let body = "write(state, update(read(state), x, x)); send(tok, output, read(state)[x]);";
    assert_eq!(run(EXPLICIT, body, &[7, 7, 9]).0, [0, 7, 0]);
}
