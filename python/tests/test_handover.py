from pathlib import Path

import pytest
from shapely import Point

import opnet

VILLAGE = Path(__file__).parents[2] / "examples/village/village.osm"
PRICES = {"cent": (-20, 45.0019), "nmed": 4, "locfix": 30, "locvar": 2, "intfix": 10, "cstins": 4000}


@pytest.fixture(scope="module")
def network():
    return opnet.Network.read(VILLAGE)


@pytest.fixture(scope="module")
def best(network):
    return opnet.design(network, **PRICES)


def test_a_saved_design_comes_back_with_its_tables(network, best, tmp_path):
    best.write(tmp_path)
    for path, source in [(tmp_path, network), (tmp_path / "design.gpkg", VILLAGE)]:
        saved = opnet.Design.read(path, source)
        assert (saved.cost, saved.concentrators, saved.optimal) == (best.cost, best.concentrators, path.is_dir())
        assert saved.assignment.equals(best.assignment)
    assert list(best.sites["label"]) == ["C01", "C02", "C04", "C03"]
    home = best.assignment.set_index("id").loc["way/12"]
    assert (home["addr:street"], home["addr:housenumber"], home["total_length"]) == ("High Street", 1, 272.255)
    assert best.drops["length"].sum() == pytest.approx(best.to_dict()["drop_length"])
    assert set(best.trenches.geom_type) == {"LineString"}
    assert best.trenches["contents"].str.contains("interconnect: flow").any()
    assert "C01" in best.plot(tmp_path / "plan.html")._repr_svg_()
    assert "<h1>village.osm</h1>" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_a_frame_of_links_is_checked_after_an_edit(network, best):
    verdict = opnet.check(network, best.links)
    assert (verdict.valid, verdict.cost) == (True, best.cost)
    assert not opnet.check(network, best.links.iloc[:-1])
    with pytest.raises(opnet.InputError, match="flow"):
        opnet.check(network, best.links.drop(columns="flow"))
    with pytest.raises(TypeError, match="frame of links"):
        opnet.check(network, [1, 2])
    dearer = opnet.check(network, best, reprice=True, cstins=5000)
    assert (dearer.valid, dearer.old_cost, dearer.cost) == (True, best.cost, best.cost + 4000)


def test_a_search_goes_on_from_a_design_or_from_its_file(network, best, tmp_path):
    best.write(tmp_path)
    for source in (network, VILLAGE):
        for earlier in (best, tmp_path):
            assert opnet.design(source, **PRICES, start=earlier, time_limit=0).cost == best.cost
            later = opnet.design(source, **PRICES, built=earlier)
            assert (later.concentrators, later.breakdown["concentrators"]) == (best.concentrators, 0)
            assert opnet.check(source, later, built=earlier).optimal
    sites = best.sites.copy()
    sites.loc[0, "geometry"] = Point(-19.9995, 45.0021)
    moved = opnet.design(network, **PRICES, sites_from=sites.to_crs(32627))
    assert moved.concentrators == [*best.concentrators[1:], "site 1"]


def test_leads_and_trench_prices_are_keywords():
    design = opnet.design(VILLAGE, **PRICES, leads=True, trench=40, trench_by={"highway=residential": 10}, gap=0.5)
    assert set(design.trenches["price"]) == {10, 40}
    assert design.trenches["length"].iloc[-1] == 1.114
