//! Measures single operations and registers, and allows for what changes in a whole design.

use std::sync::Mutex;

use dslx_frame::{Progress, warn};
use dslx_synthesis::{Cost, Tools};
use dslx_timing::{Family, Measurement, Paths, Size, Target};

use super::samples;

/// How operations in a whole design differ from the same ones alone. These figures are fitted to the measured
/// periods of the designs in `tests/benchmarks/tuned` and `tests/benchmarks/calibration`.
struct WholeDesigns {
    /// See [`Paths::merged_gate_percent`].
    merged_gate_percent: u64,
    /// See [`Paths::gate_inputs`].
    gate_inputs: u32,
    /// See [`Paths::table_words_per_gate`]. A gate has two inputs, and a LUT four.
    table_words_per_gate: u32,
    /// [`Paths::overhead_ps`], as a share of the registers' delay.
    overhead_percent: u64,
    /// See [`Paths::enable_network_ps`].
    enable_network_ps: f64,
    /// See [`Paths::block_ram_ps`].
    block_ram_ps: Option<f64>,
    /// See [`Paths::has_bare_carries`].
    has_bare_carries: bool,
}

const ON_CELLS: WholeDesigns = WholeDesigns {
    merged_gate_percent: 60,
    gate_inputs: 6,
    table_words_per_gate: 4,
    overhead_percent: 20,
    enable_network_ps: 0.0,
    block_ram_ps: None,
    has_bare_carries: false,
};
/// Its block RAMs are about as slow as the LUTs that they replace.
const IN_AN_ECP5: WholeDesigns = WholeDesigns {
    merged_gate_percent: 45,
    table_words_per_gate: 16,
    overhead_percent: 0,
    ..ON_CELLS
};
/// It has no multiplexers that join LUTs into wider ones, so fewer gates merge. Enables pass a global buffer.
const IN_AN_ICE40: WholeDesigns = WholeDesigns {
    gate_inputs: 4,
    overhead_percent: 95,
    enable_network_ps: 3000.0,
    block_ram_ps: Some(2000.0),
    has_bare_carries: true,
    ..IN_AN_ECP5
};

/// The widths at which two adders in a row are compared with one.
const CHAINED_WIDTHS: [u32; 3] = [12, 24, 32];

/// All that a model is fitted to.
pub struct Measured {
    pub operations: Vec<Measurement>,
    /// Of one bit. `None` if there are no areas.
    pub register_area: Option<f64>,
    pub paths: Option<Paths>,
}

/// Every delay is multiplied by `delay_scale`.
pub fn measure(
    tools: &Tools,
    target: &Target,
    sizes: &[Size],
    delay_scale: f64,
) -> Result<Measured, String> {
    let is_fpga = matches!(tools, Tools::Fpga(_));
    let whole = match (is_fpga, target.name) {
        (false, _) => ON_CELLS,
        (true, "ice40") => IN_AN_ICE40,
        (true, _) => IN_AN_ECP5,
    };
    let mut functions = Vec::from_iter(sizes.iter().copied().map(samples::function));
    for width in CHAINED_WIDTHS.into_iter().filter(|_| is_fpga) {
        functions.push(samples::function(Size { family: Family::Add, width, count: 1 }));
        functions.push(samples::chained_adders(width));
    }
    let progress = Mutex::new(Progress::default());
    let show = |done, total| {
        progress.lock().expect("showing does not panic").show(done as u64, total as u64)
    };
    let costs = tools.measure_logic(&functions, &show)?;
    drop(progress);

    let (alone, chains) = costs.split_at(sizes.len());
    let operations = Vec::from_iter(sizes.iter().zip(alone).map(|(&size, &cost)| {
        // An inverter takes a LUT only when there is no logic on either side to join.
        let cost = if is_fpga && size.family == Family::Not { Cost::default() } else { cost };
        Measurement { size, delay_ps: delay_scale * cost.delay_ps, area: cost.area }
    }));
    let added: f64 = chains.chunks(2).map(|pair| pair[1].delay_ps - pair[0].delay_ps).sum();
    let register = tools.measure_register()?.unwrap_or_else(|| {
        warn("the cells include no flip-flop, so the model gives registers no delay and no area");
        Cost::default()
    });
    let scaled = |delay_ps: f64| (delay_scale * delay_ps).round() as u64;
    let paths = Paths {
        register_ps: scaled(register.delay_ps),
        chained_adder_ps: is_fpga
            .then(|| (delay_scale * added / CHAINED_WIDTHS.len() as f64).round() as u64),
        merged_gate_percent: whole.merged_gate_percent,
        gate_inputs: whole.gate_inputs,
        table_words_per_gate: whole.table_words_per_gate,
        // An FPGA's flip-flops have an enable of their own.
        enable_multiplexers: u32::from(!is_fpga),
        overhead_ps: scaled(register.delay_ps) * whole.overhead_percent / 100,
        enable_network_ps: scaled(whole.enable_network_ps),
        block_ram_ps: whole.block_ram_ps.map(scaled),
        has_bare_carries: whole.has_bare_carries,
    };
    let has_areas = operations.iter().any(|measured| measured.area > 0.0);
    if !has_areas {
        warn("the cells state no areas, so the model has only delays");
    }
    Ok(Measured {
        operations,
        register_area: has_areas.then_some(register.area),
        paths: Some(paths),
    })
}
