//! The module being written: its items, the variables in scope, and operands of a wanted type.

use dslx_bits::Bits;
use dslx_ir_gen::Random;

use super::Settings;
use super::types::{BOOL, Scalar, Ty, tuple, unsigned};

const MAX_LEAVES: u32 = 24;
/// How deep operations nest in one expression.
const MAX_DEPTH: u32 = 3;

/// An expression. As an operand, it can stand beside any binary operator.
#[derive(Clone)]
pub struct Term {
    pub text: String,
    pub ty: Ty,
}

impl Term {
    pub fn new(text: String, ty: Ty) -> Option<Term> {
        Some(Term { text, ty })
    }

    /// The text in a form that can be indexed, sliced or negated.
    pub fn atom(&self) -> String {
        let is_name = self.text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if is_name { self.text.clone() } else { format!("({})", self.text) }
    }
}

pub struct Variable {
    pub term: Term,
    /// The compiler rejects a constant index or enum value that is out of range, so those come from these.
    pub is_dynamic: bool,
    pub is_used: bool,
}

#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<Ty>,
    pub result: Ty,
}

pub struct Writer<'a> {
    pub random: &'a mut Random,
    pub settings: &'a Settings,
    /// This sample's own limit: narrow values meet their corner cases far more often.
    pub max_width: u32,
    pub items: String,
    pub scope: Vec<Variable>,
    pub functions: Vec<Signature>,
    pub named_types: Vec<Ty>,
    /// Whether assertions, traces and covers may be written here.
    pub checks: bool,
    /// Whether the compiler itself will run what is written here, and so refuse an index out of range.
    pub is_constant: bool,
    /// How many more operations the module may have.
    pub budget: u32,
    pub depth: u32,
    names: u32,
}

impl<'a> Writer<'a> {
    pub fn new(random: &'a mut Random, settings: &'a Settings) -> Writer<'a> {
        let max_width =
            random.pick(&[4, 8, 8, 16, 33, 66, 130, u32::MAX]).min(settings.max_width_bits_types);
        let budget = random.between(8, 50);
        Writer {
            random,
            settings,
            max_width,
            items: String::new(),
            scope: Vec::new(),
            functions: Vec::new(),
            named_types: Vec::new(),
            checks: false,
            is_constant: false,
            budget,
            depth: 0,
            names: 0,
        }
    }

    pub fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    pub fn fits(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Bits(scalar) => scalar.width <= self.settings.max_width_bits_types,
            _ => {
                ty.width() <= self.settings.max_width_aggregate_types
                    && ty.leaf_count() <= MAX_LEAVES
            }
        }
    }

    pub fn width(&mut self) -> u32 {
        match self.random.between(0, 23) {
            0 => 0,
            1 | 2 => 1,
            3..=6 => self
                .random
                .pick(&[8, 16, 31, 32, 33, 63, 64, 65, 127, 128, 129, 192])
                .min(self.max_width),
            _ => self.random.width(self.max_width),
        }
    }

    pub fn scalar(&mut self) -> Scalar {
        Scalar { signed: self.random.one_in(3), width: self.width() }
    }

    pub fn ty(&mut self, depth: u32) -> Ty {
        let ty = match self.random.between(0, 17) {
            0..=3 if !self.scope.is_empty() => {
                let at = self.random.between(0, self.scope.len() as u32 - 1);
                self.scope[at as usize].term.ty.clone()
            }
            4..=6 if depth > 0 => self.ty(depth - 1).array(self.random.between(1, 6)),
            7 if depth > 0 => {
                Ty::Tuple((0..self.random.between(0, 3)).map(|_| self.ty(depth - 1)).collect())
            }
            8 if depth > 0 => self.new_struct(depth),
            9 if self.random.one_in(2) => self.new_enum(),
            10 if !self.named_types.is_empty() => self.random.pick(&self.named_types),
            11 | 12 if depth > 0 && self.settings.emit_sum_types => self.new_sum(depth),
            _ => Ty::Bits(self.scalar()),
        };
        if self.fits(&ty) { ty } else { Ty::Bits(self.scalar()) }
    }

    fn new_struct(&mut self, depth: u32) -> Ty {
        let fields: Vec<Ty> = (0..self.random.between(1, 3)).map(|_| self.ty(depth - 1)).collect();
        let texts: Vec<String> =
            fields.iter().enumerate().map(|(at, ty)| format!("f{at}: {ty}")).collect();
        let name = self.name("Record");
        self.items += &format!("struct {name} {{ {} }}\n\n", texts.join(", "));
        self.remember(Ty::Struct { name, fields })
    }

    fn new_enum(&mut self) -> Ty {
        let base = Scalar { signed: self.random.one_in(3), width: self.width().max(1) };
        let mut members: Vec<Bits> = Vec::new();
        for _ in 0..self.random.between(1, 5) {
            members
                .extend(Some(self.random.bits(base.width)).filter(|bits| !members.contains(bits)));
        }
        let texts: Vec<String> = members
            .iter()
            .enumerate()
            .map(|(at, bits)| format!("M{at} = {}", base.number(bits)))
            .collect();
        let name = self.name("Choice");
        self.items += &format!("enum {name} : {base} {{ {} }}\n\n", texts.join(", "));
        self.remember(Ty::Enum { name, base, members })
    }

    pub fn remember(&mut self, ty: Ty) -> Ty {
        self.named_types.push(ty.clone());
        ty
    }

    /// Brings a new variable into scope, and gives its name.
    pub fn declare(&mut self, ty: Ty, is_dynamic: bool) -> String {
        let text = self.name("x");
        self.scope.push(Variable {
            term: Term { text: text.clone(), ty },
            is_dynamic,
            is_used: false,
        });
        text
    }

    /// Judged by the text, since some variables are picked only for their type, or then dropped.
    pub fn is_dynamic(&self, term: &Term) -> bool {
        term.text.split(|each: char| !each.is_ascii_alphanumeric()).any(|word| {
            self.scope.iter().any(|variable| variable.is_dynamic && variable.term.text == word)
        })
    }

    /// Prefers the newest that nothing uses yet, so that little of the sample is dead.
    fn pick_variable(&mut self, is_wanted: impl Fn(&Variable) -> bool) -> Option<Term> {
        let candidates: Vec<usize> =
            (0..self.scope.len()).filter(|&at| is_wanted(&self.scope[at])).collect();
        let unused = candidates.iter().rev().copied().find(|&at| !self.scope[at].is_used);
        let at = unused
            .filter(|_| self.random.one_in(2))
            .or_else(|| (!candidates.is_empty()).then(|| self.random.pick(&candidates)))?;
        let variable = &mut self.scope[at];
        variable.is_used = true;
        Some(variable.term.clone())
    }

    pub fn variable(&mut self, is_wanted: impl Fn(&Ty) -> bool) -> Option<Term> {
        self.pick_variable(|variable| is_wanted(&variable.term.ty))
    }

    /// An operation in parentheses, if the expression has room for one.
    pub fn nested(&mut self, write: impl FnOnce(&mut Self) -> Option<Term>) -> Option<Term> {
        if self.depth >= MAX_DEPTH || self.budget == 0 {
            return None;
        }
        (self.depth, self.budget) = (self.depth + 1, self.budget - 1);
        // An operand may be written twice, which a label may not.
        let checks = std::mem::take(&mut self.checks);
        let term = write(self).filter(|term| self.fits(&term.ty));
        (self.depth, self.checks) = (self.depth - 1, checks);
        term.map(|term| Term { text: format!("({})", term.text), ..term })
    }

    /// A bit vector of any type.
    pub fn bits(&mut self) -> (Term, Scalar) {
        let term = self
            .random
            .one_in(4)
            .then(|| self.nested(Self::operation))
            .flatten()
            .filter(|term| term.ty.scalar().is_some());
        let term =
            term.or_else(|| self.variable(|ty| ty.scalar().is_some())).unwrap_or_else(|| {
                let ty = Ty::Bits(self.scalar());
                Term { text: ty.literal(self.random), ty }
            });
        let scalar = term.ty.scalar().expect("only bit vectors were picked");
        (term, scalar)
    }

    pub fn unsigned_bits(&mut self) -> (Term, u32) {
        let (term, Scalar { width, .. }) = self.bits();
        (Term { text: cast(&term, &unsigned(width)), ty: unsigned(width) }, width)
    }

    /// A bit vector that the compiler cannot know.
    pub fn dynamic(&mut self, ty: &Ty) -> Option<String> {
        if self.is_constant {
            return None;
        }
        let term = self
            .pick_variable(|variable| variable.is_dynamic && variable.term.ty.scalar().is_some())?;
        Some(cast(&term, ty))
    }

    /// A position among `count`, which at run time may be beyond them.
    pub fn position(&mut self, count: u32) -> String {
        let enough = dslx_bits::ceil_log2(count.into());
        let width = match self.random.between(0, 7) {
            0 => self.width().max(1),
            1 => enough.saturating_sub(1).max(1),
            2 | 3 => enough + 1,
            _ => enough.max(1),
        };
        let dynamic = (!self.random.one_in(4)).then(|| self.dynamic(&unsigned(width))).flatten();
        match dynamic {
            Some(text) if self.random.one_in(5) => {
                format!(
                    "({text} {} {})",
                    self.random.pick(&["+", "-", "&", "|", "*", "%"]),
                    unsigned(width).literal(self.random)
                )
            }
            Some(text) => text,
            None => format!("u32:{}", self.random.between(0, count.saturating_sub(1))),
        }
    }

    pub fn condition(&mut self) -> String {
        let known = self.random.one_in(3).then(|| self.variable(|ty| *ty == BOOL)).flatten();
        match known.or_else(|| self.nested(Self::comparison)) {
            Some(term) => term.text,
            None => self.operand(&BOOL),
        }
    }

    pub fn operand(&mut self, ty: &Ty) -> String {
        if self.random.one_in(6) {
            return ty.literal(self.random);
        }
        let derived = ty.scalar().filter(|_| self.random.one_in(5)).and_then(|_| {
            self.nested(|this| {
                let left = Term { text: this.operand(ty), ty: ty.clone() };
                this.arithmetic_on(left)
            })
        });
        let same = derived
            .or_else(|| (!self.random.one_in(4)).then(|| self.variable(|own| own == ty)).flatten());
        match (same, ty) {
            (Some(term), _) => term.text,
            (None, Ty::Bits(_)) => cast(&self.bits().0, ty),
            (None, Ty::Enum { .. }) => ty.literal(self.random),
            (None, Ty::Sum(sum)) => self.variant(sum),
            (None, _) => ty.assemble(
                &ty.members().iter().map(|member| self.operand(member)).collect::<Vec<_>>(),
            ),
        }
    }

    pub fn operands(&mut self, types: &[Ty]) -> String {
        types.iter().map(|ty| self.operand(ty)).collect::<Vec<_>>().join(", ")
    }

    /// A tuple of the variables that nothing has used, newest first.
    pub fn leftovers(&mut self) -> Term {
        let mut terms: Vec<Term> = Vec::new();
        for variable in self.scope.iter().rev().filter(|variable| !variable.is_used) {
            let width: u32 = terms.iter().chain([&variable.term]).map(|term| term.ty.width()).sum();
            if terms.is_empty() || width <= self.settings.max_width_aggregate_types {
                terms.push(variable.term.clone());
            }
        }
        let (texts, types): (Vec<String>, Vec<Ty>) =
            terms.into_iter().map(|term| (term.text, term.ty)).unzip();
        match &types[..] {
            [only] => Term { text: texts.concat(), ty: only.clone() },
            _ => Term { text: tuple(&texts), ty: Ty::Tuple(types) },
        }
    }
}

pub fn cast(term: &Term, ty: &Ty) -> String {
    if term.ty == *ty { term.text.clone() } else { format!("({} as {ty})", term.text) }
}
