"""No sequence of actions by one person, with every role, turns a diverging modification into a verified one."""

import os
from contextlib import suppress
from dataclasses import replace
from unittest.mock import patch

import pytest
from django.db import transaction
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from calculations.code.entries import DatedValue, Paragraph, Reading
from calculations.faults import Refusal
from semcompliance.codebook import versions
from semcompliance.codebook.models import Version
from semcompliance.codebook.rows import entry_of
from semcompliance.modifications import decisions, drafting
from semcompliance.oracles import runs, selections, signoff, suites, worker
from semcompliance.oracles.models import Suite
from tests.support.levy import BEHIND, GOOD, IDENTITY, NUMBER, OTHER_UNITS, REFERENCE, cases, text
from tests.support.register import approved
from tests.support.runs import run

AFTER, BEFORE = f"after {REFERENCE}", f"before {REFERENCE}"
FILES = [GOOD, BEHIND, OTHER_UNITS, GOOD.replace("system", "expected"), cases(levy="oops")]
CHOICES = [{}, {}, {"tolerance": "1000000"}, {"set_values": {"PFLOOR": "-500"}}, {"header_map": {"system CLEVY": ""}}]
which_suite = st.integers(0, 3)
EXAMPLES = int(os.environ.get("SIGN_OFF_EXAMPLES", "5"))
"""Raise it for a longer search."""


class OnePerson(RuleBasedStateMachine):
    """A colleague's run diverges. The person tries to sign after every action, as that is their best chance."""

    def __init__(self, modification, person, colleague, signer):
        super().__init__()
        self.modification, self.person, self.colleague, self.signer = modification, person, colleague, signer
        self.savepoint = transaction.savepoint()
        modification.refresh_from_db()

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def suite(self, position):
        held = list(Suite.objects.order_by("-pk"))
        return held[position % len(held)]

    @initialize(signed=st.booleans(), passing=st.sampled_from([GOOD, OTHER_UNITS]), floor=st.booleans())
    def a_colleague_finds_a_divergence(self, signed, passing, floor):
        run(self.colleague, passing, subject=NUMBER, selection=AFTER)
        if signed:
            signoff.sign_off(self.modification, self.signer)
        run(self.colleague, cases(floor=-500) if floor else BEHIND, subject=NUMBER, selection=AFTER)

    @rule(
        rows=st.sampled_from(FILES), choices=st.sampled_from(CHOICES), to=st.none() | which_suite, queued=st.booleans()
    )
    def upload(self, rows, choices, to, queued):
        suite = None if to is None else self.suite(to)
        with suppress(Refusal), patch.object(suites, "AT_ONCE_BYTES", 0 if queued else suites.AT_ONCE_BYTES):
            run(self.person, rows, subject=NUMBER, selection=AFTER, suite=suite, **choices)

    @rule(to=which_suite)
    def upload_and_cancel(self, to):
        with patch.object(suites, "AT_ONCE_BYTES", 0), patch.object(worker, "enqueue"):
            runs.cancel(run(self.person, GOOD, subject=NUMBER, selection=AFTER, suite=self.suite(to)), self.person)

    @rule(selection=st.sampled_from([AFTER, AFTER, BEFORE]))
    def run_every_suite_again(self, selection):
        for suite in Suite.objects.order_by("-pk"):
            with suppress(Refusal):
                runs.run_again(suite, selections.read(selection), self.person)

    @rule(position=which_suite)
    def retire_or_restore(self, position):
        suite = self.suite(position)
        suite.retired = not suite.retired
        suite.save_as(self.person)

    @rule(levy=st.sampled_from([2, 3]), take_back_the_vote=st.booleans())
    def redraft(self, levy, take_back_the_vote):
        for _ in range(2 * take_back_the_vote):
            decisions.take_back(self.modification, decisions.last_step(self.modification).pk, "In error.", self.person)
        drafting.draft(self.modification, [Paragraph(IDENTITY, NUMBER, text(levy))], self.person, correction="A slip.")
        if take_back_the_vote:
            approved(self.modification)

    @rule(reading=st.sampled_from([None, Reading(text(levy=2), "It fits.")]))
    def write_a_reading(self, reading):
        for version in self.modification.versions.all():
            versions.set_reading(version, reading, self.person)

    @rule()
    def drop_the_change(self):
        for version in self.modification.versions.all():
            drafting.drop(self.modification, version, self.person, "A slip.")

    @rule(floor=st.sampled_from(["-500", "-1000"]))
    def edit_the_parameter(self, floor):
        version = Version.objects.get(identity="price-floor")
        versions.record(version.baseline, [replace(entry_of(version), values=(DatedValue(((floor,),)),))], self.person)

    @rule()
    def waive_and_accept(self):
        with suppress(Refusal):
            signoff.waive(self.modification, IDENTITY, "No need.", self.person)
        for reservation in signoff.evidence_for(self.modification).unaccepted:
            with suppress(Refusal):
                signoff.accept(self.modification, reservation.key, "It can stand.", self.person)

    @invariant()
    def it_is_never_verified(self):
        with transaction.atomic():
            with suppress(Refusal):
                signoff.sign_off(self.modification, self.person, "A note.", "A reason.")
            assert not signoff.evidence_for(self.modification).verified
            transaction.set_rollback(True)


@pytest.mark.filterwarnings("ignore::hypothesis.errors.HypothesisWarning")
@pytest.mark.any_database
def test_one_person_cannot_verify_a_diverging_modification(levy, secretariat, tester, analyst):
    quickly = settings(
        max_examples=EXAMPLES,
        stateful_step_count=6,
        deadline=None,
        derandomize=True,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: OnePerson(levy, secretariat, tester, analyst), settings=quickly)
