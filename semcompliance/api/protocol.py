"""How requests are read and lists are paged."""

from typing import Any

from rest_framework import negotiation, pagination, parsers, serializers
from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.request import Request

MultiPart = parsers.MultiPartParser


class Json(parsers.JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None


class AnyAccept(negotiation.DefaultContentNegotiation):
    """The address decides the format, so that a client that asks for a PDF is not refused for want of JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Paging(pagination.PageNumberPagination):
    page_size, max_page_size = 50, 500
    page_size_query_param = "page_size"
    page_size_query_description = f"How many to give, from 1 to {max_page_size}. The default is {page_size}."

    def get_page_size(self, request: Request) -> int:
        typed = request.query_params.get("page_size", self.page_size)
        try:
            return int(serializers.IntegerField(min_value=1, max_value=self.max_page_size).run_validation(typed))
        except ValidationError as error:
            raise ValidationError({"page_size": error.detail}) from None
