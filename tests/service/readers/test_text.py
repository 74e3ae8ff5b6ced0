import pytest

from tests.service.readers.table_files import read
from threadlint.readers.text import text_item
from threadlint.results import Location


@pytest.mark.parametrize(
    ("start", "end", "place"),
    [(0, 2, (1, 1, 1, 3)), (9, 12, (3, 6, 3, 9)), (0, 3, (1, 1, 1, 4)), (9, 15, (3, 6, 4, 3))],
)
def test_a_span_is_placed_by_line_and_column(start, end, place):
    item = text_item("M8\r\n\rБолт М10\nM6")
    assert item.locate(start, end) == Location(
        **dict(zip(("line", "column", "end_line", "end_column"), place, strict=True))
    )


@pytest.mark.parametrize(
    "text",
    [
        "M8x1,5",
        "M8x1,5\nM10x1,25\nM12x1,5\n",
        "M8,M10x1,25",
        "Болт М10х1,25, оцинкованный\nГайка М10х1,25, латунная\n",
        "M8x1,5; M10\nM12; M16\n",
        "Tr24x5-4e\n1. Резьба по ОСТ 1 02556-85;\n2. Осевой люфт 0,1 мм;\n",
        "Tr24x5-4e\n1.\tРезьба по ОСТ 1 02556-85.\n2.\tОсевой люфт 0,1 мм.\n",
        "\tM8x1,5\n\tM10x1,25\n",
        "1. Резьбы M8,M10x1,25 калибровать.\n2. Размеры А,Б,В справочные.\n3. H14,h14,IT14/2.\n",
    ],
)
def test_running_text_is_not_split_into_cells(text):
    (item,) = read(text.encode(), "notes.txt").items
    assert item.text == text
    assert item.locate(0, 1).cell is None
