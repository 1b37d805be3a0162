// The two pages side by side, the marks on the original, and dragging a rectangle over it.
import { element } from "./api.js";

const marks = document.getElementById("marks");
const SMALLEST_DRAG = 0.004;

function place(mark, [left, top, right, bottom]) {
  const percent = (share) => `${100 * share}%`;
  Object.assign(mark.style, { left: percent(left), top: percent(top), width: percent(right - left), height: percent(bottom - top) });
  return mark;
}

function fill(side, address, text) {
  const [picture, plain] = document.getElementById(side).children;
  [picture.hidden, plain.hidden, plain.textContent] = [text !== null, text === null, text];
  if (text === null && picture.getAttribute("src") !== address) picture.src = address;
}

export function showSheets(pagePath, page, revision, onPick) {
  const removed = page.removed && `This page is replaced by a notice.\n\nReason: ${page.removed}`;
  fill("original", `${pagePath}/original.png`, page.text);
  fill("redacted", `${pagePath}/redacted.png?revision=${revision}`, removed ?? page.redacted_text);
  marks.hidden = page.text !== null;
  marks.replaceChildren(...page.areas.map((area) => place(element("div", { className: "mark redact" }), area)));
  for (const finding of page.findings) {
    for (const rectangle of finding.rectangles) {
      const mark = element("div", { className: `mark ${finding.action}`, title: finding.reason });
      mark.dataset.finding = finding.id;
      mark.addEventListener("pointerup", () => isClick() && onPick(finding));
      marks.append(place(mark, rectangle));
    }
  }
}

export function highlight(findingId) {
  for (const mark of marks.children) mark.classList.toggle("current", mark.dataset.finding === String(findingId));
  const reveal = () => marks.querySelector(".current")?.scrollIntoView({ block: "nearest" });
  document.querySelector("#original img").decode().then(reveal, () => {});
}

let drag = null;
const isClick = () => !drag || Math.min(drag.box[2] - drag.box[0], drag.box[3] - drag.box[1]) < SMALLEST_DRAG;

function pointAt(event) {
  const page = marks.getBoundingClientRect();
  const within = (share) => Math.min(1, Math.max(0, share));
  return [within((event.clientX - page.left) / page.width), within((event.clientY - page.top) / page.height)];
}

export function onDrawn(act) {
  marks.addEventListener("pointerdown", (event) => {
    const start = pointAt(event);
    drag = { start, box: [...start, ...start], mark: element("div", { className: "mark drawn" }) };
    marks.append(place(drag.mark, drag.box));
  });
  addEventListener("pointermove", (event) => {
    if (!drag) return;
    const [[x0, y0], [x1, y1]] = [drag.start, pointAt(event)];
    drag.box = [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)];
    place(drag.mark, drag.box);
  });
  addEventListener("pointerup", () => {
    const box = isClick() ? null : drag.box;
    drag?.mark.remove();
    drag = null;
    if (box) act(box);
  });
}
