//! Finds the state elements that an activation can keep in a slot.
//!
//! A read gives the value from the start of the activation. So a write may replace the old value at
//! once, which lets a large array be updated in place, only if no read can come after it.

use dslx_hir::{ExprId, ExprKind, Proc, Program};

pub(super) fn direct_elements(program: &Program, proc: &Proc) -> Vec<bool> {
    let mut scan = Scan {
        program,
        direct: vec![true; proc.state.len()],
        written: vec![false; proc.state.len()],
    };
    if proc.explicit_state {
        scan.visit(program[proc.next].body, false);
    }
    scan.direct
}

struct Scan<'a> {
    program: &'a Program,
    direct: Vec<bool>,
    written: Vec<bool>,
}

impl Scan<'_> {
    fn visit(&mut self, expr: ExprId, repeated: bool) {
        let kind = &self.program[expr].kind;
        let repeats = repeated || matches!(kind, ExprKind::For(_) | ExprKind::Map { .. });
        kind.for_each_child(&mut |child| self.visit(child, repeats));
        match *kind {
            ExprKind::ReadState { element, .. } => {
                self.direct[element as usize] &= !repeated && !self.written[element as usize]
            }
            ExprKind::WriteState { element, .. } => self.written[element as usize] = true,
            ExprKind::Call { function, .. } if self.program[function].effects.communicates => {
                self.direct.fill(false)
            }
            _ => {}
        }
    }
}
