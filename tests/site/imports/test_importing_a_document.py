import hashlib
import io
import re
from datetime import date

import pytest
from PIL import Image

from calculations.drafting import statements
from calculations.drafting.parser import parse
from semcompliance.codebook.models import Version
from semcompliance.codebook.register import load_register
from semcompliance.imports.models import Import
from semcompliance.modifications import proposals
from semcompliance.modifications.models import Modification
from tests.support.word import code_list, deleted, equation, form, inserted, levy_form, m, p, picture, symbol

pytestmark = pytest.mark.usefixtures("bundled")


def paragraph(text, number):
    return next(each for each in text.paragraphs if each.number == number)


def formula(text, number):
    return statements.read(paragraph(text, number).runnable_text).equations[0].formula


def test_nothing_is_saved_until_the_review_is_confirmed(analyst_client, upload):
    page = upload(analyst_client, "levy.docx", levy_form())
    assert "Saving adds a new modification" in page.text
    assert not Modification.objects.filter(reference="Mod_90_26").exists()
    assert Import.objects.get().waiting


def test_a_confirmed_form_becomes_a_modification_with_both_sides_of_its_formula(analyst_client, upload, save):
    page = save(analyst_client, upload(analyst_client, "levy.docx", levy_form()))
    saved, register = Modification.objects.get(reference="Mod_90_26"), load_register()
    assert (saved.title, saved.type, saved.received, saved.objectives) == (
        "Example levy",
        "urgent",
        date(2026, 1, 5),
        ["d"],
    )
    assert saved.drafted_on.name == "V31.0"
    assert formula(register.before("Mod_90_26"), "F.30.2.5") == parse(r"QM_{u\gamma} / 4")
    assert formula(register.after("Mod_90_26"), "F.30.2.5") == parse(r"QM_{u\gamma} / 8")
    assert "Saved the drafting of F.30.2.5 in Mod_90_26." in page.text


def test_the_original_is_kept_with_its_hash(analyst_client, viewer_client, upload, save):
    save(analyst_client, upload(analyst_client, "levy.docx", levy_form()))
    attachment = Modification.objects.get(reference="Mod_90_26").attachments.get()
    assert (attachment.kind, attachment.sha256) == ("proposal", hashlib.sha256(levy_form()).hexdigest())
    assert b"".join(viewer_client.get(f"/imports/{Import.objects.get().pk}/original/")) == levy_form()


def test_the_same_file_again_changes_nothing(analyst_client, upload, save):
    review = upload(analyst_client, "levy.docx", levy_form())
    save(analyst_client, review)
    history = Version.history.count(), Modification.history.count(), Import.history.count()
    assert "already imported" in upload(analyst_client, "copy.docx", levy_form()).text
    save(analyst_client, review, title="Sent twice")
    assert (Version.history.count(), Modification.history.count(), Import.history.count()) == history


def test_a_refused_file_leaves_nothing_behind(analyst_client, upload, settings):
    page = upload(analyst_client, "levy.docx", levy_form()[:700])
    assert "levy.docx: The file is damaged" in page.text
    assert not Import.objects.exists()
    assert list(settings.MEDIA_ROOT.iterdir()) == []


def test_a_save_that_is_refused_saves_no_part_and_keeps_what_was_typed(analyst_client, upload, save):
    data = form(p("F.30.2.5 One."), p("F.30.2.5 Two."))
    page = save(analyst_client, upload(analyst_client, "twice.docx", data), title="Typed with care")
    assert "F.30.2.5 is drafted twice" in page.text
    assert "Typed with care" in page.text
    assert not Modification.objects.filter(reference="Mod_90_26").exists()


def test_a_missing_field_is_marked_and_must_be_given(analyst_client, upload, save):
    review = upload(analyst_client, "levy.docx", levy_form(title=""))
    assert [each.field.name for each in review.context["forms"].annotated if each.doubts] == ["title"]
    assert save(analyst_client, review).context["forms"].fields.errors.keys() == {"title"}
    save(analyst_client, review, title="Typed in")
    assert Modification.objects.get(reference="Mod_90_26").title == "Typed in"


def test_a_picture_is_shown_in_its_place_and_can_be_typed(analyst_client, upload, save):
    review = upload(analyst_client, "picture.docx", form(p("F.30.2.5 It is:"), p("<w:r><w:drawing/></w:r>")))
    assert "[Not read: a picture]" in review.text
    save(analyst_client, review, **{"item0-after": "It is:\r\n\r\n$$CX = 2$$"})
    assert paragraph(load_register().after("Mod_90_26"), "F.30.2.5").text == "It is:\n\n$$CX = 2$$"


def test_the_picture_itself_is_shown_to_whoever_types_it(analyst_client, upload):
    drawn = io.BytesIO()
    Image.new("RGB", (60, 20), "red").save(drawn, "PNG")
    review = upload(analyst_client, "picture.docx", form(p("F.30.2.5 It is:"), p(picture()), png=drawn.getvalue()))
    (address,) = set(re.findall(r'<img src="(/imports/[^"]+)"', review.text))
    shown = Image.open(io.BytesIO(analyst_client.get(address).content))
    assert (shown.size, shown.getpixel((0, 0))) == ((60, 20), (255, 0, 0, 255))
    assert analyst_client.get(address.replace("1.png", "2.png")).status_code == 404


def test_a_file_that_only_calls_itself_a_picture_is_not_served(analyst_client, upload):
    upload(analyst_client, "picture.docx", form(p("F.30.2.5 It is:"), p(picture()), png=b"<script>x</script>"))
    assert analyst_client.get(f"/imports/{Import.objects.get().pk}/pictures/1.png").status_code == 404


def test_a_before_that_is_not_the_registers_is_warned_of_and_does_not_replace_it(analyst_client, upload, save):
    save(analyst_client, upload(analyst_client, "first.docx", levy_form()))
    review = upload(analyst_client, "second.docx", levy_form("5", "6", reference="Mod_91_26"))
    assert "is not the text that the register holds" in review.text
    save(analyst_client, review)
    assert formula(load_register().before("Mod_91_26"), "F.30.2.5") == parse(r"QM_{u\gamma} / 4")


def test_a_second_document_fills_gaps_and_overwrites_nothing(analyst, analyst_client, upload, save):
    proposals.raise_proposal("Mod_90_26", analyst, title="As first typed")
    review = upload(analyst_client, "levy.docx", levy_form())
    assert "The document says: Example levy" in review.text
    save(analyst_client, review)
    saved = Modification.objects.get(reference="Mod_90_26")
    assert (saved.title, saved.proposer, saved.versions.count()) == ("As first typed", "SEMO", 1)


def test_other_drafting_for_the_same_paragraph_is_not_saved_unless_chosen(analyst_client, upload, save):
    save(analyst_client, upload(analyst_client, "first.docx", levy_form()))
    save(analyst_client, upload(analyst_client, "second.docx", levy_form(new="9")))
    assert formula(load_register().after("Mod_90_26"), "F.30.2.5") == parse(r"QM_{u\gamma} / 8")


def test_a_later_version_replaces_the_drafting_and_keeps_the_earlier(analyst_client, upload, save):
    save(analyst_client, upload(analyst_client, "first.docx", levy_form()))
    save(analyst_client, upload(analyst_client, "v2.docx", levy_form(new="9", reference="Mod_90_26 v2", title="Lower")))
    saved = Modification.objects.get(reference="Mod_90_26")
    assert (saved.revision, saved.title, saved.earlier_versions.get().form["title"]) == (2, "Lower", "Example levy")
    assert formula(load_register().after("Mod_90_26"), "F.30.2.5") == parse(r"QM_{u\gamma} / 9")


def test_a_record_that_changed_during_the_review_is_not_overwritten(analyst, analyst_client, upload, save):
    review = upload(analyst_client, "levy.docx", levy_form())
    proposals.raise_proposal("Mod_90_26", analyst, title="Raised meanwhile")
    page = save(analyst_client, review)
    assert "The register has: Raised meanwhile" in page.text
    assert Modification.objects.get(reference="Mod_90_26").title == "Raised meanwhile"


def test_a_reading_of_the_old_formula_does_not_hide_the_new_one(analyst_client, upload, save):
    new = equation(symbol("QDIFFCNP", "Ωγ"), "=", m("0", "del"), m("1", "ins"))
    save(analyst_client, upload(analyst_client, "new.docx", form(p("F.18.7.2 It is:"), new)))
    register = load_register()
    assert paragraph(register.before("Mod_90_26"), "F.18.7.2").reading
    assert paragraph(register.before("Mod_90_26"), "F.18.7.2").summary
    assert formula(register.after("Mod_90_26"), "F.18.7.2") == parse("1")


def test_an_insertion_pushes_down_paragraphs_that_the_document_does_not_show(analyst_client, upload, save):
    data = form(p(inserted("A new one."), depth=3, mark="ins"), numbering=code_list(6, 18, 7, 7))
    save(analyst_client, upload(analyst_client, "new.docx", data))
    before, after = load_register().before("Mod_90_26"), load_register().after("Mod_90_26")
    assert paragraph(after, "F.18.7.7").text == "A new one."
    assert paragraph(after, "F.18.7.9").identity == paragraph(before, "F.18.7.8").identity


def test_a_deletion_that_moves_the_next_paragraph_up_leaves_a_blank_at_the_end(analyst_client, upload, save):
    data = form(p(deleted("Gone."), depth=3, mark="del"), p("Stays.", depth=3), numbering=code_list(6, 30, 2, 1))
    save(analyst_client, upload(analyst_client, "less.docx", data))
    after = load_register().after("Mod_90_26")
    assert (paragraph(after, "F.30.2.1").text, paragraph(after, "F.30.2.2").blank) == ("Stays.", True)


def test_a_version_too_large_to_be_one_is_not_saved(analyst_client, upload, save):
    save(analyst_client, upload(analyst_client, "levy.docx", levy_form(reference=f"Mod_90_26 v{10**20}")))
    assert Modification.objects.get(reference="Mod_90_26").revision == 1


def test_a_documents_markup_stays_text(analyst_client, upload):
    page = upload(analyst_client, "<b>.docx", form(p("F.30.2.5 It is <script>x</script>."), title="A <img src=x>"))
    assert "&lt;script&gt;" in page.text
    assert not any(tag in page.text for tag in ("<script>x", "<img src=x", "<b>"))


def test_a_discarded_file_is_gone(analyst_client, upload, django_capture_on_commit_callbacks, settings):
    upload(analyst_client, "levy.docx", levy_form())
    with django_capture_on_commit_callbacks(execute=True):
        analyst_client.post(f"/imports/{Import.objects.get().pk}/discard/")
    assert not Import.objects.exists()
    assert not [each for each in settings.MEDIA_ROOT.rglob("*") if each.is_file()]


def test_a_tester_may_look_but_not_import(analyst_client, tester_client, upload, save):
    review = upload(analyst_client, "levy.docx", levy_form())
    assert "levy.docx" in tester_client.get("/imports/").text
    assert upload(tester_client, "other.docx", levy_form(new="9")).status_code == 403
    assert save(tester_client, review).status_code == 403


REPORT = """Final Recommendation Report
Mod_90_26 Example levy
1 May 2026
Seat one\tGenerator Member\tApprove
Seat two\tSupplier Member\tApprove
Seat three\tDSU Member\tReject
It was voted on at Meeting 131 on 9th April 2026.
"""


def test_a_report_adds_the_vote_to_the_record(secretariat_client, upload, save):
    save(secretariat_client, upload(secretariat_client, "levy.docx", levy_form()))
    save(secretariat_client, upload(secretariat_client, "report.txt", REPORT.encode()), abstain=1)
    saved = Modification.objects.get(reference="Mod_90_26")
    item = saved.agenda_items.get()
    assert (saved.status, saved.report_date, saved.attachments.count()) == ("recommended", date(2026, 5, 1), 2)
    assert (item.meeting.date, item.tally) == (date(2026, 4, 9), {"approve": 2, "reject": 1, "abstain": 1})


def test_only_the_secretariat_saves_a_vote(analyst_client, upload, save):
    review = upload(analyst_client, "report.txt", REPORT.encode())
    assert "Only the Secretariat can save this" in review.text
    assert save(analyst_client, review, type="standard").status_code == 403
