//! DSLX types, interned so that equal types have equal ids.

use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};
use dslx_bits::{Bits, Type};
use dslx_diag::Span;
use rustc_hash::FxHashMap;

use crate::{ModuleId, Parametric, Sum};

/// A value of channel type is a bit vector this wide: a number that the back end gave the channel.
pub const CHANNEL_HANDLE_WIDTH: u32 = 32;

/// A type. Two types are the same exactly when their ids are.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);
entity_impl!(TypeId, "type");

impl TypeId {
    /// `()`
    pub const UNIT: TypeId = TypeId(0);
    /// `bool`, which is also `u1`.
    pub const BOOL: TypeId = TypeId(1);
    /// `u8`
    pub const U8: TypeId = TypeId(2);
    /// `u32`
    pub const U32: TypeId = TypeId(3);
    /// `s32`
    pub const S32: TypeId = TypeId(4);
    /// `token`
    pub const TOKEN: TypeId = TypeId(5);
}

/// A [`Struct`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StructId(u32);
entity_impl!(StructId, "struct");

/// An [`Enum`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EnumId(u32);
entity_impl!(EnumId, "enum");

/// Names one instance of a sum type in [`Types`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SumId(u32);
entity_impl!(SumId, "sum");

/// What a type is made of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// `bool` is one unsigned bit. The width may be zero.
    Bits {
        signed: bool,
        width: u32,
    },
    Tuple(Vec<TypeId>),
    /// The size may be zero. An array of channels is an array whose innermost element is a channel.
    Array {
        element: TypeId,
        size: u32,
    },
    /// Its values are tuples of the fields, in declaration order.
    Struct(StructId),
    /// Its values are bit vectors, not necessarily those of a variant.
    Enum(EnumId),
    /// Its values are pairs of a tag and a payload, which [`Types::variant_of`] takes apart.
    Sum(SumId),
    Token,
    /// One end of a channel. See [`CHANNEL_HANDLE_WIDTH`].
    Channel {
        payload: TypeId,
        direction: Direction,
    },
}

/// One end of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The end that receives.
    In,
    /// The end that sends.
    Out,
}

/// A struct with its parametrics substituted.
#[derive(Clone, Debug)]
pub struct Struct {
    pub module: ModuleId,
    pub name: String,
    pub span: Span,
    pub parametrics: Vec<Parametric>,
    pub fields: Vec<Field>,
    /// The argument of `#[sv_type]`.
    pub sv_type: Option<String>,
}

/// A named part of a struct or of a variant.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub span: Span,
    pub ty: TypeId,
    /// The alias through which the type, or its innermost array element, was written.
    pub alias: Option<AliasName>,
}

/// A module-level `type` item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AliasName {
    pub module: ModuleId,
    pub name: String,
    /// What the alias stands for.
    pub ty: TypeId,
}

/// A bit vector with names for some of its values.
#[derive(Clone, Debug)]
pub struct Enum {
    pub module: ModuleId,
    pub name: String,
    pub span: Span,
    pub signed: bool,
    pub width: u32,
    /// In source order. Several may share a value.
    pub variants: Vec<Variant>,
    /// The argument of `#[sv_type]`.
    pub sv_type: Option<String>,
}

/// One named value of an [`Enum`].
#[derive(Clone, Debug)]
pub struct Variant {
    pub name: String,
    pub span: Span,
    pub value: Bits,
}

#[derive(Debug)]
struct Entry {
    kind: TypeKind,
    layout: Type,
    bit_count: u64,
    leaf_count: u64,
    depth: u32,
    has_channel: bool,
    has_values: bool,
}

/// The table of types. Index it with a [`TypeId`], [`StructId`], [`EnumId`] or [`SumId`].
#[derive(Debug)]
pub struct Types {
    entries: PrimaryMap<TypeId, Entry>,
    ids: FxHashMap<TypeKind, TypeId>,
    structs: PrimaryMap<StructId, Struct>,
    enums: PrimaryMap<EnumId, Enum>,
    sums: PrimaryMap<SumId, Sum>,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types {
            entries: PrimaryMap::new(),
            ids: FxHashMap::default(),
            structs: PrimaryMap::new(),
            enums: PrimaryMap::new(),
            sums: PrimaryMap::new(),
        };
        // In the order of the constants of `TypeId`.
        types.tuple(Vec::new());
        for (signed, width) in [(false, 1), (false, 8), (false, 32), (true, 32)] {
            types.bits(signed, width);
        }
        types.intern(TypeKind::Token);
        types
    }
}

impl Types {
    /// The id of a type, which is the same whenever the kind is.
    pub fn intern(&mut self, kind: TypeKind) -> TypeId {
        if let Some(&id) = self.ids.get(&kind) {
            return id;
        }
        let entry = self.entry(kind.clone());
        let id = self.entries.push(entry);
        self.ids.insert(kind, id);
        id
    }

    /// `xN[signed][width]`
    pub fn bits(&mut self, signed: bool, width: u32) -> TypeId {
        self.intern(TypeKind::Bits { signed, width })
    }

    /// `(members...)`
    pub fn tuple(&mut self, members: Vec<TypeId>) -> TypeId {
        self.intern(TypeKind::Tuple(members))
    }

    /// `element[size]`
    pub fn array(&mut self, element: TypeId, size: u32) -> TypeId {
        self.intern(TypeKind::Array { element, size })
    }

    /// Makes a new nominal type, distinct from every other.
    pub fn add_struct(&mut self, definition: Struct) -> TypeId {
        let id = self.structs.push(definition);
        self.intern(TypeKind::Struct(id))
    }

    /// Makes a new nominal type, distinct from every other.
    pub fn add_enum(&mut self, definition: Enum) -> TypeId {
        let id = self.enums.push(definition);
        self.intern(TypeKind::Enum(id))
    }

    /// Makes a new nominal type, distinct from every other.
    pub fn add_sum(&mut self, definition: Sum) -> TypeId {
        let id = self.sums.push(definition);
        self.intern(TypeKind::Sum(id))
    }

    fn entry(&self, kind: TypeKind) -> Entry {
        let leaf = |layout: Type, width: u32| (layout, u64::from(width), 1, 0, false);
        let record = |members: &mut dyn Iterator<Item = TypeId>| {
            let members: Vec<&Entry> = members.map(|member| &self.entries[member]).collect();
            (
                Type::tuple(members.iter().map(|member| member.layout.clone())),
                members.iter().fold(0u64, |sum, member| sum.saturating_add(member.bit_count)),
                members
                    .iter()
                    .fold(0u64, |sum, member| sum.saturating_add(member.leaf_count))
                    .max(1),
                members.iter().map(|member| member.depth).max().unwrap_or(0) + 1,
                members.iter().any(|member| member.has_channel),
            )
        };
        let (layout, bit_count, leaf_count, depth, has_channel) = match &kind {
            TypeKind::Bits { width, .. } => leaf(Type::Bits(*width), *width),
            TypeKind::Enum(id) => leaf(Type::Bits(self[*id].width), self[*id].width),
            TypeKind::Sum(id) => {
                let Sum { tag, payload_width, variants, .. } = &self[*id];
                let depths = variants.iter().map(|variant| self.depth(variant.payload));
                (
                    Type::tuple([self.layout(*tag).clone(), Type::Bits(*payload_width)]),
                    self.bit_count(*tag) + u64::from(*payload_width),
                    variants.iter().fold(1, |sum, variant| {
                        self.leaf_count(variant.payload).saturating_add(sum)
                    }),
                    depths.max().unwrap_or(0) + 1,
                    false,
                )
            }
            TypeKind::Token => leaf(Type::Token, 0),
            TypeKind::Channel { .. } => (Type::Bits(CHANNEL_HANDLE_WIDTH), 0, 1, 0, true),
            TypeKind::Tuple(members) => record(&mut members.iter().copied()),
            TypeKind::Struct(id) => record(&mut self[*id].fields.iter().map(|field| field.ty)),
            TypeKind::Array { element, size } => {
                let element = &self.entries[*element];
                (
                    Type::array(element.layout.clone(), *size),
                    element.bit_count.saturating_mul(u64::from(*size)),
                    element.leaf_count.saturating_mul(u64::from(*size)).max(1),
                    element.depth + 1,
                    element.has_channel,
                )
            }
        };
        let has_values = match &kind {
            TypeKind::Bits { .. } | TypeKind::Token | TypeKind::Channel { .. } => true,
            TypeKind::Enum(id) => !self[*id].variants.is_empty(),
            TypeKind::Sum(id) => {
                self[*id].variants.iter().any(|variant| self.has_values(variant.payload))
            }
            TypeKind::Tuple(members) => members.iter().all(|member| self.has_values(*member)),
            TypeKind::Struct(id) => self[*id].fields.iter().all(|field| self.has_values(field.ty)),
            TypeKind::Array { element, size } => *size == 0 || self.has_values(*element),
        };
        Entry { kind, layout, bit_count, leaf_count, depth, has_channel, has_values }
    }

    /// False for an enum with no variants, and for whatever must hold one.
    pub fn has_values(&self, ty: TypeId) -> bool {
        self.entries[ty].has_values
    }

    /// The module, name, place and parametrics of a struct, enum or sum type.
    pub fn definition(&self, ty: TypeId) -> Option<(ModuleId, &str, Span, &[Parametric])> {
        match self[ty] {
            TypeKind::Struct(id) => {
                let Struct { module, name, span, parametrics, .. } = &self[id];
                Some((*module, name, *span, parametrics))
            }
            TypeKind::Sum(id) => {
                let Sum { module, name, span, parametrics, .. } = &self[id];
                Some((*module, name, *span, parametrics))
            }
            TypeKind::Enum(id) => Some((self[id].module, &self[id].name, self[id].span, &[])),
            _ => None,
        }
    }

    /// The parametrics of a struct or sum type. Any other type has none.
    pub fn parametrics(&self, ty: TypeId) -> &[Parametric] {
        self.definition(ty).map_or(&[], |(.., parametrics)| parametrics)
    }

    /// The `#[sv_type]` of a struct, enum or sum type.
    pub fn sv_type(&self, ty: TypeId) -> Option<&str> {
        match self[ty] {
            TypeKind::Struct(id) => self[id].sv_type.as_deref(),
            TypeKind::Enum(id) => self[id].sv_type.as_deref(),
            TypeKind::Sum(id) => self[id].sv_type.as_deref(),
            _ => None,
        }
    }

    /// The shape of the type's values, without signs or names.
    pub fn layout(&self, ty: TypeId) -> &Type {
        &self.entries[ty].layout
    }

    /// The number of data bits in a value. It saturates.
    pub fn bit_count(&self, ty: TypeId) -> u64 {
        self.entries[ty].bit_count
    }

    /// The number of innermost parts of a value, an empty aggregate being one. Of a sum type, those of
    /// all variants count. It saturates.
    pub fn leaf_count(&self, ty: TypeId) -> u64 {
        self.entries[ty].leaf_count
    }

    /// How many aggregates deep the type nests.
    pub fn depth(&self, ty: TypeId) -> u32 {
        self.entries[ty].depth
    }

    /// Whether the type is a channel, or holds one at any depth.
    pub fn contains_channel(&self, ty: TypeId) -> bool {
        self.entries[ty].has_channel
    }

    /// The signedness and width of a bits type. An enum gives `None`.
    pub fn as_bits(&self, ty: TypeId) -> Option<(bool, u32)> {
        match self[ty] {
            TypeKind::Bits { signed, width } => Some((signed, width)),
            _ => None,
        }
    }

    /// The signedness and width of a bits type or an enum.
    pub fn as_scalar(&self, ty: TypeId) -> Option<(bool, u32)> {
        match self[ty] {
            TypeKind::Enum(id) => Some((self[id].signed, self[id].width)),
            _ => self.as_bits(ty),
        }
    }

    /// Whether this is a signed bits type or an enum over one.
    pub fn is_signed(&self, ty: TypeId) -> bool {
        self.as_scalar(ty).is_some_and(|(signed, _)| signed)
    }

    /// The element type and size of an array type.
    pub fn as_array(&self, ty: TypeId) -> Option<(TypeId, u32)> {
        match self[ty] {
            TypeKind::Array { element, size } => Some((element, size)),
            _ => None,
        }
    }

    /// The payload and direction of a channel, or of the channels in an array of any depth.
    pub fn as_channel(&self, ty: TypeId) -> Option<(TypeId, Direction)> {
        match self[ty] {
            TypeKind::Channel { payload, direction } => Some((payload, direction)),
            TypeKind::Array { element, .. } => self.as_channel(element),
            _ => None,
        }
    }

    /// The type at `index` of a tuple, struct or array.
    pub fn member(&self, ty: TypeId, index: usize) -> Option<TypeId> {
        match &self[ty] {
            TypeKind::Tuple(members) => members.get(index).copied(),
            TypeKind::Struct(id) => self[*id].fields.get(index).map(|field| field.ty),
            TypeKind::Array { element, size } => (index < *size as usize).then_some(*element),
            _ => None,
        }
    }
}

impl Index<TypeId> for Types {
    type Output = TypeKind;

    fn index(&self, id: TypeId) -> &TypeKind {
        &self.entries[id].kind
    }
}

impl Index<StructId> for Types {
    type Output = Struct;

    fn index(&self, id: StructId) -> &Struct {
        &self.structs[id]
    }
}

impl Index<EnumId> for Types {
    type Output = Enum;

    fn index(&self, id: EnumId) -> &Enum {
        &self.enums[id]
    }
}

impl Index<SumId> for Types {
    type Output = Sum;

    fn index(&self, id: SumId) -> &Sum {
        &self.sums[id]
    }
}
