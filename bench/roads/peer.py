"""Lengths along a shapefile of lines by SciPy's Dijkstra, in the file's own unit. It shares no code with siteq.

Usage: peer.py STREETS.shp POINTS.shp SITES.shp. It prints a row for each point, with a length for each site.
"""

import json
import struct
import sys
from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

Position = tuple[float, ...]
POINT = 1


def read_shapes(path: str) -> list[list[Position]]:
    """Each point, and each part of a line, as a list of positions."""
    data = Path(path).read_bytes()
    shapes: list[list[Position]] = []
    at = 100
    while at < len(data):
        record = data[at + 8:at + 8 + 2 * struct.unpack_from(">i", data, at + 4)[0]]
        at += 8 + len(record)
        if struct.unpack_from("<i", record)[0] == POINT:
            shapes.append([struct.unpack_from("<2d", record, 4)])
            continue
        parts, count = struct.unpack_from("<2i", record, 36)
        starts = [*struct.unpack_from(f"<{parts}i", record, 44), count]
        positions = [struct.unpack_from("<2d", record, 44 + 4 * parts + 16 * index) for index in range(count)]
        shapes += [positions[start:end] for start, end in zip(starts, starts[1:])]
    return shapes


def lengths(lines: list[list[Position]], points: list[Position], sites: list[Position]) -> list[list[float]]:
    """Cuts each segment at the places that are nearest to it, and searches the graph of the pieces."""
    segments = np.array([pair for line in lines for pair in zip(line, line[1:]) if pair[0] != pair[1]])
    starts, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
    places = np.array(sites + points)
    cuts: list[list[tuple[float, int]]] = [[] for _ in segments]
    gaps = []
    for node, place in enumerate(places):
        shares = np.clip(((place - starts) * spans).sum(axis=1) / (spans**2).sum(axis=1), 0, 1)
        away = np.linalg.norm(starts + shares[:, None] * spans - place, axis=1)
        nearest = int(away.argmin())
        cuts[nearest].append((shares[nearest], node))
        gaps.append(away[nearest])
    vertices: dict[Position, int] = {}
    pieces: dict[tuple[int, int], float] = {}
    for segment, span, own in zip(segments, spans, cuts):
        first, last = (vertices.setdefault((x, y), len(places) + len(vertices)) for x, y in segment)
        stops = [(0.0, first), *sorted(own), (1.0, last)]
        for (share, node), (next_share, next_node) in zip(stops, stops[1:]):
            # A sparse matrix drops a length of 0.
            pieces[node, next_node] = max(float((next_share - share) * np.linalg.norm(span)), 1e-12)
    size = len(places) + len(vertices)
    graph = coo_matrix((list(pieces.values()), tuple(zip(*pieces))), shape=(size, size))
    along = dijkstra(graph, directed=False, indices=range(len(sites)))
    return [
        [float(gaps[site] + along[site, point] + gaps[point]) for site in range(len(sites))]
        for point in range(len(sites), len(places))
    ]


if __name__ == "__main__":
    streets, point_shapes, site_shapes = (read_shapes(path) for path in sys.argv[1:])
    print(json.dumps(lengths(streets, [shape[0] for shape in point_shapes], [shape[0] for shape in site_shapes])))
