//! Runs hardware cycle by cycle, from a random power-on state and one cycle of reset.

use dslx_bits::{Bits, Value};
use dslx_eval::BlockSimulator;
use dslx_ir::{BlockId, Direction, Package};
use dslx_prove::Limits;

use super::{History, Lasso, Stimulus};
use crate::hardware::{Level, Terminal};
use crate::logic::{Dice, pack, unpack};
use crate::tuning::DRAINING_CYCLES;

struct Bench<'a>(BlockSimulator<'a>);

impl Bench<'_> {
    fn drive(&mut self, port: &str, bits: &Bits) -> Option<()> {
        let block = self.0.block();
        let port = block.port_named(port)?;
        self.0.set(port, unpack(&block.ports[port].ty, bits));
        Some(())
    }

    fn read(&self, port: &str) -> Option<Bits> {
        Some(pack(self.0.get(self.0.block().port_named(port)?)))
    }

    fn hold(&mut self, levels: &[Level], phase: fn(&Level) -> bool) -> Option<()> {
        levels.iter().try_for_each(|level| self.drive(&level.port, &Bits::from_bool(phase(level))))
    }
}

pub fn run(
    package: &Package,
    top: BlockId,
    terminals: &[Terminal],
    levels: &[Level],
    stimulus: &Stimulus,
    limits: Limits,
) -> Option<Vec<History>> {
    let (mut bench, mut dice) = (
        Bench(BlockSimulator::new(package, top).ok()?),
        Dice::new(stimulus.stall_percent, Vec::new()),
    );
    if levels.iter().any(|level| level.in_reset != level.running) {
        for register in bench.0.registers_mut() {
            *register = register.ty().value_from_fn(&mut |width| dice.number(width, 0));
        }
        bench.hold(levels, |level| level.in_reset)?;
        bench.0.cycle().ok()?;
    }
    bench.hold(levels, |level| level.running)?;

    // Two designs get the same stalls, whatever registers they have.
    let mut dice = Dice::new(!stimulus.stall_percent, Vec::new());
    let (mut histories, mut taken) =
        (vec![History::default(); terminals.len()], vec![0; terminals.len()]);
    let (mut calm_from, mut lasso) = (stimulus.cycles(), Lasso::new());
    let inputs = Vec::from_iter(
        (0..terminals.len()).filter(|&at| terminals[at].direction == Direction::Receive),
    );
    for cycle in 0.. {
        if cycle == calm_from + DRAINING_CYCLES || limits.is_late() {
            break;
        }
        let mut is_willing = Vec::new();
        for (at, (terminal, history)) in terminals.iter().zip(&mut histories).enumerate() {
            let is_jammed = terminal.direction == Direction::Send && cycle < stimulus.jam;
            let stalls =
                (dice.roll() % 100 < stimulus.stall_percent || is_jammed) && cycle < calm_from;
            let is_waiting =
                terminal.direction == Direction::Receive && history.values.len() > taken[at];
            history.stalls.extend((stalls && !is_waiting).then_some(cycle));
            if terminal.direction == Direction::Send {
                is_willing.push(!stalls);
                bench.drive(&terminal.ready, &Bits::from_bool(!stalls))?;
                continue;
            }
            let next =
                stimulus.value(at, taken[at], terminal.width).filter(|_| !stalls && !is_waiting);
            history.values.extend(next.map(|value| (cycle, value)));
            let offer = history.values.get(taken[at]).map(|(_, value)| value.clone());
            is_willing.push(offer.is_some());
            bench.drive(&terminal.valid, &Bits::from_bool(offer.is_some()))?;
            if let Some(data) = &terminal.data {
                let noise =
                    || if stalls { Bits::ones(terminal.width) } else { Bits::zero(terminal.width) };
                bench.drive(data, &offer.unwrap_or_else(noise))?;
            }
        }
        bench.0.cycle().ok()?;
        for (at, terminal) in terminals.iter().enumerate().filter(|&(at, _)| is_willing[at]) {
            match terminal.direction {
                Direction::Receive => {
                    taken[at] += usize::from(bench.read(&terminal.ready)?.is_one())
                }
                Direction::Send if bench.read(&terminal.valid)?.is_one() => {
                    let value = terminal
                        .data
                        .as_ref()
                        .map_or(Some(Bits::zero(0)), |data| bench.read(data))?;
                    histories[at].values.push((cycle, value));
                }
                Direction::Send => {}
            }
        }
        let places =
            Vec::from_iter(inputs.iter().map(|&at| taken[at].min(stimulus.streams[at].len())));
        if cycle >= calm_from {
            let registers: Vec<Value> = bench.0.registers_mut().to_vec();
            if lasso.closes((registers, places), &mut histories) {
                break;
            }
        } else if !inputs.is_empty()
            && inputs.iter().zip(&places).all(|(&at, &place)| place == stimulus.streams[at].len())
        {
            calm_from = cycle + 1;
        }
    }
    Some(histories)
}
