"""The forms for a paragraph and a glossary entry, in a baseline or in a modification's drafting."""

from typing import Any

from django import forms

from calculations.code.entries import Entry, Paragraph, Provision, Reading, Term
from calculations.code.reading import statement_in
from calculations.code.text import CodeText
from calculations.documents.typed.text import as_stored, as_typed
from calculations.drafting import numbers
from semcompliance.codebook.forms.fields import DraftingField, ListField, limits_as_typed, scopes_from
from semcompliance.codebook.versions import new_identity
from semcompliance.codebook.wording import DATED_KINDS
from semcompliance.web.conflicts import ConflictGuard

SYMBOL = r"[A-Za-z][A-Za-z0-9_]*"
EXAMPLE_NUMBERS = "F.4.3.2, Appendix E paragraph 3 or AP12 3.1"
_READING = ("reading", "reading_reason", "reading_holds")


def clean_number(typed: str, held: str = "") -> str:
    if typed != held and not numbers.is_paragraph(typed):
        raise forms.ValidationError(f"Give a paragraph's number, such as {EXAMPLE_NUMBERS}.")
    return held if typed == held else numbers.standard(typed)


class ReadingForm(ConflictGuard, forms.Form):
    reading = DraftingField(
        6,
        label="Interpretation",
        help_text="Formulas that run in place of the text. Leave it empty if the text can run.",
    )
    reading_reason = forms.CharField(
        label="Reason for the interpretation", required=False, widget=forms.Textarea({"rows": 3})
    )

    code: CodeText
    """The text that the entry is in, which knows that `AnPP(X)` is a product."""
    _as_held: dict[str, str] | None = None

    @staticmethod
    def of(data: Any, entry: Provision, code: CodeText) -> "ReadingForm":
        form = ReadingForm(data, initial=ReadingForm.initial_for(entry))
        form.code = code
        return form

    def open_in_editor(self) -> None:
        """The editor shows and takes formulas as Word and Excel have them. The API keeps to the notation."""
        self._as_held = {name: self.initial.get(name, "") for name in ("text", "reading")}
        self.initial = {**self.initial, **{name: as_typed(text) for name, text in self._as_held.items()}}

    def rewritten(self, name: str) -> str:
        typed: str = self.cleaned_data[name]
        if self._as_held is None:
            return typed
        stored = as_stored(typed, self._as_held[name])
        if stored.faults:
            raise forms.ValidationError(list(stored.faults))
        return stored.text

    def clean_reading(self) -> str:
        text = self.rewritten("reading")
        statement = statement_in(text, self.code)
        if statement.faults:
            raise forms.ValidationError([problem.message for problem in statement.faults])
        if text and not statement.algebra:
            raise forms.ValidationError("An interpretation needs a formula, such as qSTR_φ = qRR_φ.")
        return text

    def clean(self) -> None:
        if self.cleaned_data.get("reading") and not self.cleaned_data.get("reading_reason"):
            self.add_error("reading_reason", "Say why the text cannot run as it stands.")

    def typed_reading(self) -> Reading | None:
        text, reason = self.cleaned_data["reading"], self.cleaned_data["reading_reason"].replace("\r\n", "\n")
        return Reading(text, reason) if text else None

    @staticmethod
    def initial_for(entry: Provision) -> dict[str, Any]:
        return {"reading": entry.reading.text, "reading_reason": entry.reading.reason} if entry.reading else {}


class EntryForm(ConflictGuard, forms.Form):
    """Built on the entry as it stands, or None for a new one, and the text of the Code that it is in."""

    folded: dict[str, tuple[str, ...]] = {}
    """Fields that most edits do not need, under their heading."""

    def __init__(self, data: Any, held: Any, code: CodeText, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial={**(self.initial_for(held) if held else {}), **(initial or {})})
        self.held, self.code = held, code
        self.identity: str = held.identity if held else new_identity()

    @staticmethod
    def initial_for(entry: Any) -> dict[str, Any]:
        raise NotImplementedError

    def entry(self) -> Entry:
        raise NotImplementedError

    def entries(self) -> list[Entry]:
        """The entry, and any others that change with it."""
        return [self.entry()]

    def groups(self) -> list[tuple[str, list[forms.BoundField], bool]]:
        """Each heading with its fields, and whether they start open. The first has no heading."""
        hidden = {name for names in self.folded.values() for name in names}
        found = [("", [field for field in self.visible_fields() if field.name not in hidden], True)]
        for heading, names in self.folded.items():
            fields = [self[name] for name in names if name in self.fields]
            found.append((heading, fields, any(field.errors or field.value() for field in fields)))
        return found


class ProvisionForm(EntryForm, ReadingForm):
    text = DraftingField(
        14, needed=True, help_text="Type the text as it should read. Type a formula as in Word or Excel, or paste it."
    )
    summary = forms.BooleanField(label="The prose is a summary, not the Code's own wording", required=False)
    reading_holds = forms.BooleanField(label="The interpretation still holds for the changed text", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reading_reason"].help_text = "Needed if there is an interpretation."
        if not (self.held and self.held.reading):
            self.fields.pop("reading_holds", None)

    @staticmethod
    def initial_for(entry: Provision) -> dict[str, Any]:
        return {"text": entry.text, "summary": entry.summary, "blank": entry.blank, **ReadingForm.initial_for(entry)}

    def clean_text(self) -> str:
        return self.rewritten("text")

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        if typed.get("blank") or "text" not in typed:
            return
        if not typed["text"] and not typed.get("heading"):
            self.add_error("text", "Type the text.")
        old = self.held.reading if self.held else None
        if old and old.text == typed.get("reading") and typed["text"] != self.held.text and not typed["reading_holds"]:
            problem = "The text has changed, but the interpretation is what runs. Change that, or tick that it holds."
            self.add_error("reading_holds", problem)

    def wording(self) -> dict[str, Any]:
        typed = self.cleaned_data
        if typed["blank"]:
            return {"text": "", "blank": True}
        return {"text": typed["text"], "summary": typed["summary"], "reading": self.typed_reading()}


class ParagraphForm(ProvisionForm):
    number = forms.CharField(
        max_length=60, help_text=f"Such as {EXAMPLE_NUMBERS}. Change it to renumber the paragraph."
    )
    title = forms.CharField(
        max_length=200, required=False, help_text="For finding it here. It is not part of the Code."
    )
    heading = forms.CharField(
        max_length=500,
        required=False,
        widget=forms.Textarea({"rows": 1}),
        help_text="The Code's own heading, if it has one here. For the heading of a section, leave the text empty.",
    )
    blank = forms.BooleanField(label="Intentionally blank: keep the number, and remove the text", required=False)
    unit_types = forms.MultipleChoiceField(
        required=False, widget=forms.CheckboxSelectMultiple, help_text="With none ticked, it applies to everything."
    )
    limits = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text='A line for each unit type with only some results: "ircu except QAOLF, QABLF" or "cmu only qCLF".',
    )
    placeholder = forms.RegexField(
        r"^[A-Za-z]+$",
        label="Letters that stand for any variable",
        required=False,
        help_text="With XXX, a formula for XXXLF gives QMLF from QM.",
    )

    field_order = ["number", "title", "text", "summary", "blank"]
    folded = {
        "Heading": ("heading",),
        "Interpretation": _READING,
        "What it applies to": ("unit_types", "limits", "placeholder"),
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = {**{each: each for each in self.initial.get("unit_types", ())}, **self.code.unit_types}
        field = self.fields["unit_types"]
        assert isinstance(field, forms.MultipleChoiceField)
        field.choices = [(name, f"{names[name]} ({name})") for name in dict.fromkeys([*self.code.unit_types, *names])]

    @staticmethod
    def initial_for(entry: Any) -> dict[str, Any]:
        return {
            **ProvisionForm.initial_for(entry),
            "number": entry.number,
            "title": entry.title,
            "heading": entry.heading,
            "unit_types": [each for scope in entry.applies_to for each in scope.unit_types],
            "limits": limits_as_typed(entry.applies_to),
            "placeholder": entry.placeholder,
        }

    def clean_number(self) -> str:
        typed: str = self.cleaned_data["number"]
        if self["heading"].data and numbers.parse(typed):
            return numbers.standard(typed)
        return clean_number(typed, self.held.number if self.held else "")

    def clean_heading(self) -> str:
        return "\n".join(filter(None, map(str.strip, self.cleaned_data["heading"].splitlines())))

    def clean_limits(self) -> Any:
        if self.held and not {"unit_types", "limits"} & set(self.changed_data):
            return self.held.applies_to
        return scopes_from(self.cleaned_data.get("unit_types", []), self.cleaned_data["limits"])

    def entry(self) -> Paragraph:
        typed = self.cleaned_data
        scope = {} if typed["blank"] else {"applies_to": typed["limits"], "placeholder": typed["placeholder"]}
        return Paragraph(
            self.identity, typed["number"], title=typed["title"], heading=typed["heading"], **self.wording(), **scope
        )


class TermForm(ProvisionForm):
    name = forms.CharField(max_length=200)
    symbol = forms.RegexField(
        f"^{SYMBOL}$",
        max_length=60,
        required=False,
        help_text="For a variable or parameter, without its subscripts.",
        error_messages={"invalid": "Use letters and digits, starting with a letter, such as qSTR."},
    )
    unit = forms.CharField(max_length=20, required=False, help_text="Such as MW, MWh, € or €/MWh.")
    blank = forms.BooleanField(label="Delete it from the glossary", required=False)
    kind = forms.ChoiceField(
        label="Kind of value",
        choices=[("number", "A number"), ("flag", "Yes or no"), ("choice", "One of a list"), *DATED_KINDS.items()],
    )
    choices = ListField(label="The list", required=False, help_text="Parted by commas.")
    aliases = ListField(label="Other column headers that mean it", required=False, help_text="Parted by commas.")

    part = forms.ChoiceField(
        label="Glossary", choices=[(part, f"Part {part}") for part in "BAC"], initial="B", required=False
    )

    field_order = ["name", "symbol", "unit", "kind", "text", "summary", "blank"]
    folded = {"Interpretation": _READING, "In case files": ("choices", "aliases")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["text"].label = "Definition"
        self.fields["text"].widget.attrs["rows"] = 5
        if self.held:
            del self.fields["part"]

    @staticmethod
    def initial_for(entry: Any) -> dict[str, Any]:
        facts = {name: getattr(entry, name) for name in ("name", "symbol", "unit", "kind", "choices", "aliases")}
        return {**ProvisionForm.initial_for(entry), **facts}

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        if (typed.get("kind") == "choice") != bool(typed.get("choices")):
            self.add_error("choices", 'Give a list when, and only when, the kind of value is "One of a list".')
        if typed.get("reading") and typed.get("symbol") == "":
            self.add_error("symbol", "Give the symbol that the interpretation defines.")

    def entry(self) -> Term:
        typed = self.cleaned_data
        facts = {name: typed[name] for name in ("name", "symbol", "unit", "kind")}
        lists: dict[str, Any] = {name: tuple(typed[name]) for name in ("choices", "aliases")}
        if self.held and self.held.symbol == typed["symbol"]:
            facts |= {"topic": self.held.topic, "element": self.held.element}
        part = self.held.part if self.held else typed["part"] or "B"
        return Term(self.identity, **facts, **lists, **self.wording(), part=part)
