// Large arrays are updated in place. No update may show through another name for the old value.
type Table = u8[32];

struct Store { table: Table, spare: Table, count: u8 }

fn put(store: Store, at: u5) -> Store {
    Store { table: update(store.table, at, store.count), count: store.count + u8:1, ..store }
}

#[test]
fn an_older_value_is_kept() {
    let before = put(Store { count: u8:5, ..zero!<Store>() }, u5:0);
    let after = put(before, u5:0);
    assert_eq((before.table[0], after.table[0], after.spare[0]), (u8:5, u8:6, u8:0));
}

fn keep_or_change(table: Table, change: bool) -> (u8, u8) {
    let changed = if change { update(table, u5:1, u8:9) } else { table };
    (if change { table[1] } else { u8:0 }, changed[1])
}

#[test]
fn a_value_that_one_branch_needs() {
    assert_eq(keep_or_change(Table:[1, ...], true), (u8:1, u8:9));
    assert_eq(keep_or_change(Table:[1, ...], false), (u8:0, u8:1));
}

fn restart_each_trip(table: Table) -> u8 {
    for (i, sum) in u5:0..u5:3 {
        let changed = update(table, i, u8:10);
        sum + changed[0] + changed[1]
    }(u8:0)
}

#[test]
fn a_value_that_every_trip_needs() { assert_eq(restart_each_trip(Table:[1, ...]), u8:24); }

fn ping_pong(a: Table, b: Table) -> (Table, Table) {
    for (i, (a, b)) in u5:0..u5:3 {
        for (_, (a, b)) in u32:0..u32:2 { (update(b, i, a[i] + u8:1), a) }((a, b))
    }((a, b))
}

#[test]
fn arrays_that_change_places() {
    let (a, b) = ping_pong(Table:[1, ...], Table:[50, ...]);
    assert_eq((a, b), (Table:[3, 3, 3, 1, ...], Table:[2, 2, 2, 50, ...]));
}

fn mark(grid: Table[2]) -> (u8, u8, u8) {
    let row = grid[1];
    let marked = update(grid, (u1:1, u5:2), u8:7);
    (row[2], marked[1][2], marked[0][2])
}

#[test]
fn rows_that_start_as_one() { assert_eq(mark(zero!<Table[2]>()), (u8:0, u8:7, u8:0)); }
