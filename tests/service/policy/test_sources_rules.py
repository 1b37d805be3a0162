"""The rules that single standards add, each under the policy that follows that standard."""

import re

import pytest

from nlp_models import finder
from risk.attributes import years
from risk.records import Band, category
from service.model.concerns import Concern
from service.model.draft import Draft
from service.pipeline import Assessor
from service.policy import policy_names
from service.policy.loading import parse_policy
from service.population.datasets import Person, Population
from service.population.events import Dictionary
from service.stages.find.policy_mentions import with_policy_mentions
from service.stages.link.subjects import Subject
from service.stages.read.evidence import Evidence
from service.stages.read.text_files import lines_of
from service.stages.rewrite.keys import Keys
from service.stages.rewrite.sites import SiteCodes
from service.stages.write.text_copies import redacted_text
from tests.narratives import OPENING, mentions
from tests.reports import assess, write_report

SPONSOR = "sponsor-2020"


def run(text, name, population=None, extra=""):
    policy = parse_policy(f'extends = "{name}"\n{extra}')
    hints = finder.Hints(always_keep=policy.identifiers.always_keep)
    work = finder.lay_out(list(lines_of(text)), hints)
    found = finder.gather(work, finder.recognise(work.jobs, work.survey, hints))
    found = with_policy_mentions(found, work, population, policy)
    draft = Draft([m._replace(number=n) for n, m in enumerate(found.mentions)], [])
    return Assessor(Evidence(population, None, Dictionary(), 200), policy, Keys()).assess(draft)


def published(text, name, **options):
    shown = redacted_text(text, run(text, name, **options).findings)
    return re.sub(r"999\d{6}", "ID", shown).replace("[PPD]", "#").replace("[PI]", "#")


def told(text, name, **options):
    return published(OPENING + text, name, **options).partition("\n")[2]


def table(*rows):
    return "\n".join("".join(cell.ljust(36) for cell in row.split("|")).rstrip() for row in rows)


def last_row(text):
    return "|".join(re.split(r"\s{2,}", text.splitlines()[-1]))


def people(*groups):
    """The first is the narrative's subject."""
    values = [own for count, own in groups for _ in range(count)]
    return Population(
        [Person([f"5120-{31 + n:04}"], values=v) for n, v in enumerate(values)], 0, set()
    )


@pytest.mark.parametrize(
    ("name", "text", "shown"),
    [
        ("astellas", "Has a law degree and left school at 15.", "Has # and #."),
        ("astellas", "An unemployed smoker who lives alone.", "# smoker who #."),
        ("astellas", "Earns 900 dollars a month and gets housing benefit.", "# and gets #."),
        ("astellas", "The swab went to Summit Laboratories.", None),
        (
            "astellas",
            'It was reported as "sore after digging" (Myalgia).',
            'It was reported as "#" (Myalgia).',
        ),
        (
            SPONSOR,
            "The verbatim term was sore thumb. It healed.",
            "The verbatim term was #. It healed.",
        ),
        (SPONSOR, "Investigator comment: keeps bees. Was stung twice.", "Investigator comment: #"),
        (SPONSOR, "Investigator comment: took 40 mg of it twice.", "Investigator comment: #"),
        (SPONSOR, "Drinks wine and chews khat daily.", "Drinks wine and #."),
        (SPONSOR, "Glucose was 131 mg/dL (7.3 mmol/L).", "Glucose was # (7.3 mmol/L)."),
        (SPONSOR, "Creatinine rose from 1.1 to 2.4 mg/dL.", "Creatinine rose from #."),
        (SPONSOR, "The fever reached 102.2°F today.", "The fever reached 39.0°C today."),
    ],
)
def test_a_phrase_goes_only_where_the_standard_asks(name, text, shown):
    if shown is None:  # the report names the laboratory, which explains it to the accounting
        before = "1 Methods\n\nSummit Laboratories ran the assays of all the subjects.\n\n"
        assert published(before + OPENING + text, name).endswith("The swab went to #.")
        assert "Summit Laboratories ran" in published(before + OPENING + text, name)
    else:
        assert told(text, name) == shown
        assert told(text, "ema") == text


@pytest.mark.parametrize("name", policy_names())
def test_no_identifier_hides_inside_such_a_phrase(name):
    text = OPENING + "Comment: Dr. Ilse Verhaegen rang on 04 May 2020 about the 131 mg/dL."
    found = {(f.mention.kind, f.mention.text) for f in run(text, name).findings}
    assert {("name", "Ilse Verhaegen"), ("date", "04 May 2020")} <= found


@pytest.mark.parametrize(
    ("header", "row", "shown"),
    [
        ("Reported Name of Drug|Route", "little blue pills|Oral", "#|Oral"),
        ("Investigator Remarks|Route", "forgot it on holiday|Oral", "#|Oral"),
        ("Preferred Term / Verbatim|Route", "Headache / head hurts|Oral", "Headache / #|Oral"),
        ("Investigator ID|Route", "4410|Oral", "#|Oral"),
        ("Original Result|Standard Result", "131|7.3", "#|7.3"),
        ("Test|Result|Unit", "Glucose|131|mg/dL", "Glucose|#|#"),
    ],
)
def test_a_column_goes(header, row, shown):
    text = table(f"Subject ID|{header}", f"5120-0031|{row}", f"5120-0032|{row}")
    assert last_row(published(text, SPONSOR)) == f"ID|{shown}"


def test_an_investigators_number_is_removed_and_is_no_site():
    text = OPENING + "Seen at Site 5120 (Investigator ID 4410)."
    found = {f.mention.text: f for f in run(text, SPONSOR).findings}
    assert (found["4410"].mention.kind, found["4410"].action) == ("investigator_id", "redact")
    assert found["5120"].mention.kind == "site"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Ages ranged from 21 to 93 years.", "Ages ranged from 21 to >89 years."),
        ("The mean age was 70 (range 20-89).", None),
        ("Patients aged 18 to 95 years were eligible.", None),
        ("The median age was 60, and weight ranged from 50 to 97 kg.", None),
    ],
)
def test_astellas_pools_the_oldest_ages_in_the_results(text, shown):
    assert published(text, "astellas") == (shown or text)
    assert published(text, "ema") == text


def test_astellas_pools_the_maximum_of_a_table_of_ages_and_no_other():
    text = table(
        "Characteristic|Placebo (N=95)|Drug (N=94)",
        "Age (years)",
        "n|95|94",
        "Mean (SD)|71.2 (8.1)|70.4 (7.7)",
        "Min, Max|51, 93|50, 88",
        "Weight (kg)",
        "Min, Max|48, 97|52, 99",
    )
    assert published(text, "astellas") == text.replace("51, 93", "51, >89")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Weight was 150 lb, height 65 inches.", "Weight was 68 kg, height 165.1 cm."),
        ("Weight was 68 kg (150 lb).", "Weight was 68 kg (#)."),
        ("Height was 5 ft 5 in.", "Height was 165.1 cm."),
        ("Weight (lb): 150", "Weight (lb): 68 kg"),
    ],
)
def test_body_measures_are_converted(text, shown):
    population = people((120, {"weight": Band(68, 68), "height": Band(165.1, 165.1)}))
    assert told(text, SPONSOR, population=population) == shown


def test_a_withheld_weight_does_not_keep_its_pounds():
    assert told("Weight was 150 lb.", SPONSOR) == "Weight was #."


def test_a_number_and_its_unit_are_one_finding_so_that_no_ruling_parts_them():
    found = run(OPENING + "Weight was 150 lb.", SPONSOR).findings
    assert [f.mention.text for f in found[1:]] == ["150 lb"]


def test_a_studys_own_standard_unit_can_be_kept():
    text = "Glucose was 131 mg/dL."
    assert told(text, SPONSOR, extra='identifiers.always_keep = ["mg/dL"]') == text


def test_small_races_become_other():
    groups = (6, "ASIAN"), (6, "BLACK OR AFRICAN AMERICAN"), (108, "WHITE")
    population = people(*((count, {"race": category(race)}) for count, race in groups))
    assert told("Race: Asian", SPONSOR, population=population) == "Race: Other"
    assert told("Race: Asian", "ema", population=population) == "Race: non-White"


def flags(assessment):
    return {note.concern for note in assessment.notes}


def test_a_screen_failures_narrative_is_boxed_and_flagged():
    text = "Subject 5120-0099 was a screen failure and had a stroke.\n\n" + OPENING + "Had a rash."
    assert published(text, SPONSOR) == "#\n\nSubject ID took part.\nHad a rash."
    assert Concern.SCREEN_FAILURE in flags(run(text, SPONSOR))
    assert "had a stroke" in published(text, "ema")
    assert Concern.SCREEN_FAILURE not in flags(run(text, "ema"))


def test_the_population_file_names_a_screen_failure():
    population = people((120, {"age": years(60)}))
    population.left_out.append(Person(["5120-0999"], screen_failure=True))
    text = table("Subject ID|Age|Event", "5120-0031|60|Rash", "5120-0999|60|Stroke")
    shown = published(text, SPONSOR, population=population)
    assert "Rash" in shown
    assert last_row(shown) == "#|#|#"
    assert Concern.SCREEN_FAILURE in flags(run(text, SPONSOR, population))


def test_a_listing_of_screen_failures_is_known_by_its_title():
    rows = table("Subject ID|Age|Event", "5120-0031|60|Rash", "5120-0032|61|Stroke")
    assert last_row(published(f"Listing 3 Screen Failures\n\n{rows}", SPONSOR)) == "#|#|#"
    assert "Stroke" in published(f"Listing 3 Screen Failures and Withdrawals\n\n{rows}", SPONSOR)


def test_someone_who_was_screened_again_stays_and_is_flagged():
    text = "The subject failed screening, was rescreened and had a rash."
    assert told(text, SPONSOR) == text
    assert Concern.SCREEN_FAILURE in flags(run(OPENING + text, SPONSOR))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Author: Ilse Verhaegen, Senior Director, Clinical Science", "Author: #, #"),
        ("Dr. Ilse Verhaegen, MD\nHead of Oncology", "Dr. #, MD\n#"),
        ("Principal Investigator: Dr. Ilse Verhaegen", "Principal Investigator: Dr. #"),
        ("Approval rests with: Medical Director", "Approval rests with: Medical Director"),
    ],
)
def test_health_canada_redacts_a_job_title_beside_a_name(text, shown):
    assert published(text, "health-canada") == shown


def site_codes(olds, same_length=True, secret=b"1"):
    found = mentions(OPENING + " ".join(f"Seen at Site {old}." for old in olds))
    codes = SiteCodes([Subject("5120-0031", found, found)], None, Keys(secret), same_length)
    return [codes.code(old) for old in olds]


@pytest.mark.parametrize(
    ("old", "new"),
    [("07", r"[1-9]\d"), ("051", r"9\d\d"), ("2207", r"99\d\d"), ("00051", r"999\d\d")],
)
def test_a_new_site_number_has_the_old_length(old, new):
    assert re.fullmatch(new, site_codes([old])[0])
    assert len(site_codes([old], same_length=False)[0]) == 5


def test_a_new_site_number_is_no_old_one_and_its_length_tells_nothing():
    olds = ["12", *map(str, range(900, 1000))]
    codes = site_codes(olds)
    assert len({*codes, *olds}) == 2 * len(olds)
    assert {len(code) for code in codes} == {3}
    assert site_codes(olds[::-1]) == codes[::-1]


def test_the_whole_pipeline_applies_them(tmp_path):
    text = OPENING + 'Lives alone. It was reported as "sore after digging" and went away.'
    outcome = assess(write_report(tmp_path / "r.pdf", text), policy='extends = "astellas"')
    assert "went away" in outcome.text
    assert not any(word in outcome.text for word in ("alone", "digging"))
