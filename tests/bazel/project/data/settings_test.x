import data.settings;

#[test]
fn has_the_widths() { assert_eq(settings::PARAMETERS.lanes[1].width, u32:12); }
