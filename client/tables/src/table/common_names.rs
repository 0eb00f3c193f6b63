//! The names that columns commonly have. A header needs none of them if it stands above values.

use std::{collections::HashMap, sync::LazyLock};

/// Whole names, in lower case and without spaces. Words that are common surnames, or that rows often have, such as
/// `ward` and `email`, are left out.
const NAMES: &str = "\
    surname forename firstname lastname fullname familyname givenname username nickname userid identifier uuid \
    address homeaddress streetaddress emailaddress postcode zip city region county country nationality location \
    birthday dateofbirth dob age gender sex role jobtitle title position occupation department organisation \
    organization notes comment comments remark remarks purpose category quantity qty diagnosis \
    vorname nachname familienname anrede adresse anschrift straße strasse plz wohnort datum geburtsdatum abteilung \
    beruf bemerkung nummer kundennummer nom prénom prenom société nombre apellido apellidos dirección ciudad fecha \
    cognome sobrenome indirizzo città endereço cidade naam voornaam achternaam adres woonplaats navn fornavn \
    etternavn efternavn namn förnamn efternamn etunimi sukunimi imię nazwisko nazwa miasto jméno příjmení město \
    priezvisko név nume prenume prezime priimek vardas pavardė vārds uzvārds soyad soyadı όνομα επώνυμο имя фамилия \
    фио отчество город адрес прізвище піб שם الاسم नाम ชื่อ 氏名 名前 姓名 名称 住所 地址 이름 성명 주소";

/// Names that are also the cells of rows: someone's role, a place or a given name.
const AMBIGUOUS: &str = "\
    id first last given serial key val value street town state time year born job team group company note subject \
    kind item product policy readers consent person member customer client patient employee student pupil user owner \
    ort stadt firma kunde mitglied mitarbeiter ville pays país nome nimi meno ime adı nama";

/// What ends a column's name whatever word comes before it, as in `Pupil name` or `order_id`.
const LAST_WORDS: [&str; 9] = ["name", "id", "date", "number", "nr", "code", "type", "status", "description"];

static ALL: LazyLock<HashMap<&str, Match>> = LazyLock::new(|| {
    let lists = [(NAMES, Match::Clear), (AMBIGUOUS, Match::Ambiguous)];
    lists.iter().flat_map(|(names, found)| names.split(' ').map(|name| (name, *found))).collect()
});

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Match {
    /// A row could have this too.
    Ambiguous,
    Clear,
}

/// Whether a cell is such a name. A single small letter, as in `x,y`, is an ambiguous one.
pub fn find(cell: &str) -> Option<Match> {
    match cell.as_bytes() {
        [b'a'..=b'z'] => return Some(Match::Ambiguous),
        long if long.len() > 64 => return None,
        _ => {}
    }
    let cell = cell.to_lowercase();
    let words = Vec::from_iter(cell.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()));
    // Three words are more often a remark, such as `no phone number`.
    let has_last_word = matches!(words[..], [last] | [_, last] if LAST_WORDS.contains(&last));
    ALL.get(&*words.concat()).copied().or(has_last_word.then_some(Match::Clear))
}

pub fn contains(cell: &str) -> bool {
    find(cell).is_some()
}

/// Whether a cell is written as `Mara Quill` is, and has no word that columns are named with.
pub fn may_be_a_person(cell: &str) -> bool {
    let is_name_part = |word: &str| word.starts_with(char::is_uppercase) && !contains(word);
    cell.split_whitespace().count() == 2
        && cell.split_whitespace().all(is_name_part)
        && !cell.contains(char::is_numeric)
}
