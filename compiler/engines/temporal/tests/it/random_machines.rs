//! The verdicts on small random machines are those of a search through every state.

use std::collections::BTreeMap;

use dslx_bits::{Type, Value};
use dslx_ir::{EntityRef, NodeId, Op, evaluate};
use dslx_ir_gen::Random;
use dslx_temporal::{Limits, Machine, Safety, check_safety};

const WIDTH: u32 = 3;
const REGISTERS: usize = 3;

type State = [u64; REGISTERS];

struct Sample {
    machine: Machine,
    input: NodeId,
    registers: [NodeId; REGISTERS],
    /// With none, any.
    init: [Option<u64>; REGISTERS],
    assumption: NodeId,
}

fn word(m: &mut Machine, random: &mut Random, leaves: &[NodeId], depth: u32) -> NodeId {
    match if depth == 0 { random.between(0, 2) } else { random.between(2, 6) } {
        0 => m.builder.uint(WIDTH, random.between(0, 7).into()),
        1 | 2 => random.pick(leaves),
        3 | 4 => {
            let [left, right] = [(); 2].map(|()| word(m, random, leaves, depth - 1));
            m.builder.binary(
                random.pick(&[Op::Add, Op::Add, Op::Sub, Op::Xor, Op::And]),
                left,
                right,
            )
        }
        _ => {
            let [yes, no] = [(); 2].map(|()| word(m, random, leaves, depth - 1));
            let when = condition(m, random, leaves);
            m.builder.mux(when, yes, no)
        }
    }
}

fn condition(m: &mut Machine, random: &mut Random, leaves: &[NodeId]) -> NodeId {
    let (left, right) = (random.pick(leaves), word(m, random, leaves, 0));
    m.builder.binary(random.pick(&[Op::Eq, Op::Ne, Op::ULt, Op::ULe]), left, right)
}

impl Sample {
    fn new(random: &mut Random) -> Sample {
        let mut m = Machine::new();
        let input = m.input("input", &Type::BOOL);
        let init =
            [(); REGISTERS].map(|()| (!random.one_in(10)).then(|| random.between(0, 7).into()));
        let registers = init.map(|init| {
            m.register("r", &Type::Bits(WIDTH), init.map(|init| Value::from_u64(WIDTH, init)))
        });
        let leaves = [&registers[..], &[m.builder.resize(input, WIDTH, false)]].concat();
        for register in registers {
            let change = word(&mut m, random, &leaves, 2);
            let next =
                if random.one_in(2) { m.builder.binary(Op::Add, register, change) } else { change };
            m.set_next(register, next);
        }
        let assumption = match random.one_in(4) {
            true => {
                let either = [(); 2].map(|()| condition(&mut m, random, &leaves));
                m.any(either)
            }
            false => m.builder.bool(true),
        };
        m.assume(assumption);
        Sample { machine: m, input, registers, init, assumption }
    }

    /// `None` if the assumption fails.
    fn next(&self, state: State, input: bool) -> Option<State> {
        let mut values: Vec<Value> = Vec::new();
        for (id, node) in self.machine.builder.graph().iter() {
            values.push(match self.registers.iter().position(|&register| register == id) {
                Some(at) => Value::from_u64(WIDTH, state[at]),
                None if id == self.input => Value::from_bool(input),
                None => {
                    let operands =
                        Vec::from_iter(node.operands.iter().map(|own| &values[own.index()]));
                    evaluate(&node.op, &operands, &node.ty)
                }
            });
        }
        let next =
            |own| values[self.machine.next_of(own).unwrap().index()].bits().to_u64().unwrap();
        values[self.assumption.index()].is_true().then(|| self.registers.map(next))
    }

    /// For each state in which a step can be taken, the fewest steps of a run that ends with that one.
    fn distances(&self) -> BTreeMap<State, usize> {
        let is_first = |state: &State| {
            state.iter().zip(self.init).all(|(&own, init)| init.is_none_or(|init| init == own))
        };
        let (mut distances, mut ring) =
            (BTreeMap::new(), Vec::from_iter(states().filter(is_first)));
        for steps in 1.. {
            for state in std::mem::take(&mut ring) {
                if !distances.contains_key(&state) {
                    let next = [false, true].map(|input| self.next(state, input));
                    distances.extend(next.iter().any(Option::is_some).then_some((state, steps)));
                    ring.extend(next.into_iter().flatten());
                }
            }
            if ring.is_empty() {
                break;
            }
        }
        distances
    }

    fn is_in(&mut self, state: State) -> NodeId {
        let m = &mut self.machine;
        let each = self.registers.iter().zip(state).map(|(&register, value)| {
            let value = m.builder.uint(WIDTH, value);
            m.builder.binary(Op::Eq, register, value)
        });
        let each = Vec::from_iter(each);
        m.all(each)
    }

    /// Of each form, and mostly false.
    fn hints(&mut self, random: &mut Random) -> Vec<NodeId> {
        let (m, registers) = (&mut self.machine, self.registers);
        let hint = |_| {
            let (unless, value) =
                (condition(m, random, &registers), word(m, random, &registers, 1));
            let equation = m.builder.binary(Op::Eq, random.pick(&registers), value);
            let guarded = m.builder.or(unless, equation);
            random.pick(&[unless, equation, guarded])
        };
        (0..8).map(hint).collect()
    }
}

fn states() -> impl Iterator<Item = State> {
    (0..512).map(|all| [all & 7, all >> 3 & 7, all >> 6])
}

#[test]
fn verdicts_and_lengths_agree_with_a_search_of_every_state() {
    let (mut proved, mut deep) = (0, 0);
    for seed in 0..80 {
        let mut random = Random::new(seed);
        let mut sample = Sample::new(&mut random);
        let distances = sample.distances();
        let farthest = distances.iter().max_by_key(|own| own.1).map(|own| *own.0);
        // One that a step can lead to is the hardest to rule out.
        let successors = states().filter_map(|state| sample.next(state, true));
        let unreachable = Vec::from_iter(successors.filter(|own| !distances.contains_key(own)));
        let unreachable = (!unreachable.is_empty()).then(|| random.pick(&unreachable));
        for state in farthest.into_iter().chain(unreachable) {
            let (bad, hints) = (sample.is_in(state), sample.hints(&mut random));
            let verdict = check_safety(&sample.machine, bad, &hints, &Limits::default().at_most(8));
            match (verdict, distances.get(&state)) {
                (Safety::Proved, None) => proved += 1,
                (Safety::Refuted(run), Some(&steps)) => {
                    assert_eq!((run.len(), run.is_shortest()), (steps, true), "seed {seed}");
                    deep += usize::from(steps > 8);
                }
                (verdict, steps) => {
                    panic!("seed {seed}: {verdict:?}, but the distance is {steps:?}")
                }
            }
        }
    }
    assert!(proved > 40 && deep > 15, "{proved} proved, {deep} deep");
}
