//! Delay models and their text form.

use std::sync::{Arc, OnceLock};

use crate::curve::{Curve, Curves, MAX_DELAY_PS, Paths, TERM_NAMES};
use crate::{Areas, Family};

/// The default is `unit`, in which every operation takes 1 ps.
#[derive(Clone, Debug, PartialEq)]
pub struct DelayModel {
    name: String,
    pub(crate) curves: Option<Arc<Curves>>,
    areas: Option<Arc<Areas>>,
}

/// Why some text is not a delay model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct ModelError {
    /// Counted from 1.
    pub line: usize,
    pub problem: String,
}

impl Default for DelayModel {
    fn default() -> DelayModel {
        DelayModel { name: "unit".to_owned(), curves: None, areas: None }
    }
}

impl DelayModel {
    /// The names that [`DelayModel::built_in`] knows.
    pub const BUILT_IN: [&str; 7] = ["asap7", "sky130", "unit", "sky130hd", "ecp5", "ice40", "xc7"];

    /// The model that `--delay_model` means by this name, if it is not a file.
    pub fn built_in(name: &str) -> Option<DelayModel> {
        let text = match name {
            "unit" => return Some(DelayModel::default()),
            "asap7" => include_str!("../models/asap7.delays"),
            "sky130" => include_str!("../models/sky130.delays"),
            "sky130hd" => include_str!("../models/sky130hd.delays"),
            "ecp5" => include_str!("../models/ecp5.delays"),
            "ice40" => include_str!("../models/ice40.delays"),
            "xc7" => include_str!("../models/xc7.delays"),
            _ => return None,
        };
        static PARSED: [OnceLock<DelayModel>; DelayModel::BUILT_IN.len()] =
            [const { OnceLock::new() }; _];
        let parse = || DelayModel::parse(text).expect("the built-in models are well formed");
        let at = DelayModel::BUILT_IN.iter().position(|&known| known == name)?;
        Some(PARSED[at].get_or_init(parse).clone())
    }

    /// The name that reports show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether this model counts operations rather than time.
    pub fn is_unit(&self) -> bool {
        self.curves.is_none()
    }

    /// What registers add to each cycle beyond the model's periods: nothing if it has a figure for them, and
    /// otherwise about two XOR gates.
    pub fn register_delay_ps(&self) -> u64 {
        let unstated = self.curves.as_deref().filter(|curves| curves.paths.register_ps == 0);
        unstated.map_or(0, |curves| 2 * curves.xor(2))
    }

    /// The part of every path's delay that is its registers', with the overhead of a whole design. It is 0 in a model of logic alone.
    pub fn stated_register_delay_ps(&self) -> u64 {
        self.curves
            .as_deref()
            .map_or(0, |curves| curves.paths.register_ps + curves.paths.overhead_ps)
    }

    /// The delay of a two-input XOR gate, by which the optimiser tells small differences from large ones.
    pub fn xor_delay_ps(&self) -> u64 {
        self.curves.as_deref().map_or(1, |curves| curves.xor(2))
    }

    /// Absent if the model has only delays.
    pub fn areas(&self) -> Option<&Areas> {
        self.areas.as_deref()
    }

    /// Reads `delay_model NAME`, then a line `FAMILY TERM=COEFFICIENT ...` for each family. `area_model
    /// register=AREA` and a second line for each family may follow. The delays may include a line
    /// `paths NAME=NUMBER ...` with the figures of [`Paths`]. `#` starts a comment.
    pub fn parse(text: &str) -> Result<DelayModel, ModelError> {
        let uncommented = text
            .trim_start_matches('\u{feff}')
            .lines()
            .map(|line| line.split('#').next().unwrap_or(line).trim());
        let lines = Vec::from_iter((1..).zip(uncommented).filter(|(_, text)| !text.is_empty()));
        let (line, header) = lines.first().copied().unwrap_or((1, ""));
        let ["delay_model", name] = header.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(ModelError {
                line,
                problem: "a delay model starts with `delay_model NAME`".to_owned(),
            });
        };
        let split = lines.iter().position(|(_, text)| text.starts_with("area_model"));
        let (delays, areas) = lines.split_at(split.unwrap_or(lines.len()));
        let curves = Arc::new(parse_curves(delays)?);
        let mut areas = split.map(|_| parse_areas(areas)).transpose()?;
        if let Some(areas) = &mut areas {
            areas.curves.paths = curves.paths;
        }
        Ok(DelayModel { name: name.to_owned(), curves: Some(curves), areas: areas.map(Arc::new) })
    }
}

/// Numbered lines, of which the first is a heading.
type Section<'a> = &'a [(usize, &'a str)];

fn parse_areas(section: Section) -> Result<Areas, ModelError> {
    let (line, heading) = section[0];
    let register = match heading.split_whitespace().collect::<Vec<_>>()[..] {
        ["area_model", word] => word.strip_prefix("register=").and_then(|area| area.parse().ok()),
        _ => None,
    };
    let register =
        register.filter(|area: &f64| area.is_finite() && *area >= 0.0).ok_or_else(|| {
            ModelError { line, problem: "areas start with `area_model register=AREA`".to_owned() }
        })?;
    Ok(Areas { curves: parse_curves(section)?, register })
}

fn parse_curves(section: Section) -> Result<Curves, ModelError> {
    let mut curves = [None; Family::ALL.len()];
    let mut paths = Paths::default();
    for &(line, text) in &section[1..] {
        if let Some(words) =
            text.strip_prefix("paths").filter(|rest| rest.starts_with(char::is_whitespace))
        {
            paths = parse_paths(words).map_err(|problem| ModelError { line, problem })?;
            continue;
        }
        let (family, curve) = parse_curve(text).map_err(|problem| ModelError { line, problem })?;
        if curves[family].replace(curve).is_some() {
            let problem = format!("`{}` is given twice", Family::ALL[family].name());
            return Err(ModelError { line, problem });
        }
    }
    let missing: Vec<&str> = (Family::ALL.into_iter().zip(curves))
        .filter(|(_, curve)| curve.is_none())
        .map(|(family, _)| family.name())
        .collect();
    if !missing.is_empty() {
        return Err(ModelError {
            line: section[section.len() - 1].0,
            problem: format!("the model ends without a curve for {}", missing.join(", ")),
        });
    }
    Ok(Curves { families: curves.map(Option::unwrap_or_default), paths })
}

fn parse_paths(words: &str) -> Result<Paths, String> {
    const NAMES: [&str; 10] = [
        "register",
        "chained_adder",
        "merged_gate_percent",
        "gate_inputs",
        "table_words_per_gate",
        "enable_multiplexers",
        "overhead",
        "enable_network",
        "block_ram",
        "bare_carries",
    ];
    let mut figures = [None; NAMES.len()];
    for word in words.split_whitespace() {
        let (name, number) =
            word.split_once('=').ok_or_else(|| format!("expected NAME=NUMBER, found `{word}`"))?;
        let figure =
            number.parse::<u64>().map_err(|_| format!("`{number}` is not a whole number"))?;
        figures[position_of(name, &NAMES, "figure of paths")?] = Some(figure.min(MAX_DELAY_PS));
    }
    let [register, chained_adder_ps, merged, gate_inputs, table_words, multiplexers, rest @ ..] =
        figures;
    let [overhead, enable_network, block_ram_ps, bare_carries] = rest;
    let count = |figure: Option<u64>| u32::try_from(figure.unwrap_or(0)).unwrap_or(u32::MAX);
    Ok(Paths {
        register_ps: register.unwrap_or(0),
        chained_adder_ps,
        merged_gate_percent: merged.unwrap_or(100).min(100),
        gate_inputs: count(gate_inputs),
        table_words_per_gate: count(table_words).max(1),
        enable_multiplexers: count(multiplexers).min(1),
        overhead_ps: overhead.unwrap_or(0),
        enable_network_ps: enable_network.unwrap_or(0),
        block_ram_ps,
        has_bare_carries: count(bare_carries) > 0,
    })
}

fn parse_curve(line: &str) -> Result<(usize, Curve), String> {
    let mut words = line.split_whitespace();
    let names = Family::ALL.map(Family::name);
    let family = position_of(words.next().unwrap_or(""), &names, "family of operations")?;
    let mut curve = Curve::default();
    for word in words {
        let (term, number) =
            word.split_once('=').ok_or_else(|| format!("expected TERM=NUMBER, found `{word}`"))?;
        let coefficient = number.parse::<f64>().ok().filter(|coefficient| coefficient.is_finite());
        curve.0[position_of(term, &TERM_NAMES, "term")?] =
            coefficient.ok_or_else(|| format!("`{number}` is not a number"))?;
    }
    Ok((family, curve))
}

fn position_of(word: &str, names: &[&str], kind: &str) -> Result<usize, String> {
    let position = names.iter().position(|&name| name == word);
    position.ok_or_else(|| format!("`{word}` is not a {kind}; those are {}", names.join(", ")))
}
