"""Roads, locations and a grid of sites."""

import unittest
from pathlib import Path
from typing import Any

import pandas

import siteq

from .service import client, read

DATA = Path(__file__).resolve().parents[3] / "examples/data"
ZONES = DATA / "zones.csv"
TOWN: dict[str, Any] = {"sites": DATA / "clinics.csv", "roads": DATA / "town.osm", "weight": "population", "max_centers": 2}


class Roads(unittest.TestCase):
    def test_the_way_of_travel_decides_the_centers(self) -> None:
        calls: list[Any] = [client().solve, siteq.solve]
        for solve in calls:
            result = solve(ZONES, **TOWN)
            self.assertEqual({center.id for center in result.centers}, {"Market Hall", "East School"})
            self.assertEqual(result.terms and result.terms.unit, "min")
        walk = client().solve(pandas.read_csv(ZONES), **TOWN, travel="foot", id="name")
        self.assertEqual({center.id for center in walk.centers}, {"Market Hall", "Quay House"})

    def test_the_searches_go_as_far_as_the_widest_job_needs(self) -> None:
        batch = client().submit_sweep(ZONES, {"max_distance": iter([3, 6])}, **TOWN, circuity=1.5, goal="coverage")
        rows = batch.wait()
        self.assertEqual(len(rows), 2)
        job = read(f"/v1/batches/{batch.id}/results")["items"][0]["jobId"]
        self.assertEqual(read(f"/v1/jobs/{job}")["reading"]["reach"], 4)

    def test_a_refusal_names_the_keywords(self) -> None:
        with self.assertRaisesRegex(siteq.InputError, "travel= is for roads. Give OpenStreetMap with roads="):
            client().upload(ZONES, travel="bike")


class Places(unittest.TestCase):
    def test_postcodes_are_looked_up_in_a_frame(self) -> None:
        locations = pandas.DataFrame({"lat": [42.0, 43.0], "lon": [-71.0, -72.0]}, pandas.Index(["02139", "03101"], name="code"))
        dataset = client().upload({"id": ["a", "b"], "zip": [3101, 2139]}, locations=locations, location_key="zip=code")
        points = read(f"/v1/datasets/{dataset.id}?include=data")["data"]["points"]
        self.assertEqual(points, [{"id": "a", "lat": 43, "lon": -72}, {"id": "b", "lat": 42, "lon": -71}])

    def test_a_center_on_a_grid_is_named_by_its_place(self) -> None:
        result = client().solve([[0, 0], [0, 10], [10, 0], [10, 10]], site_grid=5, max_centers=1)
        self.assertEqual([center.id for center in result.centers], ["x5 y5"])
