"""The operations that the model is written in, against plain Python."""

from itertools import groupby

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from evapdb.arrays import along, find, group_ids, is_among, runs_of, sum_by
from evapdb.physics.rounds import END, in_rounds
from evapdb.rows import Rows, flatten

KEYS = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3)), min_size=1)


@given(st.permutations("sadh"))
def test_along_puts_each_axis_where_it_is_named(order):
    values, axes = np.arange(6).reshape(2, 3), "".join(order)
    lined_up = along(values, f"sd->{axes}")
    assert lined_up.shape == tuple({"s": 2, "d": 3}.get(axis, 1) for axis in axes)
    assert np.einsum(f"{axes}->sd", lined_up).tolist() == values.tolist()


@given(st.lists(st.integers(0, 9)), st.lists(st.integers(-3, 12)), st.sampled_from([1, 3000]))
def test_find_and_is_among_in_short_and_long_columns(haystack, needles, times):
    expected = np.tile([haystack.index(each) if each in haystack else -1 for each in needles], times)
    column = np.tile(np.array(needles, dtype=int), times)
    assert np.array_equal(find(haystack, column), expected)
    assert np.array_equal(is_among(column, haystack), expected >= 0)


@given(st.lists(st.integers(0, 2)))
def test_runs_of(values):
    found = [(value, values[where]) for value, where in runs_of(np.array(values))]
    assert found == [(value, list(run)) for value, run in groupby(values)]


@given(st.lists(st.integers(1, 5)))
def test_rounds_follow_each_sequence_in_order(lengths):
    ends = np.cumsum(lengths, dtype=int)
    following = np.arange(1, sum(lengths) + 1)
    following[ends - 1] = END
    rounds = in_rounds(ends - np.array(lengths, dtype=int), following)
    followed = [rounds.items[rounds.sequence_of_place() == each].tolist() for each in range(len(lengths))]
    assert followed == [list(range(end - length, end)) for end, length in zip(ends, lengths, strict=True)]


@given(KEYS)
def test_sum_by_and_grid_count_each_key(keys):
    first, second = np.array(keys).T
    counts = [[keys.count((a, b)) for b in range(4)] for a in range(3)]
    assert sum_by(1, first, second, shape=(3, 4)).tolist() == counts
    assert Rows({"a": first, "b": second}).count(a=[2, 0], b=range(4)).tolist() == [counts[2], counts[0]]


@given(KEYS)
def test_groups_are_numbered_in_order(keys):
    first, group = group_ids(*np.array(keys).T)
    assert [keys[at] for at in first] == sorted(set(keys))
    assert [keys[first[each]] for each in group] == keys


def test_flatten_gives_a_row_for_every_combination():
    rows = Rows(flatten("dh", {"day": ("d", [2, 5]), "grams": ("hd", [[1, 2], [3, 4]])}))
    assert [tuple(row.values()) for row in rows.records()] == [(2, 1), (2, 3), (5, 2), (5, 4)]


def test_a_digest_follows_the_content_alone():
    rows = Rows({"a": [1, 2], "b": ["x", "y"]})
    assert rows.digest == Rows(rows.columns, {"rowID": np.array([8, 9])}).digest
    others = [rows.with_columns(a=[2, 1]), rows.with_columns(b=["xy", ""]), Rows({"c": [1, 2], "b": ["x", "y"]})]
    assert len({each.digest for each in (rows, *others)}) == 4
