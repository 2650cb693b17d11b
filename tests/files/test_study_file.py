import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, Study, example_names, read_study, write_study
from engine.files.examples import example_text, read_example
from engine.files.study_file import format_study, parse_study
from engine.files.toml_layout import lay_out
from tests.builders import build_study, exponential, product
from tests.small_fab import small_tables

NAMES = st.text(min_size=1, max_size=8).filter(str.strip)
LOTS = st.floats(0, 1e5)


@st.composite
def distributions(draw):
    dist = draw(st.sampled_from(["constant", "exponential", "lognormal", "weibull", "uniform"]))
    mean = draw(st.floats(0.1, 1e9))
    spread = {} if dist in ("constant", "exponential") else {"sd": mean * draw(st.floats(0, 0.5))}
    return {"dist": dist, "mean": mean, **spread}


@st.composite
def studies(draw):
    periods = draw(st.integers(1, 12))
    by_period = st.lists(LOTS, min_size=periods, max_size=periods)
    stations, products, plans = (
        draw(st.lists(NAMES, min_size=least, max_size=2, unique=True)) for least in (1, 1, 0)
    )

    def table(required, **optional):
        return st.fixed_dictionaries(required, optional=optional)

    station = table(
        {"process_minutes": distributions()},
        machines=st.integers(1, 9),
        batch=st.sampled_from([[1, 1], [2, 4]]),
    )
    visit = st.sampled_from(stations)
    noise = table({key: st.floats(0, 0.4) for key in ("ar", "omega", "alpha", "beta")})
    product = table(
        {
            "route": st.lists(
                visit | table({"station": visit}, process_minutes=distributions()), min_size=1
            ),
            "wip_cost_per_day": LOTS | by_period,
            "stock_cost_per_day": LOTS,
            "demand": table({"mean": by_period}, ar_garch=noise),
        },
        initial_stock=st.floats(-100, 100),
        most_release=LOTS | by_period,
    )
    return Study.from_dict(
        {
            "name": draw(NAMES),
            "horizon": {"periods": periods, "period_days": 7, "step_hours": 0.5},
            "station": [{"name": name, **draw(station)} for name in stations],
            "product": [{"name": name, **draw(product)} for name in products],
            "plan": [
                {"name": n, "releases": {p: draw(by_period) for p in products}} for n in plans
            ],
        }
    )


@given(studies())
def test_writing_then_reading_changes_nothing(study):
    again = parse_study(format_study(study))
    assert again == study
    assert again.score_hash() == study.score_hash()


@pytest.mark.parametrize("name", [n for n in example_names() if n.startswith("reference")])
def test_a_study_is_laid_out_as_the_examples_are(name):
    lines = [line for line in example_text(name).splitlines() if not line.startswith(b"#")]
    assert format_study(read_example(name)).splitlines() == lines


def test_long_lists_are_wrapped(tmp_path):
    route = ["A", {"station": "A", "process_minutes": exponential(5)}] * 20
    plans = [{"name": "long", "releases": {"P": [100.25] * 52}}]
    study = build_study(products=[product(route=route, demand=range(100, 152))], plans=plans)
    write_study(study, tmp_path / "long.toml")
    assert max(map(len, (tmp_path / "long.toml").read_text().splitlines())) <= 100
    assert read_study(tmp_path / "long.toml") == study


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_unicode_encoding_and_line_end_opens(encoding, mark, line_end):
    study = Study.from_dict(small_tables() | {"name": "Größe 工場 🏭"})
    text = mark + "#一\n" + format_study(study).decode()
    assert parse_study(text.replace("\n", line_end).encode(encoding)) == study


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        ('\r\n\r\nname = "Größe"'.encode("cp1252"), "line 3: byte 0xF6 is not UTF-8 text"),
        (
            codecs.BOM_UTF16_LE + "a\nb".encode("utf-16-le") + b"c",
            "line 2: byte 0x63 is not UTF-16",
        ),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not a text file"),
        (b"[horizon]\nperiods 8\n", "line 2, column 9: is not valid TOML"),
        (b"[horizon]\nperiods = [8,\n", "line 2: is not valid TOML"),
        (b"name = 'a'\nname = 'b'\n", "line 2, column 11"),
        ("name = “Fab”\n".encode(), "use straight quotes"),
        (b"name = Fab\n", "text needs quotes"),
        (b"[horizon]\nstep_hours = 0,5\n", "with a decimal point"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
        (b"a = " + b"9" * 5000, "too many digits"),
        (b"[project]\nname = 'other'\n", 'project: is not a known key; did you mean "product"?'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_the_place_and_cause(tmp_path, content, message):
    path = tmp_path / "bad.toml"
    path.write_bytes(content)
    with pytest.raises(InputError) as raised:
        read_study(path)
    assert str(raised.value).startswith(f"{path}: ")
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n\na = " + "[" * 33 + "]" * 33, "line 3: lists or tables are nested too deeply"),
        ('a = """\n"""\nb = ' + "{ c = " * 33, "line 3: lists or tables are nested too deeply"),
        ("\n[a" + '."b"' * 32 + "]", "line 2: lists or tables are nested too deeply"),
        ("\na = " + "1_" * 5000 + "1", "line 2: a number has far too many digits"),
    ],
    ids=range(4),
)
def test_text_past_a_limit_is_refused_at_its_line(text, message):
    with pytest.raises(InputError, match=message):
        parse_study(text.encode())


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_brackets_in_text_and_comments_are_no_nesting(quote):
    name, (_, rest) = "[{." * 40 + "#", format_study(build_study()).decode().split("\n", 1)
    assert parse_study(f"name = {quote}{name}{quote} # {name}\n{rest}".encode()).name == name


def test_a_fault_does_not_quote_pages_of_a_name():
    tables = small_tables()
    tables["product"][0]["name"] = "x" * 20_000
    with pytest.raises(InputError) as raised:
        parse_study(lay_out(tables).encode())
    assert "at most 1,000 characters" in str(raised.value) and len(str(raised.value)) < 5000
