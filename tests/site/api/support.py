from functools import cache, partialmethod

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from drf_spectacular.generators import SchemaGenerator

from semcompliance.accounts import tokens

INPUTS = (
    "unit,period,QM,FCLAF\nGU_1,2024-07-03 10:00,10,0.97\nGU_2,2024-07-03 10:00,20,0.97\nGU_3,2024-07-04 10:00,-5,1\n"
)
SYSTEM = "unit,period,system QMLF\nGU_1,2024-07-03 10:00,9.7\nGU_2,2024-07-03 10:00,20\nGU_3,2024-07-04 10:00,-5\n"
MENDED = SYSTEM.replace(",20\n", ",19.4\n")


def file(name, text):
    return SimpleUploadedFile(name, text.encode())


@cache
def schema():
    return SchemaGenerator().get_schema(public=True)


class Api:
    """Each call gives the answer's JSON, or a download's bytes, and fails unless it has the status asked for."""

    def __init__(self, user):
        self.token = tokens.create(user, "tests")
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.token}"})

    def get(self, address, status=200, /, **query):
        return _content(self.client.get(f"/api/v1/{address}", query or None), status)

    def rows(self, address, /, **query):
        return self.get(address, **query)["results"]

    def upload(self, address, status=201, /, **fields):
        return _content(self.client.post(f"/api/v1/{address}", fields), status)

    def _send(self, method, address, status=None, /, **fields):
        response = getattr(self.client, method)(f"/api/v1/{address}", fields, content_type="application/json")
        return _content(response, status)

    post = partialmethod(_send, "post")
    patch = partialmethod(_send, "patch")
    put = partialmethod(_send, "put")
    delete = partialmethod(_send, "delete")


def _content(response, status):
    content = response.getvalue()
    assert response.status_code in ([status] if status else [200, 201, 204]), content[:1000]
    return response.json() if response.get("Content-Type") == "application/json" else content
