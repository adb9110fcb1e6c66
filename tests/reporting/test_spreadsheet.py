import csv
import math

import numpy as np
import pandas as pd
import pytest

from orchestrator.reporting.spreadsheet import write_csv


def rows(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1+1", "\uff1d1+1"])
def test_a_formula_is_marked_as_text_in_cells_and_headings(tmp_path, text):
    write_csv(tmp_path / "t.csv", {text: [text]})
    assert rows(tmp_path / "t.csv") == [[f"'{text}"], [f"'{text}"]]


def test_nor_does_one_appear_where_semicolons_part_the_cells(tmp_path):
    write_csv(tmp_path / "t.csv", {"n": [1, 2], "name": ["a;=1+1;", "b\n=1+1"]})
    cells = [cell for row in rows(tmp_path / "t.csv", ";") for cell in row]
    assert [cell for cell in cells if "=" in cell] == ["'=1+1", "'=1+1\""]


def test_other_text_is_as_written(tmp_path):
    names = ["Düzce 集集", 'a, "b"', "<i>$x$</i>", "a/b-c=d"]
    write_csv(tmp_path / "new" / "t.csv", pd.DataFrame({"name": names}))
    assert (tmp_path / "new" / "t.csv").read_bytes().startswith(b"\xef\xbb\xbfname")
    assert rows(tmp_path / "new" / "t.csv")[1:] == [[name] for name in names]


def test_numbers_keep_their_sign_and_every_digit(tmp_path):
    table = {
        "double": [-0.1 - 0.2, math.nan],
        "single": np.array([-0.1, np.inf], np.float32),
        "whole": pd.array([-3, None], dtype="Int64"),
    }
    write_csv(tmp_path / "t.csv", pd.DataFrame(table))
    assert rows(tmp_path / "t.csv")[1:] == [["-0.30000000000000004", "-0.1", "-3"], ["", "inf", ""]]


def test_a_failure_leaves_the_old_file(tmp_path):
    write_csv(tmp_path / "t.csv", {"a": [1]})
    with pytest.raises(ValueError, match="shorter"):
        write_csv(tmp_path / "t.csv", {"a": [1, 2], "b": [1]})
    assert [rows(path) for path in tmp_path.iterdir()] == [[["a"], ["1"]]]
