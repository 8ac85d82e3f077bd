//! One declaration gives a message its struct, its binary form and its text form, with no `protoc`.

/// `Name "PREFIX_" { SomeVariant = 1 }` has the text `PREFIX_SOME_VARIANT`.
macro_rules! enumerations {
    ($($name:ident $prefix:literal { $($variant:ident = $number:literal,)* })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, prost::Enumeration)]
        #[repr(i32)]
        pub enum $name {
            $($variant = $number,)*
        }

        impl $crate::Enumeration for $name {
            const PREFIX: &'static str = $prefix;
            const VARIANTS: &'static [($name, &'static str)] = &[$(($name::$variant, stringify!($variant)),)*];
        }
    )*};
}

/// A field is `TAG NAME: optional|repeated KIND`. Text may hold the fields after `skipping`, which are dropped.
macro_rules! messages {
    ($($name:ident $(skipping [$($skipped:literal),*])? {
        $($tag:tt $field:ident: $label:ident $kind:ident $(($enumeration:ident))? $([$message:ty] $($boxed:ident)?)?,)*
    })*) => {$(
        #[derive(Clone, PartialEq, prost::Message)]
        pub struct $name {
            $(
                #[prost($kind $(($enumeration))?, $label, tag = $tag)]
                pub $field: field_type!($label value_type!($kind $($message $(, $boxed)?)?)),
            )*
        }

        impl $crate::text::Fields for $name {
            const NAME: &'static str = stringify!($name);
            const FIELDS: &'static [$crate::text::Field<$name>] = &[$($crate::text::Field {
                identifier: stringify!($field),
                write: |message, name, writer| writer.field::<codec!($kind $($enumeration)? $($message $(, $boxed)?)?)>(name, message.$field.as_slice()),
                read: |message, reader| reader.$label::<codec!($kind $($enumeration)? $($message $(, $boxed)?)?)>(&mut message.$field),
            },)*];
            const SKIPPED: &'static [&'static str] = &[$($($skipped),*)?];
        }
    )*};
}

macro_rules! field_type {
    (optional $value:ty) => { Option<$value> };
    (repeated $value:ty) => { Vec<$value> };
}

#[rustfmt::skip]
macro_rules! value_type {
    (bool) => { bool };
    (int32) => { i32 };
    (int64) => { i64 };
    (uint64) => { u64 };
    (float) => { f32 };
    (double) => { f64 };
    (string) => { String };
    (bytes) => { Vec<u8> };
    (enumeration) => { i32 };
    (message $message:ty) => { $message };
    (message $message:ty, boxed) => { Box<$message> };
}

macro_rules! codec {
    (enumeration $enumeration:ty) => { $crate::text::Named<$enumeration> };
    (message $message:ty) => { $crate::text::Nested<$message> };
    (message $message:ty, boxed) => { $crate::text::Boxed<$message> };
    ($scalar:ident) => { value_type!($scalar) };
}
