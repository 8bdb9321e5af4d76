from random import Random

import pytest

from calculations.faults import Refusal
from tests.calculations.cases.mutations import mutated, samples
from tests.calculations.cases.support import contents

SAMPLES = samples()


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_is_read_or_refused_with_a_cause_and_a_mend(read, kind):
    assert contents(read(SAMPLES[kind]))
    faults = []
    for seed in range(50):
        try:
            contents(read(mutated(SAMPLES[kind], Random(seed))))
        except Refusal as refusal:
            faults += refusal.faults
    assert faults
    assert all(fault.cause and fault.mend and str(fault).encode() for fault in faults)
