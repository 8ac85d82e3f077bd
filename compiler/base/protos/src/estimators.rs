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
        2 attributes: optional string,
        3 specialization: optional enumeration(SpecializationKind),
        4 samples: repeated message[Parameterization],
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
