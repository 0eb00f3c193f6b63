//! Erasing any number of records, of which some may be gone, locked, held or requested.

mod rounds;
mod setback;
mod survey;

pub use self::{
    rounds::{Grouping, Round, TokenSize, still_stands},
    setback::Setback,
    survey::{Facts, Surveyed, Triage, Way, contest, is_in_the_way},
};
