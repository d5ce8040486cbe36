"""The shapes that go in, and the frames that come out."""

import math
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy
import pandas

import siteq

from .service import DEPOTS, TOWNS, client

LINE = [0, 1, 9]


class Shapes(unittest.TestCase):
    def test_every_shape_gives_the_same_answer(self) -> None:
        shapes = [
            LINE,
            [(x, 0) for x in LINE],
            (x for x in LINE),
            [{"coords": [x]} for x in LINE],
            [{"x": numpy.int64(x), "y": 0, "note": "a"} for x in LINE],
            [{"x": x, "y": 0, "type": "Point", "geometry": None} for x in LINE],
            {"X": numpy.array(LINE), "Y": [0, 0, 0]},
            numpy.array([[x, 0] for x in LINE], dtype=numpy.float32),
            pandas.Series(LINE),
            pandas.DataFrame([[x, 0] for x in LINE]),
            pandas.DataFrame({"x": LINE, "y": 0, "people": [5, 6, 7]}).convert_dtypes(),
        ]
        for points in shapes:
            with self.subTest(points=points):
                result = client().solve(points, max_centers=numpy.int64(1))
                self.assertEqual((result.outcome, result.objective, result.assignment), ("optimal", 9, [1, 1, 1]))

    def test_lat_and_lon_mean_kilometres(self) -> None:
        frame = pandas.DataFrame({"Longitude": [0, 1], "lat": [60, 60], "x": [5, 500]})
        summary = client().solve(frame, max_centers=1).summary
        assert summary and summary.max_distance
        self.assertEqual((summary.unit, round(summary.max_distance, 1)), ("km", 55.6))
        self.assertAlmostEqual(client().solve(frame, max_centers=1, unit="mi").objective, 34.5, 1)
        self.assertAlmostEqual(client().solve(frame.to_numpy(), lat=1, lon=0, max_centers=1).objective, 55.6, 1)
        self.assertEqual(client().solve(frame, coords=["x"], max_centers=1).objective, 495)

    def test_weights_by_name_by_default_and_by_value(self) -> None:
        frame = pandas.DataFrame({"x": LINE, "weight": [1, 1, 10], "people": [10, 1, 1]}, index=list("abc"))
        choices = [(None, "c"), ("none", "b"), ("people", "a"), (numpy.array([9, 1, 1]), "a"), (frame.people[::-1], "a")]
        for weight, center in choices:
            self.assertEqual(client().solve(frame, weight=weight, max_centers=1).centers[0].id, center)

    def test_a_frame_comes_back_with_its_index_and_columns(self) -> None:
        frame = pandas.DataFrame({"x": [0, 1, 2, 90], "distance": list("wxyz")}, index=["007", "=1+1", "c\n", "d"])
        result = client().solve(frame, max_centers=1, max_outliers=1)
        frame.sort_values("x", ascending=False, inplace=True)
        out = result.to_frame()
        self.assertEqual(list(out.columns), ["x", "input_distance", "center", "distance", "outlier", "site"])
        self.assertEqual(out.loc["007"].tolist(), [0, "w", "=1+1", 1, False, 1])
        self.assertEqual(out.loc["d"].isna().tolist(), [False, False, True, True, False, True])
        self.assertEqual(result.centers_frame()[["id", "size"]].values.tolist(), [["=1+1", 3]])

    def test_long_ids_keep_their_digits(self) -> None:
        result = client().solve({"x": LINE, "id": [2**60 + at for at in range(3)]}, max_centers=1)
        self.assertEqual(result.to_frame().center.tolist(), [str(2**60 + 1)] * 3)

    def test_costs_go_by_their_labels(self) -> None:
        costs = pandas.DataFrame({"north": [1, 7], "south": [math.nan, 2]}, index=["a", "b"])
        out = client().solve(costs=costs, cost_rows="points").to_frame()
        self.assertEqual(out[["id", "center"]].values.tolist(), [["a", "north"], ["b", "south"]])
        points = [{"id": "b", "weight": 10, "lat": 1, "lon": 2}, {"id": "a", "weight": 1, "lat": 3, "lon": 4}]
        self.assertEqual(client().solve(points, costs=costs).objective, 21)
        sites = pandas.DataFrame({"rent": [100, None]}, index=["south", "north"])
        self.assertEqual(client().solve(points, costs=costs, sites=sites, site_columns={"opening_cost": "rent"}).objective, 71)

    def test_costs_keep_the_type_of_their_labels_and_every_column(self) -> None:
        result = client().solve(costs=pandas.DataFrame({7: [0, 1, 2, 3], 8: [3, 2, 1, 1]}, index=[4, 3, 2, 1]), max_centers=1)
        self.assertEqual((result.centers[0].id, result.to_frame().id.tolist()), (7, [4, 3, 2, 1]))
        self.assertEqual(client().solve(costs={"North": [0, 1, 2, 3], "South": [3, 2, 1, 1]}, max_centers=1).objective, 6)
        self.assertEqual(client().solve(costs=[[0, 3], [4, 0]], weight=[10, 1], max_centers=1).objective, 4)

    def test_a_matrix_may_have_the_sites_in_its_rows(self) -> None:
        rows = [[0, 2, 9], [8, 6, 1]]
        for costs in (rows, pandas.DataFrame(rows, index=["s", "t"], columns=list("abc"))):
            self.assertEqual(client().solve(costs=costs, cost_rows="sites").assignment, [0, 0, 1])
            self.assertEqual(client().solve(costs=costs, cost_rows="sites", weight=[1, 1, 5], max_centers=1).objective, 19)

    def test_an_index_that_counts_still_names_the_rows(self) -> None:
        frame = pandas.DataFrame({"store_no": [1, 2, 3], "x": LINE, "y": 0})
        result = client().solve(frame, max_centers=1)
        self.assertEqual((result.centers[0].id, result.to_frame().center.tolist()), (2, [1, 1, 1]))
        with self.assertWarnsRegex(siteq.SiteqWarning, "taken as a row's position"):
            self.assertEqual(client().solve(frame, max_centers=1, require=[2]).centers[0].site, 2)
        self.assertEqual(client().solve(frame, max_centers=1, id="store_no", require=[2]).centers[0].site, 1)
        costs = pandas.DataFrame({"s": [5, 7, 9]}, index=[2, 0, 1])
        self.assertEqual(client().solve(frame, costs=costs).to_frame().distance.tolist(), [7, 9, 5])

    def test_rows_that_are_left_out_do_not_shift_a_frame(self) -> None:
        frame = pandas.DataFrame({"x": [None, 1, 9], "y": 0}, index=list("abc"))
        out = client().solve(frame, skip_incomplete=True, require=["c"], max_centers=1).to_frame()
        self.assertEqual(out[["id", "center"]].values.tolist(), [["b", "c"], ["c", "c"]])

    def test_bare_costs_and_pairs(self) -> None:
        self.assertEqual(client().solve(costs=numpy.array([[1, math.inf, 5], [7, 2, 5]])).assignment, [0, 1])
        pairs = numpy.array([[0, 1, 2.5], [1, 1, 0]])
        self.assertEqual(client().solve({"id": ["a", "b"]}, pairs=pairs).objective, 2.5)
        named = {"km": [2.5, 0], "site": [1, 1], "point": [0, 1]}
        self.assertEqual(client().solve({"id": ["a", "b"]}, pairs=named).objective, 2.5)

    def test_mistakes_are_named(self) -> None:
        frame = pandas.DataFrame({"lat": [1, 2], "lon": [3, 4], "People": [5, None]}, index=["a", "b"])
        cases: list[tuple[Any, dict[str, Any], str]] = [
            (frame, {"weight": "peple"}, 'weight= names the column "peple", but the columns are .*"People"'),
            (frame, {"weight": "People"}, r"Record 2 \(row 'b'\), column .People"),
            (frame, {"weight": [1]}, "weight has 1 values, and there are 2 points"),
            (frame, {"weight": pandas.Series([1, 2])}, "index of weight does not match"),
            (frame, {"costs": pandas.DataFrame({"s": [1, 2]}, index=["a", "c"])}, 'No row is labelled "b"'),
            (frame, {"require": ["A"]}, "no site has the id 'A'. Did you mean 'a'"),
            (frame, {"file_options": {"sheet": 2}}, "is for a file, and the points are in memory"),
            (frame, {"unit": "km", "file_options": {"unit": "mi"}}, "unit is given twice"),
            (frame, {"pairs": [("a", "b", 1)]}, "by position"),
            (frame[["lat"]], {}, "none of .* is named as a longitude. Choose the columns with lat= and lon="),
            (frame[["People"]], {}, "No coordinates were found"),
            ([[0, 0], [1]], {}, "Row 1 of the points has 1 values"),
            ([["1", 2]], {}, "has '1' in row 0"),
            ([], {}, "no points"),
            (LINE, {"maxCenters": 1}, "Did you mean 'max_centers'"),
            (LINE, {"capacity": math.inf}, "capacity is inf"),
            (LINE, {"max_centers": -1}, "maxCenters"),
            (TOWNS, {"demand": "palets"}, "pallets"),
        ]
        for points, options, message in cases:
            with self.subTest(message), self.assertRaisesRegex(siteq.InputError, message):
                client().solve(points, **options)


class Files(unittest.TestCase):
    def test_files_and_frames_agree(self) -> None:
        options: dict[str, Any] = {"demand": "pallets", "outlier_penalty": 200, "require": ["East hub"], "gap": 0}
        from_files = client().solve(TOWNS, sites=str(DEPOTS), **options)
        frames = [pandas.read_csv(path, index_col="name") for path in (TOWNS, DEPOTS)]
        self.assertEqual(client().solve(frames[0], sites=frames[1], **options).centers, from_files.centers)
        self.assertEqual(client().solve(frames[0], sites=DEPOTS, **options).centers, from_files.centers)
        self.assertEqual([center.id for center in from_files.centers if center.required], ["East hub"])
        self.assertEqual(from_files.to_frame().id.tolist(), frames[0].index.tolist())

    def test_a_request_file_brings_its_settings(self) -> None:
        dataset = client().upload(TOWNS.with_name("request.json"))
        self.assertEqual([client().solve(dataset).objective, client().solve(dataset, max_centers=1).objective], [9, 17])
        with self.assertRaisesRegex(siteq.InputError, "Give weight to upload"):
            client().solve(dataset, weight="people")

    def test_a_guess_is_a_warning_at_the_callers_line(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, 'städte "1".csv')
            path.write_text("lat,lon\n48.1,11.5\n48.2,11.6\n0,0\n")
            with self.assertWarns(siteq.SiteqWarning) as caught:
                client().upload(path)
            self.assertEqual(caught.filename, __file__)
            with self.assertRaises(siteq.InputError):
                client().upload(path, file_options={"strict": True})
