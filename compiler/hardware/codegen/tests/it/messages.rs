//! Each message has a code, and a place where the IR has one.

use dslx_diag::catalogue::hardware;
use dslx_diag::{Message, Severity};

use super::*;

const TWICE: &str = "first: token = send(start, word, channel=x, pos=[(0,3,4)])
    second: token = send(first, word, channel=x, pos=[(0,4,8)])";

fn places(message: &Message) -> Vec<String> {
    message.places.iter().map(|(place, _)| place.to_string()).collect()
}

#[test]
fn a_channel_that_is_used_twice_needs_a_clock() {
    let error = generate(proc(TWICE), &Options::default()).unwrap_err();
    assert_eq!(error.code, hardware::NEEDS_CLOCK);
    assert_eq!(places(&error), ["p.x:4:5", "p.x:5:9"]);
}

#[test]
fn with_a_clock_it_gets_warnings_and_a_rate() {
    let output = generate(proc(TWICE), &bare(1)).unwrap();
    let codes = Vec::from_iter(output.messages.iter().map(|message| message.code));
    assert_eq!(codes, [hardware::NOT_MUTUALLY_EXCLUSIVE, hardware::THROUGHPUT_NOT_MET]);
    for message in &output.messages {
        assert_eq!((message.severity(), message.places.len()), (Severity::Warning, 2));
    }
    assert_eq!(output.signature.pipeline.unwrap().initiation_interval(), 2);
}

#[test]
fn a_fault_of_the_options_alone_has_a_code_of_its_own() {
    let options = Options { clock_enable: Some("rst".into()), ..bare(1) };
    assert_eq!(generate(proc(""), &options).unwrap_err().code, hardware::BAD_OPTION);
    assert_eq!(generate(proc(""), &bare(0)).unwrap_err().code, hardware::BAD_OPTION);
}
