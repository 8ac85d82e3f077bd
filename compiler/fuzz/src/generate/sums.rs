//! Sum types, and the `match`es that take them apart.

use dslx_bits::{Bits, Value, ceil_log2};
use dslx_ir_gen::Random;

use super::types::Ty;
use super::writer::{Term, Writer};

const GUARDS: &str = "#![feature(match_guards)]\n\n";

/// Its variants are `V0`, `V1` and so on. The odd ones name their fields `f0`, `f1` and so on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sum {
    pub name: String,
    pub variants: Vec<Vec<Ty>>,
}

impl Sum {
    pub fn width(&self) -> u32 {
        self.tag_width() + self.payload_width()
    }

    fn tag_width(&self) -> u32 {
        ceil_log2(self.variants.len() as u64)
    }

    fn payload_width(&self) -> u32 {
        self.variants.iter().map(|fields| fields.iter().map(Ty::width).sum()).max().unwrap_or(0)
    }

    pub fn pick(&self, random: &mut Random) -> usize {
        random.between(0, self.variants.len() as u32 - 1) as usize
    }

    /// The layout is worked out here again, so that the compiler's is checked against it.
    pub fn value(&self, random: &mut Random) -> Value {
        let variant = self.pick(random);
        let fields = Value::tuple(self.variants[variant].iter().map(|field| field.value(random)));
        let tag = Bits::from_u64(self.tag_width(), variant as u64);
        Value::tuple([tag.into(), pack(&fields).zero_extend(self.payload_width()).into()])
    }

    /// An expression or a pattern of one variant, from those of its fields.
    pub fn spell(&self, variant: usize, fields: &[String]) -> String {
        format!("{}::{}", self.name, with_fields(variant, fields))
    }
}

fn with_fields(variant: usize, fields: &[String]) -> String {
    if fields.is_empty() {
        return format!("V{variant}");
    }
    if variant.is_multiple_of(2) {
        return format!("V{variant}({})", fields.join(", "));
    }
    let named: Vec<_> =
        fields.iter().enumerate().map(|(at, text)| format!("f{at}: {text}")).collect();
    format!("V{variant} {{ {} }}", named.join(", "))
}

fn pack(value: &Value) -> Bits {
    let highest_first: Vec<Bits> = match value {
        Value::Bits(bits) => return bits.clone(),
        Value::Tuple(fields) => fields.iter().map(pack).collect(),
        Value::Array(elements) => elements.iter().rev().map(pack).collect(),
        Value::Token => Vec::new(),
    };
    Bits::concat_all(&highest_first)
}

impl Writer<'_> {
    pub fn new_sum(&mut self, depth: u32) -> Ty {
        let variants: Vec<Vec<Ty>> = (0..self.random.between(1, 5))
            .map(|_| (0..self.random.between(0, 2)).map(|_| self.ty(depth - 1)).collect())
            .collect();
        let texts = variants.iter().enumerate().map(|(at, fields)| {
            with_fields(at, &fields.iter().map(Ty::to_string).collect::<Vec<_>>())
        });
        let (texts, name) = (texts.collect::<Vec<_>>(), self.name("Either"));
        self.items += &format!("enum {name} {{ {} }}\n\n", texts.join(", "));
        self.remember(Ty::Sum(Sum { name, variants }))
    }

    pub fn variant(&mut self, sum: &Sum) -> String {
        let variant = sum.pick(self.random);
        let fields: Vec<_> = sum.variants[variant].iter().map(|ty| self.operand(ty)).collect();
        format!("({})", sum.spell(variant, &fields))
    }

    /// Some arms that may not be taken, and then one for each variant.
    pub fn variant_matching(&mut self) -> Option<Term> {
        let subject = self.variable(|ty| matches!(ty, Ty::Sum(_)))?;
        let (Ty::Sum(sum), ty) = (&subject.ty, self.variable(|_| true)?.ty) else { return None };
        let (mut arms, mut seen) = (String::new(), Vec::new());
        for _ in 0..self.random.between(0, 3) {
            let (outer, variant) = (self.scope.len(), sum.pick(self.random));
            let pattern = self.variant_pattern(sum, variant, true);
            if !self.items.starts_with(GUARDS) {
                self.items.insert_str(0, GUARDS);
            }
            // The compiler refuses two arms with one pattern, unless they have guards.
            let is_new = pattern.matches(':').count() > 3 && !seen.contains(&pattern);
            let guard = if is_new && self.random.one_in(2) {
                String::new()
            } else {
                format!(" if {}", self.condition())
            };
            arms += &format!("{pattern}{guard} => {}, ", self.block(&ty, outer));
            seen.extend(guard.is_empty().then_some(pattern));
        }
        for variant in 0..sum.variants.len() {
            let outer = self.scope.len();
            let pattern = self.variant_pattern(sum, variant, false);
            if !seen.contains(&pattern) {
                arms += &format!("{pattern} => {}, ", self.block(&ty, outer));
            }
            self.scope.truncate(outer);
        }
        Term::new(format!("match {} {{ {arms}}}", subject.text), ty)
    }

    /// Brings the names that it binds into scope. Only if `may_fail` does it test the fields.
    fn variant_pattern(&mut self, sum: &Sum, variant: usize, may_fail: bool) -> String {
        let fields = sum.variants[variant].iter().map(|ty| match (ty, self.random.between(0, 3)) {
            (Ty::Sum(inner), 0 | 1) if may_fail => {
                let variant = inner.pick(self.random);
                self.variant_pattern(inner, variant, true)
            }
            (Ty::Bits(_) | Ty::Enum { .. }, 0 | 1) if may_fail => self.pattern(ty),
            (_, 2) => "_".to_owned(),
            _ => self.declare(ty.clone(), false),
        });
        sum.spell(variant, &fields.collect::<Vec<_>>())
    }
}
