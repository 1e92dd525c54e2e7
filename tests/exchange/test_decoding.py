"""Guessing the encoding of text files."""

import pytest

from fmdesk.errors import Refused
from fmdesk.exchange.decoding import decode

NAMES = {
    "cp1250": ["Łukasz Wójcik", "Jiří Dvořák", "Małgorzata Dąbrowska"],
    "cp1251": ["Иван Петров", "Анна Смирнова", "Олег Козлов"],
    "cp1252": ["Guðrún Þórsdóttir", "Jürgen Groß", "Françoise Lefèvre"],
    "cp1253": ["Νίκος Παπάς", "Μαρία Γεωργίου", "Ελένη Δημητρίου"],
    "cp1254": ["Ayşe Yılmaz", "İpek Doğan", "Çağla Öztürk"],
    "cp1255": ["דוד כהן", "שרה לוי", "יוסי מזרחי"],
    "cp1256": ["محمد علي", "فاطمة حسن", "أحمد خالد"],
    "cp1257": ["Jānis Bērziņš", "Līga Kalniņa", "Rūta Žukauskienė"],
    "cp874": ["สมชาย ใจดี", "วิชัย มีสุข", "มาลี ศรีสุข"],
    "cp932": ["田中太郎", "佐藤花子", "高橋さくら"],
    "cp936": ["王伟", "李娜", "张敏"],
    "cp949": ["김민준", "이서연", "박지훈"],
    "cp950": ["王偉", "李娜", "張敏"],
}


def staff_list(page):
    return "\r\n".join(["Name", *NAMES[page], ""])


@pytest.mark.parametrize("page", NAMES)
def test_a_short_list_is_read_in_the_code_page_of_the_computer_that_saved_it(page, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: page)
    assert decode(staff_list(page).encode(page), "staff.csv")[0] == staff_list(page)


@pytest.mark.parametrize("own", ["UTF-8", "cp1251", "cp1252", "cp936"])
@pytest.mark.parametrize("page", ["cp1250", "cp1252", "cp1254"])
def test_a_list_from_abroad_is_read_by_its_letters(page, own, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: own)
    assert decode(staff_list(page).encode(page), "staff.csv") == (staff_list(page), page)


def test_utf8_with_one_stray_byte_is_not_taken_for_a_code_page():
    with pytest.raises(Refused, match="line 2 is in another encoding"):
        decode("Name\nZoë Müller-Peña, José ".encode() + b"\xe9", "staff.csv")
