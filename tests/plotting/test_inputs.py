"""What displays take from a table's labels."""

from numpy.testing import assert_array_equal

from functional_depth import plotting
from tests.validation.csv_files import each_reader, table


@each_reader
def test_plots_take_labels_as_their_axis(reader):
    ax = plotting.DepthDisplay.from_estimator("gbd", table("400,401,410", reader)).ax_
    assert_array_equal(ax.lines[0].get_xdata(), [400, 401, 410])
