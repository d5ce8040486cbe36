"""Writes the reader's fixtures in GeoPackage and Parquet. It needs GDAL's ogr2ogr, GeoPandas and pyarrow."""

import datetime
import gzip
import sqlite3
import subprocess
import tempfile
import zipfile
from decimal import Decimal
from pathlib import Path

import geopandas
import pandas
import pyarrow
import pyarrow.parquet
from shapely import LineString, box

FOLDER = Path(__file__).resolve().parents[2] / "test/formats/read/fixtures"
X, Y = 500_000, 5_540_000

# B and C meet A in a T-junction, and D meets C only at a corner.
corners = [(0, 0, 20, 20), (20, 0, 30, 10), (20, 10, 30, 20), (30, 20, 40, 30)]
squares = [box(X + 1000 * a, Y + 1000 * b, X + 1000 * c, Y + 1000 * d) for a, b, c, d in corners]
zones = geopandas.GeoDataFrame({"name": list("ABCD"), "people": [4, 3, 2, 1]}, geometry=squares, crs=25832)
roads = geopandas.GeoDataFrame({"speed": [50]}, geometry=[LineString([(X, Y), (X + 900, Y)])], crs=25832)
costs = pandas.DataFrame([(a, b, abs(ord(a) - ord(b))) for a in "ABCD" for b in "AD"], columns=["from", "to", "minutes"])

package = FOLDER / "z-layers.gpkg"
package.unlink(missing_ok=True)
with tempfile.TemporaryDirectory() as scratch:
    Path(scratch, "zones.geojson").write_text(zones.to_json())
    Path(scratch, "roads.geojson").write_text(roads.to_json())
    costs.to_csv(Path(scratch, "times.csv"), index=False)
    Path(scratch, "towns.csv").write_text("id,lat,lon,code\nN,50.1,9.1,9007199254740993\nS,50.2,9.2,1\n")
    for path in sorted(Path(scratch).iterdir()):
        system = ["-a_srs", "EPSG:25832"] if path.suffix == ".geojson" else ["-oo", "AUTODETECT_TYPE=YES"]
        update = ["-update"] if package.exists() else []
        subprocess.run(["ogr2ogr", *update, *system, "-lco", "SPATIAL_INDEX=NO", "-nln", path.stem, package, path], check=True)
sqlite3.connect(package).executescript("PRAGMA page_size = 512; VACUUM;")
with zipfile.ZipFile(FOLDER / "z-zipped-layers.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.write(package, "layers.gpkg")

zones.to_parquet(FOLDER / "z-zones-snappy.parquet", write_covering_bbox=True)
zones.to_crs(4326).to_parquet(FOLDER / "z-zones-geoarrow.parquet", geometry_encoding="geoarrow", compression="brotli")
costs.to_parquet(FOLDER / "z-long-gzip.parquet", compression="gzip")
costs.pivot(index="from", columns="to", values="minutes").to_parquet(FOLDER / "z-matrix.parquet", compression=None)
types = {
    "id": pyarrow.array([2**53 + 1, 7], pyarrow.int64()),
    "lat": pyarrow.array([50.1, 50.2], pyarrow.float32()),
    "lon": [Decimal("9.10"), Decimal("-9.25")],
    "day": [datetime.date(2024, 2, 29), None],
    "at": [datetime.datetime(2024, 2, 29, 8, 30), None],
    "open": [True, False],
    "tags": [[1, 2], []],
    "size": [{"rooms": 3}, None],
}
pyarrow.parquet.write_table(pyarrow.table(types), FOLDER / "z-types-zstd.parquet", compression="zstd", row_group_size=1)
(FOLDER / "z-packed.csv.gz").write_bytes(gzip.compress((FOLDER / "clean.csv").read_bytes(), mtime=0))
