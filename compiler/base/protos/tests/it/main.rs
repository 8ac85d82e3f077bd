use dslx_bits::Type;
use dslx_protos::*;

messages! {
    Settings skipping ["solver_type", "solve_parameters"] {
        1 clock_period_ps: optional int64,
        3 delay_model: optional string,
        2 pipeline_stages: optional int64,
        6 worst_case_throughput: optional int64,
        9 io_constraints: repeated string,
        15 fdo_refinement_stochastic_ratio: optional float,
        22 use_fdo: optional bool,
        23 failure_behavior: optional message[SchedulingFailureBehaviorProto],
        30 opt_level: optional int64,
        33 additional_channel_delay_ps: repeated message[AdditionalChannelDelayPsEntry],
        38 scheduling_strategy: optional enumeration(ProtoSchedulingStrategy),
        42 solver_kind: optional enumeration(SolverKind),
    }
}

const SIGNATURE: &str = r#"module_name: "a \"b\"\n\303\251"
data_ports {
  direction: PORT_DIRECTION_INPUT
  name: "x"
  width: 24
  type {
    type_enum: ARRAY
    array_size: 3
    array_element {
      type_enum: BITS
      bit_count: 8
    }
  }
}
combinational {
}
"#;

fn signature() -> ModuleSignatureProto {
    let port = PortProto {
        direction: Some(PortDirectionProto::Input.into()),
        name: Some("x".into()),
        width: Some(24),
        r#type: Some(TypeProto::from(&Type::array(Type::Bits(8), 3))),
    };
    ModuleSignatureProto {
        module_name: Some("a \"b\"\né".into()),
        data_ports: vec![port],
        combinational: Some(CombinationalInterface {}),
        ..Default::default()
    }
}

fn error(text: &str) -> String {
    Settings::from_text(text).unwrap_err().to_string()
}

#[test]
fn text_is_written_and_read_back() {
    assert_eq!(signature().to_text(), SIGNATURE);
    assert_eq!(ModuleSignatureProto::from_text(SIGNATURE), Ok(signature()));
}

#[test]
fn fields_are_written_in_the_order_of_their_numbers() {
    let settings = Settings::from_text("delay_model: 'unit' pipeline_stages: 2").unwrap();
    assert_eq!(settings.to_text(), "pipeline_stages: 2\ndelay_model: \"unit\"\n");
}

#[test]
fn the_binary_form_uses_the_field_numbers() {
    let stage = StageProto {
        stage: Some(2),
        timed_nodes: vec![TimedNodeProto { node: Some("a".into()), ..Default::default() }],
    };
    assert_eq!(stage.encode_to_vec(), [0x08, 2, 0x1a, 3, 0x0a, 1, b'a']);
    assert_eq!(ModuleSignatureProto::decode(&signature().encode_to_vec()[..]), Ok(signature()));
}

#[test]
fn every_spelling_of_the_text_form_is_read() {
    let text = "\u{feff}# Options.\r\n pipeline_stages: 0x10, clock_period_ps: 010; worst_case_throughput: -1 # é\n\
        delay_model: 'as' \"\\x61p\\067\" io_constraints: [\"a\", '\\u00e9'] io_constraints: \"c\"\n\
        failure_behavior: < explain_infeasibility: f > fdo_refinement_stochastic_ratio: 5e-1f use_fdo: True\n\
        additional_channel_delay_ps: [{key: \"k\" value: 3}] scheduling_strategy: 2\n\
        solver_type: SOLVER_TYPE_GLOP solve_parameters { glop { x: [1, 2] } }";
    let options = Settings::from_text(text).unwrap();
    assert_eq!(
        (options.pipeline_stages(), options.clock_period_ps(), options.worst_case_throughput()),
        (16, 8, -1)
    );
    assert_eq!(options.delay_model(), "asap7");
    assert_eq!(options.io_constraints, ["a", "é", "c"]);
    assert_eq!(options.failure_behavior.as_ref().unwrap().explain_infeasibility, Some(false));
    assert_eq!((options.fdo_refinement_stochastic_ratio(), options.use_fdo()), (0.5, true));
    assert_eq!(options.additional_channel_delay_ps[0].value(), 3);
    assert_eq!(options.scheduling_strategy(), ProtoSchedulingStrategy::Asap);
}

#[test]
fn errors_name_the_cause_and_place() {
    assert!(
        error("\n  stages: 3")
            .starts_with("2:3: Settings has no field `stages`; it has: clock_period_ps, ")
    );
    assert_eq!(error("use_fdo: 1 use_fdo: 0"), "1:12: `use_fdo` is given twice");
    assert_eq!(
        error("opt_level: 9223372036854775808"),
        "1:12: expected a 64-bit integer, found `9223372036854775808`"
    );
    assert_eq!(error("delay_model: \"a\nb\""), "1:14: this string does not end on its line");
    assert_eq!(error("delay_model: \"\\é\""), "1:14: this string has an invalid escape");
    assert_eq!(error("delay_model: \"\\377\""), "1:14: this string is not UTF-8");
    assert_eq!(
        error("failure_behavior {"),
        "1:19: expected a field of SchedulingFailureBehaviorProto, found the end of the text"
    );
    assert!(
        error("solver_kind: Z3")
            .starts_with("1:14: expected one of SOLVER_KIND_UNSPECIFIED, SOLVER_KIND_Z3, ")
    );
    let deep = "array_element {".repeat(1000);
    assert_eq!(
        TypeProto::from_text(&deep).unwrap_err().problem,
        "messages nest more than 200 deep"
    );
}

#[test]
fn no_prefix_of_a_text_panics_and_only_whole_fields_are_accepted() {
    let accepted = (0..SIGNATURE.len())
        .filter(|&end| ModuleSignatureProto::from_text(&SIGNATURE[..end]).is_ok());
    // The empty text, then each top-level field with and without its newline, short of the very last.
    assert_eq!(accepted.count(), 6);
}

#[test]
fn types_and_operations_convert() {
    let ty = Type::tuple([Type::Token, Type::array(Type::Bits(0), 2), Type::unit()]);
    assert_eq!(TypeProto::from(&ty).to_type(), Some(ty));
    assert_eq!(TypeProto::from_text("type_enum: BITS bit_count: -1").unwrap().to_type(), None);
    assert_eq!(OpProto::from_mnemonic("one_hot_sel") as i32, 34);
    assert_eq!(OpProto::from_mnemonic("onehot_sel"), OpProto::Invalid);
}
