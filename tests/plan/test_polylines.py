import random

import polyline

from routeplan.plan.polylines import encode_lines


def test_lines_are_encoded_as_the_polyline_package_does():
    rng = random.Random(0)

    def line(reach):
        return [
            (rng.uniform(-2, 2) * reach, rng.uniform(-1, 1) * reach)
            for _ in range(rng.randint(1, 6))
        ]

    lines = [line(reach) for reach in (1e-5, 1e-3, 0.1, 90) for _ in range(50)]
    lines += [[(-180, -90), (180, 90), (180, 90)], [(0.000005, -0.000005)]]
    found = encode_lines([point for one in lines for point in one], [len(one) for one in lines])
    assert found == [polyline.encode(one, geojson=True) for one in lines]


def test_no_points_give_no_text():
    assert encode_lines([], []) == []
    assert encode_lines([(0, 0)], [0, 1, 0]) == ["", "??", ""]
