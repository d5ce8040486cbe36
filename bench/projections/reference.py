"""Prints a line of JSON for each system of EPSG and Esri in each dialect of .prj text, with places as PROJ converts them."""

import json
import math
import sys

from osgeo import gdal, osr

DIALECTS = ["WKT1_ESRI", "WKT1_GDAL", "WKT2_2019"]
# Where the places lie in the system's area of use, as shares of its width and height.
SHARES = [(0.5, 0.5), (0.2, 0.25), (0.8, 0.75)]


def system(text: str) -> osr.SpatialReference:
    found = osr.SpatialReference()
    found.SetFromUserInput(text)
    found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return found


def places(own: osr.SpatialReference) -> list[list[float]]:
    """Each has x, y, the longitude and latitude on the system's own datum, and those on WGS 84."""
    area = own.GetAreaOfUse()
    width = (area.east_lon_degree - area.west_lon_degree) % 360 or 360
    height = area.north_lat_degree - area.south_lat_degree
    base = system(f"+proj=longlat +a={own.GetSemiMajor()} +b={own.GetSemiMinor()}")
    project = osr.CoordinateTransformation(base, own)
    shift = osr.CoordinateTransformation(own, system("EPSG:4326"))
    found = []
    for across, up in SHARES:
        lon = (area.west_lon_degree + across * width + 180) % 360 - 180
        lat = area.south_lat_degree + up * height
        x, y, _ = project.TransformPoint(lon, lat)
        found.append([x, y, lon, lat, *shift.TransformPoint(x, y)[:2]])
    return [place for place in found if all(map(math.isfinite, place))]


def main() -> None:
    osr.UseExceptions()
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    kinds = (osr.OSR_CRS_TYPE_PROJECTED, osr.OSR_CRS_TYPE_GEOGRAPHIC_2D)
    for info in (own for name in sys.argv[1:] or ["EPSG", "ESRI"] for own in osr.GetCRSInfoListFromDatabase(name)):
        if info.deprecated or info.type not in kinds:
            continue
        code = f"{info.auth_name}:{info.code}"
        own = system(code)
        if own.GetAreaOfUse() is None or abs(own.GetSemiMajor() - 6.378e6) > 1e5:
            continue
        try:
            found = places(own)
        except RuntimeError:
            print(f"PROJ cannot convert {code}.", file=sys.stderr)
            continue
        for dialect in DIALECTS:
            try:
                prj = own.ExportToWkt([f"FORMAT={dialect}"])
            except RuntimeError:
                continue
            print(json.dumps({"code": code, "dialect": dialect, "prj": prj, "places": found}))


main()
