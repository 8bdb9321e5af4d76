"""The URL table, and the addresses that a person can reach from the front page."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import parse_qsl, urldefrag, urlencode, urljoin, urlsplit

import lxml.html
from django.urls import NoReverseMatch, Resolver404, URLResolver, get_resolver, resolve, reverse

HTMX = {"HX-Request": "true"}


def routes(patterns=None, namespace=""):
    """Each route's view, by its full name."""
    found = {}
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            found |= routes(each.url_patterns, f"{namespace}{each.namespace}:" if each.namespace else namespace)
        else:
            found[f"{namespace}{each.name}"] = each.callback
    return found


def site_routes():
    """The API, which takes tokens and answers in JSON, is walked by its own tests."""
    return {name: view for name, view in routes().items() if not name.startswith("api:")}


def some_address(name):
    """An address of the route, though perhaps of no record."""
    for count in range(4):
        with suppress(NoReverseMatch):
            return reverse(name, args=[999] * count)
    raise NoReverseMatch(name)


def route_of(address):
    try:
        return resolve(urlsplit(address).path).view_name
    except Resolver404:
        return address


@dataclass(frozen=True)
class Visit:
    address: str
    linked_from: str
    method: str
    """How the link is followed. A form that posts is noted and not sent."""
    part: bool
    """htmx fetches it into another page."""
    status: int = 0
    kind: str = ""
    content: bytes = b""
    download: bool = False

    @property
    def route(self):
        return route_of(self.address)

    @property
    def is_page(self):
        return self.status == 200 and self.kind == "text/html" and not self.part and not self.download


def crawl(client, starts):
    """Follows links breadth first, to one address for each route and one more for each query parameter it takes."""
    waiting = deque((address, "", "GET", False) for address in starts)
    visits, seen = [], set()
    while waiting:
        address, linked_from, method, part = waiting.popleft()
        route = route_of(address)
        new = {(method, route), *((route, name) for name, _ in parse_qsl(urlsplit(address).query))} - seen
        if linked_from and not new:
            continue
        seen |= new
        if method == "POST":
            visits.append(Visit(address, linked_from, method, part))
            continue
        response = client.get(address, headers=HTMX if part else {})
        kind, content = response.get("Content-Type", "").partition(";")[0], response.getvalue()
        visits.append(
            Visit(address, linked_from, method, part, response.status_code, kind, content, response.streaming)
        )
        if kind == "text/html" and content.strip() and not response.streaming:
            waiting += [(link, address, *how) for link, *how in _links(content, address)]
    return visits


def _links(content, address):
    for element in lxml.html.fromstring(content).iter("*"):
        found = [(element.get("hx-get"), "GET", True), (element.get("hx-post"), "POST", True)]
        found.append((element.get("formaction"), "POST", False))
        if element.tag in ("a", "img"):
            found.append((element.get("href") or element.get("src"), "GET", False))
        elif element.tag == "form":
            query = "" if element.method == "POST" else f"?{urlencode(element.form_values())}"
            found.append(
                (urldefrag(element.get("action") or urlsplit(address).path).url + query, element.method, False)
            )
        for link, method, part in found:
            if link and not urlsplit(link).scheme and not link.startswith(("/static/", "/api/")):
                yield urldefrag(urljoin(address, link)).url, method, part
