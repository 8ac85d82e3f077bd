pub struct Counter { count: u8 }

impl Counter {
    fn next(self) -> u8 { self.count + u8:1 }
}

pub fn main(count: u8) -> u8 { Counter { count }.next() }

pub fn main_cycle0(count: u8) -> u8 { main(count) }

#[quickcheck]
fn changes(count: u8) -> bool { main(count) != count }

#[fuzz_test(domains=`u8:0..255`)]
fn grows(count: u8) -> bool { main(count) > count }
