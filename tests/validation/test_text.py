"""Column labels that are numbers, dates or times written as text."""

import pytest
from numpy.testing import assert_allclose

from functional_depth.preprocessing import CurveInterpolator
from tests.common import depths_of
from tests.validation.csv_files import each_reader, read, table


@each_reader
@pytest.mark.parametrize(
    "header",
    [
        "400,401,410",
        "\ufeff4.00e2, 401.0, 410",
        "10,9,0",
        "2024-01-30,2024-01-31,2024-02-09",
        "30.01.2024,31.01.2024,09.02.2024",
        "1/30/2024,1/31/2024,2/9/2024",
        "20240130,20240131,20240209",
        "00:00,00:30,05:00",
        "11:00 AM,12:00 PM,9:00 PM",
        "2024-03-31T01:00+01:00,2024-03-31T03:00+02:00,2024-03-31T12:00+02:00",
    ],
)
def test_text_labels_are_a_clock(reader, header):
    frame = read(reader, f"{header}\n0,,10\n0,1,10")
    assert_allclose(CurveInterpolator().fit_transform(frame)[0], [0, 1, 10])
    frame = table(header, reader)
    expected = depths_of("gbd", frame, grid=[0, 1, 10])
    assert_allclose(depths_of("gbd", frame, grid=frame.columns), expected)


@each_reader
def test_ambiguous_dates_are_not_guessed(reader):
    frame = read(reader, "01/02/2024,02/02/2024,11/02/2024\n0,,10\n0,1,10")
    with pytest.warns(UserWarning, match="not used as a clock.*to_datetime"):
        assert_allclose(CurveInterpolator().fit_transform(frame)[0], [0, 5, 10])
