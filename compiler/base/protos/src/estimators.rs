//! Operations to measure for a delay model, and their measurements.

enumerations! {
    SpecializationKind "" {
        NoSpecialization = 0, OperandsIdentical = 1, HasLiteralOperand = 2,
    }
}

messages! {
    OpSamplesList {
        1 op_samples: repeated message[OpSamples],
    }
    OpSamples {
        1 op: optional string,
        2 samples: repeated message[Parameterization],
        3 specialization: optional enumeration(SpecializationKind),
        4 attributes: optional string,
    }
    Parameterization {
        1 result_width: optional int64,
        2 operand_widths: repeated int64,
        3 result_element_counts: repeated int64,
        4 operand_element_counts: repeated message[OperandElementCounts],
    }
    OperandElementCounts {
        1 operand_number: optional int64,
        2 element_counts: repeated int64,
    }
    EstimatorModel skipping ["op_models", "metric"] {
        2 data_points: repeated message[DataPoint],
    }
    DataPoint skipping ["total_area", "sequential_area"] {
        1 operation: optional message[MeasuredOperation],
        2 delay: optional int64,
        3 delay_offset: optional int64,
    }
    MeasuredOperation skipping ["literal_operand_details", "details"] {
        1 op: optional string,
        2 bit_count: optional int64,
        3 operands: repeated message[MeasuredOperand],
        4 specialization: optional enumeration(SpecializationKind),
    }
    MeasuredOperand {
        1 bit_count: optional int64,
        2 element_count: optional int64,
    }
}

/// An `OpSamplesList` as release 0.1.0 had it, with the numbers of two fields swapped.
#[derive(Clone, PartialEq, prost::Message)]
struct SwappedList {
    #[prost(message, repeated, tag = 1)]
    op_samples: Vec<SwappedSamples>,
}

#[derive(Clone, PartialEq, prost::Message)]
struct SwappedSamples {
    #[prost(string, optional, tag = 1)]
    op: Option<String>,
    #[prost(string, optional, tag = 2)]
    attributes: Option<String>,
    #[prost(int32, optional, tag = 3)]
    specialization: Option<i32>,
    #[prost(message, repeated, tag = 4)]
    samples: Vec<Parameterization>,
}

impl OpSamplesList {
    /// Reads the binary form under the field numbers of release 0.1.0. It gives `None` unless that
    /// finds a sample, which it does not in a list with XLS's numbers, or in text.
    pub fn decode_swapped(bytes: &[u8]) -> Option<OpSamplesList> {
        let SwappedList { op_samples } = prost::Message::decode(bytes).ok()?;
        let has_size = |sample: &Parameterization| sample.result_width.is_some();
        op_samples.iter().flat_map(|it| &it.samples).any(has_size).then(|| {
            let unswap = |SwappedSamples { op, attributes, specialization, samples }| OpSamples {
                op,
                samples,
                specialization,
                attributes,
            };
            OpSamplesList { op_samples: op_samples.into_iter().map(unswap).collect() }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::OpSamplesList;
    use crate::{Message, TextFormat};

    #[test]
    fn samples_are_read_under_both_numberings() {
        let text = "op_samples { op: 'kAdd' attributes: 'x=1' samples { result_width: 4 } }";
        let list = OpSamplesList::from_text(text).unwrap();
        let xls = b"\x0a\x0f\x0a\x04kAdd\x12\x02\x08\x04\x22\x03x=1";
        let swapped = b"\x0a\x0f\x0a\x04kAdd\x12\x03x=1\x22\x02\x08\x04";
        assert_eq!(list.encode_to_vec(), xls);
        assert_eq!(OpSamplesList::decode_swapped(swapped), Some(list));
        assert_eq!(OpSamplesList::decode_swapped(xls), None);
        assert_eq!(OpSamplesList::decode_swapped(text.as_bytes()), None);
    }
}
