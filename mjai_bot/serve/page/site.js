// The address names the view: #play/TICKET, #join/ROOM, #review, #review/ID, #analyze or #analyze/POSITION.

const VIEWS = {
  play: openSeat,
  join: (room) => openInvitation(decodeURIComponent(room)),
  review: (id) => (id ? openProgress(encodeURIComponent(id)) : new ReviewDesk()),
  analyze: (query) => new PositionEditor(query),
};
const SECTIONS = { home: _("Play"), review: _("Review"), analyze: _("Analyze") };

let view = null; // it may have close() and onKey(event)

const followAddress = attempt(async () => {
  const address = location.hash, [, name, detail] = /^#?([^/]*)\/?(.*)/.exec(address);
  view?.close();
  view = null;
  show("main");
  const offered = await patiently(() => api("about"), () => location.hash === address);
  const { profile } = await api("profile").catch((error) => notify(sentence(error.message)) ?? { profile: { name: "", ladder: "" } });
  if (location.hash !== address) return;
  about = { ...offered, profile };
  const section = Object.hasOwn(SECTIONS, name) ? name : "home";
  for (const link of document.querySelectorAll("nav a")) link.classList.toggle("current", link.id === `to-${section}`);
  view?.close();
  view = (Object.hasOwn(VIEWS, name) ? VIEWS[name](detail) : openHome()) ?? null;
});

async function reviewDesk() {
  if (view instanceof ReviewDesk) return view;
  history.pushState(null, "", "#review");
  await followAddress();
  return view;
}

startTheme();
show("sections", Object.entries(SECTIONS).map(([name, label]) => html("a", { id: `to-${name}`, href: name === "home" ? "#" : `#${name}` }, label)));
byId("theme").before(languageMenu());
byId("theme").title = byId("theme").ariaLabel = _("Light or dark");
byId("theme").addEventListener("click", switchTheme);
addEventListener("hashchange", followAddress);
addEventListener("pageshow", ({ persisted }) => persisted && followAddress());
addEventListener("keydown", (event) => view?.onKey?.(event));
acceptRecords(reviewDesk);
followAddress();
