use dslx_timing::DelayModel;

const ASAP7: &str = include_str!("../../models/asap7.delays");

fn error(text: &str) -> String {
    DelayModel::parse(text).unwrap_err().to_string()
}

#[test]
fn the_built_in_models_have_their_names() {
    for name in DelayModel::BUILT_IN {
        assert_eq!(DelayModel::built_in(name).unwrap().name(), name);
    }
    assert_eq!(DelayModel::built_in("asap"), None);
}

#[test]
fn a_byte_order_mark_and_crlf_change_nothing() {
    assert_eq!(
        DelayModel::parse(&format!("\u{feff}{}", ASAP7.replace('\n', "\r\n"))).ok(),
        DelayModel::built_in("asap7")
    );
}

#[test]
fn errors_name_the_line_and_cause() {
    assert_eq!(error(""), "line 1: a delay model starts with `delay_model NAME`");
    assert_eq!(error("delay_model m\n\nadd 3"), "line 3: expected TERM=NUMBER, found `3`");
    assert_eq!(error("delay_model m\nadd width=inf"), "line 2: `inf` is not a number");
    assert_eq!(error("delay_model m\nadd\nadd"), "line 3: `add` is given twice");
    assert!(
        error("delay_model m\nplus")
            .starts_with("line 2: `plus` is not a family of operations; those are not, ")
    );
    assert!(error("delay_model m\nadd depth=1").starts_with("line 2: `depth` is not a term; "));
    assert!(
        error(&ASAP7.replace("\ngate ", "\n# gate "))
            .ends_with("the model ends without a curve for gate")
    );
}
