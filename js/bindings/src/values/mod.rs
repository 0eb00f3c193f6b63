//! What crosses the boundary, as plain data. Ids and heights are numbers, amounts are bigints, and times are Unix
//! milliseconds. Each struct's comments are those of its TypeScript type.

#[macro_use]
mod declare;

mod arguments;
mod content;
mod logs;
mod scalars;
mod spelling;
mod state;

pub use self::{arguments::*, content::*, logs::*, scalars::*, spelling::*, state::*};

/// Converts each item of a list.
pub fn each<T, U: From<T>>(items: impl IntoIterator<Item = T>) -> Vec<U> {
    items.into_iter().map(U::from).collect()
}
