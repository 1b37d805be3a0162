"""The three kinds of user, in Chromium. Set CSR_REDACT_SCREENSHOTS to a folder to keep pictures."""

import io
import os
import re
import shutil
import zipfile

import pdfplumber
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.reports import NARRATIVE, write_report
from tests.serving import ADMIN_KEY, PASSWORD, upload

_PATIENCE_MS = 120_000


@pytest.fixture
def page(server):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        pytest.skip("install Chromium to run the browser test")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(base_url=server.url, viewport={"width": 1440, "height": 900})
        page.set_default_timeout(_PATIENCE_MS)
        faults = []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda m: "Content Security" in m.text and faults.append(m.text))
        page.on("request", lambda r: r.url.startswith(server.url) or faults.append(r.url))
        yield page
        browser.close()
    assert faults == []


def photograph(page, name):
    if folder := os.environ.get("CSR_REDACT_SCREENSHOTS"):
        page.wait_for_timeout(3000)  # for the page pictures
        page.screenshot(path=f"{folder}/{name}.png")


def sign_in(page, name, password=PASSWORD):
    page.context.clear_cookies()
    page.goto("/")
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()


def add_users(page):
    sign_in(page, "admin", ADMIN_KEY)
    page.goto("/app/administration")
    form = page.locator("[data-send='POST /users']")
    for name, role in (("medical-writer", "writer"), ("regulatory-lead", "regulatory")):
        form.locator("[name=name]").fill(name)
        form.locator("[name=role]").select_option(role)
        form.locator("[name=team]").fill("oncology")
        form.locator("[name=password]").fill(PASSWORD)
        form.get_by_role("button").click()
        expect(page.get_by_role("cell", name=name, exact=True)).to_be_visible()
    photograph(page, "administration")


def review(page):
    page.get_by_role("link", name="Review pages").click()
    expect(page.locator("#about strong")).to_be_visible()
    page.locator("#kind-filter").select_option("age")
    current = page.locator("#findings [aria-current=true]")
    expect(current).to_contain_text("age ·")
    first = current.get_attribute("data-finding")
    page.keyboard.press("j")
    expect(current).not_to_have_attribute("data-finding", first)
    photograph(page, "review")
    page.keyboard.press("s")
    expect(page.locator("#record")).to_be_visible()
    photograph(page, "record")
    page.keyboard.press("Escape")
    page.keyboard.press("r")
    expect(page.locator("#risk")).to_have_class("badge bad")
    page.keyboard.press("u")
    expect(page.locator("#risk")).to_have_class("badge good")

    page.locator("#page").fill("1")
    page.keyboard.press("Enter")
    expect(page.locator("#original img")).to_have_attribute("src", re.compile("/pages/1/"))
    page.get_by_label("cover an area").check()
    sheet = page.locator("#original").bounding_box()
    page.mouse.move(sheet["x"] + 5, sheet["y"] + 5)
    page.mouse.down()
    page.mouse.move(sheet["x"] + sheet["width"] - 5, sheet["y"] + sheet["height"] * 0.6, steps=3)
    page.mouse.up()
    expect(page.locator("#history li")).to_have_count(2)

    page.get_by_role("tab", name="Flags").click()
    while flags := int(page.locator("#flag-count").inner_text()):
        page.get_by_role("button", name="Looked at it").first.click()
        expect(page.locator("#flag-count")).not_to_have_text(str(flags))


def first_page(source):
    with pdfplumber.open(source) as pdf:
        return pdf.pages[0].extract_text()


def test_from_upload_through_review_and_approval_to_the_regulatory_download(page, sample):
    add_users(page)
    sign_in(page, "medical-writer")
    page.locator("[name=file]").set_input_files(sample.report)
    page.locator("[name=population]").set_input_files(sample.population)
    photograph(page, "upload")
    page.get_by_role("button", name="Upload and assess").click()
    expect(page.get_by_role("heading", name="The threshold is met")).to_be_visible()
    photograph(page, "verdict")
    review(page)

    page.get_by_role("link", name="Verdict and approval").click()
    expect(page.get_by_role("heading", name="Files")).to_be_visible()
    expect(page.locator("[data-watch]")).to_have_count(0)  # it reloads once the files are written
    page.wait_for_load_state()
    page.get_by_role("button", name="Approve…").click()
    page.locator("#approve").get_by_role("button", name="Approve").click()
    expect(page.get_by_text("Approved by medical-writer")).to_be_visible()

    sign_in(page, "regulatory-lead")
    photograph(page, "approved")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download ZIP").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        redacted = io.BytesIO(archive.read(f"{sample.report.stem}.redacted.pdf"))
    title = "clinical study report"
    assert title in first_page(sample.report).lower()
    assert title not in first_page(redacted).lower()  # the reviewer's box covers it


def test_a_term_is_settled_with_one_click(page, server, tmp_path):
    text = f"{NARRATIVE}\nShe left Wexcombe for <b>Quillon Rest</b>, and never Wexcombe again."
    view = upload(server.admin, write_report(tmp_path / "r.pdf", text), study_size=200).json()
    sign_in(page, "admin", ADMIN_KEY)
    page.goto(f"/app/assessments/{view['id']}/review")
    page.get_by_role("tab", name="Terms").click()
    expect(page.locator("#term-count")).to_have_text("2")
    expect(page.locator("#terms")).to_contain_text("<b>Quillon Rest</b>")
    page.get_by_role("button", name="Publish Wexcombe").click()
    expect(page.locator("#term-count")).to_have_text("1")
    photograph(page, "terms")
    redacted = server.admin.get(view["documents"][0]["redacted"]).content
    assert first_page(io.BytesIO(redacted)).count("Wexcombe") == 2


@pytest.mark.parametrize("path", ["/", "/app/account", "/app/administration"])
def test_a_form_sent_without_its_script_puts_no_password_in_the_address(page, server, path):
    sign_in(page, "admin", ADMIN_KEY)
    page.route("**/forms.js", lambda route: route.abort())
    page.goto(path)
    passwords = page.locator("[type=password]")
    passwords.evaluate_all("fields => fields.forEach(field => field.value = 'not for the log')")
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))
    for number in range(passwords.count()):
        passwords.nth(number).evaluate("field => field.form.submit()")
    page.wait_for_timeout(500)  # a navigation would have begun by now
    assert [address for address in addresses if "?" in address] == []
    expect(passwords.first).to_have_value("not for the log")


def test_a_page_cannot_be_used_before_its_script_has_arrived(page):
    sign_in(page, "admin", ADMIN_KEY)
    held = []
    page.route("**/forms.js", lambda route: held.append(route))
    page.goto("/", wait_until="commit")
    page.evaluate("requestAnimationFrame(() => window.drawn = true)")
    page.wait_for_timeout(500)
    assert page.evaluate("window.drawn") is None
    held[0].continue_()
    page.wait_for_function("() => window.drawn")
