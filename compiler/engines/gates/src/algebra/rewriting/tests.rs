use dslx_ir::Op;
use rand::Rng;
use rustc_hash::FxHashMap;

use super::*;
use crate::Adders;
use crate::blast::Blaster;
use crate::ranges::Ranges;
use crate::samples::{INPUT_VALUES, Sample, Truth};

/// Two forms of the top of a sum of three words. Every third seed makes them differ.
fn two_sums(sample: &mut Sample, seed: u64) -> [dslx_ir::NodeId; 2] {
    let (width, start) = (sample.random.random_range(4..9u32), sample.random.random_range(0..3u32));
    let [a, b, c, other] = [(); 4].map(|()| sample.operand(width));
    let first = sample.make(Op::Add, &[a, b], width);
    let first = sample.make(Op::Add, &[first, c], width);
    let second = sample.carry_save([c, a, if seed.is_multiple_of(3) { other } else { b }], width);
    [first, second].map(|sum| sample.circuit.slice(sum, start, width - start))
}

/// Whatever the twins, the standings and the strategy, each step must keep the polynomial's value for every input.
#[test]
fn each_step_keeps_the_difference() {
    let (mut proved, mut rounded, mut put_aside) = (0, 0, 0);
    for seed in 0..1500 {
        let mut sample = Sample::new(seed, 5);
        let roots = match seed % 2 {
            0 => two_sums(&mut sample, seed),
            _ => [sample.operand(7), sample.operand(7)],
        };
        let mut blaster =
            Blaster::new(&sample.circuit, Adders::Ripple, Some(Ranges::default())).unwrap();
        let mut words = blaster.add(&roots).unwrap();
        let (aig, operations, truth) = (&blaster.aig, &blaster.operations, Truth::of(&blaster.aig));
        if seed % 4 == 0 {
            // Without its low bits, the second sum has carries that no sum bit goes with.
            words = words.iter().map(|word| word[1..].to_vec()).collect();
        }
        let (mut firsts, mut twins, mut standings) = (FxHashMap::default(), Vec::new(), Vec::new());
        for node in 0..aig.node_count() {
            let lit = Lit::of(node) ^ truth.bit(Lit::of(node), 0);
            let first = *firsts.entry(truth.table(lit)).or_insert(lit) ^ lit.is_inverted();
            twins.push(Some(first).filter(|first| first.node() < node && sample.random.random()));
            let unusual = [Standing::Settled, Standing::Partial, Standing::Opaque];
            standings.push(
                *unusual
                    .get(sample.random.random_range(0..40u32) as usize)
                    .unwrap_or(&Standing::Unknown),
            );
        }
        let (owners, cells) = (&Owners::new(operations), &Cells::new(aig));
        let algebra = Algebra {
            aig,
            operations,
            owners,
            cells,
            standings: &standings,
            twin: &|node| twins[node],
        };
        let are_equal = |at: usize| truth.table(words[0][at]) == truth.table(words[1][at]);
        let length = words[0].len();
        let equal_low_bits = (0..length - 1).take_while(|&at| are_equal(at)).count();
        let strategy = if seed % 5 == 0 { Strategy::SingleBits } else { Strategy::WholeWords };
        let mut rewriting =
            Rewriting::new(&algebra, [&words[0], &words[1]], equal_low_bits, strategy);
        let values = |rewriting: &Rewriting| {
            let mut values = vec![0u64; INPUT_VALUES];
            for (monomial, scale) in rewriting.difference.terms() {
                let bits = Vec::from_iter(
                    monomial
                        .iter()
                        .map(|rank| Lit::of(cells.nodes[(rank & !OPEN) as usize] as usize)),
                );
                for input in
                    (0..INPUT_VALUES).filter(|&input| bits.iter().all(|&bit| truth.bit(bit, input)))
                {
                    values[input] = values[input].wrapping_add(scale.to_u64().unwrap());
                }
            }
            values
        };
        let (start, width) =
            (values(&rewriting), rewriting.difference.leading().map_or(1, |term| term.1.width()));
        for _ in 0..60 {
            if let Some(vanishes) = rewriting.step() {
                assert!(!vanishes || (0..length).all(are_equal), "seed {seed}");
                proved += u32::from(vanishes);
                break;
            }
            let [low, high] = rewriting.rounding.bounds();
            for (before, now) in start.iter().zip(values(&rewriting)) {
                let left_out = before.wrapping_sub(now).wrapping_sub(low as u64) % (1 << width);
                assert!(left_out <= (high - low) as u64, "seed {seed}");
            }
            rounded += u32::from(low != high);
            put_aside += rewriting
                .difference
                .terms()
                .filter(|term| term.0.iter().any(|rank| rank & OPEN == 0))
                .count();
        }
    }
    assert!(proved > 200 && rounded > 20 && put_aside > 20, "{proved} {rounded} {put_aside}");
}
