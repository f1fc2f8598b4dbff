"""The overall verdict of any study: what was judged, where, by which rule, and what is in doubt."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from linefields.parameters import Results
from linefields.quantities import Quantity
from linestudy.judging.findings import Finding, doubts_among, notes_among, sentences

Kind: TypeAlias = Literal["B", "E"]
Overall: TypeAlias = Literal["met", "exceeded", "undecided"]

NAMES = {"B": "magnetic field", "E": "electric field"}
#: The unit in which each field is shown, and how many of it make one SI unit.
UNITS = {"B": ("µT", 1e6), "E": ("kV/m", 1e-3)}

#: The verdicts, from the best to the worst.
VERDICTS = ("met", "undecided", "exceeded")
IN_THE_BAND = "A limit lies inside the uncertainty band, so the true field may be on either side."

#: The result keys of `Verdict.results`.
VERDICT_RESULTS = {
    "overall_verdict": Quantity(
        "Overall verdict",
        note="It is “exceeded” if B or E is over its limit where that limit applies, “undecided” "
        "if nothing is over but something is in doubt, and “met” otherwise.",
    ),
    "doubts": Quantity(
        "Doubts", note="Anything that could make the result too low, and how to settle it."
    ),
    "judgements": Quantity(
        "What was judged",
        note="A sentence for each limit, with the field, the height or place, and the rule.",
    ),
    "limit_in_band": Quantity(
        "A limit lies inside the uncertainty band",
        note="It is “yes” or “no”, or none if no band was computed.",
    ),
}


def shown(kind: Kind, value: float, digits: int = 4) -> str:
    """A field in T or V/m as text, in µT or kV/m."""
    unit, scale = UNITS[kind]
    return f"{float(f'{scale * value:.{digits}g}'):.12g} {unit}"


@dataclass(frozen=True)
class Requirement:
    """One limit on one field, in T or V/m, and where it applies."""

    field: Kind
    #: None if no limit was given for this field.
    limit: float | None
    #: It applies everywhere at this height in m, or at the listed places if this is None.
    height: float | None
    #: Where the limit comes from, in words.
    rule: str
    #: The current that the rule names, over that of the model. It is above 1 for a limit on the
    #: highest current, when a load factor has lowered the model's currents to a mean.
    load_scale: float = 1.0

    @property
    def model_limit(self) -> float | None:
        """The limit as it applies to the fields of the model, at the model's own currents."""
        return self.limit and self.limit / self.load_scale

    def is_exceeded_by(self, value: float) -> bool:
        """Whether a field is over this limit. One that is not a number always is."""
        return self.limit is not None and not value <= self.limit

    @property
    def where(self) -> str:
        """Where it applies, in words."""
        return "at the listed places" if self.height is None else at_height(self.height)


def at_height(height: float) -> str:
    """A height in words."""
    if not height:
        return "at ground level"
    return f"at {abs(height):g} m {'above' if height > 0 else 'below'} ground"


@dataclass(frozen=True)
class Judgement:
    """A requirement set against the highest field where it applies, in T or V/m."""

    requirement: Requirement
    #: None if the field was not computed; `reason` then says why.
    value: float | None
    #: The name of the listed place that has this value, if the requirement is on places.
    place: str = ""
    #: The end of the sentence "... was not assessed, because".
    reason: str = ""
    #: The 5 % and 95 % points of the value, if they were computed.
    band: tuple[float, float] | None = None

    @property
    def outcome(self) -> Literal["met", "exceeded", "not assessed"]:
        """How this one limit fares, whatever is in doubt."""
        if self.value is None or self.requirement.limit is None:
            return "not assessed"
        return "exceeded" if self.requirement.is_exceeded_by(self.value) else "met"

    @property
    def share(self) -> float:
        """The value as a fraction of the limit, or 0 if it was not assessed."""
        limit = self.requirement.limit
        return self.value / limit if self.value is not None and limit else 0.0

    @property
    def in_band(self) -> bool:
        """Whether the stated tolerances could put the value on either side of the limit."""
        limit = self.requirement.limit
        return bool(self.band and limit and self.band[0] <= limit <= self.band[1])

    @property
    def where(self) -> str:
        """Where the value is found, in words."""
        return f"at “{self.place}”" if self.place else self.requirement.where

    def sentence(self, *, earned: bool = False, with_rule: bool = True) -> str:
        """The field, the place, the value, the limit and its rule.

        It uses the word "met" only if the whole verdict has `earned` that.
        """
        kind, limit, rule = self.requirement.field, self.requirement.limit, self.requirement.rule
        if limit is None:
            found = f" It peaks at {shown(kind, self.value)} {self.where}." if self.value else ""
            return f"The {NAMES[kind]} was not assessed, because no limit was given for it.{found}"
        against = f"limit of {shown(kind, limit, 12)}"
        if self.value is None:
            return (
                f"The {against} on the {NAMES[kind]} ({rule}) was not assessed, "
                f"because {self.reason}."
            )
        # Enough digits to tell the value from the limit.
        digits = next(
            (n for n in range(4, 9) if shown(kind, self.value, n) != shown(kind, limit, n)), 4
        )
        value = shown(kind, self.value, digits)
        if self.place:
            found = (
                f"Among the listed places, the {NAMES[kind]} is highest {self.where}, with {value}"
            )
        else:
            found = f"The {NAMES[kind]} {self.where} peaks at {value}"
        source = f" ({rule})" if with_rule else ""
        if self.outcome == "met" and not earned:
            return f"{found}, which is within the {against}{source}."
        return f"{found}, so the {against} is {self.outcome}{source}."

    def caution(self) -> str:
        """The sentence to add when the limit lies inside the band."""
        kind = self.requirement.field
        low, high = (shown(kind, end, 3) for end in self.band or (0, 0))
        return (
            f"The limit lies inside the uncertainty band: with the stated tolerances, the "
            f"{NAMES[kind]} {self.where} is between {low} and {high} (5 to 95 %)."
        )


def overall(judgements: Iterable[Judgement], findings: Iterable[Finding]) -> Overall:
    """The one rule that gives a verdict. It draws no more from its arguments than it needs."""
    assessed = False
    for judgement in judgements:
        if judgement.outcome == "exceeded":
            return "exceeded"
        assessed |= judgement.outcome == "met"
    return "met" if assessed and not any(one.is_doubt for one in findings) else "undecided"


@dataclass(frozen=True)
class Verdict:
    """What a `Scenario` comes to. Reports and result keys only print it."""

    judgements: list[Judgement]
    #: The doubts, and the notes that are printed as warnings.
    findings: list[Finding]
    #: The notes on the conditions of the judgements, which are printed with those.
    conditions: list[Finding]

    @property
    def overall(self) -> Overall:
        """The key `overall_verdict`."""
        return overall(self.judgements, self.findings)

    @property
    def doubts(self) -> list[str]:
        """The key `doubts`."""
        return sentences(doubts_among(self.findings))

    @property
    def warnings(self) -> list[str]:
        """The key `warnings`."""
        return sentences(notes_among(self.findings))

    @property
    def in_band(self) -> bool:
        """Whether the stated tolerances could put a field on either side of its limit."""
        return any(one.in_band for one in self.judgements)

    def condition(self, identifier: str) -> str:
        """The sentence on one of the conditions, or empty text if it does not arise."""
        return " ".join(one.statement for one in self.conditions if one.id == identifier)

    @property
    def share(self) -> float:
        """The highest value as a fraction of its limit."""
        return max((j.share for j in self.judgements), default=0.0)

    def sentences(self) -> list[str]:
        """Each judgement, exceeded ones first; then any limit inside its band; the conditions."""
        order = ("exceeded", "met", "not assessed")
        judgements = sorted(self.judgements, key=lambda j: order.index(j.outcome))
        cautions = [j.caution() for j in judgements if j.in_band]
        earned = self.overall == "met"
        return [
            *(j.sentence(earned=earned) for j in judgements),
            *cautions,
            *sentences(self.conditions),
        ]

    def results(self) -> Results:
        """The keys with which a study's results begin."""
        banded = [j.in_band for j in self.judgements if j.band]
        return {
            "overall_verdict": self.overall,
            "doubts": self.doubts,
            "judgements": self.sentences(),
            "limit_in_band": ("yes" if any(banded) else "no") if banded else None,
        }


def verdict_lines(results: Mapping[str, Any]) -> list[str]:
    """The headline, what was judged and the doubts, from a study's result keys."""
    overall, doubts = results["overall_verdict"], results["doubts"]
    headline = f"Verdict: {overall}."
    if overall == "undecided":
        points = "one point is" if len(doubts) == 1 else f"{len(doubts)} points are"
        headline += f" Nothing that was judged is over its limit, but {points} in doubt."
    if results["limit_in_band"] == "yes":
        headline += f" {IN_THE_BAND}"
    return [headline, *results["judgements"], *(f"Doubt: {text}" for text in doubts)]
