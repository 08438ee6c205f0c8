// Talking to the server, and the controls that every view uses.

const DEPTHS = [["fast", capital(_("fast"))], ["default", capital(_("default"))], ["deep", capital(_("deep"))]];
const POLL_MS = 400, RETRY_MS = 1500;

let about = null; // what the server offers, and the profile

const notify = (text) => show("notice", text && [span("grow", text), html("button", { "aria-label": _("Close this notice"), onclick: () => notify(null) }, "×")]);
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

// Resolves to the response, or fails with the server's reason.
async function request(path, options = {}) {
  let response;
  try {
    response = await fetch(path, options);
  } catch {
    throw new Error(_("The server does not answer. Is mjai-bot serve still running?"));
  }
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({}));
  throw Object.assign(new Error(refusal.said ? say(refusal.said) : refusal.error || `HTTP ${response.status}`), { status: response.status });
}

const posted = (form) => ({ method: "POST", body: JSON.stringify(form) });
const api = async (path, form) => (await request(`/api/${path}`, form && posted(form))).json();
const sentence = (text) => capital(/[.?。？]$/.test(text) ? text : _("{sentence}.", { sentence: _(text) }));

// Asks again while the server does not answer and `wanted()` holds.
async function patiently(ask, wanted) {
  for (let failed = false; ; failed = true) {
    try {
      const answer = await ask();
      if (failed) notify(null);
      return answer;
    } catch (error) {
      if (error.status || !wanted()) throw error;
      notify(error.message);
      await pause(RETRY_MS);
    }
  }
}

// A handler whose failure is shown. Unless it is `quiet`, it first takes the last notice away.
const attempt = (act, quiet = false) => async (...values) => {
  if (!quiet) notify(null);
  try {
    await act(...values);
  } catch (error) {
    notify(sentence(error.message));
  }
};

const field = (label, control) => html("label", { class: "field" }, span("muted", label), control);
const button = (id, label, onclick, more = {}) => html("button", { type: "button", id, "data-key": id, onclick, ...more }, label);

// `options` are [value, label]. `change` is given the value itself, not its text.
function menu(id, options, chosen, change) {
  const node = html("select", { id, "data-key": id, onchange: () => change(options[node.selectedIndex][0]) },
    options.map(([, label]) => html("option", {}, label)));
  node.selectedIndex = Math.max(0, options.findIndex(([value]) => value === chosen));
  return node;
}

// Beyond loopback the site is not a secure context, and has no navigator.clipboard.
function copyable(id, text) {
  const input = html("input", { id, class: "grow", readonly: "", value: text, onfocus: () => input.select() });
  const copy = ({ target }) => { input.select(); if (document.execCommand("copy")) target.textContent = _("Copied"); };
  return div("line", input, button(`copy-${id}`, _("Copy"), copy));
}

const panel = (id, className = "card") => html("section", { id, class: className });
const closedCard = (message, href = "#") => div("narrow", div("card form", html("p", { id: "closed" }, sentence(message)), html("a", { href }, _("Back to the start"))));
