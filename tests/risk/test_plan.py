import math
from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from risk.attributes import DEFAULT_WEIGHTS, standard_hierarchies, years
from risk.classes import Census
from risk.plan import Preferences, make_plan
from risk.records import Band, Member, category, covers
from risk.space import Requirement
from risk.utility import utility

VALUES = {
    "sex": st.sampled_from("FM").map(category),
    "age": st.integers(38, 95).map(years) | st.just(years(60, 69)),
    "race": st.sampled_from(["WHITE", "WHITE", "ASIAN", "MULTIPLE"]).map(category),
    "country": st.sampled_from(["FRA", "DEU", "ITA", "JPN"]).map(category),
    "weight": st.sampled_from([52.5, 61.0, 64.2, 88.0]).map(lambda kg: Band(kg, kg)),
}
RECORDS = st.fixed_dictionaries(VALUES) | st.fixed_dictionaries({}, optional=VALUES)


@st.composite
def populations(draw, counts=((1, 0),) * 6 + ((0, 0), (0, 1), (0, 7), (5, 0))):
    members = []
    for values in draw(st.lists(RECORDS, min_size=8, max_size=50)):
        count, in_reference = draw(st.sampled_from(counts))
        seen = count < 2 and not in_reference and draw(st.booleans())
        members.append(Member(values, count, in_reference, frozenset(values if seen else ())))
    return members


def person(count=1, seen=True, **values):
    record = {k: years(v) if k == "age" else category(v) for k, v in values.items()}
    return Member(record, count, stated=frozenset(record if seen else ()))


def planned(members, k=12, **preferences):
    hierarchies = standard_hierarchies(members)
    return make_plan(
        members, hierarchies, Requirement(k), Preferences(DEFAULT_WEIGHTS, **preferences)
    )


def fits(member, description):
    return all(n in member.values and covers(v, member.values[n]) for n, v in description.items())


@given(populations(), st.integers(2, 6), st.booleans())
def test_a_brute_force_recount_finds_no_class_below_k_or_below_the_reported_size(
    members, k, uniform
):
    plan = planned(members, k, uniform=uniform)
    census = Census(members, plan.descriptions)
    everyone = max(sum(m.count for m in members), sum(m.reference_count for m in members))
    for row, subject in enumerate(members):
        if not subject.stated:
            continue
        shown = {n: v for n, v in plan.descriptions[row].items() if n in subject.stated}
        assert fits(
            subject, {n: v for n, v in shown.items() if not math.isinf(getattr(v, "high", 0))}
        )
        alike = [
            member
            for member, label in zip(members, plan.descriptions, strict=True)
            if fits(member, shown) and all(label.get(n) == shown.get(n) for n in subject.stated)
        ]
        size = max(sum(m.count for m in alike), sum(m.reference_count for m in alike))
        assert size >= min(k, everyone)
        assert census.published_like(row, subject.stated, shown).widest == max(1, size)


def cell(hierarchy, depth, value):
    """The value at one level, or at the last coarser level that holds it."""
    if value is not None:
        low, high = hierarchy.encode(value)
        for level in reversed(hierarchy.levels[:depth]):
            if level.last[low] >= high:
                return hierarchy.decode((int(level.first[low]), int(level.last[low])))
    return None


@given(populations(counts=[(1, 0)]), st.integers(2, 4))
def test_the_plan_keeps_at_least_as_much_as_any_uniform_plan(members, k):
    members = [
        Member(
            {n: m.values[n] for n in ("sex", "age", "country") if n in m.values},
            stated=m.stated & {"sex", "age", "country"},
        )
        for m in members
    ]
    hierarchies = {
        n: h for n, h in standard_hierarchies(members).items() if n in ("sex", "age", "country")
    }
    best = 0.0
    for depths in product(*(range(len(h.levels) + 1) for h in hierarchies.values())):
        levels = list(zip(hierarchies.items(), depths, strict=True))
        rows = [tuple((n, cell(h, d, m.values.get(n))) for (n, h), d in levels) for m in members]
        if min(Counter(rows).values()) >= k:
            shown = [{name: value for name, value in row if value} for row in rows]
            best = max(best, utility(members, shown, hierarchies, DEFAULT_WEIGHTS))
    partition, uniform = (
        utility(
            members, planned(members, k, uniform=mode).descriptions, hierarchies, DEFAULT_WEIGHTS
        )
        for mode in (False, True)
    )
    assert partition >= best - 1e-9
    assert uniform == pytest.approx(best)


def test_an_unknown_value_is_no_match():
    members = [person(sex="F", age=58), person(count=11)]
    assert planned(members).descriptions[0] == {}
    assert Census(members).matching(members[0].values).in_study == 1


def test_a_lone_blank_is_hidden_among_others():
    members = [person(race="ASIAN"), *[person(race="WHITE")] * 30, *[person(race="MULTIPLE")] * 12]
    shown = [description["race"] for description in planned(members).descriptions]
    assert shown[1] == category("WHITE")
    assert shown[0] == shown[-1] >= {"ASIAN", "MULTIPLE"}


def test_a_blank_that_stands_out_is_counted_as_unique():
    members = [person(race="ASIAN"), *[person(race="WHITE")] * 30]
    careless = [{}, *[{"race": category("WHITE")}] * 30]
    assert Census(members, careless).published_like(0, ["race"], {}).in_study == 1


def test_a_study_of_eight_shows_nothing():
    assert planned([person(sex="F", age=50)] * 8).descriptions[0] == {}


def test_bands_have_round_edges_and_ages_above_89_are_pooled():
    members = [person(age=age) for age in [*range(53, 62), *range(53, 57), *[93] * 12]]
    descriptions = planned(members).descriptions
    assert descriptions[0]["age"] == years(50, 69)
    assert descriptions[-1]["age"] == Band(90 * 12, math.inf)


def test_infants_keep_months():
    months = [7] * 12 + [1, 2, 3, 4] * 3
    members = [Member({"age": Band(m, m)}, stated=frozenset(["age"])) for m in months]
    descriptions = planned(members).descriptions
    assert (descriptions[0]["age"], descriptions[-1]["age"]) == (Band(7, 7), Band(0, 5))


def test_countries_rise_to_subregion_and_continent():
    codes = ["FRA"] * 6 + ["DEU"] * 6 + ["JPN"] * 6 + ["IND"] * 6
    members = [person(country=code) for code in codes]
    names = standard_hierarchies(members)["country"]
    shown = [names.name_of(d["country"]) for d in planned(members).descriptions]
    assert (shown[0], shown[-1]) == ("Western Europe", "Asia")


def test_weights_decide_what_is_kept():
    members = [person(sex=s, race=r) for s, r in product("FM", ["WHITE", "ASIAN"])] * 6
    hierarchies = standard_hierarchies(members)
    for favourite in ("sex", "race"):
        plan = make_plan(members, hierarchies, Requirement(12), Preferences({favourite: 5}))
        assert set(plan.descriptions[0]) == {favourite}


def test_a_pinned_level_holds_for_everyone_even_where_more_could_be_kept():
    plan = planned([person(sex="F", age=57)] * 20, pinned={"age": "10 years", "sex": "withheld"})
    assert plan.descriptions[0] == {"age": years(50, 59)}
    assert plan.levels == {"age": "10 years", "sex": "withheld"}


def test_a_pin_that_leaves_a_class_too_small_shows_nothing_else_of_it():
    members = [person(sex="M", age=30), *[person(sex="F", age=57)] * 20]
    assert planned(members, pinned={"sex": "exact"}).descriptions[0] == {"sex": category("M")}


def test_a_subject_with_no_count_neither_fills_nor_spoils_a_class():
    counted = [person(sex="F", age=70)] * 12 + [person(sex="M", age=70)] * 12
    assert planned([person(count=0, age=70), *counted]).descriptions[1]["sex"] == category("F")
    assert "sex" not in planned([person(count=0, sex="F"), *counted[1:]]).descriptions[0]
