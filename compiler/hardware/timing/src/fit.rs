//! Fits a model's curves to measured operations.

use std::fmt::Write;

use crate::curve::{Curve, TERM_NAMES, terms};
use crate::{Family, Paths, Size};

/// A curve has at most this many terms, so that a few points cannot bend it far between them.
const MOST_TERMS: u32 = 3;
/// A relative error above which other terms are tried.
const POOR_FIT: f64 = 0.05;

/// What synthesis made of one operation.
#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    pub size: Size,
    pub delay_ps: f64,
    /// Zero if it was not measured.
    pub area: f64,
}

/// The text of a model, with areas if `register_area` is given. The error is a family with no measurement.
pub fn fit_model(
    name: &str,
    measurements: &[Measurement],
    register_area: Option<f64>,
    paths: Option<Paths>,
) -> Result<String, Family> {
    let mut text = format!("delay_model {name}\n");
    if let Some(paths) = paths {
        let _ = write!(text, "{:<16}register={}", "paths", paths.register_ps);
        text.extend(paths.chained_adder_ps.map(|delay| format!(" chained_adder={delay}")));
        let multiplexers = Some(paths.enable_multiplexers).filter(|&count| count > 0);
        text.extend(multiplexers.map(|count| format!(" enable_multiplexers={count}")));
        let optional = [
            ("overhead", paths.overhead_ps),
            ("enable_network", paths.enable_network_ps),
            ("block_ram", paths.block_ram_ps.unwrap_or(0)),
            ("bare_carries", paths.has_bare_carries.into()),
        ];
        let given = optional.iter().filter(|&&(_, figure)| figure > 0);
        text.extend(given.map(|(name, figure)| format!(" {name}={figure}")));
        let Paths { merged_gate_percent, gate_inputs, table_words_per_gate, .. } = paths;
        let _ = writeln!(
            text,
            " merged_gate_percent={merged_gate_percent} \
             gate_inputs={gate_inputs} table_words_per_gate={table_words_per_gate}"
        );
    }
    write_curves(&mut text, measurements, delay_terms, |measured| measured.delay_ps)?;
    if let Some(register) = register_area {
        let _ = writeln!(text, "\narea_model register={}", rounded(register));
        write_curves(&mut text, measurements, area_terms, |measured| measured.area)?;
    }
    Ok(text)
}

fn delay_terms(family: Family) -> &'static [&'static str] {
    use Family::*;
    match family {
        Not => &["constant"],
        AndOr => &["log2_count"],
        Xor => &["constant", "log2_count"],
        Divide => &["width", "width_squared"],
        Decode => &["constant", "log2_width", "width"],
        Multiply | Select | OneHotSelect | PrioritySelect | ArrayIndex | ArrayUpdate => {
            &["constant", "log2_width", "log2_count"]
        }
        Add | Increment | Compare | Equal | Shift | Gate | Encode | OneHot => {
            &["constant", "log2_width"]
        }
    }
}

fn area_terms(family: Family) -> &'static [&'static str] {
    use Family::*;
    match family {
        Not | Gate => &["width"],
        AndOr | Xor => &["constant", "count"],
        Divide => &["width", "width_squared"],
        Multiply | Select | OneHotSelect | PrioritySelect | ArrayIndex | ArrayUpdate => {
            &["constant", "width", "count", "width_count"]
        }
        Add | Increment | Compare | Equal | Shift | Decode | Encode | OneHot => {
            &["constant", "width", "width_log2_width"]
        }
    }
}

fn write_curves(
    text: &mut String,
    measurements: &[Measurement],
    terms_of: fn(Family) -> &'static [&'static str],
    figure: fn(&Measurement) -> f64,
) -> Result<(), Family> {
    for family in Family::ALL {
        let own = measurements.iter().filter(|measured| measured.size.family == family);
        let points: Vec<(Size, f64)> =
            own.map(|measured| (measured.size, figure(measured))).collect();
        let usual = best_curve(&points, terms_of(family)).ok_or(family)?;
        // Some libraries and scripts give chains where most give trees.
        let linear =
            best_curve(&points, &[terms_of(family), &["constant", "width", "count"]].concat());
        let is_far_better =
            |&(_, error): &(Curve, f64)| usual.1 > POOR_FIT && error < 0.7 * usual.1;
        let (curve, error) = linear.filter(is_far_better).unwrap_or(usual);
        let used = TERM_NAMES.iter().zip(curve.0).filter(|&(_, coefficient)| coefficient != 0.0);
        let words: Vec<String> =
            used.map(|(term, coefficient)| format!("{term}={}", rounded(coefficient))).collect();
        let (name, words, count) = (family.name(), words.join(" "), points.len());
        let percent = 100.0 * error;
        let _ = writeln!(text, "{name:<16}{words:<57} # {count} points, {percent:.0}% rms error");
    }
    Ok(())
}

/// To four significant digits.
fn rounded(number: f64) -> f64 {
    format!("{number:.3e}").parse().expect("a printed number can be read")
}

/// The curve that never falls and has the least relative error, and that error.
fn best_curve(points: &[(Size, f64)], allowed: &[&str]) -> Option<(Curve, f64)> {
    let allowed = (0..TERM_NAMES.len()).filter(|&term| allowed.contains(&TERM_NAMES[term]));
    let allowed: Vec<usize> = allowed.collect();
    // Each point is divided by its own figure, so that small and large operations weigh the same.
    points.first()?;
    let points = Vec::from_iter(points.iter().filter(|(_, figure)| *figure > 0.0));
    if points.is_empty() {
        return Some((Curve::default(), 0.0));
    }
    let mut subsets =
        Vec::from_iter((1u32..1 << allowed.len()).filter(|set| set.count_ones() <= MOST_TERMS));
    subsets.sort_by_key(|set| set.count_ones());
    let mut best: Option<(Curve, f64)> = None;
    for set in subsets {
        let chosen = (0..allowed.len()).filter(|bit| set >> bit & 1 == 1);
        let chosen: Vec<usize> = chosen.map(|bit| allowed[bit]).collect();
        let row = |&&(size, figure): &&(Size, f64)| {
            chosen.iter().map(|&term| terms(size.width, size.count)[term] / figure).collect()
        };
        let Some(solution) = nearest_to_ones(&Vec::from_iter(points.iter().map(row))) else {
            continue;
        };
        let mut curve = Curve::default();
        chosen.iter().zip(solution).for_each(|(&term, coefficient)| curve.0[term] = coefficient);
        let squares = points.iter().map(|(size, figure)| {
            let error = curve.at(size.width, size.count) / figure - 1.0;
            error * error
        });
        let error = (squares.sum::<f64>() / points.len() as f64).sqrt();
        let falls = curve.0[1..].iter().any(|&coefficient| coefficient < 0.0);
        if !falls && best.is_none_or(|(_, least)| error < least - 1e-9) {
            best = Some((curve, error));
        }
    }
    best
}

/// The least-squares solution of `rows * x = 1`, if there is only one.
fn nearest_to_ones(rows: &[Vec<f64>]) -> Option<Vec<f64>> {
    let size = rows[0].len();
    let sum = |i: usize, j: usize| -> f64 {
        rows.iter().map(|row| row[i] * row.get(j).unwrap_or(&1.0)).sum()
    };
    let mut matrix: Vec<Vec<f64>> =
        (0..size).map(|i| (0..=size).map(|j| sum(i, j)).collect()).collect();
    for i in 0..size {
        let pivot = matrix[i][i];
        if pivot <= 1e-9 * sum(i, i) {
            return None;
        }
        let unit: Vec<f64> = matrix[i].iter().map(|value| value / pivot).collect();
        for row in &mut matrix {
            let factor = row[i];
            row.iter_mut().zip(&unit).for_each(|(value, unit)| *value -= factor * unit);
        }
        matrix[i] = unit;
    }
    Some(matrix.iter().map(|row| row[size]).collect())
}
