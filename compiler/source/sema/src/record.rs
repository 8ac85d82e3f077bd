//! What each name and expression turned out to mean, for editors.

use dslx_bits::Value;
use dslx_diag::{FileId, Span};
use dslx_hir::{ExprId, FunctionId, TypeId};

use crate::checker::Checker;
use crate::journal::Journal;
use crate::scope::Entity;

/// One name or expression. Code that is instantiated or unrolled has an occurrence for each copy;
/// a parametric function that is never instantiated has only those of its local names, without types.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// Where it is written.
    pub span: Span,
    /// For a name, the name in its definition; a definition gives its own span. For an imported module,
    /// the name in the `import`. `None` for other expressions.
    pub definition: Option<Span>,
    /// The type of a value, or the type that a name stands for.
    pub ty: Option<TypeId>,
    /// The value of a constant, parametric or enum variant.
    pub value: Option<Value>,
    /// The instance that a function's name stands for.
    pub function: Option<FunctionId>,
    /// The file that a module's name stands for.
    pub module: Option<FileId>,
}

/// The `x` of `Point { x: 1 }` or of `Point { x }`, in a literal or a pattern.
#[derive(Clone, Copy, Debug)]
pub struct FieldLabel {
    /// Where the field is named.
    pub span: Span,
    /// Whether the name stands alone, and so names a variable too.
    pub is_shorthand: bool,
}

/// Empty unless [`crate::Options::record`] is set.
#[derive(Debug, Default)]
pub struct Record {
    /// In the order of checking, for imported modules too.
    pub occurrences: Vec<Occurrence>,
    /// Of the root modules, in code that is never instantiated too.
    pub field_labels: Vec<FieldLabel>,
    /// The same work, told by instance.
    pub journal: Journal,
}

impl Record {
    /// The innermost occurrence at a position. Of several, the first that says the most.
    pub fn at(&self, file: FileId, offset: u32) -> Option<&Occurrence> {
        let here = |found: &&Occurrence| {
            found.span.file == file && (found.span.start..=found.span.end).contains(&offset)
        };
        self.occurrences.iter().filter(here).min_by_key(|found| {
            (
                found.span.end - found.span.start,
                found.definition.is_none(),
                found.ty.is_none() && found.function.is_none(),
            )
        })
    }
}

impl<'a> Checker<'a> {
    fn note(
        &mut self,
        span: Span,
        definition: Option<Span>,
        ty: Option<TypeId>,
    ) -> Option<&mut Occurrence> {
        self.options.record.then(|| {
            self.record.occurrences.push(Occurrence {
                span,
                definition,
                ty,
                value: None,
                function: None,
                module: None,
            });
            self.record.occurrences.last_mut()
        })?
    }

    pub fn note_name(&mut self, span: Span, definition: Span, entity: &Entity<'a>) {
        // A name that the checker made up has no text.
        if !self.options.record || span.is_empty() {
            return;
        }
        let (ty, value) = match entity.settled() {
            Entity::Local(local) => (Some(self.program[*local].ty), None),
            Entity::Constant(ty, value) => (Some(*ty), Some(value.clone())),
            Entity::State(_, ty) => (Some(*ty), None),
            Entity::Variant(constructor) => (constructor.ty, None),
            other => (other.as_type(), None),
        };
        let module = if let Entity::Module(module) = entity {
            Some(self.program[*module].file)
        } else {
            None
        };
        if let Some(occurrence) = self.note(span, Some(definition), ty) {
            (occurrence.value, occurrence.module) = (value, module);
        }
    }

    pub fn note_field(&mut self, span: Span, definition: Span, ty: TypeId) {
        self.note(span, Some(definition), Some(ty));
    }

    /// Takes the span of each field's name, and that of its value or pattern.
    pub fn note_field_labels(&mut self, fields: impl Iterator<Item = (Span, Span)>) {
        let fields = fields.filter(|_| self.options.record);
        self.record
            .field_labels
            .extend(fields.map(|(span, value)| FieldLabel { span, is_shorthand: span == value }));
    }

    pub fn note_function(&mut self, span: Span, function: FunctionId) {
        if let Some(occurrence) = self.note(span, Some(self.program[function].span), None) {
            occurrence.function = Some(function);
        }
    }

    pub fn note_expr(&mut self, span: Span, expr: ExprId) {
        self.note(span, None, Some(self.type_of(expr)));
    }
}
