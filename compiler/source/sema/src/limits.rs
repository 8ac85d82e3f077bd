//! Bounds on what a program may ask of the checker, and the type constructors that enforce them.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::TypeId;

use crate::checker::{Checked, Checker, Reported};

/// Expressions being checked inside one another, across calls. It keeps the stack under 1 GiB.
const DEEPEST_RECURSION: u32 = 30_000;
/// The mean width of the elements of the largest array that the limits allow.
const BITS_PER_ELEMENT: u64 = 256;

/// Each has a flag of the same name.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Of expressions, patterns and types.
    pub max_nesting_depth: u32,
    /// Of one bit vector.
    pub max_bit_width: u32,
    /// Of the innermost elements in one value.
    pub max_array_size: u32,
    /// Of imports, calls and instantiations inside one another.
    pub max_instantiation_depth: u32,
    /// Of expressions, after instantiation and unrolling.
    pub max_program_size: u64,
    /// Of the evaluation of all constants together.
    pub max_constant_steps: u64,
    /// Of the operations in one function or proc, when conversion to IR unrolls it.
    pub max_expanded_size: usize,
}

impl Limits {
    /// What applies when no flag is given.
    pub const DEFAULT: Limits = Limits {
        max_nesting_depth: 256,
        max_bit_width: 1 << 20,
        max_array_size: 1 << 22,
        max_instantiation_depth: 1024,
        max_program_size: 4_000_000,
        max_constant_steps: dslx_interp::Evaluator::DEFAULT_STEP_LIMIT,
        max_expanded_size: 2_000_000,
    };
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::DEFAULT
    }
}

pub(crate) fn exceeded(span: Span, message: String, flag: &str, limit: u64) -> Diagnostic {
    Diagnostic::new(codes::LIMIT_EXCEEDED, span, message)
        .help(format!("`--{flag}` is {limit}; raise it if this is meant"))
}

impl Checker<'_> {
    /// Reports an error after which nothing more is checked.
    pub fn stop<T>(&mut self, diagnostic: Diagnostic) -> Checked<T> {
        if !self.excuses(&diagnostic) {
            self.reports.demotion = None;
            self.report(diagnostic);
            self.reports.stopped = true;
        }
        Err(Reported)
    }

    /// Counts work against the limit on the program's size.
    pub fn spend(&mut self, amount: u64, span: Span) -> Checked<()> {
        let limit = self.options.limits.max_program_size;
        if self.size.saturating_add(amount) > limit {
            let message =
                "the program is too large once it is instantiated and unrolled".to_owned();
            return self.stop(exceeded(span, message, "max_program_size", limit));
        }
        self.size += amount;
        if self.reports.stopped { Err(Reported) } else { Ok(()) }
    }

    /// Runs one level of a recursion whose depth the program decides.
    pub fn descend<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        self.spend(1, span)?;
        if self.depth == DEEPEST_RECURSION {
            let message = format!(
                "expressions and the definitions that they use nest more than {DEEPEST_RECURSION} deep"
            );
            return self.stop(
                Diagnostic::new(codes::LIMIT_EXCEEDED, span, message)
                    .help("name some of the parts as constants"),
            );
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    pub fn bits_type(&mut self, signed: bool, width: u64, span: Span) -> Checked<TypeId> {
        let limit = self.options.limits.max_bit_width.into();
        if width > limit {
            return self.fail(exceeded(
                span,
                format!("a type of {width} bits is too wide"),
                "max_bit_width",
                limit,
            ));
        }
        Ok(self.program.types.bits(signed, width as u32))
    }

    pub fn array_type(&mut self, element: TypeId, size: u64, span: Span) -> Checked<TypeId> {
        let limit = self.options.limits.max_array_size.into();
        if size > limit {
            return self.fail(exceeded(
                span,
                format!("an array of {size} elements is too large"),
                "max_array_size",
                limit,
            ));
        }
        let ty = self.program.types.array(element, size as u32);
        self.bounded(ty, span)
    }

    pub fn tuple_type(&mut self, members: Vec<TypeId>, span: Span) -> Checked<TypeId> {
        let ty = self.program.types.tuple(members);
        self.bounded(ty, span)
    }

    /// Refuses an aggregate type whose values would be too large or too deep.
    pub fn bounded(&mut self, ty: TypeId, span: Span) -> Checked<TypeId> {
        let (types, limits) = (&self.program.types, &self.options.limits);
        let (leaves, bits, size_limit) =
            (types.leaf_count(ty), types.bit_count(ty), limits.max_array_size.into());
        if leaves > size_limit
            || bits > (size_limit * BITS_PER_ELEMENT).max(limits.max_bit_width.into())
        {
            let message = format!("a value of {leaves} elements and {bits} bits is too large");
            return self.fail(exceeded(span, message, "max_array_size", size_limit));
        }
        if types.depth(ty) > limits.max_nesting_depth {
            let message = "this type nests too deeply".to_owned();
            return self.fail(exceeded(
                span,
                message,
                "max_nesting_depth",
                limits.max_nesting_depth.into(),
            ));
        }
        Ok(ty)
    }
}
