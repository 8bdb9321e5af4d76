"""Issued PDFs are kept, and never change."""

import hashlib

from semcompliance.accounts.models import User
from semcompliance.oracles import evidence
from semcompliance.reports.models import IssuedReport
from semcompliance.reports.pdf import Document, Issue
from semcompliance.web.models import Installation


def issue(document: Document, by: User) -> IssuedReport:
    """The PDF that was issued before, if nothing that it says has changed since. Otherwise a new one."""
    key = hashlib.sha256(document.html().encode()).hexdigest()
    if held := IssuedReport.objects.filter(key=key).first():
        return held
    stamp = Issue(str(by), demo=Installation.objects.filter(is_demo=True).exists())
    named = {"kind": document.kind, "title": document.title, "filename": document.filename}
    issued = {"sha256": evidence.keep_bytes(document.pdf(stamp)), "issued_by": by, "issued_at": stamp.at}
    return IssuedReport.objects.get_or_create(key=key, defaults=named | issued)[0]
