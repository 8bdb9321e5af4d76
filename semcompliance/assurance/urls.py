from django.http import HttpRequest, HttpResponse
from django.urls import path

from semcompliance.accounts.access import Can, allow


@allow(Can.READ)
def soon(request: HttpRequest, **_: str) -> HttpResponse:
    return HttpResponse()


app_name = "assurance"
urlpatterns = [
    path("code/faults/", soon, name="code"),
    path("modifications/<str:reference>/analysis/", soon, name="modification"),
]
