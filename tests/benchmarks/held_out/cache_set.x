// One lookup in a set of a four-way cache: the way that hits or is replaced, and the new ages.
// Stages: 2
struct Way { valid: bool, tag: u10, age: u2 }

fn main(ways: Way[4], tag: u10) -> (bool, u2, u2[4]) {
    let (hit, found, victim) = for (i, (hit, found, victim)) in u32:0..u32:4 {
        let way = ways[i];
        let matches = way.valid && way.tag == tag;
        (
            hit || matches, if matches { i as u2 } else { found },
            if !way.valid || way.age == u2:3 { i as u2 } else { victim },
        )
    }((false, u2:0, u2:0));
    let used = if hit { found } else { victim };
    let ages = for (i, ages) in u32:0..u32:4 {
        let age = ways[i].age;
        let is_younger = age < ways[used].age;
        update(ages, i, if used == i as u2 { u2:0 } else { age + is_younger as u2 })
    }(zero!<u2[4]>());
    (hit, used, ages)
}
