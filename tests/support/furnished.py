"""A site with at least one of every record: the demo, and beside it a history with `words` wherever a person types."""

from dataclasses import replace
from datetime import date
from io import BytesIO

from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from calculations.cases.interface import ReadOptions
from calculations.code.entries import DatedValue, Paragraph, Parameter, Reading, Term
from calculations.code.selection import Selector
from semcompliance.accounts import people, tokens
from semcompliance.accounts.models import User
from semcompliance.assurance import dismissals, effects, linting
from semcompliance.codebook import baselines, versions
from semcompliance.codebook.models import Baseline, UnitType
from semcompliance.codebook.register import load_register
from semcompliance.imports import files
from semcompliance.imports.models import Import
from semcompliance.modifications import bundled, decisions, delivery, drafting, proposals
from semcompliance.modifications.models import ChangeRequest, Meeting, Modification, Release, Status
from semcompliance.oracles import demo, findings, runs, signoff, suites
from semcompliance.oracles.manual import keeping
from semcompliance.oracles.models import Run, Suite
from tests.support import word

MARKUP = """="' data-mark ><x-mark>"""
"""A formula to a spreadsheet. In HTML or SVG it leaves any attribute, adds one, and opens an element."""
DECIDED, OPEN, RECOMMENDED = "Mod_90_26", "Mod_91_26", "Mod_94_26"
PROSE = ["explanation", "justification", "objectives_note", "implication", "working_group", "impacts", "legal_review"]
LINES = ["title", "proposer", "originator_name", "originator_phone", "documents_affected", "sections", "code_version"]


def furnish(words):
    bundled.load()
    people.cast_demo()
    demo.load()
    User.objects.update(name=words, email="someone@example.org")
    tester, analyst, secretariat = (User.objects.get(username=name) for name in ["tester", "analyst", "secretariat"])
    tokens.create(User.objects.get(username="administrator"), words)
    _code(words, secretariat)
    decided = _proposal(DECIDED, words, 3, analyst)
    release = _decide(decided, words, secretariat)
    _test(words, runs.Provenance(release), tester, analyst)
    _by_hand(words, release, tester)
    _sign_off(decided, words, secretariat)
    _leave_open(words, analyst)
    _recommend(_proposal(RECOMMENDED, words, 5, analyst), _meeting(902, words, secretariat), words, secretariat)
    _analyse(decided, words, analyst)
    _imports(words, secretariat)


def starts():
    """Where a crawl starts: the front page, and the records that show the states that others would not."""
    modifications = [OPEN, DECIDED, RECOMMENDED]
    runs = Run.objects.filter(subject="X.1.1")
    return [
        *(reverse(f"modifications:{tab}", args=[each]) for each in modifications for tab in ["detail", "decision"]),
        *(
            reverse(f"modifications:{tab}", args=[each])
            for each in modifications[:2]
            for tab in ["drafting", "delivery"]
        ),
        *(reverse("modifications:tests", args=[each]) for each in [*modifications[:2], "Mod_21_19"]),
        *(reverse("modifications:drafting", args=[each]) for each in ["Mod_21_19", "Mod_01_26"]),
        *(reverse("assurance:modification", args=[each]) for each in [DECIDED, "Mod_09_23"]),
        reverse("assurance:changes", args=[DECIDED]),
        reverse("help:page", args=["tutorial"]),
        reverse("help:index", query={"q": "waiver"}),
        reverse("assurance:modification", args=["Mod_17_21"]),
        Import.objects.get(kind="document").get_absolute_url(),
        *(reverse("codebook:entry", args=[each]) for each in ["levy", "rebate", "levy-term", "levy-cap"]),
        *(run.get_absolute_url() for run in [*runs, *Run.objects.exclude(pk__in=runs).exclude(behind=[])]),
        reverse("modifications:search", query={"q": MARKUP}),
        reverse("reports:concern", args=["unverified"]),
        reverse("accounts:sign_in"),
        "/",
    ]


def _levy(words, rate):
    text = (
        f"The levy ($CLEVY_{{u\\gamma}}$), {words}, is:\n\n$$CLEVY_{{u\\gamma}} = QM_{{u\\gamma}} \\times {rate}$$\n\n"
        f"where:\n\n- (a) $QM_{{u\\gamma}}$ is {words}."
    )
    return Paragraph("levy", "X.1.1", text, title=words)


def _code(words, by):
    baseline = Baseline(name=words, published=date(2026, 6, 1), note=words)
    baselines.publish(baseline, [], by)
    UnitType(name="example", long_name=words).save_as(by)
    reading = Reading(f"$$CREB_u = CLEVY_u / 2$$\n\n{words}", words)
    entries = [
        _levy(words, 2),
        Paragraph("rebate", "X.1.2", f"$\\text{{{words}}}$ and\n\n$$X = {words}$$", title=words, reading=reading),
        Term("levy-term", words, words, symbol="CLEVY", unit=words, aliases=(words,)),
        Parameter("levy-cap", words, ("CCAP",), (DatedValue((("5",),), origin=words),)),
    ]
    versions.record(baseline, entries, by)


def _proposal(reference, words, rate, by):
    typed = dict.fromkeys([*PROSE, *LINES, "impact_assessment"], words)
    fields = {"received": date(2026, 7, 1), "drafted_on": Baseline.objects.last(), "objectives": ["b"], **typed}
    modification = proposals.raise_proposal(reference, by, **fields)
    levy = _levy(words, rate)
    faulty = f"{levy.text}\n- (b) $QD_{{u\\gamma}}$ is {words}, as in paragraph X.1.9."
    drafting.draft(modification, [replace(levy, text=faulty)], by)
    proposals.start_next_version(modification, date(2026, 7, 2), by, words)
    proposals.attach(modification, ContentFile(f"<html>{words}".encode(), name=f"{words}.html"), by)
    proposals.answer(proposals.ask(modification, words, by, "levy"), words, by)
    return modification


def _meeting(number, words, by):
    meeting = Meeting(number=number, date=date(2026, 8, 6), note=words)
    meeting.save_as(by)
    return meeting


def _recommend(modification, meeting, words, by):
    decisions.record_vote(decisions.put_on_agenda(meeting, modification, by), [(words, "approve")], by, views=words)


def _decide(modification, words, by):
    _recommend(modification, _meeting(900, words, by), words, by)
    decisions.decide(
        modification, Status.APPROVED, date(2026, 9, 1), by, note=words, effect=Modification.Effect.RELEASE
    )
    release = Release(name=words, delivered=date(2026, 10, 1), note=words)
    delivery.save_release(release, by)
    request = ChangeRequest(modification=modification, reference=words, description=words, release=release)
    delivery.save_change_request(request, by)
    return release


def _test(words, source, tester, owner):
    cell = '"' + words.replace('"', '""') + '"'
    rows = f"case,unit,period,QM,expected CLEVY,system CLEVY,{cell}\n{cell},{cell},1,10,30,20,{cell}\nb,b,1,1,3,3,b\n"
    contents = suites.Contents(
        [suites.keep_file(f"{words}.csv", BytesIO(rows.encode()), tester)], "X.1.1", ReadOptions()
    )
    suite = Suite(name=words, description=words)
    runs.start(suite, contents, Selector(before=DECIDED), tester, source)
    run = runs.start(suite, contents, Selector(after=DECIDED), tester, source)
    suites.remember(tester, {words: "QM"})
    for finding in findings.raise_findings(run, tester):
        finding.title, finding.reason, finding.owner, finding.kind = words, words, owner, "code_defect"
        findings.save(finding, tester)
        findings.comment(finding, words, tester)
    pinned = ["version", "subject", "selection", "today", "register_sha256", "program_version", "started_by"]
    same = {name: getattr(run, name) for name in pinned}
    fault = {"cause": words, "mend": words, "place": {"file": words}}
    Run.objects.create(**same, status="refused", finished_at=timezone.now(), stored_faults=[fault])
    Run.objects.create(**same, status="queued")


def _by_hand(words, release, by):
    test = keeping.write(load_register().after(DECIDED).entries["levy"], words, words, words, by)
    keeping.record(test, False, words, by, release, [suites.keep_file(f"{words}.txt", BytesIO(b"A log."), by)])
    keeping.raise_finding(test, by)


def _sign_off(modification, words, by):
    evidence = signoff.evidence_for(modification)
    for requirement in evidence.wanting:
        signoff.waive(modification, requirement.entry.identity, words, by)
    for reservation in evidence.unaccepted:
        signoff.accept(modification, reservation.key, words, by)
    signoff.sign_off(modification, by, words)


def _leave_open(words, by):
    modification = _proposal(OPEN, words, 4, by)
    option = drafting.add_option(modification, words, by)
    drafting.draft(modification, [Paragraph("toll", "X.1.3", words)], by, option)
    proposals.ask(modification, words, by)
    decisions.put_on_agenda(_meeting(901, words, by), modification, by)


def _analyse(modification, words, by):
    found = linting.of_modification(load_register(), modification.reference).found
    dismissals.dismiss(found[0], words, by)
    effects.assess(modification, [ContentFile(b"unit,period,QM\nGU,1,10\n", f"{words}.csv")], ReadOptions(), by)


def _imports(words, by):
    drawn = BytesIO()
    Image.new("RGB", (60, 20), "grey").save(drawn, "PNG")
    drafted = [word.p(f"F.30.2.5 {words}"), word.p(word.picture())]
    form = word.form(*drafted, reference="Mod_92_26", title=words, png=drawn.getvalue())
    chapter = word.docx(word.p(words, depth=2), word.p(words, depth=3), numbering=word.code_list(6, 30, 2, 1))
    register = 'Mod ID,Title,Mod Status\nMod_93_26,"' + words.replace('"', '""') + '",Raised\n'
    files.receive("document", f"{words}.docx", form, by)
    files.receive("chapter", f"{words}.docx", chapter, by)
    files.receive("spreadsheet", f"{words}.csv", register.encode(), by)
