//! Finds a value that no arm of a `match` covers.
//!
//! The subject is flattened into columns of scalars, and each pattern into a row of intervals. A column
//! is cut wherever an interval starts or ends, and each piece is searched with the rows that cover it.

use dslx_bits::{Bits, Value};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes, catalogue::warning};
use dslx_hir::{ExprId, ExprKind, Pattern, Program, TypeId, TypeKind};

use crate::checker::{Checked, Checker};
use crate::report::shorten;

/// Inclusive bounds, with the sign bit of a signed number flipped so that all compare as unsigned.
/// `None` covers everything.
type Cell = Option<(Bits, Bits)>;
type Row = Vec<Cell>;

/// Steps of the search that count as one expression of the program.
const STEPS_PER_UNIT: u64 = 32;

/// Maps a number to its rank among those of its type, and back.
fn rank(bits: &Bits, signed: bool) -> Bits {
    if signed { bits.xor(&Bits::signed_min(bits.width())) } else { bits.clone() }
}

fn parts(program: &Program, ty: TypeId) -> Option<Vec<TypeId>> {
    match &program[ty] {
        TypeKind::Tuple(members) => Some(members.clone()),
        TypeKind::Struct(id) => {
            Some(program.types[*id].fields.iter().map(|field| field.ty).collect())
        }
        _ => None,
    }
}

fn add_columns(program: &Program, ty: TypeId, columns: &mut Vec<TypeId>) {
    match parts(program, ty) {
        Some(parts) => parts.into_iter().for_each(|part| add_columns(program, part, columns)),
        None => columns.push(ty),
    }
}

/// `None` if the pattern cannot be counted on to match anything.
fn add_pattern(program: &Program, pattern: &Pattern, ty: TypeId, row: &mut Row) -> Option<()> {
    match (pattern, parts(program, ty)) {
        (Pattern::Tuple(members), Some(parts)) => members
            .iter()
            .zip(parts)
            .try_for_each(|(member, part)| add_pattern(program, member, part, row)),
        (Pattern::Wildcard | Pattern::Bind(_), Some(parts)) => {
            parts.into_iter().try_for_each(|part| add_pattern(program, pattern, part, row))
        }
        (Pattern::Wildcard | Pattern::Bind(_), None) => {
            row.push(None);
            Some(())
        }
        (Pattern::Range { low, high, signed }, _) => {
            let (low, high) = (rank(low, *signed), rank(high, *signed));
            low.ule(&high).then(|| row.push(Some((low, high))))
        }
        (Pattern::Equals(expr), _) => match &program[*expr].kind {
            ExprKind::Literal(value) => add_value(program, value, ty, row),
            _ => None,
        },
        _ => None,
    }
}

/// The pattern with `_` for each comparison with a variable. Adds those to `variables`.
fn without_variables(program: &Program, pattern: &Pattern, variables: &mut Vec<Span>) -> Pattern {
    let mut each = |parts: &[Pattern]| {
        parts.iter().map(|part| without_variables(program, part, variables)).collect()
    };
    match pattern {
        Pattern::Tuple(members) => Pattern::Tuple(each(members)),
        Pattern::Or(alternatives) => Pattern::Or(each(alternatives)),
        Pattern::Equals(expr) if !matches!(program[*expr].kind, ExprKind::Literal(_)) => {
            variables.push(program[*expr].span);
            Pattern::Wildcard
        }
        _ => pattern.clone(),
    }
}

fn add_value(program: &Program, value: &Value, ty: TypeId, row: &mut Row) -> Option<()> {
    match parts(program, ty) {
        Some(parts) => value
            .elements()
            .iter()
            .zip(parts)
            .try_for_each(|(member, part)| add_value(program, member, part, row)),
        None => value
            .as_bits()
            .map(|bits| rank(bits, program.types.is_signed(ty)))
            .map(|point| row.push(Some((point.clone(), point)))),
    }
}

struct Search<'p> {
    program: &'p Program,
    columns: Vec<TypeId>,
    steps_left: u64,
}

impl Search<'_> {
    /// A value for each column from `column` on, in reverse, that no row covers; `None` stands for any.
    fn uncovered(&mut self, rows: &[&Row], column: usize) -> Option<Vec<Option<Bits>>> {
        let cost = (rows.len() * (self.columns.len() - column) + 1) as u64;
        self.steps_left = self.steps_left.saturating_sub(cost);
        if self.steps_left == 0 || rows.iter().any(|row| row[column..].iter().all(Option::is_none))
        {
            return None;
        }
        if rows.is_empty() {
            return Some(vec![None; self.columns.len() - column]);
        }
        let (mut covering, mut waiting): (Vec<&Row>, Vec<&Row>) =
            rows.iter().partition(|row| row[column].is_none());
        if waiting.is_empty() {
            return self.uncovered(rows, column + 1).map(|rest| [rest, vec![None]].concat());
        }
        let low = |row: &Row| {
            row[column].as_ref().map(|(low, _)| low.clone()).unwrap_or_else(|| Bits::zero(0))
        };
        waiting.sort_by(|one, other| low(other).ucmp(&low(one)));
        for point in self.points(&waiting, column) {
            while let Some(row) = waiting.pop_if(|row| low(row).ule(&point)) {
                covering.push(row);
            }
            covering.retain(|row| row[column].as_ref().is_none_or(|(_, high)| point.ule(high)));
            if let Some(mut rest) = self.uncovered(&covering, column + 1) {
                rest.push(Some(point));
                return Some(rest);
            }
        }
        None
    }

    /// The values of a column at which a row may stop covering, in ascending order.
    fn points(&self, rows: &[&Row], column: usize) -> Vec<Bits> {
        let types = &self.program.types;
        let mut points: Vec<Bits> = match types[self.columns[column]] {
            TypeKind::Enum(id) => types[id]
                .variants
                .iter()
                .map(|variant| rank(&variant.value, types[id].signed))
                .collect(),
            _ => {
                let width = types.bit_count(self.columns[column]) as u32;
                let ends = rows
                    .iter()
                    .filter_map(|row| row[column].as_ref())
                    .map(|(_, high)| high.add(&Bits::from_u64(width, 1)));
                ends.chain([Bits::zero(width)]).collect()
            }
        };
        points.sort_by(Bits::ucmp);
        points.dedup();
        points
    }

    /// Writes the next columns of an uncovered value as a pattern of type `ty`.
    fn describe(&self, ty: TypeId, columns: &mut Vec<Option<Bits>>) -> String {
        let types = &self.program.types;
        let Some(parts) = parts(self.program, ty) else {
            let point = columns.pop().flatten();
            return point.map_or("_".to_owned(), |point| {
                types.display_value(ty, &Value::Bits(rank(&point, types.is_signed(ty))))
            });
        };
        let parts: Vec<String> =
            parts.into_iter().map(|part| self.describe(part, columns)).collect();
        if parts.iter().all(|part| part == "_") {
            "_".to_owned()
        } else {
            format!("({})", parts.join(", "))
        }
    }
}

impl Checker<'_> {
    pub(super) fn require_exhaustive(
        &mut self,
        arms: &[(Pattern, Span)],
        subject: ExprId,
    ) -> Checked<()> {
        let (ty, span) = (self.type_of(subject), self.program[subject].span);
        if let Some(example) = self.uncovered_value(arms, ty, span)?
            && !self.is_covered_by_variables(arms, ty, span)?
        {
            let diagnostic = Diagnostic::new(
                codes::NON_EXHAUSTIVE_MATCH,
                span,
                format!("this `match` does not cover `{}`", shorten(example)),
            );
            return self.fail(
                diagnostic
                    .label(format!("this is {}", self.quote(ty)))
                    .help("add an arm for it, or a last arm with `_`"),
            );
        }
        if let [earlier @ .., (_, last)] = arms
            && self.warns(warning::ALREADY_EXHAUSTIVE_MATCH, span)
            && self.uncovered_value(earlier, ty, span)?.is_none()
        {
            self.report(Diagnostic::new(
                warning::ALREADY_EXHAUSTIVE_MATCH,
                *last,
                "the arms above this one already cover every value",
            ));
        }
        Ok(())
    }

    /// Upstream counts a pattern that compares with a variable as one that matches anything.
    fn is_covered_by_variables(
        &mut self,
        arms: &[(Pattern, Span)],
        ty: TypeId,
        span: Span,
    ) -> Checked<bool> {
        let mut variables = Vec::new();
        let widened = |(pattern, span): &(Pattern, Span)| {
            (without_variables(&self.program, pattern, &mut variables), *span)
        };
        let arms: Vec<_> = arms.iter().map(widened).collect();
        let Some(&last) = variables.last() else { return Ok(false) };
        if self.uncovered_value(&arms, ty, span)?.is_some() {
            return Ok(false);
        }
        let name = self.sources.snippet(last);
        let message = format!("`{name}` is already a variable, so this pattern compares with it");
        self.report(
            Diagnostic::new(codes::COMPARED_NAME, last, message)
                .note("if no arm matches, a test fails and hardware takes the last arm")
                .help("to catch all other values, write `_` or a new name"),
        );
        Ok(true)
    }

    fn uncovered_value(
        &mut self,
        arms: &[(Pattern, Span)],
        ty: TypeId,
        span: Span,
    ) -> Checked<Option<String>> {
        if arms.iter().any(|(pattern, _)| pattern.always_matches()) {
            return Ok(None);
        }
        let alternatives = arms.iter().flat_map(|(pattern, _)| {
            if let Pattern::Or(all) = pattern { &all[..] } else { std::slice::from_ref(pattern) }
        });
        let mut columns = Vec::new();
        add_columns(&self.program, ty, &mut columns);
        self.spend(alternatives.clone().count() as u64 * columns.len() as u64, span)?;
        let row = |pattern| {
            let mut row = Vec::new();
            add_pattern(&self.program, pattern, ty, &mut row).map(|()| row)
        };
        let rows: Vec<Row> = alternatives.filter_map(row).collect();
        let budget =
            (self.options.limits.max_program_size - self.size + 1).saturating_mul(STEPS_PER_UNIT);
        let mut search = Search { program: &self.program, columns, steps_left: budget };
        let example = search
            .uncovered(&rows.iter().collect::<Vec<_>>(), 0)
            .map(|mut columns| search.describe(ty, &mut columns));
        self.spend((budget - search.steps_left).div_ceil(STEPS_PER_UNIT), span)?;
        Ok(example)
    }
}
