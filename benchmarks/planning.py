"""How the planner's time grows: python -m benchmarks.planning"""

import math
import random
import time

from risk.attributes import (
    ATTRIBUTES,
    DEFAULT_WEIGHTS,
    ETHNICITIES,
    RACES,
    standard_hierarchies,
    years,
)
from risk.classes import Census
from risk.plan import Preferences, make_plan
from risk.records import Band, Member, Value, category
from risk.space import Requirement

SIZES = (6_250, 12_500, 25_000, 50_000)
COUNTRIES = ("USA", "DEU", "POL", "JPN", "FRA", "BRA", "CAN", "ESP", "KOR", "AUS", "ZAF", "MEX")


def subject(chance: random.Random) -> Member:
    height, weight = chance.gauss(169, 10), max(35, chance.gauss(78, 16))
    measures = {"height": height, "weight": weight, "bmi": weight / (height / 100) ** 2}
    values: dict[str, Value] = {
        "sex": category(chance.choice("FM")),
        "age": years(max(18, round(chance.gauss(60, 13)))),
        "race": category(chance.choices(RACES, [1, 14, 9, 1, 1, 2, 72])[0]),
        "ethnicity": category(chance.choices(ETHNICITIES, [1, 6])[0]),
        "country": category(chance.choices(COUNTRIES, range(len(COUNTRIES), 0, -1))[0]),
    }
    bands = {name: Band(round(value, 1), round(value, 1)) for name, value in measures.items()}
    return Member({**values, **bands}, stated=frozenset(ATTRIBUTES))


def main() -> None:
    print("| Subjects | Plan | Against n log n | Classes | Recount | Smallest class |")
    print("|---|---|---|---|---|---|")
    unit = 0.0
    for size in SIZES:
        chance = random.Random(size)
        members = [subject(chance) for _ in range(size)]
        started = time.perf_counter()
        plan = make_plan(
            members, standard_hierarchies(members), Requirement(12), Preferences(DEFAULT_WEIGHTS)
        )
        planned = time.perf_counter()
        census = Census(members, plan.descriptions)
        smallest = min(census.published_like(row, ATTRIBUTES, {}).in_study for row in range(size))
        seconds, recount = planned - started, time.perf_counter() - planned
        growth = seconds / (size * math.log(size))
        unit = unit or growth
        print(
            f"| {size:,} | {seconds:.1f} s | {growth / unit:.2f} | {plan.classes:,} | "
            f"{recount:.1f} s | {smallest} |"
        )


if __name__ == "__main__":
    main()
