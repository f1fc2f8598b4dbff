"""Reports as a reader sees them: their words, their tables and their printed pages."""

from html.parser import HTMLParser

import pytest

from linefields.chapters import provenance

TOWER = """\
Name,Circuit,x (ft),Height (ft),Current (kA),Phase,U (kV),Diameter (in),Flow,Bonding,R (ohm/km)
R1,West,-22,45,1.25,R,220,1.24,,,
S1,West,-28,70,1.25,S,220,1.24,,,
T1,West,-22,95,1.25,T,220,1.24,,,
T2,East,22,45,0.9,T,220,1.24,either,,
S2,East,28,70,0.9,S,220,1.24,either,,
R2,East,22,95,0.9,R,220,1.24,either,,
Earth wire,,0,125,,,,0.6,,both ends,0.31
"""
PLACES = "Name,x (ft),Height (ft)\nNursery,-230,3\nBedroom,110,25\nKitchen,110,3\n"


class Document(HTMLParser):
    """The visible text of each section by its title, and the rows of every table."""

    def __init__(self, html):
        super().__init__()
        self.html, self.tables, self._open = html, [], []
        self._parts, self._titles = [], []
        self.feed(html.partition("<body>")[2])
        words = (" ".join("".join(part).split()) for part in self._parts)
        self.sections = dict(zip(self._titles, words, strict=True))
        self.text, self.summary = " ".join(self.sections.values()), self.sections["Summary"]

    def handle_starttag(self, tag, attrs):
        self._open.append(tag)
        if tag == "section":
            self._parts.append([])
            self._titles.append("Summary")
        elif tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")
        self._parts[-1].append(" ")

    def handle_endtag(self, tag):
        while tag in self._open:
            self._open.pop()

    def handle_data(self, data):
        if "section" in self._open:
            self._parts[-1].append(data)
        if "h2" in self._open:
            self._titles[-1] = data.lstrip("0123456789").strip()
        if {"td", "th"} & set(self._open):
            self.tables[-1][-1][-1] += data

    def table(self, heading):
        """The rows, by their headings, of the first table that has this one."""
        header, *rows = next(rows for rows in self.tables if heading in rows[0])
        return [dict(zip(header, row, strict=True)) for row in rows]


class Run:
    """A chapter that has shown every figure, so that none has to be drawn."""

    def __init__(self, case):
        self.case = case

    def picture(self, name):
        return name.encode()

    def provenance(self):
        return provenance.record("test", self.case)


@pytest.fixture(scope="session")
def read():
    """The report that a module of `linestudy.reports` writes on a study."""
    return lambda module, study: Document(module.page(study, Run(study.settings)))


@pytest.fixture(scope="session")
def tower(tmp_path_factory):
    """The parameters of a double circuit in feet and kA, with places, a soil and both flows."""
    folder = tmp_path_factory.mktemp("tower")
    for name, text in {"tower.csv": TOWER, "nearby.csv": PLACES}.items():
        (folder / name).write_text(text, encoding="utf-8")
    files = {"table": folder / "tower.csv", "places": folder / "nearby.csv"}
    return files | {"soil_ohm_m": 100, "preset": "italy_quality", "samples": 50}
