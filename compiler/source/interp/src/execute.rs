//! The instruction loop: runs one frame until it calls, returns or needs its owner.

use dslx_bits::Value;
use dslx_hir::{ExprId, Program};
use smallvec::SmallVec;

use crate::bytecode::{Code, Instruction, Operand, Place};
use crate::failure::Fault;
use crate::narrow::Narrow;
use crate::operations::{apply, binary, compare, rolls_over};
use crate::procs::Wiring;

/// What running adds up, across frames and threads.
#[derive(Debug, Default)]
pub(crate) struct Meters {
    pub steps_left: u64,
    pub first_rollover: Option<ExprId>,
    /// How often each expression was reached, by its index. Empty without coverage.
    pub counts: Vec<u64>,
}

pub(crate) struct Execution<'a> {
    pub program: &'a Program,
    pub code: &'a Code,
    pub checks_ranges: bool,
    pub meters: &'a mut Meters,
}

/// Why a frame has stopped.
pub(crate) enum Pause {
    /// It is at a `Call`, `Return` or `Request`, or at a send or receive that has no channels to use.
    Instruction,
    /// A channel keeps it waiting. It can be resumed as it is.
    Channel,
}

impl Execution<'_> {
    /// Leaves `position` at the instruction that is next, or that failed.
    pub fn run(
        &mut self,
        slots: &mut [Value],
        position: &mut usize,
        mut wiring: Option<&mut Wiring<'_>>,
    ) -> Result<Pause, Fault> {
        let code = self.code;
        loop {
            self.run_narrow(slots, position);
            let read = |operand: &Operand| code.read(slots, *operand);
            let holds = |condition: &Option<Operand>| {
                condition.is_none_or(|it| !read(&it).bits().is_zero())
            };
            let (to, value) = match &code.instructions[*position] {
                Instruction::Copy { to, from } => (to, read(from).clone()),
                Instruction::Binary { to, op, signed, left, right } => {
                    (to, binary(*op, *signed, read(left), read(right)))
                }
                Instruction::Resize { to, from, width, signed } => {
                    (to, read(from).bits().resize(*width, *signed).into())
                }
                Instruction::Slice { to, from, start, width } => {
                    (to, read(from).bits().dynamic_slice(read(start).bits(), *width).into())
                }
                Instruction::Tuple { to, members } => {
                    (to, Value::tuple(members.iter().map(|member| read(member).clone())))
                }
                Instruction::Array { to, elements, size } => {
                    let element =
                        |index: usize| read(&elements[index.min(elements.len() - 1)]).clone();
                    (to, Value::array((0..*size as usize).map(element)))
                }
                Instruction::Index { to, array, index } => {
                    (to, self.index(read(array), read(index))?.clone())
                }
                Instruction::Unpack { to, payload, ty } => {
                    (to, self.program.types.unpack(*ty, read(payload).bits()))
                }
                Instruction::Apply { to, operands } => {
                    let operands: SmallVec<[&Value; 4]> = operands.iter().map(read).collect();
                    (
                        to,
                        apply(
                            self.program,
                            code.origins[*position],
                            &operands,
                            self.checks_ranges,
                        )?,
                    )
                }
                Instruction::Send { channel, condition, value }
                    if let Some(wiring) = &mut wiring =>
                {
                    let span = || self.program[code.origins[*position]].span;
                    let goes_on =
                        !holds(condition) || wiring.send(read(channel), read(value), span());
                    *position += 1;
                    if goes_on {
                        continue;
                    }
                    return Ok(Pause::Channel);
                }
                Instruction::Receive { to, channel, condition, default, blocking, peeks }
                    if let Some(wiring) = &mut wiring =>
                {
                    let (is_wanted, span) =
                        (holds(condition), self.program[code.origins[*position]].span);
                    let received =
                        is_wanted.then(|| wiring.receive(read(channel), *blocking, *peeks, span));
                    let (value, is_valid) = match (received, default) {
                        (Some(Some(value)), _) => (value, true),
                        (_, Some(default)) if !(is_wanted && *blocking) => {
                            (read(default).clone(), false)
                        }
                        _ => return Ok(Pause::Channel),
                    };
                    if !blocking {
                        slots[*to as usize + 1].assign(is_valid.into());
                    }
                    (to, value)
                }
                Instruction::Call { .. }
                | Instruction::Return(_)
                | Instruction::Request { .. }
                | Instruction::Send { .. }
                | Instruction::Receive { .. } => return self.spend(1).map(|()| Pause::Instruction),
                other => {
                    *position = self.act(other, slots, *position)?;
                    continue;
                }
            };
            slots[*to as usize].assign(value);
            self.meters.steps_left = self.meters.steps_left.saturating_sub(1);
            *position += 1;
        }
    }

    /// Runs for as long as the instructions only have numbers of one word, as most do, and cannot fail.
    #[inline(always)]
    fn run_narrow(&mut self, slots: &mut [Value], position: &mut usize) {
        let (mut next, mut steps) = (*position, 0);
        while let Some(after) = narrow_step(self.code, slots, next, &mut steps) {
            next = after;
        }
        self.meters.steps_left = self.meters.steps_left.saturating_sub(steps);
        *position = next;
    }

    /// Runs an instruction that gives no value, and says where to go on.
    #[inline(always)]
    fn act(
        &mut self,
        instruction: &Instruction,
        slots: &mut [Value],
        position: usize,
    ) -> Result<usize, Fault> {
        let code = self.code;
        let read = |operand: &Operand| code.read(slots, *operand);
        let unless =
            |holds: bool, target: &u32| Ok(if holds { position + 1 } else { *target as usize });
        match instruction {
            Instruction::Jump(_) | Instruction::JumpUnless { .. } => {
                unreachable!("a condition is narrow")
            }
            Instruction::JumpUnlessEqual { left, right, target } => {
                self.spend(1)?;
                return unless(read(left) == read(right), target);
            }
            Instruction::JumpUnlessWithin { value, bounds, signed, target } => {
                let value = read(value).bits();
                return unless(
                    compare(&bounds.0, value, *signed).is_le()
                        && compare(value, &bounds.1, *signed).is_le(),
                    target,
                );
            }
            Instruction::Repeat { counter, count, target } => {
                self.spend(1)?;
                let counter = &mut slots[*counter as usize];
                let next = counter.bits().words()[0] + 1;
                counter.assign(Value::from_u64(32, next));
                return unless(next == u64::from(*count), target);
            }
            Instruction::Release(place) => release(slots, place),
            Instruction::Update { array, operands } => {
                let mut updated = std::mem::take(&mut slots[*array as usize]);
                self.update(&mut updated, slots, operands)?;
                slots[*array as usize] = updated;
            }
            Instruction::Unmatched if self.checks_ranges => {
                return Err(Fault::Unmatched);
            }
            Instruction::Charge(steps) => self.spend(*steps)?,
            Instruction::Count => self.meters.counts[code.origins[position].as_u32() as usize] += 1,
            Instruction::NoteRollover { op, signed, left, right }
                if rolls_over(*op, *signed, read(left).bits(), read(right).bits()) =>
            {
                self.meters.first_rollover.get_or_insert(code.origins[position]);
            }
            _ => {}
        }
        Ok(position + 1)
    }

    #[inline(always)]
    fn spend(&mut self, steps: u64) -> Result<(), Fault> {
        match self.meters.steps_left.checked_sub(steps) {
            Some(left) => self.meters.steps_left = left,
            None => {
                self.meters.steps_left = 0;
                return Err(Fault::StepLimit);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn index<'v>(&self, array: &'v Value, index: &Value) -> Result<&'v Value, Fault> {
        let elements = array.elements();
        let within = usize::try_from(index.bits().to_u64_saturating())
            .ok()
            .and_then(|index| elements.get(index));
        match within.or(elements.last().filter(|_| !self.checks_ranges)) {
            Some(element) => Ok(element),
            None => Err(Fault::Index { index: index.bits().clone(), size: elements.len() }),
        }
    }

    fn update(
        &mut self,
        array: &mut Value,
        slots: &[Value],
        operands: &[Operand],
    ) -> Result<(), Fault> {
        let (indices, element) = operands.split_at(operands.len() - 1);
        let mut place = array;
        for &index in indices {
            let (index, size) = (self.code.read(slots, index).bits(), place.elements().len());
            let position = index.to_u64_saturating();
            if position >= size as u64 {
                return if self.checks_ranges {
                    Err(Fault::Index { index: index.clone(), size })
                } else {
                    Ok(())
                };
            }
            if place.elements().is_shared() {
                self.spend(size as u64)?;
            }
            place = &mut place.elements_mut()[position as usize];
        }
        *place = self.code.read(slots, element[0]).clone();
        Ok(())
    }
}

/// Says where to go on, or does nothing. Only `Repeat` jumps backwards, and that is left to the caller's step limit.
#[inline(always)]
fn narrow_step(
    code: &Code,
    slots: &mut [Value],
    position: usize,
    steps: &mut u64,
) -> Option<usize> {
    let (to, value) = match code.instructions[position] {
        Instruction::Copy { to, from } => (to, code.narrow(slots, from)?),
        Instruction::Binary { to, op, signed, left, right } => {
            (to, code.narrow(slots, left)?.binary(op, signed, code.narrow(slots, right)?)?)
        }
        Instruction::Resize { to, from, width, signed } => {
            (to, code.narrow(slots, from)?.resize(width, signed)?)
        }
        Instruction::Slice { to, from, start, width } => {
            (to, code.narrow(slots, from)?.slice(code.narrow(slots, start)?, width)?)
        }
        Instruction::Index { to, array, index } => {
            let index = usize::try_from(code.narrow(slots, index)?.word).ok()?;
            (to, Narrow::of(code.read(slots, array).elements().get(index)?)?)
        }
        Instruction::Jump(target) => return Some(target as usize),
        Instruction::JumpUnless { condition, target } => {
            return Some(if code.narrow(slots, condition)?.word == 0 {
                target as usize
            } else {
                position + 1
            });
        }
        _ => return None,
    };
    value.store(&mut slots[to as usize]);
    *steps += 1;
    Some(position + 1)
}

fn release(slots: &mut [Value], place: &Place) {
    let mut value = &mut slots[place.slot as usize];
    for &index in &place.path {
        value = &mut value.elements_mut()[index as usize];
    }
    *value = Value::Token;
}
