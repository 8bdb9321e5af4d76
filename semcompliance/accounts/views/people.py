from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from semcompliance.accounts import people
from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.accounts.forms import PersonForm
from semcompliance.accounts.models import User
from semcompliance.web.conflicts import one_at_a_time
from semcompliance.web.forms import refusals_on
from semcompliance.web.listing import in_order, page_of

COLUMNS = {"username": "username", "name": "name", "role": "role", "seen": "last_login"}


@allow(Can.ADMINISTER)
def everyone(request: SignedInRequest) -> HttpResponse:
    page = page_of(request, in_order(request, User.objects.all(), COLUMNS, default="username"))
    return render(request, "accounts/people.html", {"page": page})


@allow(Can.ADMINISTER)
@never_cache
@one_at_a_time
def add(request: SignedInRequest) -> HttpResponse:
    form = PersonForm(request.POST or None)
    if form.is_valid():
        return _with_new_password(request, form.instance)
    context = {"title": "Add a person", "form": form, "submit": "Add", "back": reverse("accounts:people")}
    return render(request, "components/form_page.html", context)


@allow(Can.ADMINISTER)
@one_at_a_time
def change(request: SignedInRequest, person_id: int) -> HttpResponse:
    person = get_object_or_404(User, pk=person_id)
    title = str(person)
    form = PersonForm(request.POST or None, instance=person)
    if form.is_valid():
        with refusals_on(form):
            people.change(person)
            messages.success(request, f"Saved the changes to {person}.")
            return redirect("accounts:account" if person == request.user else "accounts:people")
    context = {"title": title, "form": form, "person": person, "back": reverse("accounts:people")}
    return render(request, "accounts/person.html", context)


@allow(Can.ADMINISTER)
@never_cache
@require_POST
def new_password(request: SignedInRequest, person_id: int) -> HttpResponse:
    person = get_object_or_404(User, pk=person_id)
    if person == request.user:
        return redirect("accounts:password")
    return _with_new_password(request, person)


def _with_new_password(request: SignedInRequest, person: User) -> HttpResponse:
    context = {"person": person, "password": people.give_password(person)}
    return render(request, "accounts/new_password.html", context)
