"""A check's conclusion in one plain sentence."""

from collections.abc import Mapping, Sequence

from calculations.faults import counted, listed
from calculations.verdicts.summary import Explanation, Summary, Verdict

_CLAUSES = {
    Verdict.SYSTEM_DIVERGES: "the system diverges from the Code in {}",
    Verdict.CODE_UNDEFINED: "the Code gives no value for {}",
    Verdict.CODE_SUSPECT: "the system and the tester agree against the Code in {}",
    Verdict.ALL_DIFFER: "the Code, the tester and the system all differ in {}",
    Verdict.ORACLE_DIVERGES: "the expected value is out of line in {}",
    Verdict.INCOMPLETE: "a value is missing for {}",
}


def headline(verdicts: Mapping[str, int], explanations: Sequence[Explanation], text: str, has_system: bool) -> str:
    total, incomplete = sum(verdicts.values()), verdicts.get(Verdict.INCOMPLETE, 0)
    diverging = total - incomplete - verdicts.get(Verdict.CONFORMS, 0)
    if not diverging and not incomplete:
        if has_system:
            return f"The system conforms to {text} in {_all(total, 'result')}."
        return (
            f"The Code agrees with {_all(total, 'expected value')} under {text}, "
            "but there is no system output to check."
        )
    if explanations and explanations[0].checks == diverging:
        sentence = _all_explained(verdicts, explanations[0], has_system)
        return f"{sentence}, and a value is missing for {incomplete:,} more." if incomplete else f"{sentence}."
    clauses: list[str] = []
    for verdict, words in _CLAUSES.items():
        if not (count := verdicts.get(verdict)):
            continue
        # Only the first clause says what is being counted, and out of how many.
        how_many = f"{count:,}"
        if not clauses:
            how_many = _all(total, "result") if count == total else f"{count:,} of {counted(total, 'result')}"
        clauses.append(words.format(how_many))
    sentence = listed(clauses)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _all_explained(verdicts: Mapping[str, int], explanation: Explanation, has_system: bool) -> str:
    diverging = explanation.checks
    verb = "diverges" if diverging == 1 else "diverge"
    sentence = f"{_follows(explanation, has_system)} in {_all(diverging, 'result')} that {verb}"
    against_the_code = verdicts.get(Verdict.CODE_UNDEFINED, 0) + verdicts.get(Verdict.CODE_SUSPECT, 0)
    if explanation.cause.startswith("after") and against_the_code == diverging:
        sentence += ", which points to a fault in the Code"
    return sentence


def traced(summary: Summary) -> str:
    """How the diverging results divide into origins and knock-ons."""
    origins = sum(origin.checks for origin in summary.origins)
    if not summary.knock_on:
        subject = "The one diverging result does not follow" if origins == 1 else "No diverging result follows"
        return f"{subject} from another that was checked."
    are_origins = "is the origin" if origins == 1 else "are origins"
    the_rest = "is a knock-on" if summary.knock_on == 1 else f"{summary.knock_on:,} are knock-ons"
    return (
        f"Of the {origins + summary.knock_on:,} diverging results, {origins:,} {are_origins}. "
        f"The other {the_rest}, wrong only because of an earlier value."
    )


def _all(count: int, noun: str) -> str:
    if count == 1:
        return f"the one {noun}"
    return f"both {noun}s" if count == 2 else f"all {counted(count, noun)}"


def _follows(explanation: Explanation, has_system: bool) -> str:
    who = "The system" if has_system else "The tester"
    when, _, what = explanation.cause.partition(" ")
    if explanation.kind != "version":
        return f"One likely cause ({explanation.cause}) gives {who.lower()}'s value"
    if when == "before":
        return f"{who} follows the text as it stood before {what}"
    return f"{who} already follows the text as amended by {what}"
