"""Sentence templates for narratives: `{field}` is filled in, and `[[phrase]]` must survive."""

OPENINGS = (
    "Subject {id} was {a} {age}-year-old {race} {noun} enrolled in {the_country}.",
    "Subject {id}, {a} {age}-year-old {race} {sex} from {the_country}, entered the study with a "
    "diagnosis of [[{indication}]].",
    "This {age}-year-old {noun} (Subject {id}; race: {race}) took part in the study in "
    "{the_country}.",
    "Subject {id} was a {sex} participant in {the_country}. {He} was {race} and aged {age} years "
    "at screening.",
)
HEADER = (
    ("Subject ID", "{id}"),
    ("Treatment", "[[{arm}]]"),
    ("Age", "{age} years"),
    ("Sex", "{Sex}"),
    ("Race", "{race}"),
    ("Country", "{country}"),
    ("Site", "{site}"),
    ("First dose", "{first_dose}"),
)
BODY_SIZE = (
    "At baseline {he} weighed {weight} kg and was {height} cm tall.",
    "{His} height was {height} cm and {his} weight was {weight} kg.",
    "{His} body weight at screening was {weight} kg.",
)
OCCUPATION = ("{He} had worked as a {occupation}.", "{He} was a former {occupation}.")
SITE = ("{He} was screened at Site {site}.", "{His} study visits took place at site {site}.")
FIRST_DOSE = (
    "{He} was randomised to [[{treatment}]] and received the first dose on {first_dose}.",
    "Treatment with [[{treatment}]] began on {first_dose} (Day 1).",
    "{He} took {his} first dose of [[{treatment}]] on {first_dose}.",
)
KIT = (
    "Study drug was dispensed from kit number {kit}.",
    "The first kit dispensed to {him} was kit {kit}.",
)
HISTORY = (
    "{His} medical history included {history}. Concomitant medication comprised {medicines}.",
    "Relevant history was {history}. At study entry {he} was taking {medicines}.",
    "{He} had a history of {history}, and {his} regular medicines were {medicines}.",
)
BASELINE = (
    "At baseline, [[forced vital capacity was {fvc}% of predicted]] and the electrocardiogram "
    "showed no clinically significant abnormality.",
    "Screening laboratory results were unremarkable, and [[forced vital capacity was {fvc}% of "
    "predicted]].",
)
ONSET = (
    "On {onset} (Day {onset_day}), {he} was admitted to hospital with a serious adverse event of "
    "{event}, graded {severity}.",
    "A serious adverse event of {event} was reported on {onset} (Study Day {onset_day}). It was "
    "{severity} in intensity and required admission to hospital.",
    "The subject was hospitalised on {onset} because of a {severity} event of {event}.",
)
RELATIVE = (
    "{His} {relative} had called the emergency services.",
    "{He} was accompanied by {his} {relative}, who informed the study staff.",
)
HOSPITAL = (
    "{He} was treated at {hospital} in {city}.",
    "The same evening {he} was transferred to {hospital}, {city}.",
)
DOCTOR = (
    "The treating physician, Dr {doctor}, notified the sponsor within 24 hours.",
    "Dr. {doctor} took charge of {his} care.",
)
TREATMENT = (
    "Laboratory tests showed [[{lab} of {result}]]. {He} was given [[{remedy}]], and study drug "
    "was interrupted.",
    "On admission, [[{lab} was {result}]]. Study drug was withheld and treatment with "
    "[[{remedy}]] was started.",
)
RECOVERY = (
    "{His} condition improved steadily, and {he} was discharged on {end} (Day {end_day}), when "
    "the event was considered resolved.",
    "The event resolved on {end}, and {he} went home the same day.",
    "{He} recovered without sequelae on {end} (Day {end_day}).",
)
DEATH = (
    "Despite intensive care {his} condition worsened, and {he} died on {end} (Day {end_day}). The "
    "cause of death was recorded as {event}. No autopsy was performed.",
    "{He} did not respond to treatment and developed [[multiple organ failure]]. The subject died "
    "on {end}; the primary cause of death was {event}.",
)
RESUMED = ("Study drug was restarted at the same dose.", "Dosing was resumed after discharge.")
WITHDRAWN = (
    "Study drug was permanently discontinued, and {he} left the study.",
    "{He} was withdrawn from the study because of the event.",
)
COMPLETED = (
    "{He} completed the study with no further serious adverse events.",
    "The subject went on to complete the Week 52 visit.",
)
OTHER_EVENTS = (
    "Non-serious adverse events reported for this subject were limited to {other_events}.",
    "During the study {he} also reported {other_events}, of mild intensity.",
)
CAUSALITY = (
    "The investigator assessed the {event} as [[{relation} to study drug]].",
    "In the investigator's opinion, the event of {event} was [[{relation} to study drug]].",
)
SPONSOR_VIEW = (
    "The sponsor agreed with the investigator, and the blind was not broken.",
    "The sponsor's medical review reached the same conclusion. The data monitoring committee saw "
    "the case at its next meeting and recommended no change to the study.",
)
