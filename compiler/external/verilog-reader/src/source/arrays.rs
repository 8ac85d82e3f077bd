//! The unpacked arrays that a module declares.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::Tokens;

/// The longest dimension whose indices are ever listed. Yosys would take hours over more.
const MOST_LISTED_INDICES: i64 = 1 << 20;

/// The inside of one pair of brackets: a size, or two bounds.
#[derive(Clone, Copy)]
pub struct Dimension<'t, 'a>(pub Tokens<'t, 'a>);

pub struct Array<'t, 'a> {
    /// The outermost first.
    pub dimensions: Vec<Dimension<'t, 'a>>,
    /// The place of its name in the declaration.
    pub declared_at: usize,
    pub is_wire: bool,
}

pub type Arrays<'t, 'a> = FxHashMap<&'a str, Array<'t, 'a>>;

/// A name that is declared twice, in different scopes, is left out.
pub fn declared<'t, 'a>(module: Tokens<'t, 'a>) -> Arrays<'t, 'a> {
    let (mut arrays, mut seen) = (Arrays::default(), FxHashSet::default());
    for start in (0..module.len()).filter(|&at| matches!(module.at(at), "wire" | "reg" | "logic")) {
        let is_signed = matches!(module.at(start + 1), "signed" | "unsigned");
        let (_, mut name) = module.brackets(start + 1 + usize::from(is_signed));
        while module.is_name(name) && !matches!(module.at(name), "input" | "output" | "logic") {
            let (dimensions, end) = module.brackets(name + 1);
            if !seen.insert(module.at(name)) {
                arrays.remove(module.at(name));
            } else if !dimensions.is_empty() {
                let dimensions = dimensions.into_iter().map(Dimension).collect();
                let array =
                    Array { dimensions, declared_at: name, is_wire: module.at(start) == "wire" };
                arrays.insert(module.at(name), array);
            }
            match module.find(end, &[",", ";"]) {
                Some(comma) if module.at(comma) == "," => name = comma + 1,
                _ => break,
            }
        }
    }
    arrays
}

impl Dimension<'_, '_> {
    /// The expressions of the left and the right bound, if it is not just a size.
    pub fn bounds(self) -> Option<[String; 2]> {
        let colon = self.0.find(0, &[":"])?;
        Some([0..colon, colon + 1..self.0.len()].map(|places| self.0.part(places).text()))
    }

    /// The expression of the size, if there are no bounds.
    pub fn size(self) -> String {
        self.0.text()
    }

    /// From left to right, if the dimension is written in plain numbers.
    pub fn indices(self) -> Option<Vec<i64>> {
        let number = |text: &str| text.trim().parse().ok().filter(|&n| n <= MOST_LISTED_INDICES);
        let Some([left, right]) = self.bounds() else {
            return Some((0..number(&self.size())?).collect());
        };
        let (left, right): (i64, i64) = (number(&left)?, number(&right)?);
        if left.min(right) < 0 {
            return None;
        }
        Some(if left <= right { (left..=right).collect() } else { (right..=left).rev().collect() })
    }
}
