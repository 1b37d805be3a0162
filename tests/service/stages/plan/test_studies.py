"""Each study of a package has its own people, IDs and figure."""

import re
from dataclasses import replace

import pytest

from nlp_models.finder import find
from service.errors import BadInputError
from service.pipeline import Assessor
from service.policy import load_policy
from service.policy.studies import with_studies
from service.stages.read.text_files import lines_of
from service.stages.rewrite.keys import Keys
from tests.packages import Assessed, package, person
from tests.reports import assess, page_texts, write_report


def report(study, size, story, title="Clinical Study Report, Study {}"):
    return f"{title.format(study)}\n\nA total of {size} subjects were randomised.\n\f{story}\n"


def story(subject="2041", year=2018, who="a 63-year-old woman"):
    dosed = f"Subject {subject}, {who}, took the first dose on 02 May {year}."
    return f"{dosed} On 06 May {year} she fell."


def people(study, women, men, first=2041, shared=False):
    sexes = "F" * women + "M" * men
    return [
        person(str(first + n), study, f"p{n}" if shared else f"{study}{n}", sex=sex, age=63)
        for n, sex in enumerate(sexes)
    ]


def new_ids(text):
    return set(re.findall(r"999\d{6}", text))


@pytest.mark.parametrize("step", [1, -1])
def test_a_small_study_does_not_hide_in_a_large_one(step):
    texts = [report("KV-7", 400, story()), report("KV-8", 5, story(year=2020))][::step]
    done = package(*texts)
    figures = {own.name: (own.population.size, own.after.max) for own in done.summary.studies}
    assert figures == {"KV-7": (400, 1 / 400), "KV-8": (5, 1 / 5)}
    assert (done.summary.after.max, done.summary.sufficient) == (1 / 5, False)


def test_one_number_in_two_studies_is_two_people():
    done = package(report("KV-7", 40, story()), report("KV-8", 40, story(year=2020)))
    assert len(new_ids(done.text)) == 2
    assert all("first dose on Day 1. On Day 5" in text for text in done.published)


def test_each_study_has_its_own_rows_of_the_file():
    both = people("KV-7", 1, 29) + people("KV-8", 20, 20)
    done = package(report("KV-7", 30, story()), report("KV-8", 40, story(year=2020)), people=both)
    assert ["woman" in text for text in done.published] == [False, True]
    assert not done.concerns


def test_other_studies_in_the_file_hide_nobody():
    done = package(
        report("KV-7", 30, story()), people=people("KV-7", 1, 29) + people("KV-8", 40, 0)
    )
    assert (done.summary.population.size, "woman" in done.text) == (30, False)


def test_a_document_of_no_one_study_is_divided_by_the_file():
    both = people("KV-7", 1, 29) + people("KV-8", 20, 20, first=3041)
    done = package(f"Summary of Safety\n\n{story()}\n\n{story('3041')}", people=both)
    assert {own.name: own.population.size for own in done.summary.studies} == {
        "KV-7": 30,
        "KV-8": 40,
    }
    assert done.text.count("woman") == 1


def test_a_file_with_no_study_goes_to_the_study_whose_subjects_it_has():
    texts = report("KV-7", 30, story("7041")), report("KV-8", 40, story())
    done = package(*texts, people=people("", 20, 20))
    assert [own.population.source for own in done.summary.studies] == ["report", "dataset"]


@pytest.mark.parametrize(
    "opening",
    [
        "6001 (Subject 2041 in Study KV-7)",
        "6001 (parent study Subject 2041)",
        "6001, formerly Subject 2041 of Study KV-7",
        "2041",
    ],
)
def test_a_subject_who_rolls_over_is_one_person_with_a_day_1_in_each_study(opening):
    title = "Study {}, an open-label extension of KV-7"
    later = report("KV-7X", 30, story(opening, 2020), title)
    done = package(report("KV-7", 60, story()), later)
    assert len(new_ids(done.text)) == done.summary.subjects == 1
    assert "2041" not in done.text
    assert all("first dose on Day 1. On Day 5" in text for text in done.published)
    assert [own.after.max for own in done.summary.studies] == [1 / 30, 1 / 30]


def test_the_file_can_say_who_rolled_over():
    both = people("KV-7", 15, 15, shared=True) + people("KV-9", 15, 15, first=6001, shared=True)
    done = package(
        report("KV-7", 30, story()), report("KV-9", 30, story("6001", 2020)), people=both
    )
    assert len(new_ids(done.text)) == 1


def test_a_few_who_rolled_over_do_not_hide_among_the_new():
    later = people("KV-9", 3, 0, first=6001, shared=True) + people("KV-9", 30, 30, first=6101)
    texts = report("KV-7", 30, story()), report("KV-9", 63, story("6001", 2020))
    done = package(*texts, people=people("KV-7", 15, 15, shared=True) + later)
    assert done.summary.after.max == pytest.approx(1 / 3)


@pytest.mark.parametrize("shared", [True, False])
def test_pooling_counts_each_person_once(shared):
    both = people("KV-7", 6, 24, shared=shared) + people("KV-7X", 6, 24, 6001, shared)
    later = report("KV-7X", 30, "No event.", "Study {}, an extension of KV-7")
    done = package(report("KV-7", 30, story()), later, people=both, policy="studies.pool = true")
    assert (done.summary.population.size, done.summary.population.studies) == (30, 2)
    assert "woman" not in done.text


def test_pooling_adds_the_stated_sizes():
    texts = report("KV-7", 8, story()), report("KV-8", 9, story(year=2020))
    assert package(*texts, policy="studies.pool = true").summary.after.max == 1 / 17


def test_a_size_is_given_for_one_study():
    texts = report("KV-7", 80, story()), "Protocol KV-8\n\n" + story()
    done = package(*texts, size=500, policy="studies.sizes.KV-8 = 25")
    assert [own.population.size for own in done.summary.studies] == [80, 25]
    assert any("was not used" in warning for warning in done.summary.warnings)
    with pytest.raises(BadInputError, match="KV-9"):
        package(*texts, policy="studies.sizes.KV-9 = 25")


def test_documents_of_one_study_that_disagree_get_the_smaller_size():
    done = package(report("KV-7", 300, story()), report("KV-7", 20, story("2042")))
    assert done.summary.population.size == 20


def test_a_file_of_another_size_than_the_report_states_needs_review():
    assert package(report("KV-7", 24, story()), people=people("KV-7", 15, 20)).concerns == {
        "population-size": [1]
    }


@pytest.mark.parametrize(
    ("fronts", "names", "unclear"),
    [
        (["Protocol No.: KV-7", "Appendix 16.2"], ["KV-7"], []),
        (["Study KV-701", "Narratives for Study 701"], ["KV-701"], []),
        (["Trial ID: KV-7", "It follows the design of Study KV-3."], ["KV-7"], []),
        (["Study KV-7", "Study KV-8", "Appendix 16.2"], ["KV-7", "KV-8", "document 3"], [2]),
        (["Synopsis", "Narratives"], [""], []),
        (
            ["CLINICAL STUDY REPORT\n\nKV-7", "This is the report of study KV-8."],
            ["KV-7", "KV-8"],
            [],
        ),
        (["40 subjects were randomised.", "6 subjects were randomised."], [""], [0, 1]),
    ],
)
def test_documents_name_their_studies(fronts, names, unclear):
    found = find([line for n, text in enumerate(fronts) for line in lines_of(text, n)])
    assert ([study.name for study in found.studies], found.unclear) == (names, unclear)


def test_the_users_word_and_the_report_of_two_studies(tmp_path):
    paths = [
        write_report(tmp_path / f"{name}.pdf", report("", size, story(), "Report{}"))
        for name, size in (("a", 300), ("b", 6))
    ]
    policy = '[studies.documents]\n"a.pdf" = "KV-7"\n"b.pdf" = "KV-8"'
    outcome = assess(*paths, policy=policy, study_size=None)
    assert [(s["id"], s["study"]) for s in outcome.findings["subjects"]] == [
        ("2041", "KV-7"),
        ("2041", "KV-8"),
    ]
    answers = " ".join(page_texts(outcome.out / "public" / "anonymisation-report.pdf"))
    assert re.search(r"K\) Residual risk 0.1667.*KV-7: 0.003333.*KV-8: 0.1667.*L\)", answers)
    with pytest.raises(BadInputError, match="pdf, which is not in the package"):
        assess(paths[0], policy=policy)


def test_options_become_settings():
    settings = with_studies(load_policy(), ["in/a=b.pdf=KV-7"], pool=True).studies
    assert (settings.documents, settings.pool) == ({"a=b.pdf": "KV-7"}, True)
    for wrong in ("KV-7", "a.pdf="):
        with pytest.raises(BadInputError, match="FILE=STUDY"):
            with_studies(load_policy(), [wrong], pool=False)


def test_a_document_that_names_no_study_can_be_pooled():
    both = people("KV-7", 6, 9) + people("KV-8", 6, 9, first=3041)
    done = package(story(), people=both, policy="studies.pool = true")
    assert (done.summary.population.size, "woman" in done.text) == (30, True)


def test_what_an_earlier_release_stored_keeps_its_plan_and_says_so():
    ages = [person(str(2041 + n), sex="F", age=50 + 3 * n) for n in range(12)]
    done = package(story(who="a 50-year-old woman"), people=ages)
    assert "[PPD]-year-old" in done.text
    earlier = replace(done.assessment.evidence, is_earlier=True)
    stored = Assessed(done.texts, Assessor(earlier, load_policy(), Keys()), done.draft)
    assert "50-89-year-old" in stored.text
    assert any("earlier release" in own for own in stored.summary.assumptions)
