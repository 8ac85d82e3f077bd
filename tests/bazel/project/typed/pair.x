#[sv_type("pair_pkg::pair_t")]
pub struct Pair { first: u8, second: u8 }

pub fn swap(pair: Pair) -> Pair { Pair { first: pair.second, second: pair.first } }

pub proc Relay {
    pairs: chan<Pair> in;
    swapped: chan<Pair> out;

    config(pairs: chan<Pair> in, swapped: chan<Pair> out) { (pairs, swapped) }

    init { () }

    next(state: ()) {
        let (tok, pair) = recv(join(), pairs);
        send(tok, swapped, swap(pair));
    }
}

#[test]
fn swaps() {
    assert_eq(swap(Pair { first: u8:1, second: u8:2 }), Pair { first: u8:2, second: u8:1 });
}
