from django.urls import path

from semcompliance.assurance.views import faults, modifications

app_name = "assurance"
urlpatterns = [
    path("code/faults/", faults.in_the_code, name="code"),
    path("code/faults/typed/", faults.as_typed, name="typed"),
    path("code/faults/dismiss/", faults.dismiss, name="dismiss"),
    path("code/faults/restore/", faults.restore, name="restore"),
    path("code/entries/<slug:identity>/faults/", faults.in_an_entry, name="entry"),
    path("modifications/analyses/again/", modifications.again, name="again"),
    path("modifications/effects/<int:pk>/", modifications.effect, name="effect"),
    path("modifications/<str:reference>/analysis/", modifications.overview, name="modification"),
    path("modifications/<str:reference>/analysis/changes/", modifications.changes, name="changes"),
    path("modifications/<str:reference>/analysis/inputs/", modifications.inputs, name="inputs"),
]
