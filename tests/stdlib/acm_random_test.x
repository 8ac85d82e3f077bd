import acm_random;

#[test]
fn follows_the_minimal_standard() {
    for (expected, state) in u32[4]:[16807, 282475249, 1622650073, 984943658] {
        let (state, number) = acm_random::rng_next(state);
        assert_eq(number, expected);
        state
    }(acm_random::rng_new(u32:1));
}

#[test]
fn joins_two_numbers() {
    let (state, number) = acm_random::rng_next64(acm_random::rng_new(u32:1));
    assert_eq(number, u64:16806 * u64:0x7fff_fffe + u64:282475249);
    assert_eq(state, acm_random::State { seed: u32:282475249 });
}

#[test]
fn avoids_the_seeds_that_stick() {
    assert_eq(acm_random::rng_new(u32:0).seed, u32:1);
    assert_eq(acm_random::rng_new(u32::MAX).seed, u32:1);
    assert_eq(acm_random::rng_new(acm_random::rng_deterministic_seed()).seed, u32:301);
}

#[test]
fn reduces_only_once_as_xls_does() {
    assert_eq(acm_random::rng_next(acm_random::rng_new(u32:0x6a7e_263b)).1, u32:0x8000_221b);
}
