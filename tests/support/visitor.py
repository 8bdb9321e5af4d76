"""A signed-in person, over real HTTP."""

import lxml.html
import requests


class Visitor(requests.Session):
    """Takes addresses from the site's root: `visitor.get("/runs/")`."""

    def __init__(self, site, username, password):
        super().__init__()
        self.site = site
        self.get("/sign-in/")
        form = {"username": username, "password": password, "csrfmiddlewaretoken": self.cookies["csrftoken"]}
        assert self.post("/sign-in/", form, allow_redirects=False).status_code == 302
        self.headers["X-CSRFToken"] = self.cookies["csrftoken"]

    def request(self, method, url, **options):
        return super().request(method, self.site + url if url.startswith("/") else url, **{"timeout": 600, **options})

    def upload(self, files, subject, **fields):
        """The upload form's first step. `files` are contents by name."""
        parts = [("files", each) for each in files.items()]
        return self.post("/tests/upload/", {"subject": subject, **fields}, files=parts)

    def run(self, files, subject, **fields):
        """Uploads, accepts the columns as they are shown, and gives the address of the run."""
        shown = self.upload(files, subject, **fields)
        shown.raise_for_status()
        (form,) = lxml.html.fromstring(shown.content).xpath("//form[.//*[@name='subject']]")
        started = self.post("/tests/upload/", [*form.form_values(), ("run", "")], allow_redirects=False)
        started.raise_for_status()
        assert started.is_redirect, lxml.html.fromstring(started.content).xpath("string(//*[@class='error-summary'])")
        return started.headers["Location"]

    def has_ended(self, run):
        return "HX-Refresh" in self.get(f"{run}progress/").headers
