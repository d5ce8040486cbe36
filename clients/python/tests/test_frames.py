"""Tables of each library are read as the same table in a file is."""

from __future__ import annotations

import importlib
import importlib.util
import sqlite3
import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import pandas

import siteq

from .service import TOWNS, client, read, warned, write_csv

Columns = dict[str, list[Any]]

DEGREES: Columns = {"name": ["Munich", "Berlin", "Hamburg"], "x": [11.57, 13.41, 9.99], "y": [48.14, 52.52, 53.55]}
PEOPLE: Columns = {"Town": ["a", "b", "c"], "Breite": [48.14, 52.52, 53.55], "Länge": [11.57, 13.41, 9.99], "n": [5, 6, 7]}
MATRIX: Columns = {"North": [0, 1, 2, 3], "South": [3, 2, 1, 1]}
LONG: Columns = {"from_id": [1, 1, 2], "to_id": [7, 8, 8], "minutes": [4.5, 2.0, 3.0]}
#: The tables, the keywords, and the number of warnings.
CASES: list[tuple[dict[str, Columns], dict[str, Any], int]] = [
    ({"points": {name: list(values) for name, values in pandas.read_csv(TOWNS).items()}}, {"weight": "pallets"}, 0),
    ({"points": DEGREES}, {}, 1),
    ({"points": DEGREES}, {"lat": "y", "lon": "x"}, 0),
    ({"points": {**PEOPLE, "Demand_kg": [1, 2, 3]}}, {"weight": "n"}, 1),
    ({"points": {"lat": [0.84, 0.91], "lon": [0.21, 0.23]}}, {}, 1),
    ({"points": PEOPLE, "sites": {**PEOPLE, "Fixed cost": [1, 2, 3], "required": [True, False, False]}}, {}, 0),
    ({"costs": {"customer": list("abcd"), **MATRIX, "Demand": [1, 2, 3, 4]}}, {"weight": "Demand"}, 0),
    ({"costs": {"id": [4, 3, 2, 1], **MATRIX}}, {}, 0),
    ({"costs": {"North": [5, 1, 2], "South": [3, 2, 1]}}, {}, 0),
    ({"points": {**PEOPLE, "type": ["Point"] * 3}, "sites": {**PEOPLE, "type": list("uvw")}}, {"weight": "n"}, 0),
    ({"costs": LONG}, {}, 0),
    ({"costs": {"id": list("abcd"), "North": [1, 0, 1, 1], "South": [0, 1, 1, 0]}}, {}, 1),
    ({"costs": {"id": list("abcd"), "North": [True, False] * 2, "South": [False, True] * 2}}, {"cost_values": "covers"}, 0),
]


def library(name: str) -> Any:
    if importlib.util.find_spec(name) is None:
        raise unittest.SkipTest(f"{name} is not installed")
    return importlib.import_module(name)


def stored(parts: dict[str, Any], options: dict[str, Any]) -> tuple[Any, list[str]]:
    """The data and the warnings. A file's ids are text."""
    with warned() as told:
        dataset = client().upload(**parts, **options)
    data = read(f"/v1/datasets/{dataset.id}?include=data")["data"]
    for place in [*data.get("points", []), *data.get("sites", [])]:
        if "id" in place:
            place["id"] = str(place["id"])
    return {**data, "source": dataset.reading.used}, told


class AsInFiles(unittest.TestCase):
    def check(self, make: Callable[[Columns], Any]) -> None:
        for tables, options, warning_count in CASES:
            with self.subTest(tables=[list(table) for table in tables.values()]), tempfile.TemporaryDirectory() as folder:
                files = {part: write_csv(Path(folder, f"{part}.csv"), table) for part, table in tables.items()}
                data, told = stored({part: make(table) for part, table in tables.items()}, options)
                self.assertEqual((data, told), stored(files, options))
                self.assertEqual(len(told), warning_count)

    def test_dicts(self) -> None:
        self.check(dict)

    def test_pandas(self) -> None:
        self.check(pandas.DataFrame)

    def test_record_arrays(self) -> None:
        self.check(lambda table: numpy.rec.fromarrays(list(table.values()), names=list(table)))

    def test_the_records_of_an_array(self) -> None:
        self.check(lambda table: list(numpy.rec.fromarrays(list(table.values()), names=list(table))))

    def test_polars(self) -> None:
        self.check(library("polars").DataFrame)

    def test_arrow_tables(self) -> None:
        self.check(library("pyarrow").table)

    def test_arrow_batches(self) -> None:
        self.check(library("pyarrow").RecordBatch.from_pydict)


class Types(unittest.TestCase):
    def test_a_polars_matrix_has_a_row_for_each_point(self) -> None:
        polars = library("polars")
        for costs in (polars.DataFrame(MATRIX), polars.DataFrame(numpy.array(list(MATRIX.values())).T)):
            result = client().solve(costs=costs, weight=polars.Series([1, 1, 1, 9]), max_centers=1)
            self.assertEqual((result.objective, result.assignment), (15, [1] * 4))

    def test_columns_of_arrow(self) -> None:
        arrow = library("pyarrow")
        result = client().solve({"x": arrow.chunked_array([[0], [1, 9]])}, weight=arrow.array([1, 1, 5]), max_centers=1)
        self.assertEqual(result.objective, 17)

    def test_rows_of_a_database(self) -> None:
        database = sqlite3.connect(":memory:")
        self.addCleanup(database.close)
        database.row_factory = sqlite3.Row
        rows = database.execute("select 60 as lat, 0 as lon, 500 as height union select 60, 1, 0")
        self.assertAlmostEqual(client().solve(rows, max_centers=1).objective, 55.6, 1)

    def test_durations_are_minutes(self) -> None:
        times = numpy.array([[90], [30]], dtype="timedelta64[s]").astype("timedelta64[ns]")
        for costs in (times, pandas.DataFrame(times, columns=["North"])):
            result = client().solve(costs=costs)
            self.assertEqual((result.objective, result.terms and result.terms.unit), (2, "min"))

    def test_a_type_that_is_not_known_is_refused(self) -> None:
        class ByColumns:
            def __iter__(self) -> Any:
                return iter([[0, 1, 9], [0, 0, 0]])

        for name in ("points", "sites", "costs", "pairs", "weight"):
            given: dict[str, Any] = {"points": [0, 1], name: ByColumns()}
            with self.subTest(name), self.assertRaisesRegex(siteq.InputError, f"ByColumns is not known for (the )?{name}"):
                client().solve(**given)

    def test_a_lazy_frame_is_refused_with_the_remedy(self) -> None:
        lazy = library("polars").DataFrame(DEGREES).lazy()
        with self.assertRaisesRegex(siteq.InputError, r"LazyFrame.*collect\(\)"):
            client().solve(lazy)


class Geometries(unittest.TestCase):
    def setUp(self) -> None:
        geopandas = library("geopandas")
        shapes = geopandas.points_from_xy(DEGREES["x"], DEGREES["y"])
        self.towns = geopandas.GeoDataFrame({"name": DEGREES["name"], "people": [9, 1, 1]}, geometry=shapes, crs=4326)
        self.km = client().solve(DEGREES, lat="y", lon="x", max_centers=1).objective

    def test_degrees_mean_kilometres(self) -> None:
        for points in (self.towns, self.towns.geometry, self.towns.rename_geometry("at"), self.towns.to_crs(4807)):
            with warned() as told:
                self.assertAlmostEqual(client().solve(points, max_centers=1).objective, self.km, 2)
            self.assertEqual(told, [])
        result = client().solve(self.towns, weight="people", max_centers=1)
        self.assertEqual((result.centers[0].id, result.to_frame().crs), ("Munich", self.towns.crs))

    def test_a_projection_is_a_plane_and_the_sites_follow_it(self) -> None:
        zones = self.towns.to_crs(25832).buffer(100)
        self.assertAlmostEqual(client().solve(zones, sites=self.towns, max_centers=1).objective / 1000, self.km, delta=2)
        with self.assertWarnsRegex(siteq.SiteqWarning, "Web Mercator stretches distances"):
            client().upload(self.towns.to_crs(3857))

    def test_columns_of_coordinates_come_before_the_geometry(self) -> None:
        towns = self.towns.to_crs(25832).assign(lat=DEGREES["y"], lon=DEGREES["x"])
        self.assertEqual(client().solve(towns, max_centers=1).objective, self.km)

    def test_a_missing_geometry_is_named(self) -> None:
        towns = self.towns.set_index("name")
        towns.loc["Berlin", "geometry"] = None
        with self.assertRaisesRegex(siteq.InputError, r"Feature 2 \(row 'Berlin'\) has no geometry"):
            client().solve(towns)
