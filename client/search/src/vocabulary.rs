//! The few words that the rules know, folded.

use crate::folding::fold;

/// What comes before a name or after it, and is no part of it.
const TITLES: &[&str] = &[
    "dear",
    "hello",
    "hi",
    "mr",
    "mrs",
    "ms",
    "miss",
    "mx",
    "sir",
    "dame",
    "dr",
    "doctor",
    "prof",
    "professor",
    "nurse",
    "patient",
    "client",
    "customer",
    "member",
    "employee",
    "applicant",
    "attn",
    "herr",
    "herrn",
    "frau",
    "hallo",
    "liebe",
    "lieber",
    "patientin",
    "patienten",
    "kunde",
    "kundin",
    "kunden",
    "monsieur",
    "madame",
    "mme",
    "mlle",
    "cher",
    "chere",
    "bonjour",
    "docteur",
    "patiente",
    "senor",
    "senora",
    "sr",
    "sra",
    "don",
    "dona",
    "estimado",
    "estimada",
    "hola",
    "paciente",
    "cliente",
    "signor",
    "signora",
    "sig",
    "dott",
    "gentile",
    "paziente",
    "senhor",
    "senhora",
    "mevrouw",
    "meneer",
    "dhr",
    "mevr",
    "beste",
    "pan",
    "pani",
    "hej",
    "hei",
    "kjaere",
    "bay",
    "bayan",
    "sayin",
    "bey",
    "hanim",
    "md",
    "phd",
    "esq",
    "tag",
    "morgen",
    "abend",
    "اقای",
    "خانم",
    "دکتر",
    "بیمار",
    "السید",
    "السیده",
    "מר",
    "גברת",
];
/// What stands within a name with no capital.
const PARTICLES: &[&str] = &[
    "de", "del", "della", "di", "da", "dos", "du", "la", "van", "von", "der", "den", "ter", "bin", "ibn", "al",
    "el", "y",
];
const FILE_EXTENSIONS: &[&str] = &[
    "pdf", "doc", "docx", "odt", "rtf", "txt", "xls", "xlsx", "ods", "csv", "json", "xml", "html", "eml", "msg",
    "zip", "png", "jpg", "jpeg", "tif", "tiff", "bmp", "gif", "heic", "webp", "dcm", "wav", "mp3", "mp4",
];

/// Which part of a name a field is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NamePart {
    Given,
    /// A middle name, or a second surname.
    Middle,
    Family,
}

/// By what a field's name has, with nothing but its letters and digits. The first that fits counts.
const NAME_PARTS: &[(NamePart, &[&str])] = &[
    (
        NamePart::Middle,
        &[
            "middle",
            "second",
            "segundo",
            "zweit",
            "apellido2",
            "surname2",
            "lastname2",
            "patronym",
            "tussenvoegsel",
        ],
    ),
    (
        NamePart::Family,
        &[
            "last",
            "surname",
            "family",
            "nachname",
            "famili",
            "famille",
            "apellido",
            "cognome",
            "sobrenome",
            "achternaam",
            "efternamn",
            "etternavn",
            "nazwisko",
            "soyad",
            "фамилия",
            "lname",
            "姓",
        ],
    ),
    (
        NamePart::Given,
        &[
            "first", "given", "forename", "vorname", "prenom", "voornaam", "fornamn", "fornavn", "imie", "имя",
            "fname",
        ],
    ),
];

pub fn is_title(word: &str) -> bool {
    TITLES.contains(&word)
}

pub fn is_particle(word: &str) -> bool {
    PARTICLES.contains(&word)
}

pub fn is_file_extension(word: &str) -> bool {
    FILE_EXTENSIONS.contains(&word)
}

pub fn name_part(field: &str) -> Option<NamePart> {
    let field = fold(field).replace(|it: char| !it.is_alphanumeric(), "");
    match field.as_str() {
        "名" | "이름" => return Some(NamePart::Given),
        "성" => return Some(NamePart::Family),
        _ => {}
    }
    NAME_PARTS.iter().find(|(_, words)| words.iter().any(|word| field.contains(word))).map(|(part, _)| *part)
}

/// Whether a field holds people's names.
pub fn is_for_names(field: &str) -> bool {
    let field = fold(field);
    ["nam", "nom", "naam", "navn"].iter().any(|word| field.contains(word)) || is_title(field.trim())
}

/// Whether a field holds sentences, or a heading.
pub fn is_for_prose(field: &str) -> bool {
    let field = fold(field);
    [
        "note", "notiz", "text", "body", "comment", "remark", "message", "subject", "title", "descr", "summary",
        "content",
    ]
    .iter()
    .any(|word| field.contains(word))
}
