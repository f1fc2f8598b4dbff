"""The lines, tables and studies that the tests of a cross-section and of its verdict share."""

from linestudy.judging.findings import doubts_among, notes_among


def doubt_ids(findings):
    return [one.id for one in doubts_among(findings)]


def note_ids(findings):
    return [one.id for one in notes_among(findings)]
