"""What TEXT, MTEXT and DIMENSION show, in any code page, whole or exploded."""

import cmath
import math

import pytest
from ezdxf.enums import TextEntityAlignment

from tests.service.readers.dxf_files import bare_file, new, place, put, saved, tags, text_record, texts
from threadlint.readers.items import UnreadableError

NOTE = "Резьба М12х1,5-6Н по ГОСТ 16093-2004"


@pytest.mark.parametrize(
    ("raw", "shown"),
    [
        (r"%%uM8%%U %%c20%%P0,1 45%%d 5%%% %%077", "M8 ⌀20±0,1 45° 5% M"),
        (r"\U+041C12\U+00D71,5", "М12×1,5"),
        (r"\M+5A1C1 \U+D83D\U+DE00 \U+D83D!", "× 😀 \ufffd!"),
        (r"C:\Parts\Screw {1}", r"C:\Parts\Screw {1}"),
        ("M12Ч1,5", "M12×1,5"),
        ("Áîëò Ì10õ40", "Болт М10х40"),
    ],
)
def test_codes_of_text(raw, shown):
    assert texts(bare_file(text_record(raw))) == [shown]


@pytest.mark.parametrize(
    ("raw", "shown"),
    [
        (r"\A1;{\fGOST type A|b0|i1|c204|p34;\H3.5;\W0.8;\C1;M}12{\Q15;\T1.1;x}\L1,5\l", "M12x1,5"),
        (r"\pxi-3,l3,t3;1.^IРазмеры\P2.\~Люфт^Jне более", "1. Размеры\n2. Люфт\nне более"),
        (r"72,5{\H0.7x;\S+0,1^ -0,2;}", "72,5 +0,1 -0,2"),
        (r"72,5\S+0,1/-0,2;", "72,5 +0,1 -0,2"),
        (r"72,5\S0^-0,2; мм", "72,5 0 -0,2 мм"),
        (r"72,5\S^ -0,2;", "72,5 -0,2"),
        (r"72,5\S+0,1^;", "72,5 +0,1"),
        (r"M12-\S6H^6g;", "M12-6H/6g"),
        (r"M12-\S6H/6g;-30", "M12-6H/6g-30"),
        (r"M12x1,5\S6H#6g;", "M12x1,5 6H/6g"),
        (r"%%c20\SH7^Js6;", "⌀20 H7/Js6"),
        (r"G1\S1#4;-A G\S1/2;", "G1 1/4-A G1/2"),
        (r"M8\S1^;2 мм\S2^ ;", "M8 1 2 мм2"),
        (r"M8-6H{\FAIGDT;x}16 x", "M8-6H↧16 x"),
        (r"\{a\} \\P", r"{a} \P"),
        (r"M8\X4 отв.", "M8\n4 отв."),
        (r"}M8{{\S6H", "M8 6H"),
    ],
)
def test_codes_of_mtext(raw, shown):
    document, space = new()
    space.add_mtext(raw)
    assert texts(document) == [shown]


def test_the_font_of_a_style_gives_its_signs():
    document, space = new()
    document.styles.add("Signs", font="gdt.shx")
    put(space, "n", style="SIGNS")
    assert texts(document) == ["⌀"]


def test_chunks_of_mtext_are_cut_inside_a_code_and_inside_a_character():
    raw = r"{\fArial|b0;Резьба} \U+041C8".encode()
    chunks = tags(3, raw[:5], 3, raw[5:13], 3, raw[13:-4], 1, raw[-4:])
    record = tags(0, "MTEXT", 100, "AcDbEntity", 8, 0, 100, "AcDbMText", 10, 0, 20, 0, 40, 5) + chunks
    assert texts(bare_file(record, version="AC1032")) == ["Резьба М8"]


def test_mtext_without_subclass_markers():
    assert texts(bare_file(tags(0, "MTEXT", 8, 0, 1, "M8", 40, 5, 10, 0, 20, 0))) == ["M8"]


@pytest.mark.parametrize("version", ["AC1009", "AC1018", "AC1032"])
@pytest.mark.parametrize("declared", [None, "ANSI_1251", "ANSI_1252", "ansi_1250", "DOS866", "ANSI_936", "ANSI_9"])
@pytest.mark.parametrize("real", ["cp1251", "cp866", "koi8-r", "utf-8"])
def test_the_text_overrules_the_declared_code_page(version, declared, real):
    assert texts(bare_file(text_record(NOTE.encode(real)), version=version, code_page=declared)) == [NOTE]


@pytest.mark.parametrize(
    ("text", "real", "declared"),
    [
        ("М8", "cp1251", "ANSI_1252"),
        ("Тr24х5", "cp1251", None),
        ("M12×1.5 Ø20", "cp1252", "ANSI_1251"),
        ("WÄDÄ 5 ZÜGE", "cp1252", None),
        ("Śruba łącząca M8", "cp1250", "ANSI_1250"),
        ("技术要求 螺纹M8×1", "gbk", "ANSI_936"),
        ("Σπείρωμα M8", "cp1253", "ANSI_1253"),
    ],
)
def test_short_and_foreign_texts_keep_their_letters(text, real, declared):
    assert texts(bare_file(text_record(text.encode(real)), code_page=declared)) == [text]


def test_the_given_encoding_settles_the_code_page_but_not_utf8():
    assert texts(bare_file(text_record("Їжак".encode("koi8-u"))), encoding="koi8-u") == ["Їжак"]
    assert texts(bare_file(text_record(NOTE)), encoding="cp866") == [NOTE]
    with pytest.raises(UnreadableError, match="not a text encoding"):
        texts(bare_file(text_record("M8")), encoding="rot13")


def dimension(space, text="<>", length=12, **override):
    style = {"dimlfac": 1, "dimdsep": ord(","), "dimzin": 8, **override}
    return space.add_linear_dim((0, 10), (0, 0), (length, 0), text=text, dimstyle="Standard", override=style)


@pytest.mark.parametrize("with_block", [True, False])
@pytest.mark.parametrize(
    ("text", "length", "override", "shown"),
    [
        ("M<>x1,5-6g", 12, {}, "M12x1,5-6g"),
        ("M16", 12, {}, "M16"),
        ("<>", 12, {"dimpost": "M<>-6H"}, "M12-6H"),
        ("4 отв. <>", 16, {"dimpost": "M<>", "dimlfac": 0.5}, "4 отв. M8"),
        ("M<>", 11.9999, {}, "M12"),
        ("M<>", 11.8, {"dimrnd": 0.5}, "M12"),
        ("<>", 72.5, {"dimtol": 1, "dimtp": 0.1, "dimtm": 0.2, "dimtzin": 8}, "72,5 +0,1 -0,2"),
        ("M<>", 8, {"dimtol": 1, "dimtp": 0.18, "dimtm": 0.18, "dimtzin": 8}, "M8±0,18"),
    ],
)
def test_a_dimension_reads_as_it_is_shown_and_once(with_block, text, length, override, shown):
    document, space = new()
    made = dimension(space, text, length, **override)
    made.render() if with_block else made.commit()
    assert texts(document) == [shown]
    assert place(document, shown).handle == made.dimension.dxf.handle


@pytest.mark.parametrize("version", ["R12", "R2000"])
def test_a_dimension_without_its_block_takes_the_prefix_of_its_style(version):
    document, space = new(version)
    document.dimstyles.add("Thread", dxfattribs={"dimpost": "M<>"})
    space.add_diameter_dim((0, 0), radius=6, angle=30, dimstyle="Thread")
    space.add_diameter_dim(
        (0, 50), radius=4, angle=30, dimstyle="Standard", text="M<>", override={"dimlfac": 1}
    ).commit()
    aligned = space.add_linear_dim((0, 110), (0, 100), (6, 108), dimstyle="Thread").dimension
    aligned.dxf.dimtype = 1
    assert texts(document) == ["M12", "M8", "M10"]


def test_the_block_of_a_dimension_wins_over_its_measurement():
    document, space = new()
    made = dimension(space, "M<>")
    made.render()
    made.dimension.dxf.defpoint3 = (11.3, 0)
    assert texts(document) == ["M12"]


def test_the_pieces_of_a_dimension_are_one_item():
    document, space = new()
    made = dimension(space, " ")
    made.render()
    block = made.dimension.get_geometry_block()
    put(block, "M", 0, 0), put(block, "12", 13, 0), put(block, "4 отв.", 0, -8)
    assert texts(document) == ["M12\n4 отв."]


def test_a_letter_typed_beside_a_dimension_belongs_to_it_but_another_dimension_does_not():
    document, space = new()
    for text, x in (("<>", 0), ("⌀40", 100), ("M6", 107)):
        space.add_linear_dim((0, 9), (0, 0), (12, 0), text=text, dimstyle="Standard").dimension.dxf.text_midpoint = x, 0
    put(space, "M", -4.5, -1.25, height=2.5)
    assert sorted(texts(document)) == ["M12", "M6", "⌀40"]


def exploded(pieces, letter_width, angle_deg=0, origin=0j, order=1):
    document, space = new()
    starts = [sum(map(len, pieces[:index])) * 5 * letter_width for index in range(len(pieces))]
    for text, start in list(zip(pieces, starts, strict=True))[::order]:
        at = origin + cmath.rect(start, math.radians(angle_deg))
        put(space, text, at.real, at.imag, rotation=angle_deg)
    return document


@pytest.mark.parametrize("letter_width", [0.5, 0.75, 1.05])
@pytest.mark.parametrize(("angle_deg", "origin"), [(0, 0j), (90, 0j), (37.4, 1e5 + 2e5j)])
@pytest.mark.parametrize(
    "pieces",
    [
        ["M", "12", "x1,5", "-6g"],
        ["Tr", "24", "×", "5", "-", "4H", "/", "4e"],
        ["4 отв. М", "8", "-7Н"],
        ["S", "80x10", "LH", "-7h"],
        ["G", "1/4", "-A"],
        [*"M20x1,5-6H"],
        ["Осевой люфт ", "не более ", "0,2 мм"],
    ],
    ids="".join,
)
def test_an_exploded_callout_is_whole_again(pieces, letter_width, angle_deg, origin):
    assert texts(exploded(pieces, letter_width, angle_deg, origin)) == ["".join(pieces)]


@pytest.mark.parametrize("letter_width", [0.5, 0.9])
def test_text_stored_letter_by_letter_gets_its_spaces_back(letter_width):
    assert texts(exploded([*"12 отв. M20 глубина 15"], letter_width)) == ["12 отв. M20 глубина 15"]


def test_the_pieces_of_a_callout_may_come_in_any_order():
    assert texts(exploded(["M", "12", "x1,5", "-6g"], 0.8, order=-1)) == ["M12x1,5-6g"]


@pytest.mark.parametrize(
    ("size", "upper", "lower", "shown"),
    [
        ("72,5", "+0,1", "-0,2", "72,5 +0,1 -0,2"),
        ("72,5", "0", "-0,2", "72,5 0 -0,2"),
        ("72,5", "", "-0,2", "72,5 -0,2"),
        ("M12-", "6H", "6g", "M12-6H/6g"),
    ],
)
def test_an_exploded_stack_reads_from_the_top(size, upper, lower, shown):
    document, space = new()
    put(space, lower, 16, -1, height=3), put(space, size), put(space, upper, 16, 3, height=3)
    assert texts(document) == [shown]


def test_cells_of_a_table_do_not_make_another_size():
    document, space = new()
    put(space, "Гайка М1", 0, 0), put(space, "2", 32, 0)
    put(space, "S", 0, -20), put(space, "10", 15, -20)
    put(space, "M12", 0, -40), put(space, "6g", 14, -40), put(space, "M16", 0, -48), put(space, "6g", 14, -48)
    assert texts(document) == ["Гайка М1 2", "S", "10", "M12 6g", "M16 6g"]


def test_requirements_in_separate_lines_are_one_item_and_each_line_keeps_its_place():
    document, space = new()
    lines = ["1. Размеры для справок.", "2. Осевой люфт не более", "0,2 мм.", "3. Резьба по ГОСТ 9562-81."]
    handles = [put(space, line, 200, 100 - 8 * row).dxf.handle for row, line in enumerate(lines)]
    put(space, "M8", 0, 92)
    assert texts(document) == ["\n".join(lines), "M8"]
    assert place(document, "0,2 мм").handle == handles[2]


def test_text_drawn_twice_over_itself_counts_once():
    document, space = new()
    put(space, "M8", 3.3, 3.3), put(space, "M8", 3.3, 3.3), put(space, "M8", 100, 0)
    assert texts(document) == ["M8", "M8"]


@pytest.mark.parametrize(
    ("align", "rotation", "inside"),
    [
        ("LEFT", 0, (110, 52)),
        ("RIGHT", 0, (90, 52)),
        ("TOP_CENTER", 0, (93, 47)),
        ("MIDDLE", 0, (106, 48)),
        ("LEFT", 90, (98, 60)),
    ],
)
def test_the_box_of_a_text_lies_on_its_letters(align, rotation, inside):
    document, space = new()
    put(space, "M12x1", rotation=rotation).set_placement((100, 50), align=TextEntityAlignment[align])
    left, bottom, right, top = place(document, "M12").box
    assert left < inside[0] < right
    assert bottom < inside[1] < top
    assert (right - left) * (top - bottom) < 25 * 7


def test_the_box_in_an_mtext_is_that_of_the_paragraph():
    document, space = new()
    space.add_mtext(r"Один\PДва\PM12", dxfattribs={"insert": (100, 50), "char_height": 3})
    assert place(document, "M12").box == pytest.approx((100, 36.1, 106.75, 40))


def test_a_place_that_is_not_a_number_gives_no_box():
    document, space = new()
    put(space, "M8", 777, 0), put(space, "M10", 0, 50)
    for value in (b"nan", b"inf"):
        assert place(saved(document).replace(b"777.0", value), "M8").box is None
