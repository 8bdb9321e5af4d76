from django import template
from django.db.models import Model
from django.urls import reverse
from django.utils.html import format_html

register = template.Library()


@register.simple_tag
def history_link(record: Model, label: str = "History of changes") -> str:
    url = reverse("accounts:history", args=[record._meta.label_lower, record.pk])
    return format_html('<a href="{}">{}</a>', url, label)
