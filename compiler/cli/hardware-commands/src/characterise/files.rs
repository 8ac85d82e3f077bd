//! Reads XLS's lists of samples and of measured delays.

use std::path::Path;

use dslx_frame::{Error, Result, read_bytes};
use dslx_ir::MNEMONICS;
use dslx_ir_commands::read_message;
use dslx_protos::{EstimatorModel, OpSamplesList, SpecializationKind};
use dslx_timing::{Family, Measurement, OperationShape, Size};

/// The most bits in all the operands of a sample.
const LARGEST_SAMPLE: u64 = 1 << 20;

/// Leaves out wiring, special cases and operations too small to have gates.
pub fn read_samples(path: &Path) -> Result<Vec<Size>> {
    // A pipe can be read only once.
    let bytes = path.is_file().then(|| read_bytes(path)).transpose()?;
    let swapped = bytes.and_then(|bytes| OpSamplesList::decode_swapped(&bytes));
    let list = swapped.map_or_else(|| read_message(path), Ok)?;
    let mut sizes = Vec::new();
    for samples in list.op_samples.iter().filter(|samples| is_general(samples.specialization())) {
        for sample in &samples.samples {
            let arrays =
                sample.operand_element_counts.iter().filter(|array| array.operand_number() == 0);
            let lengths = arrays.flat_map(|array| &array.element_counts);
            let elements = lengths.fold(1i64, |product, &length| product.saturating_mul(length));
            let operation =
                (samples.op(), sample.result_width(), &sample.operand_widths[..], elements);
            sizes.extend(size_of(path, operation)?);
        }
    }
    sizes.retain(has_gates);
    match sizes.iter().find(|size| u64::from(size.width) * u64::from(size.count) > LARGEST_SAMPLE) {
        Some(size) => Err(Error::input(format!(
            "{}: a sample of `{}` has more than {LARGEST_SAMPLE} bits",
            path.display(),
            size.family.name()
        ))),
        None => Ok(sizes),
    }
}

fn has_gates(size: &Size) -> bool {
    use Family::*;
    match size.family {
        AndOr | Xor | Select | OneHotSelect | PrioritySelect | ArrayIndex | ArrayUpdate => {
            size.count > 1
        }
        Increment | Decode | Encode | OneHot => size.width > 1,
        _ => true,
    }
}

pub fn read_data_points(path: &Path) -> Result<Vec<Measurement>> {
    let model: EstimatorModel = read_message(path)?;
    let mut measurements = Vec::new();
    for point in &model.data_points {
        let Some(operation) = point.operation.as_ref().filter(|it| is_general(it.specialization()))
        else {
            continue;
        };
        let widths = Vec::from_iter(operation.operands.iter().map(|operand| operand.bit_count()));
        let elements =
            operation.operands.iter().map(|operand| operand.element_count()).fold(1, i64::max);
        let size = size_of(path, (operation.op(), operation.bit_count(), &widths, elements))?;
        let delay_ps = point.delay() as f64 - point.delay_offset() as f64;
        measurements.extend(size.map(|size| Measurement { size, delay_ps, area: 0.0 }));
    }
    Ok(measurements)
}

fn is_general(specialization: SpecializationKind) -> bool {
    specialization == SpecializationKind::NoSpecialization
}

/// From a name such as `kOneHotSel`, the widths of result and operands, and an array's length.
fn size_of(
    path: &Path,
    (op, result, operands, elements): (&str, i64, &[i64], i64),
) -> Result<Option<Size>> {
    let problem = |what: &str| Error::input(format!("{}: `{op}` {what}", path.display()));
    let is_named = |name: &&&str| format!("k{}", name.replace('_', "")).eq_ignore_ascii_case(op);
    let mnemonic = MNEMONICS.iter().find(is_named).ok_or_else(|| problem("is not an operation"))?;
    let number =
        |number: i64| u32::try_from(number).map_err(|_| problem("has a size that is out of range"));
    let operand_widths = operands.iter().copied().map(number).collect::<Result<Vec<u32>>>()?;
    let (result_width, elements) = (number(result)?, number(elements)?);
    Ok(OperationShape { mnemonic, result_width, operand_widths: &operand_widths, elements }.size())
}
