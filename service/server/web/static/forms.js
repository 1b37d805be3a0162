// What every page shares: forms that call the API, dialogs, the upload, and progress.
import { Problem, api, csrf, toast } from "./api.js";

function complain(form, problem) {
  const place = form.querySelector("[role=alert]");
  if (place) Object.assign(place, { textContent: problem.message, hidden: false });
  else toast(problem.message);
}

function fieldsOf(form) {
  const fields = {};
  for (const field of form.querySelectorAll("[name]")) {
    if (field.type === "checkbox") fields[field.name] = field.checked;
    else if (field.value) fields[field.name] = "number" in field.dataset ? Number(field.value) : field.value;
  }
  return Object.keys(fields).length ? fields : undefined;
}

async function send(form) {
  const answer = await api(...form.dataset.send.split(" "), fieldsOf(form));
  if (form.dataset.show) {
    const dialog = document.getElementById("shown");
    dialog.querySelector("code").textContent = answer[form.dataset.show];
    dialog.addEventListener("close", () => location.reload());
    dialog.showModal();
  } else if (form.dataset.then) location.assign(form.dataset.then);
  else location.reload();
}

function upload(form) {
  const data = new FormData();
  for (const [name, value] of new FormData(form)) {
    // A policy file comes after the list of policies, and replaces its choice.
    if (value instanceof File ? value.name : value) data[name === "policy" ? "set" : "append"](name, value);
  }
  const bar = Object.assign(form.querySelector("progress"), { hidden: false });
  return new Promise((resolve, reject) => {
    const request = Object.assign(new XMLHttpRequest(), { responseType: "json" });
    const lost = { cause: "The upload was cut off.", remedy: "Check its size, and try again." };
    request.open("POST", "/assess");
    request.setRequestHeader("X-CSRF-Token", csrf);
    request.setRequestHeader("Prefer", "respond-async");
    request.upload.onprogress = (event) => (bar.value = event.loaded / event.total);
    request.onloadend = () => {
      bar.hidden = true;
      if (request.response?.id) resolve(location.assign(`/app/assessments/${request.response.id}`));
      else reject(new Problem(request.response ?? lost));
    };
    request.send(data);
  });
}

// These forms have method="dialog", so that without this script no field ends up in the address.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.send && form.id !== "upload") return;
  event.preventDefault();
  const button = event.submitter ?? form.querySelector("button");
  button.disabled = true;
  await (form.id === "upload" ? upload(form) : send(form)).catch((problem) => complain(form, problem));
  button.disabled = false;
});

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-open]");
  if (opener) document.getElementById(opener.dataset.open).showModal();
  target.closest("[data-close]")?.closest("dialog").close("");
});

async function watch(place) {
  const now = await api("GET", place.dataset.watch).catch(() => null);
  const settled = now?.verified || now?.error;
  if (settled && !document.querySelector("dialog[open]")) return location.reload();
  if (now?.stage && place.querySelector("progress")) {
    place.querySelector("progress").value = now.progress;
    const stage = now.stage[0].toUpperCase() + now.stage.slice(1);
    document.getElementById("stage").textContent = now.page ? `${stage}, page ${now.page}` : stage;
  }
  setTimeout(watch, 700, place);
}
document.querySelectorAll("[data-watch]").forEach(watch);
