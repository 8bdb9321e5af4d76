"""The filters on lists of stored records. A value that cannot be read is refused, not passed over."""

from django import forms
from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field

from semcompliance.oracles.models import Finding, Run, Suite
from semcompliance.reports.models import IssuedReport


@extend_schema_field(int)
class Id(filters.NumberFilter):
    field_class = forms.IntegerField


class _Truth(forms.TypedChoiceField):
    def __init__(self, **options: object) -> None:
        choices = [("true", "true"), ("false", "false")]
        super().__init__(choices=choices, coerce=lambda typed: typed == "true", empty_value=None, required=False)


@extend_schema_field(bool)
class Flag(filters.Filter):
    field_class = _Truth


class SuiteFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", help_text="Part of its name, or the start of its paragraph's number.")
    name = filters.CharFilter(help_text="Its whole name.")
    retired = Flag()

    class Meta:
        model = Suite
        fields: list[str] = []

    def search(self, suites: QuerySet[Suite], name: str, sought: str) -> QuerySet[Suite]:
        found = Suite.objects.filter(Q(name__icontains=sought) | Q(versions__subject__istartswith=sought))
        return suites.filter(pk__in=found.values("pk"))


class RunFilter(filters.FilterSet):
    suite = Id("version__suite")
    subject = filters.CharFilter(lookup_expr="istartswith", help_text="The start of a paragraph's number.")
    conforms = Flag()
    release = filters.CharFilter("release__name")
    started_by = filters.CharFilter("started_by__username", lookup_expr="iexact")
    since = filters.DateFilter("started_at", lookup_expr="date__gte", help_text="The first day on which it started.")

    class Meta:
        model = Run
        fields = ["status", "settlement_run"]


class FindingFilter(filters.FilterSet):
    open = Flag("closed_at", lookup_expr="isnull")
    owner = filters.CharFilter("owner__username", lookup_expr="iexact")
    suite = Id()
    run = Id()

    class Meta:
        model = Finding
        fields = ["kind"]


class ReportFilter(filters.FilterSet):
    q = filters.CharFilter("title", lookup_expr="icontains", help_text="Part of its title.")

    class Meta:
        model = IssuedReport
        fields = ["kind", "sha256"]
