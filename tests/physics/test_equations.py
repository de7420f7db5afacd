import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evapdb.physics.equations import EquationError, parse_equation


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.5*TVGdaily + xn", 9),
        ("GREATEST(0, -Xn, LEAST(2, 3))", 2),
        ("greatest(Xn, TVGdaily) + greatest(Xn, 5) + greatest(5, Xn) + greatest(1, 2)", 22),
        ("pow(Xn, 2) - -1e1 / .5", 36),
        ("if(Xn > 3 AND NOT TVGdaily <> 10, sqrt(`Xn`), 0)", 2),
        ("CASE WHEN Xn = 1 THEN 5\n WHEN Xn <= 4 THEN 6 ELSE 7 END", 6),
        ("log(exp(2)) + log(2, 8) + log10(100) + round(2.5)", 10),
        ("ifnull(1 / 0, 3) + coalesce(sqrt(-1), 1)", 4),
        ("greatest(1, sqrt(-1))", np.nan),
    ],
)
def test_equations_mean_what_they_do_in_mysql(text, expected):
    np.testing.assert_allclose(parse_equation(text)(np.full(2, 4.0), np.full(2, 10.0)), [expected] * 2)


@pytest.mark.parametrize(
    "text",
    [
        "(SELECT 1)",
        "sleep(5)",
        "load_file('x')",
        "1; DROP TABLE x",
        "__import__('os')",
        "Xn ^ 2",
        "Xn ** 2",
        "tankSize",
        "sqrt",
        "sqrt(1, 2)",
        "1 < Xn < 3",
        "Xn.real",
        "Xn(1)",
        "1 -- 2",
        "(" * 900,
        "",
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(EquationError):
        parse_equation(text)


@given(
    st.lists(
        st.sampled_from(
            ["Xn", "1", "(", ")", ",", "*", "-", "<", "if", "least", "case when", "then", "end", "not", "and"]
        ),
        max_size=9,
    )
)
def test_any_text_is_either_refused_or_gives_numbers(words):
    try:
        equation = parse_equation(" ".join(words))
    except EquationError:
        return
    assert equation(np.ones(3), np.ones(3)).shape == (3,)


SUMS = st.recursive(
    st.sampled_from(["Xn", "TVGdaily", "2.0", "(Xn-1.0)"]),
    lambda parts: st.builds("({}{}{})".format, parts, st.sampled_from(["+", "*", "- ", "*-"]), parts),
)


@given(SUMS)
def test_sharing_terms_and_arrays_changes_neither_the_result_nor_the_arguments(text):
    load, daily = np.array([3.0, 5.0]), np.array([7.0, 11.0])
    expected = eval(text, {"Xn": load, "TVGdaily": daily}) * np.ones(2)
    assert parse_equation(text)(load, daily).tolist() == expected.tolist()
    assert (load.tolist(), daily.tolist()) == ([3, 5], [7, 11])
