import re

import folium
import pytest

from routeplan import Scenario
from routeplan.errors import InputError
from routeplan.report.exports.captions import Captions
from routeplan.report.figures import chosen_streets
from routeplan.report.page import assets, build_map, render_page
from tests.report.plans import busy_village, document, village


def test_the_same_plan_gives_the_same_bytes():
    assert render_page(document(busy_village())) == render_page(document(busy_village()))


def test_the_folium_map_saves_as_the_whole_page_and_does_so_twice(tmp_path):
    plan = document(village())
    plan_map = build_map(plan)
    assert isinstance(plan_map, folium.Map)
    for _ in range(2):
        plan_map.save(tmp_path / "map.html")
        assert (tmp_path / "map.html").read_bytes() == render_page(plan).encode()


def test_the_page_links_to_no_script_style_or_image():
    page = render_page(document(busy_village()))
    assert re.findall(r"<(?:script|link|img)[^>]*(?:src|href)=\"(?!data:)", page) == []
    assert re.findall(r"url\((?!\"?#)", page.partition("</style>")[0]) == []


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_page_has_none_of_the_papers_jargon(language):
    page = render_page(document(busy_village(), language=language))
    assert re.findall(r"Γ|λ|\\u0393|\\u03bb|oracle|oráculo", page, re.IGNORECASE) == []


def test_a_chosen_road_counts_once_whatever_its_directions_and_parts():
    plan = busy_village()
    oak = plan["segments"]["s3"]
    plan["segments"]["back"] = oak | {"from": oak["to"], "to": oak["from"]}
    plan["segments"]["part"] = oak | {"span": [0, 0.25], "length_m": 140}
    plan["construction"]["segments"] = ["s3", "back", "part", "s1", "s2"]
    assert chosen_streets(document(plan)) == [("Marin Avenue", 1760), ("Oak Street", 560)]


def test_the_page_carries_leaflets_licence():
    page = render_page(document(village()))
    for part in ("Vladimir Agafonkin", "Redistributions of source code", "SUCH DAMAGE"):
        assert part in page


@pytest.mark.parametrize(
    "address", ["javascript:{z}{x}{y}", "https://a.invalid/{z}/{x}", "https://a/{z}/{x}/{y}?{key}"]
)
def test_an_address_that_could_give_no_tiles_is_refused(address):
    with pytest.raises(InputError, match=r"tiles.*web address with \{z\}"):
        Scenario(report={"tiles": address})


def test_no_two_scripts_declare_the_same_name_since_they_share_one_scope():
    declared = re.findall(r"^(?:const|let|class|function) (\w+)", assets.script(), re.MULTILINE)
    assert len(declared) > 100
    assert [name for name in set(declared) if declared.count(name) > 1] == []


def test_openstreetmap_is_not_credited_with_an_agencys_own_roads():
    plan = document(village(), roads_from_osm=False, credit="County GIS")
    credits = re.search(r'id="credits">(.*?)</p>', render_page(plan), re.DOTALL)[1]
    assert "County GIS" in credits and "OpenStreetMap" not in credits
    assert Captions(plan).credits() == ["County GIS"]
