//! A number in other groups is the same. An amount, an IP address or a longer number with its digits is not.

use super::{Hit, Side};
use crate::{
    Doubt::{Joined, Prefix, Spelling},
    gap::Gap,
    identifier::{Kind, LONG_NUMBER},
    verdict::Grade,
};

/// What can stand between the groups of a phone number or an account's.
const GROUP_MARKS: &str = "-/.()";
const CURRENCIES: &str = "$€£¥₹₩₺";
/// The most digits that a phone number has, with `00` and a `(0)`.
const PHONE_DIGITS: usize = 18;

fn is_digits(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// What a gap and a further group of digits on this side make of a hit that ends in a digit.
pub fn edge(hit: &Hit, side: Side) -> Grade {
    let (document, (gap, word)) = (hit.document, hit.beside(side));
    let is_number = hit.identifier.kind == Kind::Number;
    if is_number && side.nearest(gap.0.trim()).is_some_and(|mark| CURRENCIES.contains(mark)) {
        return Grade::Maybe(Joined);
    }
    let Some(word) = word.filter(|word| is_digits(document.words.folded(*word))) else { return Grade::Sure };
    match gap.0 {
        // A table's program can write a whole number so.
        "." if is_number => Grade::maybe_if(side == Side::After && document.words.folded(word) == "0", Joined),
        "," if is_number => Grade::Maybe(Joined),
        _ if gap.has_space() && !gap.is_wide() && gap.has_only("()") => {
            let (further, next) = side.beside(document, word);
            let is_date_or_time = next.is_some() && [":", "-", "/", "."].contains(&further.0);
            Grade::sure_if(is_date_or_time, Joined)
        }
        _ if gap.0 == ")" => Grade::Maybe(Joined),
        _ => Grade::Sure,
    }
}

/// The grade of a hit whose digits are in other groups than the identifier's.
pub fn regrouped(hit: &Hit) -> Grade {
    let (document, identifier) = (hit.document, hit.identifier);
    let written =
        Vec::from_iter(hit.words.clone().map(|word| (document.gap_before(word), document.words.folded(word))));
    let typed = identifier.words.iter().enumerate().map(|(nth, word)| (identifier.gap_before(nth), word.as_str()));
    let is_long = identifier.letters().filter(char::is_ascii_digit).count() >= LONG_NUMBER;
    let is_only_spaced = hit.fills_texts() && written[1..].iter().all(|(gap, _)| gap.is_one_space());
    shape(&written).min(shape(&Vec::from_iter(typed))).min(Grade::sure_if(is_long || is_only_spaced, Spelling))
}

/// How surely groups, each with the gap before it, are those of one plain number.
fn shape(groups: &[(Gap, &str)]) -> Grade {
    let [(_, first), later @ ..] = groups else { return Grade::No };
    let Some((last_gap, last)) = later.last() else { return Grade::Sure };
    let dots = later.iter().filter(|(gap, _)| gap.marks_are(".")).count();
    let sizes = Vec::from_iter(groups.iter().map(|(_, group)| group.len()));
    let is_decimal = dots == 1 && last_gap.marks_are(".");
    let is_ip_address =
        dots == 3 && sizes.len() == 4 && groups.iter().all(|(_, group)| group.parse::<u8>().is_ok());
    if is_decimal || is_ip_address || !later.iter().all(|(gap, _)| gap.has_only(GROUP_MARKS)) {
        return Grade::No;
    }
    let is_amount = dots == later.len() && first.len() <= 3 && sizes[1..].iter().all(|size| *size == 3);
    let is_date = matches!(sizes[..], [4, 2, 2] | [2, 2, 4]) && !last_gap.has_space();
    let has_suffix = last.len() == 1 && !last_gap.has_space();
    Grade::sure_if(!(is_amount || is_date || has_suffix), Spelling)
}

/// Whether the number that ends with this hit is the identifier with another start: a country's code, or no zeros.
pub fn other_prefix(hit: &Hit) -> Grade {
    let (document, words) = (hit.document, &hit.document.words);
    if !hit.rest(Side::After).is_empty() || edge(hit, Side::After) == Grade::No {
        return Grade::No;
    }
    let typed = hit.identifier.words.concat();
    let (mut groups, mut digits) = (Vec::new(), String::new());
    for word in (0..hit.words.end).rev() {
        let (gap, group) = (document.gap_before(word), words.folded(word));
        if !is_digits(group) || digits.len() + group.len() > PHONE_DIGITS {
            break;
        }
        digits.insert_str(0, group);
        groups.insert(0, (gap, group));
        let before = Side::Before.beside(document, word);
        let is_fraction = before.0.0 == "." && before.1.is_some_and(|it| is_digits(words.folded(it)));
        let has_plus = gap.has_any("+") || hit.identifier.gap_before(0).has_any("+");
        let is_long = digits.len() >= LONG_NUMBER;
        if word <= hit.words.start
            && !is_fraction
            && (groups.len() == 1 || (is_long && shape(&groups) > Grade::No))
            && differ_in_prefix(&typed, &digits, has_plus)
        {
            return Grade::Maybe(Prefix);
        }
        if gap.parts_texts() || !gap.has_only(GROUP_MARKS) {
            break;
        }
    }
    Grade::No
}

fn differ_in_prefix(one: &str, other: &str, has_plus: bool) -> bool {
    let common = one.bytes().rev().zip(other.bytes().rev()).take_while(|(one, other)| one == other).count();
    let starts = [one, other].map(|number| &number[..number.len() - common]);
    // A country's code has up to three digits, which `00` can precede and `(0)` can follow.
    let codes = starts.map(|start| start.trim_matches('0'));
    let is_phone =
        has_plus || one.starts_with('0') || other.starts_with('0') || (common == 10 && codes.concat() == "1");
    // Equally long starts are those of neighbouring numbers, unless one has the `+` of a country's code.
    let is_neighbour = starts[0].len() == starts[1].len() && !(has_plus && common > LONG_NUMBER + 1);
    let is_code = is_phone && common > LONG_NUMBER && !is_neighbour && codes.iter().all(|code| code.len() <= 3);
    one != other && (codes == ["", ""] || is_code)
}
