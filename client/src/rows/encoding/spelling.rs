//! Tells a word that people write from one that was read in the wrong encoding.

/// The letters beyond ASCII of each language. A word keeps to one language.
const ALPHABETS: [&str; 19] = [
    "äöüßé",
    "àâæçéèêëîïôœùûüÿ",
    "áéíñóúüªº",
    "àçèéíïòóúü",
    "áàâãçéêíóôõúüªº",
    "àèéìíòóù",
    "áéëïóöüè",
    "åäæéöøü",
    "áæðéíóöúýþ",
    "äõöüšž",
    "ąćęłńóśźż",
    "áäčďéěíĺľňóôŕřšťúůýž",
    "čćđšž",
    "áéíóöőúüű",
    "ăâîşţșț",
    "âçğıîöşûü",
    "ąčęėįšūųž",
    "āčēģīķļņšūž",
    "çë",
];
/// What may stand between two letters.
const JOINERS: &str = "\u{a0}\u{ad}´·…®™°";
/// What may stand before a word's first letter, and after its last.
const OPENERS: &str = "\u{a0}‘’“”„‚«»‹¿¡–—•·°µ€©´×";
const CLOSERS: &str = "\u{a0}‘’“”«»›–—•·…°®™©€£$²³´×";

pub fn is_odd(word: &str) -> bool {
    let characters: Vec<char> = word.chars().collect();
    let is_odd_at =
        |position: usize| is_misplaced(&characters[..position], characters[position], &characters[position + 1..]);
    // Several accented letters and no plain one are another alphabet's.
    let is_foreign =
        characters.len() > 2 && !word.contains(|character: char| character.is_ascii()) && accented(word).len() > 1;
    is_foreign
        || (0..characters.len()).any(is_odd_at)
        || word.split(|character: char| !character.is_alphabetic()).any(fits_no_language)
}

/// Whether all the words could be of one language that has Latin letters.
pub fn share_a_language(words: &[String]) -> bool {
    have_one_alphabet(&accented(&words.concat()))
}

fn is_misplaced(before: &[char], character: char, after: &[char]) -> bool {
    let letters =
        |side: &mut dyn Iterator<Item = &char>| side.take(4).take_while(|other| is_letter(**other)).count();
    let (left, right) = (letters(&mut before.iter().rev()), letters(&mut after.iter()));
    let previous = before.last().copied().unwrap_or(' ');
    let next = after.first().copied().unwrap_or(' ');
    match character {
        _ if character.is_ascii() => false,
        '\u{80}'..='\u{9f}' | '\u{e000}'..='\u{f8ff}' | '\u{fffd}' | 'ƒ' | 'ˆ' | 'ˇ' => true,
        _ if is_latin(character) && is_misspelled(previous, character, next) => true,
        // A capital inside a word, or a small letter inside one of capitals.
        _ if is_letter(character) && character.is_uppercase() => {
            previous.is_lowercase() || previous.is_uppercase() && next.is_lowercase()
        }
        _ if is_letter(character) => {
            character != 'ß' && next.is_uppercase() && (left == 0 || previous.is_uppercase())
        }
        // Han and kana, which a stray byte and the Latin letter after it may make.
        '\u{2e80}'.. => {
            previous.is_ascii_alphabetic()
                && (next.is_ascii_lowercase() || after.is_empty() && left > 1 && previous.is_ascii_lowercase())
        }
        // `O’Neil`, `l’eau` and `Mara’s`, but not `Garc’a`.
        '’' | '‘' if left > 0 && right > 0 => {
            left > 2 && next.is_lowercase() && !"stdmlrv".contains(next) && !"ul".contains(previous)
        }
        '–' | '—' if left > 0 && right > 0 => next.is_lowercase() && left.min(right) <= 2,
        _ if !character.is_alphabetic() && left > 0 && right > 0 => !JOINERS.contains(character),
        _ if !character.is_alphabetic() && right > 0 => !OPENERS.contains(character),
        _ if !character.is_alphabetic() && left > 0 => !CLOSERS.contains(character),
        _ => false,
    }
}

/// A letter of an alphabet that has capitals.
fn is_letter(character: char) -> bool {
    (character.is_lowercase() || character.is_uppercase()) && !"ªºµ".contains(character)
}

/// Whether a letter stands where its languages never have it, but where another code page's letter would.
fn is_misspelled(previous: char, letter: char, next: char) -> bool {
    let is_vowel = |other: char| !other.is_ascii() || "aeiouyAEIOUY".contains(other);
    let is_consonant = |other: char| other.is_alphabetic() && !is_vowel(other);
    match letter {
        'ñ' => is_consonant(next) || !next.is_alphabetic() && previous.is_alphabetic(),
        'õ' => next != 'e',
        'œ' => !"uilbdt".contains(next),
        'û' => next.is_alphabetic() && !"trlmn".contains(next),
        'š' => is_consonant(previous) && !is_vowel(next),
        'Ð' => !previous.is_alphabetic(),
        'þ' => previous.is_alphabetic() && !"rnl".contains(previous),
        _ => next.is_ascii_digit() && !previous.is_alphabetic(),
    }
}

fn fits_no_language(letters: &str) -> bool {
    let has_other_alphabet = letters.contains(|letter| ('\u{370}'..'\u{1000}').contains(&letter));
    has_other_alphabet && letters.contains(is_latin) || !have_one_alphabet(&accented(letters))
}

fn is_latin(character: char) -> bool {
    character < '\u{250}' && is_letter(character)
}

/// The Latin letters beyond ASCII, in lower case.
fn accented(text: &str) -> Vec<char> {
    text.chars().flat_map(char::to_lowercase).filter(|letter| !letter.is_ascii() && is_latin(*letter)).collect()
}

fn have_one_alphabet(letters: &[char]) -> bool {
    ALPHABETS.iter().any(|alphabet| letters.iter().all(|letter| alphabet.contains(*letter)))
}
