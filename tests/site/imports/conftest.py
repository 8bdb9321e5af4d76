import pytest
from django.core.files.uploadedfile import SimpleUploadedFile


def _untouched(forms):
    """What a browser would post if nobody changed anything."""
    fields = (field for form in forms.all for field in form)
    return {field.html_name: None if field.value() is False else field.value() for field in fields}


@pytest.fixture
def upload():
    """`upload(client, name, data)` gives the page that the upload leads to."""

    def send(client, name, data, kind="documents"):
        return client.post(f"/imports/{kind}/new/", {"file": SimpleUploadedFile(name, data)}, follow=True)

    return send


@pytest.fixture
def save():
    """`save(client, page, title=…)` submits a review, with these fields changed. None unticks a box."""

    def submit(client, page, **changes):
        posted = {"save": "", **_untouched(page.context["forms"]), **changes}
        sent = {name: value for name, value in posted.items() if value is not None}
        return client.post(page.request["PATH_INFO"], sent, follow=True)

    return submit
