from django.db.models import Count, Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook.register import load_register
from semcompliance.codebook.views.forms import form_page, posted
from semcompliance.modifications import decisions, guards
from semcompliance.modifications.forms.committee import AgendaForm, DeferralForm, MeetingForm, ViewsForm, VoteForm
from semcompliance.modifications.models import AgendaItem, Meeting, Status
from semcompliance.modifications.standing import Period
from semcompliance.modifications.views.pages import within
from semcompliance.web.conflicts import one_at_a_time
from semcompliance.web.listing import page_of


@allow(Can.READ)
def meetings(request: SignedInRequest) -> HttpResponse:
    rows = Meeting.objects.annotate(items=Count("agenda")).order_by("-date", "-number")
    return render(request, "modifications/meetings.html", {"page": page_of(request, rows)})


@allow(Can.READ, post=Can.DECIDE)
@one_at_a_time
def meeting(request: SignedInRequest, number: int) -> HttpResponse:
    held = get_object_or_404(Meeting, number=number)
    form = AgendaForm(posted(request), meeting=held)
    notice = Period.of("proposal_notice_days", load_register().on(held.date), held.date)
    return form_page(
        request,
        form,
        lambda: decisions.put_on_agenda(held, form.cleaned_data["modification"], request.user),
        "modifications/meeting.html",
        meeting=held,
        agenda=held.agenda.select_related("modification").prefetch_related("votes"),
        due=notice and held.date - notice.length,
    )


@allow(Can.DECIDE)
@one_at_a_time
def edit_meeting(request: SignedInRequest, number: int | None = None) -> HttpResponse:
    held = None if number is None else get_object_or_404(Meeting, number=number)
    initial = {} if held else {"number": (Meeting.objects.aggregate(last=Max("number"))["last"] or 0) + 1}
    form = MeetingForm(posted(request), instance=held, initial=initial)
    back = held.get_absolute_url() if held else reverse("modifications:meetings")
    return form_page(request, form, form.save, title=f"Edit {held}" if held else "Add a meeting", back=back)


@allow(Can.DECIDE)
@one_at_a_time
def vote(request: SignedInRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(AgendaItem, pk=pk)
    form = VoteForm(posted(request), item)

    def save() -> None:
        views, casting = form.cleaned_data["views"], form.cleaned_data["casting"]
        decisions.record_vote(item, form.votes(), request.user, views=views, taken=form.taken(), casting=casting)

    context = within(item.modification, "decision")
    # Said before the seats are filled in, not after.
    obstacles = guards.in_item(item) or guards.in_step(item.modification, Status.RECOMMENDED, item.meeting.date)
    obstacles += guards.in_drafting(item.modification, [])
    return form_page(request, form, save, "modifications/vote.html", item=item, obstacles=obstacles, **context)


@allow(Can.DECIDE)
@one_at_a_time
def defer(request: SignedInRequest, pk: int) -> HttpResponse:
    item, form = get_object_or_404(AgendaItem, pk=pk), DeferralForm(posted(request))
    return form_page(
        request,
        form,
        lambda: decisions.defer(item, request.user, **form.cleaned_data),
        title=f"Defer at {item.meeting}",
        submit="Record the deferral",
        **within(item.modification, "decision"),
    )


@allow(Can.DECIDE)
@one_at_a_time
def edit_views(request: SignedInRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(AgendaItem, pk=pk)
    form = ViewsForm(posted(request), instance=item)
    title, lede = f"Views at {item.meeting}", "They go into the Final Recommendation Report."
    return form_page(request, form, form.save, title=title, lede=lede, **within(item.modification, "decision"))


@allow(Can.DECIDE)
@require_POST
@one_at_a_time
def take_off(request: SignedInRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(AgendaItem, pk=pk)
    decisions.take_off_agenda(item)
    return redirect(item.meeting)
