"""Tables as pandas and polars read them from CSV files."""

import io

import pandas as pd
import polars as pl
import pytest

from tests.common import curves

each_reader = pytest.mark.parametrize("reader", [pd.read_csv, pl.read_csv])


def read(reader, text):
    return reader(io.BytesIO(text.encode()))


def table(header, reader=pd.read_csv):
    data = curves(n=24, n_points=header.count(",") + 1).data
    return read(reader, "\n".join([header, *(",".join(map(str, x)) for x in data)]))
