"""A document as it was read, beside the record of its modification and the text that it was drafted on."""

import hashlib
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from calculations.code import register as library
from calculations.documents.doubts import faults_in
from calculations.documents.form import DEPENDS_ON
from calculations.documents.matching import Match, Matcher
from calculations.documents.model import Document, Doubt
from calculations.documents.proposal import Proposal
from calculations.documents.read import proposal_in
from calculations.documents.values import ID
from calculations.plain import from_plain
from semcompliance.codebook.models import Baseline
from semcompliance.codebook.register import load_register
from semcompliance.imports.models import Import
from semcompliance.imports.parameters import ParameterMatch, match_parameter
from semcompliance.modifications import proposals
from semcompliance.modifications.models import Modification

FIELDS = (
    *("title", "type", "proposer", "received", "originator_name", "originator_phone", "originator_email"),
    *("documents_affected", "sections", "code_version", "explanation", "justification"),
    *("objectives", "objectives_note", "implication", "working_group", "impacts"),
)
ON_THE_FORM = {
    "originator_name": "contact_name",
    "originator_phone": "contact_telephone",
    "originator_email": "contact_email",
    "objectives_note": "objectives",
    "reference": "id",
}
"""The library's names for the fields, where they differ."""
_PROSE = ("explanation", "justification", "implication")
_SPLIT = "A change had been run together. It is split as the register's text suggests."


@dataclass(frozen=True)
class Review:
    proposal: Proposal
    modification: Modification | None
    baseline: Baseline | None
    matcher: Matcher
    matches: tuple[Match, ...]
    parameters: tuple[ParameterMatch, ...]

    @cached_property
    def read(self) -> dict[str, Any]:
        """The fields that the document gives."""
        return _fields_of(self.proposal)

    @cached_property
    def held(self) -> dict[str, Any]:
        return {name: value for name in FIELDS if (value := getattr(self.modification, name, None))}

    @property
    def is_later_version(self) -> bool:
        modification = self.modification
        return bool(
            modification and modification.open_to_drafting and (self.proposal.version or 1) > modification.revision
        )

    @cached_property
    def proposed(self) -> dict[str, Any]:
        """A second document fills gaps. It overrides only a summary, or an earlier version of the proposal."""
        summary = self.modification and self.modification.summary and self.proposal.kind != "presentation"
        sure = {name: value for name, value in self.read.items() if not self.doubts_about(name)}
        return self.read | self.held | (sure if summary or self.is_later_version else {})

    def doubts_about(self, name: str) -> list[Doubt]:
        return [doubt for doubt in self.proposal.doubts if doubt.field == ON_THE_FORM.get(name, name)]

    def stays_summary(self, fields: dict[str, Any]) -> bool:
        """While any of the bundled prose is left."""
        summary = bool(self.modification and self.modification.summary)
        return summary and any(
            fields.get(name, self.held[name]) == self.held[name] for name in _PROSE if name in self.held
        )

    @property
    def needs_secretariat(self) -> bool:
        """Only the Secretariat records a vote, or corrects a modification that has had one."""
        return bool(self.proposal.report or (self.modification and not self.modification.open_to_drafting))

    @property
    def digest(self) -> str:
        """Of all in the register that the page shows, to tell whether that has moved by the time it is saved."""
        entries: list[object] = [(match.beneath, match.drafted) for match in self.matches]
        entries += [(match.beneath, match.current) for match in self.parameters]
        shown = (self.modification, self.held, entries)
        return hashlib.sha256(repr(shown).encode()).hexdigest()


def document_of(record: Import) -> Document:
    return from_plain(Document, record.extract.data)


def review_of(document: Document, reference: str | None = None, baseline: Baseline | None = None) -> Review:
    """`reference` and `baseline` are a person's corrections of what the document says."""
    proposal = proposal_in(document)
    modification = proposals.find(reference or proposal.id)
    version = proposal.answers.get("code_version", "")
    baseline = modification.drafted_on if modification else baseline or _baseline_named(version)
    matcher = matcher_for(modification, baseline, dependencies(proposal))
    split = proposal.drafting if document.format == "Word" else matcher.unflattened(proposal.drafting)
    drafting = matcher.completed(split)
    matches = tuple(map(matcher.match, matcher.items(drafting)))
    parameters = tuple(match_parameter(shown, matcher) for shown in drafting.parameters)
    stale = {reason for passage in proposal.drafting.paragraphs for reason in faults_in(passage)}
    stale -= {reason for passage in drafting.paragraphs for reason in faults_in(passage)}
    doubts = [
        *(
            each
            for each in proposal.doubts
            if each.reason not in stale and not _is_settled(each, proposal, modification)
        ),
        *_unfit(_fields_of(proposal)),
        *([Doubt("drafting", _SPLIT)] if split != proposal.drafting else []),
        *(Doubt("drafting", warning, match.item.label) for match in matches for warning in match.warnings),
    ]
    for parameter in parameters:
        doubts += [Doubt("drafting", caution, parameter.shown.name) for caution in parameter.cautions]
    proposal = replace(proposal, drafting=drafting, doubts=tuple(doubts))
    return Review(proposal, modification, baseline, matcher, matches, parameters)


def matcher_for(modification: Modification | None, baseline: Baseline | None, depends_on: list[str]) -> Matcher:
    register = load_register()
    if modification:
        return Matcher(register.before(modification.reference), register.after(modification.reference))
    unsaved = library.Modification("this proposal", baseline.name if baseline else "", tuple(depends_on))
    text = replace(register, modifications=(*register.modifications, unsaved)).before(unsaved.id)
    return Matcher(text, text)


def dependencies(proposal: Proposal) -> list[str]:
    """From "V23 baseline + Mod_05_21"."""
    stated = " ".join(proposal.answers.get(name, "") for name in ("code_version", DEPENDS_ON))
    named = (proposals.standard_id(each)[0] for each in ID.findall(stated))
    return [each for each in named if each != proposal.id]


def _fields_of(proposal: Proposal) -> dict[str, Any]:
    found: dict[str, Any] = {name: proposal.answers.get(ON_THE_FORM.get(name, name)) for name in FIELDS}
    found |= {"type": proposal.type, "received": proposal.received, "objectives": list(proposal.objectives)}
    found["sections"] = found["sections"] or ", ".join(proposal.sections)
    return {name: value for name, value in found.items() if value}


def _is_settled(doubt: Doubt, proposal: Proposal, modification: Modification | None) -> bool:
    """A field that the document lacks is no loss where the record has it."""
    return (
        doubt.field not in _fields_of(proposal)
        and doubt.field in FIELDS
        and bool(getattr(modification, doubt.field, None))
    )


def _unfit(fields: dict[str, Any]) -> list[Doubt]:
    found = []
    for name, value in fields.items():
        try:
            Modification._meta.get_field(name).clean(value, None)  # type: ignore[union-attr]
        except ValidationError as error:
            found.append(Doubt(ON_THE_FORM.get(name, name), " ".join(error.messages)))
    return found


def _baseline_named(version: str) -> Baseline | None:
    """V31, 31.0 and "Version 31" are all the baseline V31.0."""
    wanted = _version_number(ID.sub("", version))
    return next((each for each in Baseline.objects.all() if wanted and _version_number(each.name) == wanted), None)


def _version_number(text: str) -> str:
    match = re.search(r"\d+(?:\.\d+)?", text)
    return match[0].removesuffix(".0") if match else ""
