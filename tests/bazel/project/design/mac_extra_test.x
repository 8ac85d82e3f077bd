import design.mac;

#[test]
fn subtracts() {
    let request = mac::Request { mode: mac::Mode::SUBTRACT, a: u8:2, b: u8:2 };
    assert_eq(mac::mac(request, u16:5), u16:1);
}
