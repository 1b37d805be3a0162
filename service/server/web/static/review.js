// The review screen. It holds one window of findings and one page, however long the report is.
import { api, element, toast } from "./api.js";
import { showRecord } from "./record.js";
import { highlight, onDrawn, showSheets } from "./sheets.js";

const $ = (id) => document.getElementById(id);
const path = $("review").dataset.path;
const WINDOW = 100;
const MOST_FLAGS = 300;
const state = { assessment: null, overview: null, list: null, decisions: [], current: null, document: 0, page: 0 };

// One action at a time, in order, so that quick keys neither race nor get lost.
let pending = Promise.resolve();
const queued = (action) => (...given) => (pending = pending.then(() => action(...given)).catch(report));

async function report(problem) {
  toast(problem.message);
  if (problem.code === "stale-revision") await refresh();
}

function showRisk() {
  const { summary, status } = state.assessment;
  const measure = summary.release.measure;
  const risk = Number(summary.after[measure].toPrecision(3));
  $("risk").textContent = `${measure === "max" ? "Maximum" : "Average"} risk ${risk} · threshold ${summary.threshold}`;
  $("risk").className = `badge ${summary.sufficient ? "good" : "bad"}`;
  for (const button of $("rulings").querySelectorAll("button")) button.disabled = status !== "done";
}

async function loadFindings(position) {
  const filters = { subject: $("subject-filter").value, kind: $("kind-filter").value, needs_review: $("look-filter").checked };
  const given = Object.entries({ ...filters, ...position, limit: WINDOW }).filter(([, value]) => value !== "");
  state.list = await api("GET", `${path}/findings?${new URLSearchParams(given)}`);
  const { items, offset, total } = state.list;
  $("finding-count").textContent = total.toLocaleString();
  [$("earlier").disabled, $("later").disabled] = [offset === 0, offset + items.length >= total];
  $("findings").replaceChildren(...items.map(findingRow));
  if (!total) $("findings").append(element("li", { className: "muted" }, "No findings match."));
}

function findingRow(finding) {
  const where = [finding.kind.replace("_", " "), finding.in_bookmark ? "bookmark" : `page ${finding.page}`, finding.subject];
  const row = element("li", { className: finding.action, onclick: () => queued(pick)(finding) },
    element("strong", {}, finding.text), ` → ${finding.replacement ?? "kept"} `,
    finding.needs_review && element("span", { className: "badge warn" }, "look"),
    element("small", {}, where.filter(Boolean).join(" · ")));
  row.dataset.finding = finding.id;
  return row;
}

function showCurrent() {
  const finding = state.current;
  for (const row of $("findings").children) row.ariaCurrent = String(row.dataset.finding === String(finding?.id));
  $("findings").querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
  highlight(finding?.id);
  if (!finding) return $("about").replaceChildren(element("span", { className: "muted" }, "Choose a finding, or drag over text that was missed."));
  $("about").replaceChildren(
    element("strong", {}, finding.text), ` → ${finding.replacement ?? "kept"}`,
    finding.subject ? element("button", { onclick: queued(openRecord) }, `Record of ${finding.subject}`) : "",
    element("div", { className: "muted" }, `${finding.reason} (confidence ${finding.confidence})`));
}

async function loadPage(number, page) {
  const pages = state.overview.pages[number];
  [state.document, state.page] = [number, Math.min(pages, Math.max(1, page || 1))];
  [$("document").value, $("page").value, $("pages").textContent] = [number, state.page, pages.toLocaleString()];
  const pagePath = `${path}/documents/${number}/pages/${state.page}`;
  const view = await api("GET", pagePath);
  showSheets(pagePath, view, state.assessment.revision, queued(pick));
  return view;
}

async function pick(finding) {
  state.current = finding ?? null;
  if (finding && (finding.page !== state.page || finding.document_number !== state.document)) {
    await loadPage(finding.document_number, finding.page);
  }
  showCurrent();
}

async function turnTo(number, page) {
  await loadPage(number, page);
  await loadFindings({ from_document: number, from_page: state.page });
  const [first] = state.list.items;
  state.current = first?.page === state.page && first.document_number === number ? first : null;
  showCurrent();
}

async function step(by) {
  const { items, offset, total } = state.list;
  const at = items.findIndex((finding) => finding.id === state.current?.id);
  const wanted = offset + (at < 0 ? Math.min(0, by) : at + by);
  if (wanted < 0 || wanted >= total) return;
  if (wanted < offset || wanted >= offset + items.length) await loadFindings({ offset: Math.max(0, wanted - WINDOW / 2) });
  await pick(state.list.items[wanted - state.list.offset]);
}

function showFlags() {
  const { flags, kinds } = state.overview;
  const chosen = $("kind-filter").value;
  const options = Object.entries(kinds).map(([kind, count]) => new Option(`${kind.replace("_", " ")} (${count})`, kind, false, kind === chosen));
  $("kind-filter").replaceChildren(new Option("Any kind", ""), ...options);
  $("flag-count").textContent = flags.length;
  $("flags").replaceChildren(...flags.slice(0, MOST_FLAGS).map((flag) => {
    const alike = flags.filter((other) => other.concern === flag.concern && other.document_number === flag.document_number);
    const clear = (page) => queued(() => decide({ action: "clear", concern: flag.concern, document: flag.document_number, page }));
    return element("li", {}, flag.advice, element("br"),
      element("button", { onclick: queued(() => turnTo(flag.document_number, flag.page)) }, `Page ${flag.page}`),
      element("button", { onclick: clear(flag.page) }, "Looked at it"),
      alike.length > 1 && alike[0] === flag && element("button", { onclick: clear(null) }, `All ${alike.length}`));
  }));
  if (!flags.length) $("flags").append(element("li", { className: "muted" }, "No page needs a look."));
}

function showTerms({ items, total, waiting }) {
  $("term-count").textContent = waiting;
  // A settled term keeps its place, so that a second click does not publish the next one.
  items.sort((a, b) => b.count - a.count || a.finding - b.finding);
  $("terms").replaceChildren(...items.map((term) => {
    const settle = (action) => queued(() => decide({ action, finding: term.finding, all_like_it: true }));
    const show = queued(async () => {
      const view = await loadPage(term.document_number, term.page);
      await pick(view.findings.find((finding) => finding.id === term.finding));
    });
    return element("li", { className: term.boxed ? "redact" : "keep" },
      element("strong", {}, term.term), ` ${term.count}× `,
      term.settled && element("span", { className: "badge good" }, term.boxed ? "stays boxed" : "published"),
      element("small", {}, term.sample),
      element("button", { onclick: show }, `Page ${term.page}`),
      term.boxed && element("button", { onclick: settle("dismiss"), ariaLabel: `Publish ${term.term}` }, "Publish"),
      !(term.settled && term.boxed) && element("button", { onclick: settle("confirm"), ariaLabel: `Box ${term.term}` }, "Box it"));
  }));
  if (total > items.length) $("terms").append(element("li", { className: "muted" }, `${total - items.length} more follow as these are settled.`));
  if (!total) $("terms").append(element("li", { className: "muted" }, "Every word is explained."));
}

function showHistory() {
  $("history").replaceChildren(...state.decisions.toReversed().map((decision) => element("li", {},
    element("span", { className: decision.undone ? "undone" : "" }, decision.description),
    element("small", {}, `${decision.user}, ${new Date(decision.at).toLocaleString()}`),
    !decision.undone && element("button", { onclick: queued(() => undo(decision)) }, "Undo"))));
  if (!state.decisions.length) $("history").append(element("li", { className: "muted" }, "No decisions yet."));
}

async function refresh() {
  [state.assessment, state.overview, state.decisions] = await Promise.all(["", "/overview", "/decisions"].map((part) => api("GET", path + part)));
  showRisk();
  const view = await loadPage(state.document, state.page);
  showFlags();
  showTerms(await api("GET", `${path}/terms`));
  showHistory();
  await loadFindings({ offset: state.list?.offset ?? 0 });
  state.current = [...view.findings, ...state.list.items].find((finding) => finding.id === state.current?.id) ?? null;
  showCurrent();
}

async function changed(answer) {
  const measure = answer.summary.release.measure;
  const [before, after] = [state.assessment.summary, answer.summary].map((s) => Number(s.after[measure].toPrecision(3)));
  if (before !== after) toast(`The risk went from ${before} to ${after}.`);
  Object.assign(state.assessment, { summary: answer.summary, revision: answer.revision });
  showRisk();
  await refresh();
}

const decide = async (decision) => changed(await api("POST", `${path}/decisions`, { ...decision, revision: state.assessment.revision }));
const undo = async (decision) => decision && changed(await api("DELETE", `${path}/decisions/${decision.id}?revision=${state.assessment.revision}`));
const rule = (action) => state.current && decide({ action, finding: state.current.id, all_like_it: $("all-like-it").checked });
const undoLatest = () => undo(state.decisions.findLast((decision) => !decision.undone));

async function openRecord() {
  if (!state.current?.subject) return;
  showRecord(await api("GET", `${path}/subject?${new URLSearchParams({ key: state.current.subject })}`), queued(pick));
}

function onAnswer(id, act) {
  const form = $(id).querySelector("form");
  form.addEventListener("submit", () => {
    queued(act)(Object.fromEntries(new FormData(form)));
    setTimeout(() => form.reset());
  });
}

let awaitingJustification = null;
function mark(decision) {
  const placed = { ...decision, document: state.document, page: state.page };
  if (!$("commercial").checked) return decide(placed);
  awaitingJustification = placed;
  $("justify").showModal();
}

async function suggestSubjects({ target }) {
  const { items } = await api("GET", `${path}/subjects?${new URLSearchParams({ search: target.value, limit: 30 })}`);
  $("subjects").replaceChildren(...items.map((subject) => new Option(subject.id)));
}

const filter = queued(async () => {
  await loadFindings({ offset: 0 });
  await pick(state.list.items[0]);
});
const turnBy = (by) => queued(() => turnTo(state.document, state.page + by));
const scrollBy = (by) => queued(async () => {
  await loadFindings({ offset: Math.max(0, state.list.offset + by) });
  await pick(state.list.items[0]);
});
const KEYS = {
  j: queued(() => step(1)), k: queued(() => step(-1)), ArrowRight: turnBy(1), ArrowLeft: turnBy(-1),
  c: queued(() => rule("confirm")), r: queued(() => rule("keep")), n: queued(() => rule("dismiss")),
  x: queued(() => rule("redact")), u: queued(undoLatest), s: queued(openRecord), g: () => $("reassign").showModal(),
};

document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("input:not([type=checkbox], [type=radio]), select, textarea");
  if (typing || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]") || !KEYS[event.key]) return;
  event.preventDefault();
  KEYS[event.key]();
});
for (const button of document.querySelectorAll("[data-rule]")) button.onclick = queued(() => rule(button.dataset.rule));
for (const tab of document.querySelectorAll("[data-tab]")) {
  tab.onclick = () => {
    for (const other of document.querySelectorAll("[data-tab]")) other.ariaSelected = String(other === tab);
    for (const panel of document.querySelectorAll("[data-panel]")) panel.hidden = panel.dataset.panel !== tab.dataset.tab;
  };
}
for (const id of ["subject-filter", "kind-filter", "look-filter"]) $(id).onchange = ({ target }) => (target.blur(), filter());
for (const field of document.querySelectorAll("[list=subjects]")) field.oninput = field.onfocus = (event) => suggestSubjects(event).catch(report);
[$("previous-page").onclick, $("next-page").onclick] = [turnBy(-1), turnBy(1)];
[$("earlier").onclick, $("later").onclick, $("undo").onclick] = [scrollBy(-WINDOW), scrollBy(WINDOW), KEYS.u];
$("page").onchange = ({ target }) => (target.blur(), queued(turnTo)(state.document, Number(target.value)));
$("document").onchange = ({ target }) => queued(turnTo)(Number(target.value), 1);
onDrawn(queued((rectangle) => mark({ action: document.querySelector("[name=tool]:checked").value, rectangle })));
onAnswer("reassign", ({ subject }) => state.current && decide({ action: "reassign", finding: state.current.id, subject }));
onAnswer("justify", ({ justification }) => decide({ ...awaitingJustification, justification }));
onAnswer("type-text", ({ text }) => mark({ action: "select", text }));
onAnswer("remove-pages", ({ first, last, reason }) => decide({ action: "remove", document: state.document, first: Number(first), last: Number(last), reason }));

queued(async () => {
  await refresh();
  await turnTo(0, 1);
  await pick(state.list.items[0]);
})();
