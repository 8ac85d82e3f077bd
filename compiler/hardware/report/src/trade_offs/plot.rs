//! Area against period, as SVG.

use super::{Placed, Rank, Row};
use crate::html::{Text, grouped, put};

const SIZE: [f64; 2] = [560.0, 340.0];
/// The edges of the area that holds the points. The rest is for the axes' text.
const LEFT: f64 = 76.0;
const RIGHT: f64 = 536.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = 294.0;
/// An axis has about this many steps.
const STEPS: f64 = 5.0;
/// A label this near another, both across and down, would overprint it.
const LABEL_ROOM: [f64; 2] = [14.0, 11.0];

/// A range of round numbers, and the coordinates of its two ends.
struct Axis {
    low: u64,
    step: u64,
    steps: u64,
    ends: [f64; 2],
}

impl Axis {
    /// It leaves some room beyond the outermost values.
    fn around(values: impl Iterator<Item = f64> + Clone, ends: [f64; 2]) -> Axis {
        let (least, most) = (values.clone().fold(f64::MAX, f64::min), values.fold(0.0, f64::max));
        let room = ((most - least) / 20.0).max(most / 100.0).max(1.0);
        let (least, most) = ((least - room).max(0.0), most + room);
        let mut round_steps =
            (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
        let step =
            round_steps.find(|&step| step as f64 * STEPS >= most - least).unwrap_or(u64::MAX / 8);
        let first = least as u64 / step;
        Axis { low: first * step, step, steps: (most.ceil() as u64).div_ceil(step) - first, ends }
    }

    fn at(&self, value: f64) -> f64 {
        let share = (value - self.low as f64) / (self.step as f64 * self.steps as f64);
        self.ends[0] + share * (self.ends[1] - self.ends[0])
    }

    /// The coordinate and the text of each.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let values = (0..=self.steps)
            .map(|number| self.low.saturating_add(number.saturating_mul(self.step)));
        values.map(|value| (self.at(value as f64), grouped(value)))
    }
}

pub(super) fn write(page: &mut String, rows: &[Row]) {
    let mut points: Vec<(&str, &Placed)> = rows
        .iter()
        .filter_map(|row| Some((row.request.as_str(), row.outcome.as_ref().ok()?)))
        .collect();
    if points.is_empty() {
        return;
    }
    let across =
        Axis::around(points.iter().map(|(_, placed)| placed.period_ps as f64), [LEFT, RIGHT]);
    let down = Axis::around(points.iter().map(|(_, placed)| placed.area), [BOTTOM, TOP]);
    let place = |placed: &Placed| (across.at(placed.period_ps as f64), down.at(placed.area));
    let [width, height] = SIZE;
    put!(
        page,
        "<svg viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"Area against period\">"
    );
    write_axes(page, &across, &down);

    points.sort_by_key(|(_, placed)| placed.period_ps);
    let front = points
        .iter()
        .filter(|(_, placed)| placed.rank != Rank::Beaten)
        .map(|(_, placed)| place(placed));
    let front = Vec::from_iter(front.map(|(x, y)| format!("{x:.1},{y:.1}")));
    put!(page, "<polyline points=\"{}\"/>", front.join(" "));

    // The better points are drawn last, so that they lie on top, and labelled first, so that they get the room.
    points.sort_by_key(|(_, placed)| placed.rank as u8);
    for (request, placed) in &points {
        let ((x, y), class) = (place(placed), placed.rank.class());
        let (period, area) = (grouped(placed.period_ps), grouped(placed.area.round() as u64));
        let radius = if placed.rank == Rank::Best { 6.5 } else { 4.5 };
        put!(page, "<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\">");
        put!(page, "<title>{}: {period} ps, area {area}</title></circle>", Text(request));
    }
    let mut labelled = Vec::<(f64, f64)>::new();
    for (_, placed) in points.iter().rev() {
        let (x, y) = place(placed);
        if labelled
            .iter()
            .all(|other| (other.0 - x).abs() > LABEL_ROOM[0] || (other.1 - y).abs() > LABEL_ROOM[1])
        {
            put!(
                page,
                "<text class=\"label\" x=\"{:.1}\" y=\"{:.1}\">{}</text>",
                x + 8.0,
                y - 6.0,
                placed.stages
            );
            labelled.push((x, y));
        }
    }
    put!(page, "</svg>");
}

fn write_axes(page: &mut String, across: &Axis, down: &Axis) {
    for (x, text) in across.ticks() {
        put!(page, "<line x1=\"{x:.1}\" x2=\"{x:.1}\" y1=\"{TOP}\" y2=\"{BOTTOM}\"/>");
        put!(
            page,
            "<text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{text}</text>",
            BOTTOM + 17.0
        );
    }
    for (y, text) in down.ticks() {
        put!(page, "<line x1=\"{LEFT}\" x2=\"{RIGHT}\" y1=\"{y:.1}\" y2=\"{y:.1}\"/>");
        put!(
            page,
            "<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{text}</text>",
            LEFT - 6.0,
            y + 4.0
        );
    }
    let (middle, centre) = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
    put!(
        page,
        "<text x=\"{middle}\" y=\"{}\" text-anchor=\"middle\">period, ps</text>",
        BOTTOM + 37.0
    );
    put!(
        page,
        "<text transform=\"translate(12 {centre}) rotate(-90)\" text-anchor=\"middle\">area</text>"
    );
}
