// Calls the API with the page's session, and builds elements. Text is only ever set as text.

export const csrf = document.querySelector("meta[name=csrf]").content;

export class Problem extends Error {
  constructor(details) {
    super(`${details.cause} ${details.remedy}`);
    this.code = details.code;
  }
}

export async function api(method, path, body) {
  const headers = { "X-CSRF-Token": csrf, "Content-Type": "application/json" };
  const response = await fetch(path, { method, headers, body: body && JSON.stringify(body) }).catch(() => {
    throw new Problem({ cause: "The service cannot be reached.", remedy: "Try again shortly." });
  });
  const answer = response.status === 204 ? null : await response.json();
  if (answer?.code === "unauthorized") location.assign("/sign-in");
  if (!response.ok) throw new Problem(answer);
  return answer;
}

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== null && child !== false));
  return made;
}

let fading;
export function toast(message) {
  const box = Object.assign(document.getElementById("toast"), { textContent: message, hidden: false });
  clearTimeout(fading);
  fading = setTimeout(() => (box.hidden = true), 6000);
}
