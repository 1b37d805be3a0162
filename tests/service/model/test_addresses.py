"""Removed values are recognised however an address spells them."""

import pickle

import pytest

from service.model.identifiers import DirectIdentifiers

REMOVED = [
    ("subject_id", "5120-0031"),
    ("subject_id", "K7-418"),
    ("subject_id", "12"),
    ("name", "Zoë Verhaegen"),
    ("name", "Mark Green"),
    ("cci", "slow melt"),
    ("date", "2020-05-13"),
    ("date", "2020"),
]


@pytest.mark.parametrize(
    "address",
    [
        "crf51200031.pdf",
        "crf/5120/0031.pdf",
        "scan_5120003101.pdf",
        "5120%2D0031",
        "5120%252D0031",
        "5120&#45;0031",
        "5120_x002D_0031",
        "５１２０－００３１",
        "5\x001\x002\x000\x000\x000\x003\x001",
        "crf-0031.pdf",
        "k7418a.pdf",
        "Subject_12",
        "forms/5120-0099.pdf",
        "view?subject=8841",
        "?who=Zo%C3%AB+Verhaegen",
        "staff/zverhaegen",
        "staff/green.mark",
        "SlowMeltProcess.pdf",
        "visit20200513.pdf",
    ],
)
def test_it_is_found_in(address):
    assert DirectIdentifiers(REMOVED).occur_in_address(address)


@pytest.mark.parametrize(
    "address",
    [
        "https://example.org/guidance/2020/e3.html",
        "_Toc410031877",
        "section.12",
        "doi/1471-2288-9",
        "table-14-1-12.pdf",
        "green-paper.pdf",
        "bookmark-slow.pdf",
    ],
)
def test_it_is_not_found_in(address):
    assert not DirectIdentifiers(REMOVED).occur_in_address(address)


def test_an_alias_holds_in_every_process_of_one_run_and_in_no_other_run():
    identifiers = DirectIdentifiers(REMOVED)
    assert pickle.loads(pickle.dumps(identifiers)).alias(b"S1") == identifiers.alias(b"S1")
    assert identifiers.alias(b"S1") != identifiers.alias(b"S2")
    assert identifiers.alias(b"S1") != DirectIdentifiers(REMOVED).alias(b"S1")
