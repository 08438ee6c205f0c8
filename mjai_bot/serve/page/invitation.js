// Asking for a seat, inviting friends, and being invited.

const newSecret = () => crypto.getRandomValues(new Uint32Array(4)).join("-").padEnd(16, "-");
const secrets = {}; // for a browser that refuses storage

// One for each room, so that asking again gives the same seat, and an invitation leads back to it.
function secretFor(room, secret = null) {
  secrets[room] = secret ?? recall(`seat-${room}`) ?? secrets[room] ?? newSecret();
  remember(`seat-${room}`, secrets[room]);
  return secrets[room];
}

async function sitDown(path, form) {
  const { ticket } = await api(path, { ...form, name: byId("name").value });
  secrets[ticket] = form.once;
  location.hash = `play/${ticket}`;
}

function tableText({ rules, length, strengths }) {
  const opponents = [...new Set(strengths.filter(Boolean))].map(strengthName);
  return [rulesAndLength({ rules, length }), opponents.length > 0 && _("empty seats: {strength}", { strength: listed(opponents).join("") })].filter(Boolean).join(" · ");
}

function openInvitation(name) {
  let open = true;
  const join = attempt((event) => { event.preventDefault(); return sitDown("join", { room: name, once: secretFor(name) }); });
  const invite = ({ ticket, room }) => (ticket ? location.replace(`#play/${ticket}`) : show("main", div("narrow", html("form", { class: "card form", onsubmit: join },
    html("h2", { id: "invited" }, room.host ? _parts("{host} invites you to a table", { host: nameView(room.host) }) : _("You are invited to a table")),
    html("p", { class: "muted" }, tableText(room)), nameField(), html("button", { id: "start", class: "primary" }, _("Sit down"))))));
  const dead = (error) => closedCard(error.message.startsWith("there is no such room") ? _("This invitation has ended. Ask for a new one.") : error.message);
  patiently(() => api("invitation", { room: name, once: secretFor(name) }), () => open)
    .then((answer) => open && invite(answer), (error) => open && show("main", dead(error)));
  return { close() { open = false; } };
}

// Where a friend finds this server. There is none while it listens to this machine alone.
function friendsHosts() {
  const isOwn = /^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);
  return isOwn ? about.addresses.map((host) => (host.includes(":") ? `[${host}]` : host)) : [location.hostname];
}

const botAddress = (room, host = location.hostname) => `mjsonp://${host}:${about.mjai_port}/${encodeURIComponent(room)}`;

function waitingCard(waiting, leave) {
  const { room, guests, away, wanted } = waiting, hosts = friendsHosts(), [host = location.hostname] = hosts;
  const link = (each) => Object.assign(new URL(`/#join/${encodeURIComponent(room)}`, location.href), { hostname: each }).href;
  const title = away.includes(true) && guests.length === wanted ? _("Waiting for everybody to open the table")
    : wanted ? _("Waiting for players: {count} of {wanted}", { count: guests.length, wanted }) : _("The game begins in a moment");
  const advice = about.loopback ? _("This link opens only on this machine. For a friend on your network, stop the server and start it again with --host 0.0.0.0. The table will still be waiting.")
    : _("This link opens only on this machine. Put this machine's address on your network in place of {host}.", { host });
  return div("narrow", html("section", { id: "waiting", class: "card form" }, html("h2", {}, title), html("p", { class: "muted" }, tableText(waiting)),
    div("choices", guests.map((name, index) => span(classes({ badge: true, muted: away[index] }), away[index] ? _parts("{name} (away)", { name: nameView(name) }) : nameView(name)))),
    field(_("People join at"), div("column", (hosts.length ? hosts : [host]).map((each, index) => copyable(index ? `invitation-${index}` : "invitation", link(each))))),
    !hosts.length && html("p", { id: "unreachable" }, advice),
    field(_("Bots join at"), copyable("bot-address", botAddress(room, host))),
    waiting.host && html("p", { class: "muted" }, _("You may close this page. The invitation lasts for a week, and the game begins when everybody has the table open.")),
    button("leave", _("Leave"), leave)));
}
