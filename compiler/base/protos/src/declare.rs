//! One declaration gives a message its struct, its binary form and its text form, with no `protoc`.

/// `Name "PREFIX_" { SomeVariant = 1 }` has the text `PREFIX_SOME_VARIANT`. A string after a variant
/// stands in for a name that Rust does not allow.
macro_rules! enumerations {
    ($($name:ident $prefix:literal { $($variant:ident $($spelling:literal)? = $number:literal,)* })*) => {$(
        #[doc = concat!("XLS's `", stringify!($name), "`, whose values start with `", $prefix, "` in text.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, prost::Enumeration)]
        #[repr(i32)]
        pub enum $name {
            $($variant = $number,)*
        }

        impl $crate::Enumeration for $name {
            const PREFIX: &'static str = $prefix;
            const VARIANTS: &'static [($name, &'static str)] = &[$(($name::$variant, [$($spelling,)? stringify!($variant)][0]),)*];
        }
    )*};
}

/// Declares messages. A field is `TAG NAME: optional|repeated KIND`. Text may hold the fields after `skipping`, which are dropped.
///
/// A crate that uses this needs `prost` among its dependencies.
#[macro_export]
macro_rules! messages {
    ($($name:ident $(skipping [$($skipped:literal),*])? {
        $($tag:tt $field:ident: $label:ident $kind:ident $(($enumeration:ident))? $([$message:ty] $($boxed:ident)?)?,)*
    })*) => {$(
        #[doc = concat!("XLS's `", stringify!($name), "`, under its own field names and numbers.")]
        #[allow(missing_docs)]
        #[derive(Clone, PartialEq, prost::Message)]
        pub struct $name {
            $(
                #[prost($kind $(($enumeration))?, $label, tag = $tag)]
                pub $field: $crate::field_type!($label $crate::value_type!($kind $($message $(, $boxed)?)?)),
            )*
        }

        impl $crate::text::Fields for $name {
            const NAME: &'static str = stringify!($name);
            const FIELDS: &'static [$crate::text::Field<$name>] = &[$($crate::text::Field {
                number: $tag,
                identifier: stringify!($field),
                write: |message, name, writer| writer.field::<$crate::codec!($kind $($enumeration)? $($message $(, $boxed)?)?)>(name, message.$field.as_slice()),
                read: |message, reader| reader.$label::<$crate::codec!($kind $($enumeration)? $($message $(, $boxed)?)?)>(&mut message.$field),
            },)*];
            const SKIPPED: &'static [&'static str] = &[$($($skipped),*)?];
        }
    )*};
}

#[doc(hidden)]
#[macro_export]
macro_rules! field_type {
    (optional $value:ty) => { Option<$value> };
    (repeated $value:ty) => { Vec<$value> };
}

#[doc(hidden)]
#[macro_export]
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

#[doc(hidden)]
#[macro_export]
macro_rules! codec {
    (enumeration $enumeration:ty) => { $crate::text::Named<$enumeration> };
    (message $message:ty) => { $crate::text::Nested<$message> };
    (message $message:ty, boxed) => { $crate::text::Boxed<$message> };
    ($scalar:ident) => { $crate::value_type!($scalar) };
}
