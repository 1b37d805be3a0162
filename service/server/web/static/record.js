// A subject's record: what the text states, what is published, and the evidence for it.
import { element } from "./api.js";

function plain(value) {
  if (value === undefined) return "withheld";
  if (!Array.isArray(value)) return value === true ? "yes" : String(value);
  const [low, high] = value;
  if (typeof low === "string") return value.length > 4 ? `one of ${value.length}` : value.join(" or ");
  if (low === null) return `up to ${high}`;
  return high === null ? `${low} or more` : low === high ? String(low) : `${low} to ${high}`;
}

function table(headings, rows) {
  const head = element("thead", {}, element("tr", {}, ...headings.map((text) => element("th", {}, text))));
  return element("table", {}, head, element("tbody", {}, ...rows));
}

const cells = (...texts) => texts.map((text) => element("td", {}, String(text)));

export function showRecord(subject, onPick) {
  const dialog = document.getElementById("record");
  const values = Object.entries(subject.values).map(([name, value]) => {
    const published = name === "death" ? "not counted" : plain(undefined);
    return element("tr", {}, ...cells(name, plain(value), name in subject.disclosed ? plain(subject.disclosed[name]) : published));
  });
  const evidence = subject.evidence.map((finding) => {
    const go = () => (dialog.close(), onPick(finding));
    const texts = cells(finding.page, finding.kind.replace("_", " "), finding.text, finding.replacement ?? "kept");
    return element("tr", { tabIndex: 0, onclick: go, onkeydown: (event) => event.key === "Enter" && go() }, ...texts);
  });
  dialog.firstElementChild.replaceChildren(
    element("h2", { tabIndex: -1, autofocus: true }, subject.id + (subject.new_id ? ` → ${subject.new_id}` : "")),
    element("p", { className: "muted" }, `The published description fits ${subject.class_size} ${subject.class_size === 1 ? "person" : "people"}.`),
    table(["Attribute", "Stated", "Published"], values),
    element("h3", {}, "Evidence"),
    table(["Page", "Kind", "Text", "Becomes"], evidence),
  );
  dialog.showModal();
}
