from io import BytesIO

import pytest

from semcompliance.web.downloads import download


def test_an_open_file_is_sent_from_its_start():
    written = BytesIO()
    written.write(b"a,b\n1,2\n")
    assert download(written, "cases.csv").getvalue() == b"a,b\n1,2\n"


@pytest.mark.parametrize(
    ("name", "sent"), [("page.html", "page.html"), ("..\\..\\a.svg", "a.svg"), ("a\r\nb: c.csv", "ab: c.csv")]
)
def test_a_download_is_an_attachment_with_a_plain_name(name, sent):
    assert download(b"<script>", name)["Content-Disposition"] == f'attachment; filename="{sent}"'
