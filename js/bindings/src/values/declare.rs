//! Declares a value's Rust type, its TypeScript type and its conversion in one place.

/// Structs that JavaScript gets, each with what it is made from. A field with no expression is that field of `$it`.
macro_rules! outputs {
    ($it:ident: $(
        $(#[$meta:meta])*
        $name:ident($pattern:tt: $source:ty) { $($(#[$about:meta])* $field:ident: $type:ty $(= $value:expr)?),+ $(,)? }
    )+) => {$(
        #[derive(serde::Serialize, tsify::Tsify)]
        #[serde(rename_all = "camelCase")]
        #[tsify(missing_as_null)]
        $(#[$meta])*
        pub struct $name { $($(#[$about])* pub $field: $type),+ }

        impl From<$source> for $name {
            fn from($pattern: $source) -> Self {
                Self { $($field: first!($($value,)? $it.$field.into())),+ }
            }
        }
    )+};
}

/// A union that JavaScript tells apart by `kind`, with the pattern that each member is made from.
macro_rules! output_kinds {
    ($(#[$meta:meta])* $name:ident($source:ty) {$(
        $pattern:pat => $(#[$about:meta])* $kind:ident { $($field:ident: $type:ty $(= $value:expr)?),* $(,)? },
    )+}) => {
        #[derive(serde::Serialize, tsify::Tsify)]
        #[serde(tag = "kind", rename_all = "kebab-case")]
        #[tsify(missing_as_null)]
        $(#[$meta])*
        pub enum $name {
            $(#[serde(rename_all = "camelCase")] $(#[$about])* $kind { $($field: $type),* }),+
        }

        impl From<$source> for $name {
            fn from(source: $source) -> Self {
                match source {
                    $($pattern => Self::$kind { $($field: first!($($value,)? $field.into())),* }),+
                }
            }
        }
    };
}

/// Structs that JavaScript gives, in which every key may be left out. Each field has its TypeScript type after it.
macro_rules! optional_inputs {
    ($($(#[$meta:meta])* $name:ident { $($(#[$about:meta])* $field:ident: $type:ty = $ts:literal,)+ })+) => {$(
        #[derive(Clone, Default, serde::Deserialize, tsify::Tsify)]
        #[allow(non_snake_case)]
        $(#[$meta])*
        pub struct $name { $($(#[$about])* #[tsify(type = $ts, optional)] pub $field: Option<$type>),+ }

        impl $crate::values::Keyed for $name {
            const KEYS: &[&str] = &[$(stringify!($field)),+];
        }
    )+};
}

macro_rules! first {
    ($first:expr $(, $other:expr)?) => {
        $first
    };
}
