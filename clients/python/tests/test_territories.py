"""Polygons, neighbours and contiguous districts."""

import tempfile
import unittest
import zipfile
from pathlib import Path
from typing import Any

import siteq

from .service import client, read

FIXTURES = Path(__file__).resolve().parents[3] / "test/formats/read/fixtures"


class Territories(unittest.TestCase):
    def test_a_link_joins_an_island_and_the_result_is_a_geopackage(self) -> None:
        calls: list[Any] = [client().solve, siteq.solve]
        with tempfile.TemporaryDirectory() as folder:
            for solve in calls:
                result = solve(FIXTURES / "z-zones-snappy.parquet", max_centers=1, contiguous=True, link={"C": "D"})
                self.assertEqual([center.pieces for center in result.centers], [1])
                result.save(Path(folder, "plan.gpkg"))
                self.assertEqual(Path(folder, "plan.gpkg").read_bytes()[68:72], b"GPKG")

    def test_a_column_lists_neighbours(self) -> None:
        points = {"id": [7, 8, 9], "x": [0, 1, 2], "y": [0, 0, 0], "next": [[8], [7], []]}
        dataset = client().upload(points, neighbours="next", link=[(8, 9)])
        self.assertEqual(read(f"/v1/datasets/{dataset.id}?include=data")["data"]["neighbours"], [[0, 1], [1, 2]])

    def test_a_shp_is_read_with_its_parts(self) -> None:
        with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(FIXTURES / "z-epsg-2048.zip") as archive:
            archive.extractall(folder)
            loose = client().upload(next(Path(folder).rglob("*.shp")))
        self.assertEqual(loose.id, client().upload(FIXTURES / "z-epsg-2048.zip").id)
