// The address names the view: #play/TICKET, #join/ROOM, #review, #review/ID or #analyze.

const VIEWS = {
  play: openSeat,
  join: (room) => openInvitation(decodeURIComponent(room)),
  review: (id) => (id ? openProgress(encodeURIComponent(id)) : openUpload()),
  analyze: () => new PositionEditor(),
};

let view = null; // it may have close() and onKey(event)

const followAddress = attempt(async () => {
  const address = location.hash, [name, detail = ""] = address.slice(1).split("/");
  view?.close();
  view = null;
  show("main");
  about = await api("about");
  if (location.hash !== address) return;
  const section = ["review", "analyze"].includes(name) ? name : "home";
  for (const link of document.querySelectorAll("nav a")) link.classList.toggle("current", link.id === `to-${section}`);
  view?.close();
  view = (Object.hasOwn(VIEWS, name) ? VIEWS[name](detail) : openHome()) ?? null;
});

startTheme();
byId("theme").addEventListener("click", switchTheme);
addEventListener("hashchange", followAddress);
addEventListener("keydown", (event) => view?.onKey?.(event));
acceptRecords((address) => { history.pushState(null, "", `#${address}`); return followAddress(); });
followAddress();
