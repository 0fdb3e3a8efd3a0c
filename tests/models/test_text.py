import contextlib
import random
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import InputError
from models.text import decode_text


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_with_or_without_a_mark(encoding, mark):
    text = 'name = "β décès 病例 🦠"\nrate = 0.5\n'
    assert decode_text((mark + text).encode(encoding)) == text


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1252", "Datum;Fälle"),
        ("cp1252", "día;população;décès – l’été à 30 °C"),
        ("cp1251", "дата;число заболевших за сутки"),
        ("cp932", "日付;新規の感染者数（東京都のデータ）"),
        ("gbk", "日期;全国新增确诊病例人数和死亡人数"),
        ("cp949", "날짜;신규 확진자 수와 사망자 수"),
    ],
)
def test_legacy_code_pages(encoding, header):
    text = header + "\n" + "1;2\n" * 500
    assert decode_text(text.encode(encoding)) == text


def test_a_stray_byte_does_not_spoil_the_rest_of_a_utf8_file():
    assert decode_text("décès, β, ".encode() + b"caf\xe9") == "décès, β, café"


def test_line_ends():
    assert decode_text(b"a\r\nb\rc\nd\r\r\ne\x1a") == "a\nb\nc\nd\ne"


def test_an_empty_file_is_empty_text():
    assert decode_text(b"") == decode_text(b"\xef\xbb\xbf") == ""


@pytest.mark.parametrize(
    "raw",
    [b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", random.Random(1).randbytes(4000), bytes(100), b"\xff\xfea\x00b"],
    ids=["png", "random", "zeros", "cut UTF-16"],
)
def test_binary_files_are_refused(raw):
    with pytest.raises(InputError, match="not a text file"):
        decode_text(raw)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.binary(max_size=60))
def test_any_bytes_give_clean_text_or_a_message(raw):
    with contextlib.suppress(InputError):
        assert b"\r" not in decode_text(raw).encode()


def test_decoding_does_not_load_pandas():
    code = "import sys, models.text; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])
