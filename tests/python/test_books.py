"""A scanned PDF gives the same document with better pages, as poppler, Ghostscript and qpdf see it."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

from books import (
    HIDDEN,
    RENDERERS,
    SCAN,
    assert_lies_over,
    bookmarks,
    having,
    render,
    run,
    stream,
    structure,
    typeset,
    words,
    write,
)

FORM = "/Subtype/Form/BBox[0 0 144 96]/Resources @shared"
VISIBLE = "BT /F 9 Tf 12 3 Td (visible words) Tj ET "


@pytest.fixture
def trace(program):
    """Writes out.pdf, which must be sound, and returns the messages."""

    def trace(*arguments):
        line = [program, *map(str, arguments), "-o", "out.pdf"]
        result = subprocess.run(line, capture_output=True, text=True, timeout=120)
        assert result.returncode == 0, result.stderr
        structure("out.pdf")
        return result.stderr

    return trace


def images(path="out.pdf"):
    return having(path, "/Subtype", "/Image")


def boxes(path):
    return re.findall(r"^Page +\d.*", run(f"pdfinfo -box -l 99 {path}"), re.MULTILINE)


@pytest.mark.parametrize(
    "page",
    [
        SCAN + HIDDEN,
        (SCAN + HIDDEN, "/Rotate 90"),
        (SCAN + HIDDEN, "/Rotate 270/CropBox[20 10 120 90]/TrimBox[22 12 118 88]/BleedBox[21 11 119 89]"),
        ("1 0 0 1 70 -20 cm " + SCAN + HIDDEN, "/MediaBox[50 -40 230 100]/Rotate 180/ArtBox[60 0 100 50]"),
        ("q 0 -144 -96 0 96 144 cm /Scan Do Q " + HIDDEN, "/MediaBox[0 0 96 144]"),
        "0.9 0.03 -0.03 0.9 8 2 cm " + SCAN + HIDDEN,
        (SCAN + HIDDEN, "/UserUnit 2"),
    ],
)
def test_a_page_keeps_its_boxes_its_words_and_the_place_of_its_ink(trace, page):
    assert "warning" not in trace(write("in.pdf", [page, page]))
    assert boxes("out.pdf") == boxes("in.pdf")
    assert words("out.pdf") == words("in.pdf") != []
    assert_lies_over("out.pdf", "in.pdf", page=2)
    assert not images()


@pytest.mark.parametrize(
    "content",
    [
        VISIBLE + SCAN,
        "/form1 Do " + SCAN,
        "/form2 Do",
        SCAN + VISIBLE + "1 g 0 0 144 12 re f",
        "BI /W 1 /H 1 /BPC 8 /CS /G ID x EI " + VISIBLE + SCAN,
    ],
)
def test_covered_text_stays_searchable_and_does_not_show(trace, content):
    forms = {"form1": stream(VISIBLE, FORM), "form2": stream("/form1 Do " + SCAN, FORM)}
    trace(write("in.pdf", [content], **forms))
    assert words("out.pdf") == words("in.pdf") != []
    for renderer in RENDERERS:
        assert render("out.pdf", renderer)[-95:].min() == 255
    assert not images()


@pytest.mark.parametrize("text", [VISIBLE, "/form1 Do"])
def test_text_and_annotations_over_a_scan_stay_and_are_not_traced(trace, text):
    note = "/Annots[<</Subtype/Square/Rect[100 1 110 9]/AP<</N @form2>>>>]"
    forms = {"form1": stream(VISIBLE, FORM), "form2": stream("0.3 g 0 0 144 96 re f", FORM)}
    trace(write("in.pdf", [(SCAN + "0.4 g " + text, note)], **forms))
    assert words("out.pdf") == words("in.pdf")
    own, other = (render(path)[-95:] for path in ("out.pdf", "in.pdf"))
    assert np.abs(own.astype(int) - other).max() <= 1
    assert 0 < own.min() < 128
    assert not images()


def test_a_page_that_is_no_scan_stays_and_brings_no_scan_along(trace):
    drawn = "1 0 0 rg 20 20 50 50 re f /form1 Do"
    messages = trace(write("in.pdf", [SCAN, drawn, SCAN], form1=stream(VISIBLE, FORM)))
    assert "in.pdf, page 2: the page is not traced, and stays as it is" in messages
    assert (render("out.pdf", page=2) == render("in.pdf", page=2)).all()
    assert words("out.pdf") == words("in.pdf")
    assert not images()


def test_a_figure_does_not_make_a_page_a_scan(trace):
    assert "stays as it is" in trace(write("in.pdf", [VISIBLE + "0.5 0 0 0.5 30 30 cm " + SCAN]))
    assert (render("out.pdf") == render("in.pdf")).all()


def book(path, title="Book"):
    link = "<</Subtype/Link/Rect[0 0 9 9]{}>>"
    links = link.format("/Dest(end)") + link.format("/A<</S/GoTo/D[@p1/Fit]>>") + link.format("/A<</S/URI/URI(a:b)>>")
    return write(
        path,
        [SCAN + HIDDEN, (SCAN + HIDDEN, f"/Annots[{links}]"), SCAN + HIDDEN],
        "/Outlines<</First @one>>/PageLabels<</Nums[0<</S/r>>2<</S/D/P(A-)>>]>>/Metadata @xmp/Lang(la)"
        "/Names<</Dests<</Kids[@names]>>>>",
        "/Info @info",
        info=f"<</Title({title})/Shelf(B \\(7\\))>>",
        xmp=stream('<x xmlns:a="http://www.aiim.org/pdfa/ns/id/" a:part="2"><a:c>B</a:c>kept</x>', "/Type/Metadata"),
        names="<</Limits[(end)(end)]/Names[(end)[@p2/XYZ 5 50 null]]>>",
        one="<</Title(One)/Dest[@p0/Fit]/Next @three/First @two/Count 1>>",
        two="<</Title(Two)/A<</S/GoTo/D[@p1/FitH 40]>>>>",
        three="<</Title(Three)/Dest(end)>>",
    )


def labels(path):
    return [(page["label"]["/S"], page["label"]["/St"]) for page in structure(path)["pages"]]


def link_targets(path):
    pages = [page["object"] for page in structure(path)["pages"]]
    places = [link.get("/Dest") or link["/A"].get("/D") for link in links(path)]
    return [place and pages.index(place[0]) + 1 for place in places]


def links(path):
    return [link for page in having(path, "/Type", "/Page") for link in page.get("/Annots", [])]


def test_bookmarks_links_labels_and_metadata_stay(trace):
    messages = trace(book("in.pdf"))
    assert bookmarks("out.pdf") == [("One", 1, ("Two", 2)), ("Three", 3)]
    assert link_targets("out.pdf") == [3, 2, None]
    assert labels("out.pdf") == labels("in.pdf")
    assert run("pdfinfo -dests out.pdf") == run("pdfinfo -dests in.pdf")
    assert having("out.pdf", "/Title", "u:Book")[0]["/Shelf"] == "u:B (7)"
    assert having("out.pdf", "/Lang", "u:la")
    assert re.fullmatch(r'<x xmlns:a="\S+" +> +kept</x>\s*', run("pdfinfo -meta out.pdf"))
    assert messages.count("warning") == 1
    assert "PDF/A" in messages


def test_what_leads_to_pages_that_are_left_out_is_named(trace):
    messages = trace(book("in.pdf"), "--page", 2)
    assert bookmarks("out.pdf") == [("One", None, ("Two", 1))]
    assert link_targets("out.pdf") == [1, None]
    assert labels("out.pdf") == [("/r", 2)]
    assert "bookmarks that lead" in messages
    assert "links that lead" in messages
    assert not images()


def test_several_inputs_make_one_book(trace):
    typeset().save("plate.png", dpi=(300, 300))
    messages = trace("plate.png", book("a.pdf", "First"), book("b.pdf", "Second"))
    assert bookmarks("out.pdf") == [("One", 2, ("Two", 3)), ("Three", 4), ("One", 5, ("Two", 6)), ("Three", 7)]
    assert link_targets("out.pdf") == [4, 3, None, 7, 6, None]
    assert labels("out.pdf") == [("/D", 1), *labels("a.pdf"), *labels("b.pdf")]
    assert words("out.pdf") == words("a.pdf") + words("b.pdf")
    assert "First" in run("pdfinfo out.pdf")
    assert "b.pdf: its metadata is left out" in messages


def test_a_new_size_takes_the_text_along_and_names_the_links(trace):
    assert "links are left out" in trace(book("in.pdf"), "--width", "4in")
    assert "288 x 192" in run("pdfinfo out.pdf")
    own, other = (np.array([box for _, *box in words(path)]) for path in ("out.pdf", "in.pdf"))
    assert np.abs(own - 2 * other).max() < 0.02
    assert bookmarks("out.pdf") == [("One", 1, ("Two", 2)), ("Three", 3)]
    assert not links("out.pdf")


def test_a_colour_holds_for_every_page_and_keeps_the_boxes(trace):
    trace(write("in.pdf", [(SCAN, "/MediaBox[-9 -9 150 100]"), VISIBLE]), "--fill", "#444", "--background", "#ccc")
    assert boxes("out.pdf") == boxes("in.pdf")
    assert words("out.pdf") == words("in.pdf")
    for page in 1, 2:
        assert set(np.unique(render("out.pdf", "ghostscript", page))) == {0x44, 0xCC}


@pytest.mark.parametrize("layout", ["--linearize", "--object-streams=generate"])
def test_an_encrypted_book_is_carried_over_in_the_clear(trace, layout):
    subprocess.run(["qpdf", layout, "--encrypt", "", "owner", "256", "--", book("plain.pdf"), "in.pdf"], check=True)
    assert "encryption" in trace("in.pdf")
    assert words("out.pdf") == words("plain.pdf")
    assert bookmarks("out.pdf") == [("One", 1, ("Two", 2)), ("Three", 3)]
    assert having("out.pdf", "/Title", "u:Book")


def test_signatures_and_thumbnails_are_named_and_fields_and_tags_stay(trace):
    write(
        "in.pdf",
        [(SCAN + "/P<</MCID 0>>BDC " + HIDDEN + "EMC", "/Thumb @scan/Annots[@field]/StructParents 0")],
        "/AcroForm<</Fields[@field]/SigFlags 3>>/MarkInfo<</Marked true>>/StructTreeRoot @tags",
        field="<</Subtype/Widget/FT/Sig/T(seal)/Rect[0 0 0 0]/P @p0/V<</ByteRange[0 1 2 3]/Contents<00>>>>>",
        tags="<</Type/StructTreeRoot/K[@tag]/ParentTree<</Nums[0[@tag]]>>>>",
        tag="<</Type/StructElem/S/Document/P @tags/Pg @p0/K 0>>",
    )
    messages = trace("in.pdf")
    assert "signatures" in messages
    assert "thumbnails" in messages
    assert [(field["fullname"], field["value"]) for field in structure("out.pdf")["acroform"]["fields"]] == [
        ("seal", None)
    ]
    assert "hidden words" in run("pdfinfo -struct-text out.pdf")
    assert not images()


def test_cycles_and_long_chains_end(program):
    chain = {f"n{index}": f"<</Title(t)/First @n{index + 1}/Next @n0/Deep @d{index}>>" for index in range(20_000)}
    chain |= {f"d{index}": f"[@d{index + 1} @root]" for index in range(20_000)}
    catalogue = "/Outlines<</First @n0>>/PageLabels @loop/Names<</Dests @loop>>/Odd" + "[" * 400 + "]" * 400
    write("in.pdf", [SCAN], catalogue, loop="<</Kids[@loop @loop]>>", n20000="null", d20000="@d20000", **chain)
    # qpdf gives up on bookmarks that deep.
    subprocess.run([program, "in.pdf", "-o", "out.pdf"], check=True, timeout=60)
    assert_lies_over("out.pdf", "in.pdf")


def test_content_that_breaks_off_fails_and_leaves_no_book(program):
    write("in.pdf", [SCAN, SCAN + HIDDEN + "(open 0 0 99 99 re f"])
    result = subprocess.run([program, "in.pdf", "-o", "out.pdf"], capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert "in.pdf, page 2: damaged image: the page's content is invalid" in result.stderr
    assert not Path("out.pdf").exists()


def test_glyphs_that_fill_several_fonts_all_show(trace):
    blots = gaussian_filter(np.random.default_rng(0).normal(size=(2400, 2400)), 4) < 0.085
    Image.fromarray(blots).save("blots.png", dpi=(300, 300))
    trace("blots.png", "blots.png", "--tolerance", 0)
    assert len(having("out.pdf", "/Subtype", "/Type0")) > 1
    assert ((render("out.pdf", "poppler", 2, 300)[:2400, :2400] > 127) != blots).mean() < 0.002


def test_layers_and_attachments_stay(trace):
    write(
        "in.pdf",
        [SCAN + "/form1 Do"],
        "/OCProperties<</OCGs[@layer]/D<</BaseState/OFF>>>>/Names<</EmbeddedFiles<</Names[(a.txt)@file]>>>>",
        layer="<</Type/OCG/Name(Notes)>>",
        form1=stream(VISIBLE, FORM + "/OC @layer"),
        file="<</Type/Filespec/F(a.txt)/EF<</F @data>>>>",
        data=stream("attached"),
    )
    assert "layers" in trace("in.pdf", "in.pdf")
    assert render("out.pdf", page=2)[-95:].min() == 255
    assert len(having("out.pdf", "/Name", "u:Notes")) == 2
    assert [run(f"qpdf --show-attachment={name} out.pdf") for name in ("a.txt", "a.txt-0000001")] == ["attached"] * 2


def tiff(path, seeds):
    first, *rest = (typeset(seed, (1200, 1600)) for seed in seeds)
    first.save(path, save_all=True, append_images=rest, compression="group4", dpi=(300, 300))
    return Path(path).stat().st_size


def outlines():
    return sum(font["/Length"] for font in having("out.pdf", "/Subtype", "/CIDFontType0C"))


def test_a_book_is_smaller_than_its_scan_and_its_letters_are_no_text(trace):
    size = tiff("in.tif", range(4))
    trace("in.tif")
    assert Path("out.pdf").stat().st_size < 0.7 * size
    assert words("out.pdf") == []
    assert run("gs -q -sDEVICE=txtwrite -o - out.pdf").split() == []


def test_a_letter_is_stored_once_for_all_pages(trace):
    page = typeset()
    page.save("page.png")
    # The first line, in which letters that recur on the page are alone.
    line = Image.new("1", page.size, 1)
    line.paste(page.crop((0, 0, 600, 80)), (7, 105))
    line.save("moved.png")
    trace("page.png", "page.png")
    once = outlines()
    trace("page.png", "moved.png", "page.png", "page.png")
    assert 0 < outlines() <= once


def test_pages_that_differ_in_their_noise_share_their_letters_with_any_number_of_threads(trace):
    names = [f"{seed}.png" for seed in range(8)]
    for seed, name in enumerate(names):
        scan = typeset(seed, (1500, 900)).convert("L").rotate(0.4, Image.BICUBIC, fillcolor=255)
        noise = np.random.default_rng(seed).normal(0, 12, (900, 1500))
        Image.fromarray(gaussian_filter(np.asarray(scan, float), 0.7) + noise > 128).save(name)
    trace(names[0])
    first = outlines()
    trace(*names, "--jobs", "1")
    book = Path("out.pdf").read_bytes()
    assert outlines() < 0.6 * len(names) * first
    trace(*names, "--jobs", "5")
    assert Path("out.pdf").read_bytes() == book


def test_letters_show_as_their_plain_paths_do(trace, command):
    tiff("in.tif", [0])
    command("in.tif", "-o", "paths.eps")
    run("gs -q -dEPSCrop -sDEVICE=pdfwrite -o paths.pdf paths.eps")
    trace("in.tif")
    assert having("out.pdf", "/Subtype", "/Type3")
    for renderer in RENDERERS:
        own, other = (render(path, renderer) < 128 for path in ("out.pdf", "paths.pdf"))
        assert (own ^ other).sum() < 0.05 * other.sum()
    trace("in.tif", "--no-share")
    assert not having("out.pdf", "/Type", "/Font")


@pytest.mark.parametrize("mode", ["1", "L"])
def test_a_picture_keeps_its_pixels_and_its_place(trace, mode):
    noise = np.random.default_rng(1).normal(size=(500, 700))
    photograph = (110 + 900 * gaussian_filter(noise, 8) + 60 * gaussian_filter(noise, 2)).clip(0, 220).astype(np.uint8)
    page = typeset(0, (1200, 1600)).convert(mode)
    page.paste(255, (0, 450, 1200, 1100))
    page.paste(Image.fromarray(photograph).convert(mode), (250, 520))
    write("in.pdf", [("288 0 0 384 0 0 cm /Scan Do", "/MediaBox[0 0 288 384]/Rotate 90")], image=page)
    trace("in.pdf", "--keep-pictures")
    [picture] = images()
    assert picture["/Width"] * picture["/Height"] < 1.3 * photograph.size
    own, other = (np.rot90(render(path, "ghostscript", dpi=300)) for path in ("out.pdf", "in.pdf"))
    assert (own[530:1010, 260:940] == other[530:1010, 260:940]).all()


def test_the_text_turns_with_the_ink(trace):
    scan = typeset(0, (1200, 1600)).convert("L").rotate(2, Image.BICUBIC, fillcolor=255)
    # A line that rises as those of the scan do.
    text = "BT 3 Tr /F 9 Tf 0.99939 0.0349 -0.0349 0.99939 20 200 Tm [(left) -22000 (right)] TJ ET"
    entries = "/MediaBox[0 0 288 384]/Annots[<</Subtype/Link/Rect[0 0 9 9]/Dest[@p0/Fit]>>]"
    write("in.pdf", [("q 288 0 0 384 0 0 cm /Scan Do Q " + text, entries)], image=scan)
    assert "do not turn" in trace("in.pdf", "--deskew")
    feet = [np.ptp([word[4] for word in words(path)]) for path in ("in.pdf", "out.pdf")]
    assert feet[0] > 7 > 0.5 > feet[1]


@pytest.mark.parametrize("skew", [0, -2])
def test_a_scan_that_is_placed_askew_comes_out_level(trace, skew):
    scan = typeset(0, (1200, 1600)).convert("L").rotate(skew, Image.BICUBIC, fillcolor=255)
    tilt = "0.99939 0.0349 -0.0349 0.99939 7 -5 cm "
    write("in.pdf", [(tilt + "288 0 0 384 0 0 cm /Scan Do", "/MediaBox[0 0 288 384]")], image=scan)
    trace("in.pdf", "--deskew")
    # Only between level lines are whole rows blank.
    has_ink = (render("out.pdf", dpi=300)[100:1400] < 128).any(axis=1)
    assert 0.5 < has_ink.mean() < 0.85
