//! Which values a list of patterns leaves uncovered.
//!
//! The subject is flattened into columns of scalars, and each pattern into a row of intervals. A column
//! is cut wherever an interval starts or ends, and each piece is searched with the rows that cover it.
//!
//! A sum type is a column for its tag, and then the columns of every variant side by side. A row fixes
//! the tag before it says anything of a variant's columns, so those of the other variants never matter.

use dslx_bits::{Bits, Value};
use dslx_hir::{ExprKind, Pattern, Program, SumId, TypeId, TypeKind};

/// Inclusive bounds, with the sign bit of a signed number flipped so that all compare as unsigned.
/// `None` covers everything.
type Cell = Option<(Bits, Bits)>;
pub(super) type Row = Vec<Cell>;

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

/// Calls `visit` with the type of each column of `ty`.
fn for_each_column(program: &Program, ty: TypeId, visit: &mut dyn FnMut(TypeId)) {
    match parts(program, ty) {
        Some(parts) => parts.into_iter().for_each(|part| for_each_column(program, part, visit)),
        None => {
            visit(ty);
            for variant in program.types.as_sum(ty).into_iter().flat_map(|sum| &sum.variants) {
                for_each_column(program, variant.payload, visit);
            }
        }
    }
}

/// `None` if the pattern cannot be counted on to match anything.
pub(super) fn row_of(program: &Program, pattern: &Pattern, ty: TypeId) -> Option<Row> {
    let mut row = Vec::new();
    add_pattern(program, pattern, ty, &mut row).map(|()| row)
}

/// Whether some value could be in both rows.
pub(super) fn overlap(one: &Row, other: &Row) -> bool {
    one.iter().zip(other).all(|cells| match cells {
        (Some((low, high)), Some((other_low, other_high))) => {
            low.ule(other_high) && other_low.ule(high)
        }
        _ => true,
    })
}

fn add_pattern(program: &Program, pattern: &Pattern, ty: TypeId, row: &mut Row) -> Option<()> {
    match pattern {
        Pattern::Wildcard | Pattern::Bind(_) => {
            for_each_column(program, ty, &mut |_| row.push(None));
            Some(())
        }
        Pattern::Tuple(members) => members
            .iter()
            .zip(parts(program, ty)?)
            .try_for_each(|(member, part)| add_pattern(program, member, part, row)),
        Pattern::Variant(variant) => {
            let TypeKind::Sum(id) = program[ty] else { return None };
            add_variant(program, id, variant.index as usize, row, &|row| {
                add_pattern(program, &variant.fields, variant.payload, row)
            })
        }
        Pattern::Range { low, high, signed } => {
            let (low, high) = (rank(low, *signed), rank(high, *signed));
            low.ule(&high).then(|| row.push(Some((low, high))))
        }
        Pattern::Equals(expr) => match &program[*expr].kind {
            ExprKind::Literal(value) => add_value(program, value, ty, row),
            _ => None,
        },
        Pattern::Or(_) => None,
    }
}

fn add_variant(
    program: &Program,
    sum: SumId,
    index: usize,
    row: &mut Row,
    add_fields: &dyn Fn(&mut Row) -> Option<()>,
) -> Option<()> {
    let variants = &program.types[sum].variants;
    row.push(Some((variants[index].tag.clone(), variants[index].tag.clone())));
    variants.iter().enumerate().try_for_each(|(other, variant)| match other == index {
        true => add_fields(row),
        false => add_pattern(program, &Pattern::Wildcard, variant.payload, row),
    })
}

fn add_value(program: &Program, value: &Value, ty: TypeId, row: &mut Row) -> Option<()> {
    if let TypeKind::Sum(id) = program[ty] {
        let (index, fields) = program.types.variant_of(id, value)?;
        let payload = program.types[id].variants[index].payload;
        return add_variant(program, id, index, row, &|row| {
            add_value(program, &fields, payload, row)
        });
    }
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

/// A value for each column, in reverse. `None` stands for any.
type Example = Vec<Option<Bits>>;

pub(super) struct Search<'p> {
    program: &'p Program,
    columns: Vec<TypeId>,
    /// At zero the search gives up, and finds nothing.
    pub steps_left: u64,
}

impl<'p> Search<'p> {
    pub fn new(program: &'p Program, ty: TypeId, steps_left: u64) -> Self {
        let mut columns = Vec::new();
        for_each_column(program, ty, &mut |column| columns.push(column));
        Search { program, columns, steps_left }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// A value of type `ty` that no row covers, written as a pattern.
    pub fn missing(&mut self, rows: &[&Row], ty: TypeId) -> Option<String> {
        let mut example = self.uncovered(rows, &vec![None; self.width()], 0)?;
        Some(self.describe(ty, &mut example))
    }

    /// Whether `rows` cover every value of `row`.
    pub fn covers(&mut self, rows: &[&Row], row: &Row) -> bool {
        self.uncovered(rows, row, 0).is_none() && self.steps_left > 0
    }

    /// The columns from `column` on of a value that is `within` one row, and in none of `rows`.
    fn uncovered(&mut self, rows: &[&Row], within: &Row, column: usize) -> Option<Example> {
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
            return self
                .uncovered(rows, within, column + 1)
                .map(|rest| [rest, vec![None]].concat());
        }
        let low = |row: &Row| {
            row[column].as_ref().map(|(low, _)| low.clone()).unwrap_or_else(|| Bits::zero(0))
        };
        waiting.sort_by(|one, other| low(other).ucmp(&low(one)));
        for point in self.points(&waiting, &within[column], column) {
            while let Some(row) = waiting.pop_if(|row| low(row).ule(&point)) {
                covering.push(row);
            }
            covering.retain(|row| row[column].as_ref().is_none_or(|(_, high)| point.ule(high)));
            if let Some(mut rest) = self.uncovered(&covering, within, column + 1) {
                rest.push(Some(point));
                return Some(rest);
            }
        }
        None
    }

    /// The values `within` a cell at which a row may stop covering its column, in ascending order.
    fn points(&self, rows: &[&Row], within: &Cell, column: usize) -> Vec<Bits> {
        let types = &self.program.types;
        let mut points: Vec<Bits> = match types[self.columns[column]] {
            TypeKind::Enum(id) => types[id]
                .variants
                .iter()
                .map(|variant| rank(&variant.value, types[id].signed))
                .collect(),
            TypeKind::Sum(id) => {
                let possible =
                    types[id].variants.iter().filter(|variant| types.has_values(variant.payload));
                possible.map(|variant| variant.tag.clone()).collect()
            }
            _ => {
                let width = types.bit_count(self.columns[column]) as u32;
                let ends = rows
                    .iter()
                    .filter_map(|row| row[column].as_ref())
                    .map(|(_, high)| high.add(&Bits::from_u64(width, 1)));
                ends.chain([within.as_ref().map_or(Bits::zero(width), |(low, _)| low.clone())])
                    .collect()
            }
        };
        if let Some((low, high)) = within {
            points.retain(|point| low.ule(point) && point.ule(high));
        }
        points.sort_by(Bits::ucmp);
        points.dedup();
        points
    }

    /// Writes the next columns of an example as a pattern of type `ty`.
    fn describe(&self, ty: TypeId, columns: &mut Example) -> String {
        let types = &self.program.types;
        if let Some(sum) = types.as_sum(ty) {
            let (tag, mut pattern) = (columns.pop().flatten(), "_".to_owned());
            for variant in &sum.variants {
                let fields: Vec<_> =
                    variant.fields.iter().map(|field| self.describe(field.ty, columns)).collect();
                if tag.as_ref() == Some(&variant.tag) {
                    pattern = format!("{}::{}", sum.name, variant.spell(&fields));
                }
            }
            return pattern;
        }
        let Some(parts) = parts(self.program, ty) else {
            let point = columns.pop().flatten();
            return point.map_or("_".to_owned(), |point| {
                types.display_value(ty, &Value::Bits(rank(&point, types.is_signed(ty))))
            });
        };
        let parts: Vec<String> =
            parts.into_iter().map(|part| self.describe(part, columns)).collect();
        match types[ty] {
            _ if parts.iter().all(|part| part == "_") => "_".to_owned(),
            TypeKind::Struct(id) => {
                let fields = types[id].fields.iter().zip(parts);
                let fields: Vec<_> =
                    fields.map(|(field, part)| format!("{}: {part}", field.name)).collect();
                format!("{} {{ {} }}", types[id].name, fields.join(", "))
            }
            _ => format!("({})", parts.join(", ")),
        }
    }
}
