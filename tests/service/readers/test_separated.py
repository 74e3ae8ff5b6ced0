import csv
import io

import pytest

from tests.service.readers.table_files import cells, read
from threadlint.results import Location

ROWS = [["Спецификация"], [], ["Поз.", "Наименование", "Кол."], [1, "Болт М10", 4], [], [2, "Гайка М8х1,5", 2]]
TEXTS = {"A1": "Спецификация", "A3": "Поз.", "B3": "Наименование", "C3": "Кол.", "B4": "Болт М10", "B6": "Гайка М8х1,5"}


@pytest.mark.parametrize("name", ["list.csv", "list.txt"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("separator", ",;\t|")
def test_any_separator_under_a_title_and_among_empty_rows(separator, quoting, name):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, quoting=quoting).writerows(ROWS)
    assert cells(out.getvalue().encode("cp1251"), name) == TEXTS


@pytest.mark.parametrize("name", ["list.csv", "-"])
def test_a_quantity_after_a_comma_is_no_fraction_of_the_size(name):
    assert cells("1,Болт М10,4".encode(), name) == {"B1": "Болт М10"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("M8x1,5", {"A1": "M8x1,5"}),
        ("Резьба\nM8x1,5\nM10x1,25\nM2,5", {"A1": "Резьба", "A2": "M8x1,5", "A3": "M10x1,25", "A4": "M2,5"}),
        ('"M8x1,5"\n"M10"', {"A1": "M8x1,5", "A2": "M10"}),
        ("Болт М10,4\nБолт М8х40,5", {"A1": "Болт М10", "A2": "Болт М8х40"}),
        ("Имя,Кол\nГайка М12х1,5", {"A1": "Имя", "B1": "Кол", "A2": "Гайка М12х1"}),
        ("Имя,Кол\nГайка М12х1,5,2", {"A1": "Имя", "B1": "Кол", "A2": "Гайка М12х1,5"}),
        ("Имя,Кол\nГайка М12х1,25-6Н,2", {"A1": "Имя", "B1": "Кол", "A2": "Гайка М12х1,25-6Н"}),
        ("1,Болт М10,4\n2,Гайка М12х1,25,4\n3,Винт М6,2", {"B1": "Болт М10", "B2": "Гайка М12х1,25", "B3": "Винт М6"}),
        ("1,Гайка М12х1,25-6Н,4", {"B1": "Гайка М12х1,25-6Н"}),
        ("1, Гайка М12х1,25, 4\n2, Болт М10, 2", {"B1": "Гайка М12х1,25", "B2": "Болт М10"}),
        ("1;M8x1,5;0,2\n2;M10x1,25;0,3", {"B1": "M8x1,5", "B2": "M10x1,25"}),
        ('1,"M8; M10",2\n2,"M6; M5",1', {"B1": "M8; M10", "B2": "M6; M5"}),
        ('1;Штуцер G1/2";2\n2;M8;1', {"B1": 'Штуцер G1/2"', "B2": "M8"}),
        ('1;"Болт М10;4\n2;"Гайка; М8";2', {"B1": '"Болт М10', "B2": "Гайка; М8"}),
        ("sep=#\n1#M8x1,5#2", {"B1": "M8x1,5"}),
        ("1^M8x1,5^2\n2^M10^1", {"B1": "M8x1,5", "B2": "M10"}),
    ],
)
def test_a_file_named_csv(text, expected):
    assert cells(text.encode(), "list.csv") == expected


def test_a_cell_with_a_line_break_keeps_the_rows_and_lines_after_it_in_step():
    first, second = read('1;"Болт\nМ10";4\n2;Гайка М8;2'.encode(), "list.csv").items
    assert first.text == "Болт\nМ10"
    assert second.locate(6, 8) == Location(line=3, cell="B2")


def test_separated_text_saved_under_the_name_xls():
    assert cells("1\tБолт М10\t4".encode("utf-16"), "export.xls") == {"B1": "Болт М10"}


def test_a_cell_longer_than_the_csv_module_allows():
    assert cells(f"1;{'я' * 200_000};M8".encode(), "list.csv")["C1"] == "M8"
