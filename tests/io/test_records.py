import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sdlib as sd
from sdlib.io import read_record

TIMES = 0.02 * np.arange(203)
VALUES = (0.3 * np.sin(9 * TIMES) * np.cos(2 * TIMES)).round(5)


def rows(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def wrapped(each, form="{:10.5f}", values=VALUES):
    return "".join(
        "".join(map(form.format, values[k : k + each])) + "\n" for k in range(0, len(values), each)
    )


def numbered(step=1):
    return rows("{},{}", step * np.arange(203), VALUES)


HEAD = "PEER RECORD\nSomewhere, 1/2/1990, 90\nACCELERATION IN UNITS OF G\n"
AT2 = HEAD + "NPTS=   203, DT=   .0200 SEC\n" + wrapped(5, "{:15.7E}")
TWO = rows("{:.2f},{:.5f}", TIMES, VALUES)
ONE = rows("{:.5f}", VALUES)
CLEAN = {
    "AT2": AT2,
    "AT2 with more text": "Downloaded 2020\n1 2 3\n" + AT2.replace(" SEC", "") + "*** End ***",
    "AT2 with CR CR LF": AT2.replace("\n", "\r\r\n"),
    "old AT2": HEAD + "203  0.0200  NPTS, DT\n" + wrapped(5, "{:8.5f}"),
    "padded AT2": AT2 + " 0.0 0.0\n",
    "gzip": gzip.compress(AT2.encode()),
    "CSV": "time,acc (g)\n" + TWO,
    "no heading": TWO,
    "UTF-16": ("Zeit\tBeschleunigung\r\n" + TWO.replace(",", "\t")).encode("utf-16"),
    "semicolons": "El Centro 1940\n\nt;a\n" + TWO.replace(",", ";").replace(".", ",") + ";\n",
    "milliseconds": "time (ms) acc (g)\n" + rows("{:.0f} {}", 1000 * TIMES, VALUES),
    "time last": "acc,time\n" + rows("{},{}", VALUES, TIMES),
    "remarks": "t,a,remark\n" + TWO.replace("\n", ",as measured\n", 9),
    "closing commas": "dt,0.02\n" + ONE.replace("\n", ",\n"),
    "late start": rows("{:.2f} {}", TIMES + 5, VALUES),
    "row numbers": ",time,acc\n" + rows("{},{},{}", range(203), TIMES, VALUES),
    "D exponents": rows("{:.6E} {:.6E}", TIMES, VALUES).replace("E", "D"),
    "microseconds": "timeUs,acc\n" + rows("{:.0f},{}", 1e6 * TIMES, VALUES),
    "pandas": "0,1\n" + TWO,
    "two rows": " ".join(map(str, TIMES)) + "\n" + " ".join(map(str, VALUES)) + "\n",
    "AT2 in ms": AT2.replace(".0200 SEC", "2.E+1 MSEC"),
    "AT2 above a table": "NPTS=203, DT=0.02\ntime,acc\n" + TWO,
    "count and step": "203 0.02\n" + wrapped(5),
    "count, then step": "203\n0.02\n" + ONE,
    "count alone": "dt = 1/50 s\n203\n" + ONE,
    "other numbers": "Time steps: 203\nSpacing 30 m, interval: 5 to 9 s\ndt = 2.E-2\n" + ONE,
    "ESM": "SAMPLING_INTERVAL_S: 0.020000\n" + ONE,
    "stated step": "# dt = 0.02 s\n" + ONE,
    "decimal commas": "Time step: 20 ms\n" + ONE.replace(".", ","),
    "eight a line": "Equal spacing of 0.02 sec\n" + wrapped(8),
    "seven a line, none short": "dt=0.02\n" + wrapped(7),
    "step numbers": "dt = 0.02 s\nTime step,acc (g)\n" + numbered(),
    "step numbers headed as time": "dt = 0.02 s\ntime,acc\n" + numbered(),
    "step numbers beside times": "Time step,time,acc\n"
    + rows("{},{},{}", range(203), TIMES, VALUES),
    "quoted step": '"dt","0.02"\n' + ONE,
    "count and step, padded": "203 0.02\n" + wrapped(5).rstrip() + " 0.0 0.0\n",
    "stated rate": "Sampling frequency (Hz): 50\n" + ONE,
    "rate in kHz": "fs = 0.05 kHz\n" + ONE,
    "samples a second": "203 samples at 50 samples per second\n" + ONE,
    "count above two columns": "203 points\n" + TWO.replace(",", " "),
    "numbers that touch": "Time Increment (s) : 0.02\n" + wrapped(5, "{:14.7E}"),
    "pairs": wrapped(6, values=np.column_stack([TIMES, VALUES]).ravel()),
}


@pytest.mark.parametrize("kind", CLEAN)
def test_records_as_people_save_them(saved, kind):
    for dt in None, 0.02:
        record = read_record(saved(CLEAN[kind]), dt)
        assert record.values.tolist() == VALUES.tolist()
        assert record.dt == 0.02
    assert_allclose(record.times, TIMES)


def test_the_unit_is_reported_and_never_applied(saved):
    texts = AT2, "time,acc [m/s2]\n" + TWO, "t,a\ns,(cm/s²)\n" + TWO, TWO
    assert [read_record(saved(text)).unit for text in texts] == ["g", "m/s2", "cm/s²", ""]


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize(
    ("heading", "unit"),
    {
        "a_g (m/s2)": "m/s2",
        "u_g (m)": "m",
        "u_g": "",
        "a [g*10]": "g*10",
        "acc_g": "g",
        "acc (% g)": "% g",
        "acc in % g": "% g",
        "acc (0.01 g)": "0.01 g",
        "ACC (CM/SEC/SEC)": "cm/sec/sec",
        "Force (kN)": "kN",
        "acc (NS)": "",
        "acc (N)": "",
        "acc x 1000 (g)": "",
        "acc（g）": "g",
    }.items(),
)
def test_a_unit_is_kept_whole(saved, separator, heading, unit):
    text = f"t{separator}{heading}\n" + TWO.replace(",", separator)
    assert read_record(saved(text)).unit == unit


@pytest.mark.parametrize(
    ("title", "units"),
    [
        ("acceleration in g, displacement in cm", ["g", "cm"]),
        ("acceleration in g", ["g", ""]),
        ("Units: g", ["g", ""]),
        ("acceleration in N-S direction", ["", ""]),
    ],
)
def test_a_unit_in_the_header_holds_for_its_own_column(saved, title, units):
    file = saved(f"# {title}\ntime,acc,disp\n{THREE}")
    assert [read_record(file, column=name).unit for name in ("acc", "disp")] == units


def test_what_is_no_acceleration_says_so(saved):
    record = read_record(
        saved(AT2.replace("ACCELERATION IN UNITS OF G", "VELOCITY IN UNITS OF CM/S"))
    )
    assert (record.unit, "is a velocity" in str(record)) == ("cm/s", True)
    counts = rows("{:.0f}", 1e4 * VALUES - 12000)
    assert "may be raw counts" in str(read_record(saved(counts), 0.02))
    with pytest.warns(sd.AccuracyWarning, match="raw counts"):
        record = read_record(saved("Units: gal\nScale factor: 0.001\n" + counts), 0.02)
    assert record.unit == "counts"


def test_no_title_changes_the_time_step(saved):
    random = np.random.default_rng(0)
    titles = ["NS component", "H component", "US station", "Millikan Library", "Day 2", "Kobe (NS)"]
    headings = {"": 1, "time": 1, "Time NS": 1, "Time step": 1, "t [s]": 1, "time (ms)": 1e3}
    headings |= {"elapsed_ms": 1e3, "TIME_US": 1e6, "time (ns)": 1e9, "Time in minutes": 1 / 60}
    for title in titles:
        for heading, scale in headings.items():
            separator = random.choice([",", ";", "\t", "   "])
            head = f"{title}\n" + f"{heading}{separator}acc\n" * bool(heading)
            text = head + rows("{:.12g}" + separator + "{}", scale * TIMES, VALUES)
            assert read_record(saved(text)).dt == pytest.approx(0.02), head


@pytest.mark.parametrize("each", [1, 5])
@pytest.mark.parametrize(
    "head",
    [
        "{}\n0.02\n",
        "{} 0.0200\n",
        "title\n{}, 2.0E-02\n",
        "dt=0.02\n{}\n",
        "0.02\n{:e}\n",
        "0.02 {}\n",
    ],
)
def test_a_header_s_numbers_are_no_values_however_those_are_spelt(saved, head, each):
    random = np.random.default_rng(0)
    for form in "{:14.5f}", "{:14.6e}", "{:+14.6E}":
        for scale in 0.1, 100:
            values = (scale * random.normal(size=random.integers(30, 300))).round(3)
            record = read_record(saved(head.format(len(values)) + wrapped(each, form, values)))
            assert (record.values.tolist(), record.dt) == (values.tolist(), 0.02)


def test_the_user_s_step_outranks_an_inferred_one(saved):
    for text in TWO, "dt = 0.02\n" + ONE, "Sample rate: 50 Hz\n" + ONE:
        with pytest.warns(sd.AccuracyWarning, match="dt=0.01 as passed.*0.02.*resample"):
            record = read_record(saved(text), 0.01)
        assert (record.values.tolist(), record.dt) == (VALUES.tolist(), 0.01)
    with pytest.warns(sd.AccuracyWarning, match="rises unevenly"):
        record = read_record(saved(rows("{} {}", TIMES**2, VALUES)), 0.01, column=1)
    assert (record.values.tolist(), record.dt) == (VALUES.tolist(), 0.01)
    for step in 1, 20:
        assert read_record(saved("time,a\n" + numbered(step)), 0.02).dt == 0.02


def test_the_user_says_where_the_table_starts(saved):
    pulse = [100] + [0] * 150
    with pytest.raises(sd.InputError, match=r"opens with 100.*skip="):
        read_record(saved(rows("{}", pulse)), 0.02)
    assert read_record(saved(rows("{}", pulse)), 0.02, skip=0).values.tolist() == pulse
    excerpt = saved("NDATA: 500\n\n7 1 0.5\n" + ONE)
    assert read_record(excerpt, 0.02, skip=3).values.tolist() == VALUES.tolist()


THREE = rows("{},{},{}", TIMES, -VALUES, VALUES)
NOISE = np.random.default_rng(0).normal(size=200).round(5)


@pytest.mark.parametrize(
    ("text", "cause", "cure", "values"),
    [
        (ONE, "no time step.*dt=", {}, VALUES),
        (rows("{} {}", range(1, 204), VALUES), "dt=", {}, VALUES),
        (
            "time,NS (g),EW (g)\n" + THREE,
            r"column= among 1 NS\(g\), 2 EW",
            {"column": "ew"},
            VALUES,
        ),
        ("dt=0.01\ndt=0.02\n" + ONE, "several time steps", {}, VALUES),
        (rows("{} {}", range(100, 303), VALUES), "dt=", {}, VALUES),
        ("Time step,acc\n" + numbered(), "no time step", {}, VALUES),
        ("Step,acc\n" + numbered(10), "times or steps", {}, VALUES),
        ("dt=0.02\nSampled at 200 Hz\n" + ONE, "several time steps", {}, VALUES),
        ("Sampling rate: 1,000 Hz\n" + ONE, "no time step", {}, VALUES),
        ("fs = 1 000 Hz\n" + ONE, "no time step", {}, VALUES),
        ("Period (s),Sa (g)\n" + TWO, "spectrum", {}, VALUES),
        ("0.02\n" + ONE, "time step or a value.*skip=", {}, VALUES),
        ("0.01\n" + ONE, "time step or a value.*skip=", {"skip": 1}, VALUES),
        ("0.01\n" + ONE, "time step or a value.*skip=", {"skip": 0}, [0.01, *VALUES]),
        ("Time (1e-3 s),acc\n" + numbered(20), "scaled", {}, VALUES),
        (rows("{:.2f} s,{}", TIMES, VALUES), "start with text, '0.00 s'", {}, VALUES),
        (THREE, "column=", {"column": 2}, VALUES),
        (rows("{} {}", VALUES, 1.01 * VALUES), "column=", {"column": 0}, VALUES),
        (wrapped(8, values=NOISE), "wrapped=True", {"wrapped": True}, NOISE),
        ("1,5\n2,25\n3,5\n", "decimal=", {"decimal": ","}, [1.5, 2.25, 3.5]),
        ("0 0\n0.02 2\n0.08 8\n", "uneven.*resample=True", {"resample": True}, [0, 2, 4, 6, 8]),
    ],
    ids=lambda case: "",
)
def test_ambiguity_names_the_keyword_that_settles_it(saved, text, cause, cure, values):
    with pytest.raises(sd.InputError, match=cause):
        read_record(saved(text))
    assert_allclose(read_record(saved(text), dt=0.02, **cure).values, values)


def test_a_stated_count_shows_whether_rough_values_run_on(saved):
    assert_allclose(read_record(saved("200 values\n" + wrapped(8, values=NOISE)), 1).values, NOISE)
    with pytest.raises(sd.InputError, match="column="):
        read_record(saved("29 values\n" + wrapped(7)), 1)


def test_a_first_value_that_equals_the_step_is_doubted(saved):
    file = saved(rows("{:.2f}", TIMES[1:] * (-1) ** np.arange(202)))
    with pytest.warns(sd.AccuracyWarning, match="may be the step.*skip="):
        assert read_record(file, 0.02).values[0] == 0.02
    assert len(read_record(file, 0.02, skip=0).values) == 202
    assert read_record(saved("0.5\n" + "0\n" * 99), 0.02).values[0] == 0.5


def test_a_whole_first_value_is_no_count(saved):
    assert read_record(saved("15\n0\n-3\n" * 20), 0.01).values.tolist() == [15, 0, -3] * 20


def test_times_that_are_only_rounded_count_as_even(saved):
    record = read_record(saved(rows("{:.3f},{}", np.arange(203) / 256, VALUES)))
    assert record.dt == pytest.approx(1 / 256, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (AT2[:2000].rpartition("\n")[0], {}, "truncated: it promises 203"),
        (AT2[:-3], {}, "truncated: it stops within a number"),
        (TWO[:-3], {}, "truncated"),
        (TWO + "4.06\n", {}, "truncated"),
        (AT2 + AT2, {}, "more than the 203"),
        (AT2.replace(".0200", "0"), {}, "step as 0"),
        ("300 points\n" + TWO, {}, "promises 300"),
        ("dt=0.02\nNPTS: 1,560\n" + ONE, {}, "promises 1560"),
        (ONE.replace("\n", " # at rest\n", 1), {"dt": 1}, "numbers alone"),
        (ONE.rstrip() + " g\n", {"dt": 1}, "numbers alone"),
        (ONE + "0.1-\n" + ONE, {"dt": 1}, "minus sign in front"),
        (ONE.replace("\n", ",,dt,0.02\n", 1), {"dt": 1}, "numbers alone"),
        ("(0.1)\n" + ONE, {"dt": 1}, "minus sign"),
        ("300\n0.02\n" + ONE, {}, "promises 300"),
        (rows("{} {} {}", VALUES, VALUES + 5, -VALUES) + "0.1 5.1\n", {"dt": 1}, "truncated"),
        (ONE + '""\n' + ONE, {"dt": 1}, "should give 1 finite"),
        (TWO + TWO, {}, "0 follows 4.04"),
        (TWO.replace("\n1.00,", "\n1.01,"), {}, "uneven"),
        ("time (s),a\n" + TWO, {"dt": 0.01}, "0.02, not 0.01"),
        (AT2, {"dt": 0.01}, "0.02, not 0.01"),
        ("SAMPLING_INTERVAL_S: 0.02\nNDATA: 406\n" + ONE, {}, "truncated: it promises 406"),
        ("500 points at 0.02 s, 8 points a row\n" + wrapped(8), {"dt": 1}, "promises 500"),
        (TWO, {"skip": -1}, "number of lines"),
        (TWO, {"column": [1]}, "one name or one number"),
        (TWO, {"sheet": 0}, "no Excel workbook"),
        (TWO + "\0" * 9, {}, "damaged"),
        (TWO, {"dt": 1e-12, "resample": True}, "doesn't suit"),
        (TWO, {"dt": -1}, "positive"),
        (TWO, {"column": 7}, "no one column 7"),
        (TWO.removeprefix("0.00"), {}, "',0.00000'"),
        (rows("{}", ["time", *TIMES]), {"dt": 1}, "only times"),
        ("time,acc (g)\n" + rows("{},", TIMES), {"dt": 1}, "only times"),
        ("NaN\n" + ONE, {"dt": 1}, "'NaN'"),
        (ONE + "Channel 2\n" + ONE, {"dt": 1}, "'Channel 2'"),
        ("0.5\n", {"dt": 1}, "fewer than two"),
    ],
    ids=lambda case: "",
)
def test_bad_records(saved, text, options, cause):
    with pytest.raises(sd.InputError, match=cause):
        read_record(saved(text), **options)


@pytest.mark.parametrize("kind", ["AT2", "CSV", "semicolons", "eight a line", "pairs"])
def test_damage_gives_finite_values_or_our_own_error(saved, kind):
    random, refused = np.random.default_rng(0), 0
    for _ in range(150):
        text = list(CLEAN[kind])
        text[random.integers(random.choice([120, len(text)]))] = random.choice(list('09-.e,;x" \n'))
        try:
            record = read_record(saved("".join(text)))
        except sd.InputError:
            refused += 1
        else:
            assert np.isfinite(record.values).all()
            assert 0 < record.dt < np.inf
    assert refused > 20
