"""Stores a furnished site for later versions to open: `python -m tests.deployment.stored NAME`.

NAME.zip is its backup, and NAME.txt lists the addresses that it answered.
"""

import os
import sys
import tempfile
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

from django.test import Client, override_settings

from semcompliance import startup
from tests.support.environment import FOR_TESTS


def cut_run(by):
    """Three partitions, each of which carries a running total into the next. The system is wrong in the second."""
    from semcompliance.oracles import claims, suites
    from tests.support import runs, weeks
    from tests.support.partitions import everything_cut

    cases = weeks.totals().replace(",1,100\n", ",1,150\n")
    # The whole run is made in one transaction here, which would lock a heartbeat out.
    with everything_cut(), patch.object(suites, "AT_ONCE_BYTES", 0), patch.object(claims, "BEAT", timedelta(hours=1)):
        run = runs.run(by, cases, subject=weeks.RUNNING_TOTAL)
    assert len(run.partitions) == 3, run.faults
    return run


def store(target):
    from semcompliance.accounts.models import User
    from semcompliance.archive import backup
    from semcompliance.oracles.models import Run
    from semcompliance.reports import issuing, testing
    from semcompliance.web.models import Installation
    from tests.support import furnished
    from tests.support.crawl import crawl

    startup.migrate()
    furnished.furnish("Example")
    cut = cut_run(User.objects.get(username="tester")).get_absolute_url()
    Installation.objects.create()
    User.objects.update(password="!")
    administrator = User.objects.get(username="administrator")
    issuing.issue(testing.run_report(Run.objects.get(pk=6)), administrator)
    backup.write(target)

    client = Client(headers={"Host": "localhost"})
    client.force_login(administrator)
    opened = [each.address for each in crawl(client, furnished.starts()) if each.status == 200]
    # A query may be signed with this site's key, and the reports that the crawl issued are not in the backup.
    lasting = [each for each in opened if "?" not in each and not each.startswith("/tests/reports/")]
    lasting += [cut, f"{cut}results/338/", f"{cut}results.csv"]
    target.with_suffix(".txt").write_text("\n".join([*sorted(set(lasting)), "/tests/reports/1/", ""]))


with tempfile.TemporaryDirectory() as home:
    os.environ.update(SEMCOMPLIANCE_HOME=home, DATABASE_URL="")
    startup.configure()
    with override_settings(**FOR_TESTS):
        store(Path(__file__).with_name(f"{sys.argv[1]}.zip"))
