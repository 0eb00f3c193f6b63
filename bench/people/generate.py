"""Writes a seeded set of people and their contents: generate.py FOLDER [SEED]

`people.jsonl` has each person's identifiers. `contents.jsonl` has each content as a `row` or a `file`, with its `kind`,
the `people` that it is of, and for a scan whom it is `about`. LibreOffice, Chromium and Poppler write the documents.
"""

import gzip
import json
import os
import subprocess
import sys
import textwrap
import zipfile
from pathlib import Path
from random import Random

import contents
from people import Person, population, stranger, unaccented

PEOPLE = 3000
ROWS, LETTERS, MAILS = 12000, 1200, 1200
# How many documents of each format LibreOffice writes.
OFFICE = {"docx": 200, "odt": 200, "pdf": 240, "xlsx": 30, "ods": 30}
BROWSER_PDFS, SCANS, PACKED = 40, 20, 120


class Set:
    def __init__(self, folder: Path, seed: int) -> None:
        self.folder, self.rng = folder, Random(seed)
        self.people = population(self.rng, PEOPLE)
        self.names = {unaccented(person.name).casefold() for person in self.people}
        self.entries: list[dict[str, object]] = []

    def pick(self) -> tuple[int, Person, Person]:
        """A person, and a doctor who has the same kind of name and is nobody of the set."""
        nth = self.rng.randrange(PEOPLE)
        while unaccented((doctor := stranger(self.rng, self.people[nth].language)).name).casefold() in self.names:
            pass
        return nth, self.people[nth], doctor

    def add(self, kind: str, people: list[int], extension: str, content: bytes | None = None) -> Path:
        path = self.folder / f"{len(self.entries)}.{extension}"
        self.entries.append({"kind": kind, "people": people, "file": path.name})
        if content is not None:
            path.write_bytes(content)
        return path

    def texts(self) -> None:
        rng = self.rng
        for _ in range(ROWS):
            nth, person, doctor = self.pick()
            self.entries.append({"kind": "row", "people": [nth], "row": contents.row(rng, person, doctor)})
        for _ in range(LETTERS):
            nth, person, doctor = self.pick()
            lines = contents.paragraphs(rng, person, doctor)
            text = "\n\n".join(textwrap.fill(line, 72) for line in lines)
            encoding = rng.choice(["utf-8", "utf-8", "utf-8", "utf-16", "cp1252" if max(text) < "\u0100" else "utf-8-sig"])
            if rng.random() < 0.3:
                self.add("html", [nth], "html", contents.page(lines, person.language.code, rng.random() < 0.5).encode())
            else:
                self.add("letter", [nth], "txt", text.encode(encoding))
        for _ in range(MAILS):
            nth, person, doctor = self.pick()
            self.add("mail", [nth], "eml", contents.mail(rng, person, doctor))

    def source(self, kind: str, extension: str) -> Path:
        """The page or the table that a program is to make a document of."""
        if extension in ("xlsx", "ods"):
            listed = self.rng.sample(range(PEOPLE), 12)
            path, text = self.add(kind, listed, extension).with_suffix(".csv"), contents.table(self.rng, [self.people[it] for it in listed])
        else:
            nth, person, doctor = self.pick()
            path = self.add(kind, [nth], extension).with_suffix(".html")
            text = contents.page(contents.paragraphs(self.rng, person, doctor), person.language.code)
        path.write_text(text)
        return path

    def convert(self, sources: list[Path], extension: str) -> None:
        reading = "CSV:44,34,76" if sources[0].suffix == ".csv" else "HTML (StarWriter)"
        profile = f"-env:UserInstallation={(self.folder / 'office').as_uri()}"
        # One run takes only so many files.
        for start in range(0, len(sources), 100):
            run("soffice", profile, "--headless", f"--infilter={reading}", "--convert-to", extension, "--outdir", self.folder, *sources[start : start + 100])

    def documents(self) -> None:
        for extension, count in OFFICE.items():
            self.convert([self.source(extension, extension) for _ in range(count)], extension)
        written = [entry for entry in self.entries if entry["kind"] in OFFICE]
        for _ in range(BROWSER_PDFS):
            page = self.source("pdf of a browser", "pdf")
            quiet = ["--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
            as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
            run("chromium", "--headless", *quiet, *as_root, f"--user-data-dir={self.folder / 'browser'}", "--no-pdf-header-footer", f"--print-to-pdf={page.with_suffix('.pdf')}", page)
        for entry in self.rng.sample([it for it in written if it["kind"] == "pdf"], SCANS):
            people = list(entry["people"])
            scan = self.add("scan", people, "png")
            self.entries[-1]["about"] = [self.people[people[0]].name]
            run("pdftoppm", "-png", "-r", "40", "-singlefile", self.folder / str(entry["file"]), scan.with_suffix(""))
        for entry in self.rng.sample(written, PACKED):
            people, name = list(entry["people"]), str(entry["file"])
            document, way = (self.folder / name).read_bytes(), self.rng.choice(["attachment", "gzip", "zip"])
            if way == "attachment":
                self.add(way, people, "eml", contents.mail(self.rng, *self.pick()[1:], (name, document)))
            elif way == "gzip":
                self.add(way, people, "gz", gzip.compress(document, mtime=0))
            else:
                with zipfile.ZipFile(self.add(way, people, "zip"), "w", zipfile.ZIP_DEFLATED) as archive:
                    archive.writestr(name, document)


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


def main() -> None:
    folder = Path(sys.argv[1]).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    made = Set(folder, int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    made.texts()
    made.documents()
    for name, lines in [("people", [person.identifiers for person in made.people]), ("contents", made.entries)]:
        (folder / f"{name}.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))


if __name__ == "__main__":
    main()
