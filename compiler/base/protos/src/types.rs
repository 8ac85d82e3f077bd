//! IR types, values and operations.

use dslx_bits::Type;

use crate::Enumeration;

enumerations! {
    TypeEnum "" {
        Invalid = 0, Bits = 1, Tuple = 2, Array = 3, Token = 4,
    }
    OpProto "OP_" {
        Invalid = 0, Add = 1, And = 2, AndReduce = 3, Assert = 4, Cover = 5, Receive = 6, Send = 7,
        Nand = 8, Nor = 9, AfterAll = 10, Array = 11, ArrayIndex = 12, ArraySlice = 13,
        ArrayUpdate = 14, ArrayConcat = 15, BitSlice = 16, DynamicBitSlice = 17,
        BitSliceUpdate = 18, Concat = 19, CountedFor = 20, Decode = 21, DynamicCountedFor = 22,
        Encode = 23, Eq = 24, Identity = 25, Invoke = 26, InputPort = 27, Literal = 28, Map = 29,
        Ne = 30, Neg = 31, Not = 32, OneHot = 33, OneHotSel = 34, PrioritySel = 35, Or = 36,
        OrReduce = 37, OutputPort = 38, Param = 39, StateRead = 40, NextValue = 41,
        RegisterRead = 42, RegisterWrite = 43, InstantiationOutput = 44, InstantiationInput = 45,
        Reverse = 46, Sdiv = 47, Smod = 48, Sel = 49, Sge = 50, Sgt = 51, Shll = 52, Shrl = 53,
        Shra = 54, SignExt = 55, Sle = 56, Slt = 57, Smul = 58, Smulp = 59, Sub = 60, Tuple = 61,
        TupleIndex = 62, Udiv = 63, Umod = 64, Uge = 65, Ugt = 66, Ule = 67, Ult = 68, Umul = 69,
        Umulp = 70, Xor = 71, XorReduce = 72, ZeroExt = 73, Gate = 74, Trace = 75, MinDelay = 76,
        NewChannel = 77, SendChannelEnd = 78, RecvChannelEnd = 79,
    }
}

messages! {
    TypeProto {
        1 type_enum: optional enumeration(TypeEnum),
        2 bit_count: optional int64,
        3 tuple_elements: repeated message[TypeProto],
        4 array_size: optional int64,
        5 array_element: optional message[TypeProto] boxed,
    }
    FunctionTypeProto {
        1 parameters: repeated message[TypeProto],
        2 return_type: optional message[TypeProto],
    }
    ValueProto {
        1 bits: optional message[ValueBits],
        2 tuple: optional message[ValueTuple],
        3 token: optional message[ValueToken],
        4 array: optional message[ValueArray],
    }
    ValueBits {
        1 bit_count: optional int64,
        2 data: optional bytes,
    }
    ValueTuple {
        1 elements: repeated message[ValueProto],
    }
    ValueToken {}
    ValueArray {
        1 elements: repeated message[ValueProto],
    }
}

impl From<&Type> for TypeProto {
    fn from(ty: &Type) -> TypeProto {
        let of_kind =
            |kind: TypeEnum| TypeProto { type_enum: Some(kind.into()), ..TypeProto::default() };
        match ty {
            Type::Bits(width) => {
                TypeProto { bit_count: Some((*width).into()), ..of_kind(TypeEnum::Bits) }
            }
            Type::Tuple(members) => TypeProto {
                tuple_elements: members.iter().map(TypeProto::from).collect(),
                ..of_kind(TypeEnum::Tuple)
            },
            Type::Array(element, size) => TypeProto {
                array_size: Some((*size).into()),
                array_element: Some(Box::new(TypeProto::from(&**element))),
                ..of_kind(TypeEnum::Array)
            },
            Type::Token => of_kind(TypeEnum::Token),
        }
    }
}

impl TypeProto {
    /// `None` if a part is missing or out of range.
    pub fn to_type(&self) -> Option<Type> {
        Some(match self.type_enum() {
            TypeEnum::Invalid => return None,
            TypeEnum::Bits => Type::Bits(self.bit_count().try_into().ok()?),
            TypeEnum::Tuple => Type::Tuple(
                self.tuple_elements.iter().map(TypeProto::to_type).collect::<Option<_>>()?,
            ),
            TypeEnum::Array => Type::array(
                self.array_element.as_ref()?.to_type()?,
                self.array_size().try_into().ok()?,
            ),
            TypeEnum::Token => Type::Token,
        })
    }
}

impl OpProto {
    /// The operation that IR text calls `mnemonic`, or `Invalid`.
    pub fn from_mnemonic(mnemonic: &str) -> OpProto {
        OpProto::from_text_name(&format!("OP_{}", mnemonic.to_ascii_uppercase()))
            .unwrap_or_default()
    }
}
