"""A file past a limit is refused before it is read, and what is printed to be pasted is safe to paste."""

import shlex
import subprocess
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import pytest
import xlwt
from helpers import CARS, COMMAND, command, refusal, save, scenario, try_load, value
from hypothesis import given
from hypothesis import strategies as st

import evapdb
from evapdb.readers import limits
from evapdb.text import shell_word

HEADER = ["yearID", "sourceTypeID", "sourceTypePopulation"]


def saved_as(frame, kind):
    if kind == "frame":
        return frame
    if kind == "parquet":
        duckdb.from_df(frame).write_parquet("a.parquet")
    else:
        (frame.to_csv if kind == "csv" else frame.to_excel)(f"a.{kind}", index=False)
    return f"a.{kind}"


@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet", "frame"])
def test_every_reader_has_limits_of_rows_and_columns(memory, folder, monkeypatch, kind):
    monkeypatch.setattr(limits, "MAX_ROWS", 5)
    monkeypatch.setattr(limits, "MAX_COLUMNS", 4)
    table = pd.DataFrame([(2020 + year, 21, 5) for year in range(6)], columns=HEADER)
    assert "the limit of 5 rows" in refusal(memory, saved_as(table, kind))
    assert "5 columns; the limit is 4" in refusal(memory, saved_as(table.head(1).assign(a=1, b=2), kind))
    assert "2 rows" in try_load(memory, saved_as(table.head(2), kind))[1]


def test_a_stray_cell_in_a_far_corner_is_refused(memory, folder):
    book = openpyxl.Workbook()
    book.active.append(HEADER), book.active.append([2026, 21, 5])
    book.active["AU1048576"] = " "
    book.save("a.xlsx")
    assert "reaches row 1,048,576 and column 47" in refusal(memory, "a.xlsx")
    old = xlwt.Workbook()
    old.add_sheet("a").write(65535, 255, " ")
    old.save("a.xls")
    assert "reaches row 65,536 and column 256" in refusal(memory, "a.xls")


def test_excels_empty_columns_do_not_count(memory, folder, monkeypatch):
    monkeypatch.setattr(limits, "MAX_COLUMNS", 4)
    assert "1 rows" in try_load(memory, save("a.csv", f"{','.join(HEADER)},,,,\n2026,21,5,,,,"))[1]


def test_a_lookup_that_smoke_cannot_use_is_refused_before_it_is_run(db):
    assert "include TOG" in command("lookup", "--smoke", "out", "--pollutant", "voc", ok=False)
    assert value("SELECT count(*) FROM results.run") == 0


@given(st.text(st.sampled_from("a5 $`\"'\\!%&;<>*,é"), min_size=1, max_size=8))
def test_a_printed_word_is_one_word_that_no_shell_expands(name):
    word = shell_word(name)
    assert shlex.split(word) == [name]
    assert word.startswith("'") or not set(word) & set("$`!")


def test_a_name_stays_text_in_a_printed_command_and_in_the_readme_for_moves(db):
    said = command("load", save("a.csv", f"{','.join(HEADER)}\n2011,21,5"), "--scenario", "cap $5 fuel")
    assert "--scenario 'cap $5 fuel'" in said
    scenario("<b>[x](y)", "county")
    evapdb.run(**CARS, scenario=["example", "<b>[x](y)"])
    command("export", "moves", "--for-moves", "--fuel-region", 1470011000)
    assert "&lt;b&gt;\\[x\\](y)" in Path("moves/README.md").read_text("utf-8")


def test_a_closed_pipe_ends_quietly(db_file):
    process = subprocess.Popen(
        [*COMMAND, "sql", "FROM range(1e6::INT)", "--csv"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    process.stdout.readline()
    process.stdout.close()
    with process.stderr:
        assert process.stderr.read() == b""
    process.wait()
