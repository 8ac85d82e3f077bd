//! Shows that a deep FIFO is one, by induction: it is a ring of words with two pointers and a count.

use dslx_bits::{Bits, ceil_log2};
use dslx_ir::{NodeId, Op};
use dslx_prove::Limits;

use super::module::Module;
use crate::logic::{Claim, Register, Terms, arrays};
use crate::tuning::SHALLOWEST_RING;

/// Whether the module has a memory that is too deep for its states to be visited.
pub fn is_deep(module: &Module) -> bool {
    arrays(&module.registers).values().any(|words| words.len() >= SHALLOWEST_RING)
}

/// The capacity, if the module is such a ring and starts empty.
pub fn check(module: &mut Module, sides: [usize; 2], limits: Limits) -> Option<usize> {
    let registers = module.registers.clone();
    let places = arrays(&registers).into_values().max_by_key(Vec::len)?;
    places.iter().zip(0..).all(|(place, index)| place.0 == index).then_some(())?;
    let words = Vec::from_iter(places.iter().map(|&(_, at)| &registers[at]));
    let is_counter = |each: &&Register| {
        !each.name.ends_with(']') && each.init.as_ref().is_some_and(Bits::is_zero)
    };
    let [a, b, c] = *Vec::from_iter(registers.iter().filter(is_counter)) else { return None };
    // Some rings keep a word free, to tell full from empty.
    let orders = [[a, b, c], [b, a, c], [b, c, a], [c, b, a], [a, c, b], [c, a, b]];
    [words.len(), words.len() - 1].into_iter().find(|&capacity| {
        orders.iter().any(|&counters| {
            let (control, data) = claims(module, sides, &words, counters, capacity);
            [control, data].iter().all(|claims| Claim::all_hold(claims, &module.terms, limits))
        })
    })
}

/// That the `count` words from `front` on are the values that are owed: the claims about control, and those about data.
fn claims(
    module: &mut Module,
    sides: [usize; 2],
    words: &[&Register],
    counters: [&Register; 3],
    capacity: usize,
) -> (Vec<Claim>, Vec<Claim>) {
    let (terms, [push, pop]) = (&mut module.terms, sides.map(|at| &module.ports[at]));
    let width = counters
        .iter()
        .map(|each| terms.width(each.value))
        .fold(ceil_log2(words.len() as u64), u32::max)
        + 2;
    let widen = |terms: &mut Terms, term: NodeId| terms.make(Op::ZeroExt, &[term], width);
    let number =
        |terms: &mut Terms, value: usize| terms.literal(Bits::from_u64(width, value as u64));
    let [front, back, count] = counters.map(|each| widen(terms, each.value));
    let [zero, size, most] = [0, words.len(), capacity].map(|value| number(terms, value));
    let advance = |terms: &mut Terms, place: NodeId, by: NodeId| {
        let by = widen(terms, by);
        let sum = terms.make(Op::Add, &[place, by], width);
        let (is_inside, wrapped) =
            (terms.less(sum, size), terms.make(Op::Sub, &[sum, size], width));
        terms.mux(is_inside, sum, wrapped)
    };
    let (end, is_over) = (advance(terms, front, count), terms.less(most, count));
    let facts = [terms.less(front, size), terms.not(is_over), terms.equal(back, end)];
    let (is_sound, always) = (terms.all(&facts), terms.bool(true));

    let (pushes, pops, is_empty) =
        (push.transfer(terms), pop.transfer(terms), terms.equal(count, zero));
    let passes = terms.and(pops, is_empty);
    let (stores, leaves) = (terms.but_not(pushes, passes), terms.but_not(pops, passes));
    let [more, fewer] = [stores, leaves].map(|bit| widen(terms, bit));
    let grown = terms.make(Op::Add, &[count, more], width);
    let nexts = [
        advance(terms, front, leaves),
        advance(terms, back, stores),
        terms.make(Op::Sub, &[grown, fewer], width),
    ];
    let mut control = Vec::from_iter(
        counters.iter().zip(nexts).map(|(each, next)| [widen(terms, each.next), next]),
    );
    let (overflows, has_room) = (terms.less(most, nexts[2]), terms.less(count, most));
    let (may_enter, shows_input) =
        (terms.and(has_room, push.valid), terms.and(is_empty, pop.valid));
    let promises = [
        terms.not(overflows),
        terms.implies(may_enter, push.ready),
        terms.implies(shows_input, push.valid),
        terms.or(is_empty, pop.valid),
    ];
    control.extend(promises.map(|promise| [promise, always]));

    let (mut data, mut enables) = (Vec::new(), Vec::new());
    for (index, word) in words.iter().enumerate() {
        let ((enable, loaded), index) =
            (terms.split_load(word.next, word.value), number(terms, index));
        let is_here = terms.equal(back, index);
        let should = terms.and(stores, is_here);
        enables.push(terms.equal(enable, should));
        data.push([loaded, push.data]);
    }
    data.dedup();
    data.push([terms.all(&enables), always]);
    let oldest =
        terms.pick(counters[0].value, &Vec::from_iter(words.iter().map(|word| word.value)));
    let (shown, is_shown) =
        (terms.mux(is_empty, push.data, oldest), terms.and(is_sound, pop.valid));
    let data =
        vec![Claim::new("", is_sound, data), Claim::new("", is_shown, vec![[pop.data, shown]])];
    (vec![Claim::new("", is_sound, control)], data)
}
