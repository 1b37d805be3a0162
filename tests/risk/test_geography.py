import pycountry

from risk.geography import regions


def test_every_country_has_a_region():
    assert {country.alpha_3 for country in pycountry.countries} <= regions().keys()
    assert regions()["NOR"] == ("Europe", "Northern Europe")
    assert regions()["BRA"] == ("the Americas", "South America")
