from django.urls import include, path

from semcompliance.modifications.views import decisions, delivery, drafting, editor, meetings, proposals, register

app_name = "modifications"

of_one = [
    path("", proposals.detail, name="detail"),
    path("edit/", proposals.edit, name="edit"),
    path("attach/", proposals.attach, name="attach"),
    path("versions/new/", proposals.next_version, name="next_version"),
    path("versions/<int:revision>/", proposals.earlier_version, name="earlier_version"),
    path("tests/", proposals.tests, name="tests"),
    path("drafting/", drafting.overview, name="drafting"),
    path("drafting/pick/", editor.pick, name="pick"),
    path("drafting/entries/<slug:identity>/", editor.edit, name="draft"),
    path("drafting/insert/<slug:kind>/", editor.edit, name="insert"),
    path("drafting/renumber/<str:section>/", editor.renumber, name="renumber"),
    path("drafting/changes/<int:pk>/drop/", drafting.drop, name="drop"),
    path("drafting/catch-up/", drafting.catch_up, name="catch_up"),
    path("drafting/options/new/", drafting.add_option, name="add_option"),
    path("drafting/options/<int:pk>/remove/", drafting.remove_option, name="remove_option"),
    path("drafting/queries/new/", drafting.ask, name="ask"),
    path("decision/", decisions.overview, name="decision"),
    path("decision/agenda/", decisions.schedule, name="schedule"),
    path("decision/record/", decisions.decide, name="decide"),
    path("decision/effect/", decisions.effect, name="effect"),
    path("decision/withdraw/", decisions.withdraw, name="withdraw"),
    path("decision/take-back/", decisions.take_back, name="take_back"),
    path("decision/report/", decisions.report, name="report"),
    path("delivery/", delivery.overview, name="delivery"),
    path("delivery/assessment/", delivery.assess, name="assess"),
    path("delivery/requests/new/", delivery.change_request, name="add_request"),
    path("delivery/requests/<int:pk>/", delivery.change_request, name="edit_request"),
    path("delivery/requests/<int:pk>/remove/", delivery.remove_change_request, name="remove_request"),
]

urlpatterns = [
    path("search/", register.search, name="search"),
    path("modifications/", register.modifications, name="list"),
    path("modifications/register.xlsx", register.export, name="export"),
    path("modifications/new/", proposals.new, name="new"),
    path("modifications/attachments/<int:pk>/", proposals.attachment, name="attachment"),
    path("modifications/attachments/<int:pk>/remove/", proposals.detach, name="detach"),
    path("modifications/queries/<int:pk>/", drafting.answer, name="answer"),
    path("modifications/<str:reference>/", include(of_one)),
    path("meetings/", meetings.meetings, name="meetings"),
    path("meetings/new/", meetings.edit_meeting, name="add_meeting"),
    path("meetings/<int:number>/", meetings.meeting, name="meeting"),
    path("meetings/<int:number>/edit/", meetings.edit_meeting, name="edit_meeting"),
    path("meetings/items/<int:pk>/vote/", meetings.vote, name="vote"),
    path("meetings/items/<int:pk>/defer/", meetings.defer, name="defer"),
    path("meetings/items/<int:pk>/views/", meetings.edit_views, name="edit_views"),
    path("meetings/items/<int:pk>/remove/", meetings.take_off, name="take_off"),
    path("releases/", delivery.releases, name="releases"),
    path("releases/new/", delivery.edit_release, name="add_release"),
    path("releases/<int:pk>/", delivery.release, name="release"),
    path("releases/<int:pk>/edit/", delivery.edit_release, name="edit_release"),
]
