use dslx_bits::{Bits, Type, Value};

fn bytes<const N: usize>(values: [u64; N]) -> Value {
    Value::array(values.map(|value| Value::from_u64(8, value)))
}

fn index(value: u64) -> Bits {
    Bits::from_u64(70, value)
}

#[test]
fn member_zero_is_most_significant() {
    let value = Value::tuple([Value::from_u64(4, 0xa), Value::Token, bytes([0x12, 0x34])]);
    assert_eq!(value.flatten(), Bits::from_u64(20, 0xa1234));
    assert_eq!(value.ty().unflatten(&value.flatten()), value);
    assert!(value.has_type(&value.ty()) && !value.has_type(&Type::Bits(20)));
}

#[test]
fn reads_clamp_and_writes_are_dropped() {
    let mut array = bytes([1, 2, 3]);
    assert_eq!(array.array_index(&Bits::ones(70)), &Value::from_u64(8, 3));
    assert_eq!(array.array_slice(&index(1), 4), bytes([2, 3, 3, 3]));
    assert_eq!(array.array_slice(&Bits::ones(70), 2), bytes([3, 3]));
    array.array_update([&index(3)], Value::from_u64(8, 9));
    assert_eq!(Value::array_concat([&array, &bytes([4])]), bytes([1, 2, 3, 4]));
}

#[test]
fn updates_copy_only_what_is_shared() {
    let original = Value::array([bytes([1, 2]), bytes([3, 4])]);
    let mut copy = original.clone();
    copy.array_update([&index(1), &index(0)], Value::from_u64(8, 9));
    let storage = copy.elements()[1].elements().as_ptr();
    copy.array_update([&index(1), &index(1)], Value::from_u64(8, 8));
    assert_eq!(copy.elements()[1].elements().as_ptr(), storage);
    assert_eq!(copy, Value::array([bytes([1, 2]), bytes([9, 8])]));
    assert_eq!(original, Value::array([bytes([1, 2]), bytes([3, 4])]));
}
