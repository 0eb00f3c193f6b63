//! What an officer is shown of a place.

use crate::{Document, gap};

/// How many characters an excerpt has.
const LENGTH: usize = 100;
/// How many of them come before the place.
const LEAD: usize = 40;
/// How many texts on each side are looked at.
const NEIGHBOURS: usize = 12;

/// The text at `position` among its neighbours, each behind its field's name.
pub fn at(document: &Document, position: usize) -> String {
    let own = document.piece_at(position);
    let starts_row = |piece: &usize| document.separator_of(*piece) == gap::END;
    let first =
        (own.saturating_sub(NEIGHBOURS)..=own).rev().find(starts_row).unwrap_or(own.saturating_sub(NEIGHBOURS));
    let end = (own + 1..own + NEIGHBOURS).find(starts_row).unwrap_or(own + NEIGHBOURS);

    let (mut before, mut after) = (Vec::new(), Vec::new());
    for piece in first..end {
        let (range, side) = (document.range_of(piece), if piece <= own { &mut before } else { &mut after });
        side.extend((piece > first).then_some(", "));
        let field = document.pieces[piece].field.filter(|id| document.fields.get(*id).is_certain);
        side.extend(field.into_iter().flat_map(|id| [document.fields.name(id), ": "]));
        if piece == own {
            before.push(&document.text[range.start..position]);
            after.push(&document.text[position..range.end]);
        } else {
            side.push(&document.text[range]);
        }
    }
    let (lead, is_cut_before) = take(before.into_iter().flat_map(str::chars).rev(), LEAD);
    let (rest, is_cut_after) = take(after.into_iter().flat_map(str::chars), LENGTH - lead.len());
    let cut = |is_cut| if is_cut { "…" } else { "" };
    [cut(is_cut_before), String::from_iter(lead.into_iter().rev().chain(rest)).trim(), cut(is_cut_after)].concat()
}

/// Up to `count` characters with single spaces, and whether more follow.
fn take(characters: impl Iterator<Item = char>, count: usize) -> (Vec<char>, bool) {
    let mut was_space = false;
    let mut spaced =
        characters.map(|it| if it.is_control() || it.is_whitespace() { ' ' } else { it }).filter(|it| {
            let was_too = std::mem::replace(&mut was_space, *it == ' ');
            !(was_too && *it == ' ')
        });
    (spaced.by_ref().take(count).collect(), spaced.any(|it| it != ' '))
}
