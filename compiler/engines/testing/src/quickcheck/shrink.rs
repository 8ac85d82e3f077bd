//! Moves the numbers of a failing case toward zero, as long as it still fails.

use dslx_bits::Bits;

use crate::tuning::MOST_ATTEMPTS;

pub(super) fn shrink(
    case: Vec<Bits>,
    signed: &[bool],
    fails: &mut dyn FnMut(&[Bits]) -> bool,
) -> Vec<Bits> {
    let mut search = Search { case, fails, attempts_left: MOST_ATTEMPTS };
    loop {
        let before = search.case.clone();
        search.clear_runs();
        for (index, &signed) in signed.iter().enumerate() {
            if search.attempts_left == 0 {
                return search.case;
            }
            // A property may only fail while two numbers are equal, so those first move together.
            let equal: Vec<usize> = (index..before.len())
                .filter(|&other| search.case[other] == search.case[index])
                .collect();
            if equal.len() > 1 {
                search.reduce(&equal, signed);
            }
            search.reduce(&[index], signed);
        }
        if search.case == before {
            return before;
        }
    }
}

struct Search<'a> {
    case: Vec<Bits>,
    fails: &'a mut dyn FnMut(&[Bits]) -> bool,
    attempts_left: u32,
}

impl Search<'_> {
    /// Keeps the change if the case still fails with it.
    fn attempt(&mut self, change: impl FnOnce(&mut [Bits])) -> bool {
        if self.attempts_left == 0 {
            return false;
        }
        self.attempts_left -= 1;
        let mut changed = self.case.clone();
        change(&mut changed);
        let kept = (self.fails)(&changed);
        if kept {
            self.case = changed;
        }
        kept
    }

    /// Zeroes all the numbers, then each half, and so on: most of a large array does not matter.
    fn clear_runs(&mut self) {
        let count = self.case.len();
        let mut length = count.next_power_of_two();
        while length > 0 {
            for run in (0..count).step_by(length).map(|start| start..count.min(start + length)) {
                if !self.case[run.clone()].iter().all(Bits::is_zero) {
                    self.attempt(|case| {
                        case[run].iter_mut().for_each(|number| *number = Bits::zero(number.width()))
                    });
                }
            }
            length /= 2;
        }
    }

    /// Shrinks the equal numbers at `indices`, by each power of two in turn from the largest.
    fn reduce(&mut self, indices: &[usize], signed: bool) {
        let start = self.case[indices[0]].clone();
        let negative = signed && start.msb();
        let mut magnitude = if negative { start.neg() } else { start };
        for power in (0..magnitude.significant_bits()).rev() {
            let step = Bits::single_bit(magnitude.width(), power);
            if step.ugt(&magnitude) {
                continue;
            }
            let smaller = magnitude.sub(&step);
            let number = if negative { smaller.neg() } else { smaller.clone() };
            if self.attempt(|case| indices.iter().for_each(|&index| case[index] = number.clone())) {
                magnitude = smaller;
            }
        }
    }
}
