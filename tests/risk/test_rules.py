import math
from collections import Counter

from risk.attributes import standard_hierarchies, years
from risk.records import Band, Member, category
from risk.rules import Rules, apply_rules
from risk.triggers import count_extreme


def members(name, values, **same):
    fixed = {key: category(value) for key, value in same.items()}
    return [Member({name: value, **fixed}, stated=frozenset([name])) for value in values]


def test_an_outlier_is_pooled_with_its_two_nearest_of_the_same_sex():
    kilos = [Band(kg, kg) for kg in (60, 61, 62, 63, 64, 65, 66, 67, 140)]
    men = members("weight", [Band(140, 140)] * 4, sex="M")
    pooled = apply_rules(members("weight", kilos, sex="F") + men, Rules(outlier_group=3))
    assert [m.values["weight"] for m in pooled[:9]] == [*kilos[:6], *[Band(66, math.inf)] * 3]
    assert pooled[9:] == men


def test_without_an_outlier_nothing_is_pooled():
    study = members("age", map(years, range(40, 60)))
    assert apply_rules(study, Rules(outlier_group=3)) == study


def test_countries_under_ten_are_pooled_until_they_reach_ten():
    codes = ["USA"] * 10 + ["FRA"] * 6 + ["DEU"] * 4 + ["JPN"] * 5 + ["IND"] * 5 + ["BRA"] * 2
    study = apply_rules(members("country", map(category, codes)), Rules(smallest_country=10))
    name_of = standard_hierarchies([])["country"].name_of
    shown = Counter(name_of(m.values["country"]) if m.values else None for m in study)
    assert shown == {"USA": 10, "Western Europe": 10, "Asia": 10, None: 2}


def test_measures_and_age_go_in_a_study_under_the_limit():
    rules = Rules(smallest_study_for_measures=100)
    assert apply_rules(members("age", [years(50)] * 99, sex="F"), rules)[0].values.keys() == {"sex"}
    assert "age" in apply_rules(members("age", [years(50)] * 100), rules)[0].values


def test_the_2020_standards_example():
    races = [
        "WHITE",
        "WHITE",
        "BLACK OR AFRICAN AMERICAN",
        "WHITE",
        "WHITE",
        "BLACK OR AFRICAN AMERICAN",
        "WHITE",
        "ASIAN",
        "WHITE",
    ]
    ages = [53, 76, 88, 44, 90, 43, 83, 63, 86]
    study = [
        Member({"race": category(race), "country": category(country), "age": years(age)})
        for race, country, age in zip(races, ["FRA"] * 7 + ["ESP"] * 2, ages, strict=True)
    ]
    result = apply_rules(study, Rules(outlier_group=3, sex_race_region=3))
    hierarchies = standard_hierarchies(study, oldest_age=84)
    # The example says Western Europe, but the UN counts Spain in Southern Europe.
    assert {hierarchies["country"].name_of(m.values["country"]) for m in result} == {"Europe"}
    assert [n for n, m in enumerate(result, 1) if len(m.values["race"]) > 1] == [3, 6, 8]
    capped = [hierarchies["age"].decode(hierarchies["age"].encode(m.values["age"])) for m in result]
    assert [n for n, band in enumerate(capped, 1) if band == Band(85 * 12, math.inf)] == [3, 5, 9]
    # The example pools two ages as "<45", against its own rule of three; neither is an outlier.
    assert (capped[3], capped[5]) == (years(44), years(43))


def test_a_single_country_is_not_grouped():
    study = members("race", map(category, ["WHITE"] * 5 + ["ASIAN"] * 3), country="FRA")
    assert apply_rules(study, Rules(sex_race_region=3)) == study


def test_extreme_values_are_far_outliers_and_ages_above_the_cap():
    study = members("age", map(years, [*range(80, 90), 91, 20]))
    assert count_extreme(study, ["age"]) == 1
    assert count_extreme(study, ["age"], oldest_age=years(89).high) == 2
