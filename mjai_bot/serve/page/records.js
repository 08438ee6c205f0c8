// Records that are dropped, chosen, pasted or linked, and the wait for a review.

const isLink = (text) => /^\s*(https?:\/\/|tenhou\.net\/)|paipu=/.test(text) && !text.includes("#json=") && text.length <= 500;

class ReviewDesk {
  constructor() {
    this.rules = ""; // for the records of this visit alone, since a later one may state its own
    this.library = new LibraryCard();
    this.sent = 0;
    const onchange = ({ target }) => { this.take([...target.files]); target.value = ""; };
    const onsubmit = (event) => { event.preventDefault(); this.takeText(byId("pasted").value); byId("pasted").value = ""; };
    const rules = [["", _("As recorded")], ...about.presets.map((name) => [name, rulesName(name)])];
    show("main", div("narrow", new ProfileCard(() => this.library.draw()).node,
      div("card form", html("h2", {}, _("Review a game")),
        html("label", { id: "drop" }, html("input", { id: "file", type: "file", multiple: "", onchange }), html("b", {}, _("Drop records here, or choose files")),
          span("muted", _("Tenhou, Mahjong Soul JSON, Majiang, mjai or mjai-reviewer, plain, gzipped or zipped"))),
        html("form", { class: "line", onsubmit }, html("textarea", { id: "pasted", class: "grow", rows: 1, required: "", placeholder: _("Paste a link or a record"), "aria-label": _("Paste a link or a record") }),
          html("button", { id: "send" }, _("Review"))),
        div("fields pair", field(_("Search"), menu("profile", DEPTHS, recall("depth", "default"), (value) => remember("depth", value))),
          field(_("Rules"), menu("rules", rules, "", (value) => { this.rules = value; })))),
      panel("whose", "column"), this.library.node));
    attempt(() => this.library.refresh(), true)();
  }

  close() {
    this.library.close();
  }

  takeText(text) {
    if (text.trim()) this.take([isLink(text) ? { name: text.trim(), link: text } : new File([text], _("pasted text"))]);
  }

  // Each gets a card of its own, so that no answer takes another's place. A record that is alone leads to its review.
  async take(records) {
    const cards = records.map(({ name }) => div("card form asked", html("h2", {}, nameView(name)), span("muted", _("Reading…")))), turn = ++this.sent;
    byId("whose").prepend(...cards);
    for (const [index, record] of records.entries()) await this.send(record, {}, cards[index], () => records.length === 1 && turn === this.sent);
  }

  async send(record, choice, card, isAlone) {
    const heading = html("h2", {}, nameView(record.name));
    try {
      if (record.size > about.upload_bytes) throw new Error(_("It is larger than the limit of {size} MiB.", { size: about.upload_bytes >> 20 }));
      const query = new URLSearchParams({ name: record.name, profile: recall("depth", "default"), ...choice, ...(this.rules && { rules: this.rules }) });
      const sending = record.link ? request(`/api/reviews/link?${query}`, posted({ link: record.link })) : request(`/api/reviews/upload?${query}`, { method: "POST", body: record });
      const { reviews, choices, unreadable, more } = await (await sending).json();
      if (!this.library.open) return;
      if (reviews.length === 1 && !choices.length && !unreadable.length && isAlone()) return location.assign(`#review/${reviews[0]}`);
      fill(card, !choice.game && heading, reviews.length > 0 && html("p", { class: "gain" }, _n("{count} game is in the library.", "{count} games are in the library.", reviews.length)),
        choices.length > 0 && html("p", {}, _("Whose play shall be reviewed?")), choices.map((each) => this.players(record, each, () => choices.length === 1 && isAlone(), choices.length > 1)),
        unreadable.map((cause) => html("p", { class: "muted" }, _("Skipped {cause}", { cause }))),
        more && html("p", { class: "muted" }, _("The file holds more games than the site lists. The command mjai-bot review takes them all.")));
      await this.library.refresh();
    } catch (error) {
      fill(card, heading, html("p", { class: "cost problem" }, sentence(error.message)));
    }
  }

  players(record, { game, names, scores, seats }, isAlone, numbered) {
    const player = (seat) => html("button", { class: "player", onclick: () => this.send(record, { game, seat }, node, isAlone) },
      span("name", span("muted", `${_(WINDS[seat])} `), nameView(names[seat])), span("muted", grouped(scores[seat])));
    const node = div("column", numbered && span("muted", _("Game {number}", { number: game })), div("players", seats.map(player)));
    return node;
  }
}

function openProgress(id) {
  let open = true;
  const cancel = () => { open = false; request(`/api/reviews/${id}`, { method: "DELETE" }).catch(() => null); location.hash = "review"; };
  show("main", div("narrow", div("card form", html("h2", { id: "stage" }, _("Reviewing")), html("progress", { id: "progress", max: 1 }), button("cancel", _("Cancel"), cancel))));
  const follow = async () => {
    while (open) {
      const { progress, ready } = await patiently(() => api(`reviews/${id}`), () => open);
      if (!open) return;
      if (ready) return location.replace(`/review/${id}`);
      show("stage", progress === null ? _("Waiting for another review to finish") : _("Reviewing: {share}%", { share: Math.floor(100 * progress) }));
      byId("progress").value = progress ?? 0;
      await pause(POLL_MS);
    }
  };
  follow().catch((error) => open && show("main", closedCard(error.message, "#review")));
  return { close() { open = false; } };
}

// Records may be dropped on any view, and pasted into the one that asks for them. `desk()` opens that.
function acceptRecords(desk) {
  const carriesFile = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => carriesFile(event) && event.preventDefault());
  addEventListener("drop", attempt(async (event) => {
    if (!carriesFile(event)) return;
    event.preventDefault();
    const files = [...event.dataTransfer.files];
    await (await desk()).take(files);
  }));
  addEventListener("paste", attempt(async ({ clipboardData: pasted, target }) => {
    if (!byId("drop") || target.matches?.("input, textarea")) return;
    const files = [...pasted.files], text = pasted.getData("text");
    await (files.length ? (await desk()).take(files) : (await desk()).takeText(text));
  }, true));
}
