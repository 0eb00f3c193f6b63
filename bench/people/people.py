"""People who are easy to take for one another, and the ways in which their identifiers get written."""

import unicodedata
from dataclasses import dataclass, replace
from random import Random

from languages import LANGUAGES, Language

# The share of people who are made after another.
NAMESAKES = 0.25


@dataclass(frozen=True)
class Person:
    language: Language
    given: str
    surname: str
    address: str
    # Ten digits, without the 0 that is dialled before them.
    phone: str
    customer: str

    @property
    def name(self) -> str:
        return self.surname + self.given if self.language.is_unspaced else f"{self.given} {self.surname}"

    @property
    def identifiers(self) -> list[str]:
        return [self.name, self.address, "0" + self.phone, self.customer]


def unaccented(text: str) -> str:
    """Only Latin letters lose their accents."""
    bare = "".join(it for it in unicodedata.normalize("NFD", text) if not unicodedata.combining(it))
    return bare if max(bare) < "\u0250" else text


def stranger(rng: Random, language: Language) -> Person:
    given, surname = rng.choice(language.given.split()), rng.choice(language.surnames.split())
    if language.code == "es":
        surname += " " + rng.choice(language.surnames.split())
    latin = unaccented(f"{given}.{surname}").lower().replace(" ", ".")
    mailbox = rng.choice([latin, latin.partition(".")[2]]) if latin.isascii() else f"user{rng.randrange(9999)}"
    return Person(language, given, surname, f"{mailbox}@example.org", f"77{rng.randrange(10**8):08}", f"K-{rng.randrange(1000, 99999)}")


def namesake(rng: Random, of: Person) -> Person:
    """Someone of whom one identifier is nearly that of another."""
    language, other = of.language, stranger(rng, of.language)
    longer = {"given": of.given + language.ending, "surname": of.surname} if language.is_unspaced else {"given": of.given, "surname": of.surname + language.ending}
    changes: list[dict[str, str]] = [
        longer,
        {"surname": of.surname, "address": rng.choice(["jo.", "o'", "_", "a__", "x"]) + of.address},
        {"surname": of.surname, "address": of.address + ".uk"},
        {"surname": of.surname, "phone": f"{int(of.phone) + 1}"},
        {"customer": of.customer + str(rng.randrange(10))},
        {"customer": of.customer + "-2"},
    ]
    if not language.is_unspaced:
        changes += [
            {"given": of.given + "a", "surname": of.surname},
            {"given": of.given, "surname": f"{of.surname}-{other.surname}"},
            {"given": of.surname, "surname": of.given},
            {"given": f"{of.given} {other.given}", "surname": of.surname},
        ]
    return replace(other, **rng.choice(changes))


def population(rng: Random, size: int) -> list[Person]:
    """No two have an identifier in common, since nothing could tell those apart."""
    people: list[Person] = []
    taken: set[str] = set()
    while len(people) < size:
        is_namesake = people and rng.random() < NAMESAKES
        person = namesake(rng, rng.choice(people)) if is_namesake else stranger(rng, rng.choice(LANGUAGES))
        keys = {unaccented(it).casefold().replace("-", " ") for it in person.identifiers}
        if not keys & taken:
            taken |= keys
            people.append(person)
    return people


def spelling(rng: Random, text: str) -> str:
    """A name, or a part of one, as another program or typist would have it."""
    digraphs = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss", "ø": "oe", "å": "aa"})
    arabic_keyboard = str.maketrans("یک", "يك")
    garbled = text.encode().decode("cp1252", "replace") if max(text) < "\u0100" else text
    ways = [text, text.upper(), unaccented(text), text.translate(digraphs), unicodedata.normalize("NFD", text), text.translate(arabic_keyboard), garbled]
    return rng.choices(ways, [60, 8, 10, 8, 4, 9, 1])[0]


def name_of(rng: Random, person: Person) -> str:
    if person.language.is_unspaced:
        return person.surname + rng.choice(["", "", " ", "\u3000"]) + person.given
    return spelling(rng, person.given + rng.choices([" ", "\u00a0", "\u200b"], [96, 3, 1])[0] + person.surname)


def phone_of(rng: Random, person: Person) -> str:
    it = person.phone
    persian = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹" if person.language.code == "fa" else "0123456789")
    ways = [f"0{it}", f"0{it[:4]} {it[4:]}", f"(0{it[:3]}) {it[3:6]}-{it[6:]}", f"0{it}".translate(persian), f"+{person.language.calling_code} {it[:4]} {it[4:]}"]
    return rng.choices(ways, [35, 30, 15, 15, 5])[0]
