//! What parses as one of the messages that users write prints as text that gives the same text.

#![no_main]

use dslx_flow::flags::{CodegenFlagsProto, SchedulingOptionsFlagsProto};
use dslx_protos::{CrasherConfigurationProto, ModuleSignatureProto, TextFormat};

fn round_trip<M: TextFormat>(text: &str) {
    if let Ok(message) = M::from_text(text) {
        let printed = message.to_text();
        assert_eq!(M::from_text(&printed).map(|again| again.to_text()), Ok(printed));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    round_trip::<CodegenFlagsProto>(&text);
    round_trip::<CrasherConfigurationProto>(&text);
    round_trip::<ModuleSignatureProto>(&text);
    round_trip::<SchedulingOptionsFlagsProto>(&text);
});
