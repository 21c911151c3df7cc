import numpy as np
import pytest
from pyproj import Transformer

from decoder.link import Position
from decoder.timing.geometry import Site, offset_m, shifted, sight
from decoder.timing.hyperbolic import all_solutions, radius_95_m
from tests.benchmarks.timing import arrival_errors_ns

TO_CENTRE = Transformer.from_crs(4979, 4978)


@pytest.mark.parametrize(
    "origin", [Position(30.5, -86.5), Position(64.8, 179.9), Position(-14.3, -170.7)]
)
def test_ranges_agree_with_proj(origin):
    here, there = (
        Site(origin, 3000),
        Site(Position(origin.lat_deg + 1.1, origin.lon_deg + 2.3), 100),
    )
    ends = [
        TO_CENTRE.transform(s.position.lat_deg, s.position.lon_deg, s.height_m)
        for s in (here, there)
    ]
    assert sight(here, there).range_m == pytest.approx(np.linalg.norm(np.subtract(*ends)), abs=0.01)
    assert offset_m(origin, shifted(origin, 300 - 400j)) == pytest.approx(300 - 400j, abs=0.1)


@pytest.mark.parametrize("errors_m", [(100, 100), (100, 50), (100, 1)])
def test_the_radius_holds_19_times_in_20(errors_m):
    points = np.random.default_rng(1).standard_normal((20_000, 2)) * errors_m
    inside = np.hypot(*points.T) < radius_95_m(np.diag(errors_m) ** 2.0)
    assert inside.mean() == pytest.approx(0.95, abs=0.007)


def test_sites_in_a_line_give_two_places():
    sites = [Site(Position(lat, -90), 0) for lat in (33, 33.4, 33.9)]
    ranges_m = [sight(Site(Position(33.5, -89.7), 1000), site).range_m + 1234 for site in sites]
    found = sorted(
        solution.position.lon_deg
        for solution in all_solutions(sites, ranges_m, 1000)
        if solution.fits(30)
    )
    assert found == pytest.approx([-90.3, -89.7], abs=1e-4)


@pytest.mark.parametrize(("kind", "count"), [("basic", 300), ("long", 300), ("uplink", 60)])
def test_times_of_arrival_against_the_reference_channel(kind, count):
    errors_ns = arrival_errors_ns(kind, 10, count, seed=7)
    assert len(errors_ns) == count
    assert abs(errors_ns.mean()) < 5
    assert np.sqrt(np.mean(errors_ns**2)) < 50
