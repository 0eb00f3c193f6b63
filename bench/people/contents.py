"""Rows, letters and mail about people."""

import base64
import csv
import html
import io
import json
from email.message import EmailMessage
from random import Random
from urllib.parse import quote

from people import Person, name_of, phone_of, spelling


def row(rng: Random, person: Person, doctor: Person) -> str:
    """A row of one of several tables. Most have only one or two of the person's identifiers."""
    given, surname, name = person.language.columns
    parts = [(given, spelling(rng, person.given)), (surname, spelling(rng, person.surname))]
    day, ward = f"2026-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}", rng.choice("ABCD")
    turned = name_of(rng, person) if person.language.is_unspaced else spelling(rng, f"{person.surname}, {person.given}")
    tables: list[dict[str, object]] = [
        {"id": str(rng.randrange(99999)), **dict(parts), "ward": ward, "doctor": doctor.name},
        {**dict(reversed(parts)), "admitted": day},
        {name: name_of(rng, person), "email": person.address, "phone": phone_of(rng, person)},
        {name: turned, "ward": ward, "discharged": day},
        {"customer": person.customer, "amount": f"{rng.randrange(99999)}.{rng.randrange(100):02}", "paid": day},
        {"called": phone_of(rng, person), "from": f"10.{rng.randrange(256)}.{rng.randrange(256)}.7", "at": f"{day} 09:14"},
        {"event": "login", "url": f"https://example.org/?user={quote(person.address)}"},
        {"visit": {"day": day, "note": person.language.sentence.format(name_of(rng, person), doctor.name)}},
        {"payload": base64.b64encode(person.name.encode()).decode()},
    ]
    return json.dumps(rng.choices(tables, [20, 10, 20, 10, 15, 8, 6, 10, 0.5])[0], ensure_ascii=rng.random() < 0.2)


def paragraphs(rng: Random, person: Person, doctor: Person) -> list[str]:
    """A letter, which has the name once."""
    language, name = person.language, name_of(rng, person)
    filler = language.sentence.format("…", doctor.name)
    if rng.random() < 0.4:
        return [language.greeting.format(name), filler]
    return [" ".join([filler] * rng.randrange(3) + [language.sentence.format(name, doctor.name)]), "2026-11-30"]


def page(lines: list[str], language: str, escapes: bool = False) -> str:
    direction = ' dir="rtl"' if language == "fa" else ""
    body = "".join(f"<p{direction}>{html.escape(line)}</p>\n" for line in lines)
    text = f'<!DOCTYPE html>\n<html lang="{language}"><head><meta charset="utf-8"></head><body>\n{body}</body></html>\n'
    return text.encode("ascii", "xmlcharrefreplace").decode() if escapes else text


def mail(rng: Random, person: Person, doctor: Person, attachment: tuple[str, bytes] | None = None) -> bytes:
    """The person is in its body, in its headers, or only in its attachment."""
    message, lines = EmailMessage(), paragraphs(rng, person, doctor)
    message["From"], message["Subject"] = "clinic@example.net", "Results"
    message["To"] = person.address if not attachment and rng.random() < 0.3 else "records@example.net"
    encoding = rng.choice(["base64", "quoted-printable", "8bit"])
    if attachment:
        message.set_content("Please find the letter attached.")
        message.add_attachment(attachment[1], "application", "octet-stream", filename=attachment[0])
        message.set_boundary(f"part{rng.randrange(10**9)}")
    elif rng.random() < 0.4:
        message.set_content(page(lines, person.language.code, True), "html", cte=encoding)
    else:
        message.set_content("\n\n".join(lines), cte=encoding)
    return bytes(message)


def table(rng: Random, people: list[Person]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["First name", "Surname", "Ward", "Born"])
    writer.writerows([it.given, it.surname, rng.choice("ABCD"), rng.randrange(1930, 2020)] for it in people)
    return text.getvalue()
