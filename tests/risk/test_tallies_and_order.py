from collections import Counter
from itertools import combinations_with_replacement

from hypothesis import given
from hypothesis import strategies as st

from risk.attributes import DEFAULT_WEIGHTS, standard_hierarchies, years
from risk.classes import Census
from risk.order import Block, Run, is_grouped, sorted_stretches, told_by_order
from risk.records import Band, Member, category, covers
from risk.tallies import Tallies, plan_from_tallies

PEOPLE = st.lists(
    st.fixed_dictionaries(
        {
            "sex": st.sampled_from("FM").map(category),
            "age": st.sampled_from([30, 70, 70, 80]).map(years),
            "race": st.sampled_from(["WHITE", "WHITE", "WHITE", "ASIAN", "OTHER"]).map(category),
        }
    ),
    min_size=5,
    max_size=60,
)


def test_two_counts_prove_the_overlap_that_they_cannot_avoid():
    tallies = Tallies(100, {"sex": [(category("F"), 70)], "race": [(category("WHITE"), 60)]})
    assert tallies.at_least({"sex": category("F"), "race": category("WHITE")}) == 30
    assert tallies.at_least({"sex": category("F"), "age": years(50, 59)}) == 0


@given(PEOPLE, st.integers(2, 5))
def test_a_plan_from_counts_holds_in_the_population_behind_them(people, least):
    cells = {name: list(Counter(own[name] for own in people).items()) for name in people[0]}
    tallies, members = Tallies(len(people), cells), [Member(p, stated=frozenset(p)) for p in people]
    labels = plan_from_tallies(
        members, tallies, standard_hierarchies(members), DEFAULT_WEIGHTS, least
    )
    for label in labels:
        assert labels.count(label) >= tallies.at_least(label) >= least


@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.sampled_from("FM"), st.booleans()), min_size=4, max_size=9
    )
)
def test_order_leaves_exactly_the_range_of_blocks_that_some_arrangement_allows(people):
    people.sort(key=lambda own: own[0])
    members = [
        Member({"site": category(str(site)), "sex": category(sex)}) for site, sex, _ in people
    ]
    sizes = Counter(site for site, *_ in people)
    blocks = [Block(category(str(site)), sizes[site]) for site in range(4)]
    rows = [row for row, (*_, described) in enumerate(people) if described]
    shown = [{"sex": member.values["sex"]} for member in members]
    run = Run("site", blocks, rows, [people[row][0] for row in rows])
    told = told_by_order([run], shown, Census(members))
    present = {(site, sex) for site, sex, _ in people}
    possible = [
        sites
        for sites in combinations_with_replacement(range(4), len(rows))
        if Counter(sites) <= sizes
        and all((site, people[row][1]) in present for site, row in zip(sites, rows, strict=True))
    ]
    for row, sites in zip(rows, zip(*possible, strict=True), strict=True):
        left = told.get(row, {}).get("site", set("0123"))
        assert (int(min(left)), int(max(left))) == (min(sites), max(sites))


def test_a_shuffled_order_tells_nothing_and_sorted_sections_do():
    def keys(numbers):
        return [(number, "") for number in numbers]

    assert sorted_stretches(keys([5, 1, 7, 3, 2, 8, 4, 9, 0, 6])) == []
    assert sorted_stretches(keys([1, 4, 8, 0, 2, 3, 5, 6, 7, 9])) == [slice(0, 3), slice(3, 10)]
    assert is_grouped([2] * 4 + [0] * 4 + [1] * 4)
    assert not is_grouped([2, 0, 1])


@given(st.integers(30, 199), st.integers(0, 120))
def test_a_printed_weight_is_a_regular_band_or_an_extreme(low, width):
    weights = standard_hierarchies([])["weight"]
    span = weights.enclosing(*weights.encode(Band(low, low + width)))
    band = weights.decode(span)
    assert covers(band, Band(low, low + width))
    regular = band.high - band.low < 20 and (band.low % 5 == 0 or not width)
    assert span == weights.everything or regular or band.high < 60 or band.low >= 90
