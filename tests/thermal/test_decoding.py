import pytest

from thermal.decoding import decode_with_encoding

NUMBERS = "0;20,5\r\n60;349,2\r\n" * 50


def decode(data):
    return decode_with_encoding(data)[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_read_with_or_without_a_mark(encoding):
    text = "Durée;θ (°C)\r\n" + NUMBERS
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850"])
@pytest.mark.parametrize("header", ["t;T (°C)", "Température (°C)", "Rückseite [°C];Höhe", "Pressão;T °C"])
def test_western_code_pages_are_told_apart_by_a_degree_sign(header, encoding):
    assert decode_with_encoding((header + NUMBERS.rjust(999)).encode(encoding))[1] == encoding


@pytest.mark.parametrize(
    "text", ["# Liège", "20°", "kW/m²", "# l’acier – “chaud”", "größe", "Ø 219 × 8", "T (ºC)", "béton à 3 %"]
)
def test_a_single_western_character_is_read_as_windows_wrote_it(text):
    assert decode(f"{text}\n{NUMBERS}".encode("cp1252")) == f"{text}\n{NUMBERS}"


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Время, с;Температура печи, °C", "cp1251"),
        ("時間,炉内温度(℃),鋼材の温度(℃)", "cp932"),
        ("Čas [min];Stěna [°C]", "cp1250"),
        ("Čas;Pec", "cp1250"),
        ("t;Teplota uprostřed (°C)", "cp1250"),
        ("Czas;Ściana [°C]", "cp1250"),
        ("Czas;Płyta", "cp1250"),
        ("Idő;Hőmérséklet (°C)", "cp1250"),
        ("Vrijeme;Peć;Čelik °C", "cp1250"),
        ("Timp;Temperatură oţel (°C)", "cp1250"),
        ("Süre;Fırın sıcaklığı (°C)", "cp1254"),
        ("Zaman;İç yüzey;Çelik", "cp1254"),
        ("Laikas;Temperatūra (°C)", "cp1257"),
        ("Laiks;Krāsns;Tērauds (°C)", "cp1257"),
        ("Tid;Stål;Bjælke;Søjle (°C)", "cp1252"),
        ("Tempo;Umidità;Più caldo", "cp1252"),
        ("Durée;Liège;Rückseite;Año", "cp1252"),
        ("Χρόνος;Θερμοκρασία (°C)", "cp1253"),
        ("Czas;Temperatura płyty stalowej (°C);Głębokość", "cp1250"),
    ],
)
def test_other_code_pages_are_detected(header, encoding):
    assert decode(f"{header}\n{NUMBERS}".encode(encoding)) == f"{header}\n{NUMBERS}"


def test_padding_after_the_last_line_is_dropped():
    assert decode(b"0,20\n" + b"\x00" * 512) == "0,20\n"


def test_a_binary_file_is_refused():
    with pytest.raises(ValueError, match="not a text file"):
        decode(bytes(range(256)) * 4)


def test_a_truncated_utf16_file_is_refused():
    with pytest.raises(ValueError, match="UTF-16 text but is damaged"):
        decode("0,20\n".encode("utf-16")[:-1])
