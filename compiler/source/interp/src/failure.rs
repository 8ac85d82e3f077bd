//! Why a run stopped, and how that is told.

use dslx_bits::{Bits, FormatPreference, Value};
use dslx_diag::{Diagnostic, catalogue::interp as codes};
use dslx_hir::{BinaryOp, Builtin, ExprId, ExprKind, Program};

use crate::difference::{describe_differences, shown};

/// A run that did not finish.
#[derive(Clone, Debug)]
pub struct Failure {
    /// What failed, where, and through which calls.
    pub diagnostic: Diagnostic,
    /// The label, if an `assert!` or `fail!` fired.
    pub label: Option<String>,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure { diagnostic, label: None }
    }
}

impl Failure {
    /// Adds to the diagnostic.
    pub fn map(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Failure {
        Failure { diagnostic: change(self.diagnostic), label: self.label }
    }
}

/// What went wrong in an instruction. Its origin tells the rest.
#[derive(Debug)]
pub(crate) enum Fault {
    Assertion,
    Comparison(Value, Value),
    Index { index: Bits, size: usize },
    Cast { from: Value, to: Value },
    Unnamed(Value),
    Unmatched,
    StepLimit,
}

impl Fault {
    pub fn explain(self, program: &Program, origin: ExprId, format: FormatPreference) -> Failure {
        let (types, node) = (&program.types, &program[origin]);
        let mut children = Vec::new();
        node.kind.for_each_child(&mut |child| children.push(&program[child]));
        let new = |code, message: String| Diagnostic::new(code, node.span, message);
        match self {
            Fault::Assertion => return assertion_failure(program, origin),
            Fault::Comparison(left, right) => {
                comparison_failure(program, origin, [&left, &right], format)
            }
            Fault::Index { index, size } => {
                let index = index.format(FormatPreference::UnsignedDecimal);
                let in_hardware = match node.kind {
                    ExprKind::Index { .. } if size == 0 => {
                        "an empty array has nothing to read".to_owned()
                    }
                    ExprKind::Index { .. } => format!(
                        "hardware would not fail: it would read the last element, at index {}",
                        size - 1
                    ),
                    _ => "hardware would not fail: it would leave the array unchanged".to_owned(),
                };
                new(
                    codes::INDEX_OUT_OF_RANGE,
                    format!("index {index} is out of range for an array of size {size}"),
                )
                .note(in_hardware)
            }
            Fault::Cast { from, to } => {
                let from = shown(types, children[0].ty, &from, format);
                new(
                    codes::CHECKED_CAST_FAILED,
                    format!(
                        "`checked_cast` failed: {from} does not fit in `{}`",
                        types.display(node.ty)
                    ),
                )
                .note(format!(
                    "hardware would not fail: it would give {}",
                    shown(types, node.ty, &to, format)
                ))
            }
            Fault::Unnamed(value) => {
                let (value, ty) =
                    (shown(types, children[0].ty, &value, format), types.display(node.ty));
                new(codes::INVALID_ENUM_VALUE, format!("{value} is not a value of the enum `{ty}`"))
                    .note("hardware would not fail: it would keep the bits")
            }
            Fault::Unmatched => new(
                codes::NO_ARM_MATCHED,
                "no arm of this `match` covers the value".to_owned(),
            )
            .secondary(
                children[0].span,
                "this is an enum value with no name, or differs from a variable in a pattern",
            )
            .note("hardware would not fail: it would take the last arm"),
            Fault::StepLimit => {
                new(codes::STEP_LIMIT, "evaluation went past its step limit".to_owned())
                    .label("it was still running here")
            }
        }
        .into()
    }
}

/// The failure of an `assert!` or `fail!`.
pub fn assertion_failure(program: &Program, assertion: ExprId) -> Failure {
    let node = &program[assertion];
    let (label, message) = match &node.kind {
        ExprKind::Assert { label, .. } => (label, format!("assertion `{label}` failed")),
        ExprKind::Fail { label, .. } => {
            (label, format!("`fail!` was reached, with label `{label}`"))
        }
        kind => unreachable!("{kind:?} is not an assertion"),
    };
    Failure {
        diagnostic: Diagnostic::new(codes::ASSERTION_FAILED, node.span, message),
        label: Some(label.clone()),
    }
}

fn comparison_failure(
    program: &Program,
    origin: ExprId,
    values: [&Value; 2],
    format: FormatPreference,
) -> Diagnostic {
    let node = &program[origin];
    let ExprKind::Builtin { builtin: Builtin::AssertThat(op), arguments } = &node.kind else {
        unreachable!("only built-ins compare")
    };
    let ty = program[arguments[0]].ty;
    let [left, right] = values.map(|value| shown(&program.types, ty, value, format));
    let new = |message| Diagnostic::new(codes::ASSERTION_FAILED, node.span, message);
    let relation = match op {
        BinaryOp::NotEqual => return new(format!("`assert_ne` failed: both are {left}")),
        BinaryOp::Less => Some("is not less than"),
        BinaryOp::LessEqual => Some("is greater than"),
        BinaryOp::Greater => Some("is not greater than"),
        BinaryOp::GreaterEqual => Some("is less than"),
        _ => None,
    };
    if let Some(relation) = relation {
        return new(format!("`{}` failed: {left} {relation} {right}", op.assertion()));
    }
    if values[0].as_bits().is_some() || program.types.as_sum(ty).is_some() {
        return new(format!("`assert_eq` failed: {left} != {right}"));
    }
    let (first, all) = describe_differences(&program.types, ty, values, format);
    let diagnostic = new(format!("`assert_eq` failed {first}"));
    all.into_iter()
        .fold(diagnostic, Diagnostic::note)
        .note(format!(" left: {left}"))
        .note(format!("right: {right}"))
}
