#[sv_type("mac_pkg::request_t")]
pub struct Request { subtract: bool, a: u8, b: u8 }

fn ones(x: u16) -> u16 { for (i, count) in u16:0..16 { count + ((x >> i) & u16:1) }(u16:0) }

pub fn mac(request: Request, sum: u16) -> u16 {
    assert!(sum != u16:0xdead, "reserved_sum");
    let product = (request.a as u16) * (request.b as u16);
    let total = if request.subtract { sum - product } else { sum + product };
    total ^ ones(product)
}

pub fn add(a: u16, b: u16) -> u16 { a + b }
