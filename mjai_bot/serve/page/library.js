// The games that the server keeps for this person, and the habits over any of them.

class LibraryCard {
  constructor() {
    this.node = panel("library", "card form");
    this.games = [];
    this.chosen = new Set();
    this.open = true;
    this.busy = null; // what stands in for the habits' button while they are worked out
  }

  close() {
    this.open = false;
    clearTimeout(this.timer);
  }

  async refresh() {
    Object.assign(this, await api("library"));
    this.chosen = new Set(this.games.map(({ id }) => id).filter((id) => this.chosen.has(id)));
    this.draw();
    clearTimeout(this.timer);
    if (this.open && this.reviewing) this.timer = setTimeout(() => this.refresh().catch(() => null), RETRY_MS);
  }

  // With no game ticked, all are meant.
  async openOverview() {
    const games = this.chosen.size ? [...this.chosen] : this.games.map(({ id }) => id);
    try {
      while (this.open) {
        const { left, page } = await patiently(() => api("library/overview", { games }), () => this.open);
        if (page) return this.open && location.assign(page);
        this.busy = _n("{count} game is still to be reviewed…", "{count} games are still to be reviewed…", left);
        this.drawActions();
        await pause(POLL_MS);
      }
    } finally {
      this.busy = null;
      if (this.open) this.drawActions();
    }
  }

  async act(what) {
    const count = this.chosen.size;
    if (what === "remove" && !confirm(_n("Remove {count} game and its review from the library?", "Remove {count} games and their reviews from the library?", count))) return;
    await api(`library/${what}`, { games: [...this.chosen] });
    await this.refresh();
  }

  row({ id, time, source, names, seat, summary, ladder }) {
    const onchange = ({ target }) => { this.chosen[target.checked ? "add" : "delete"](id); this.drawActions(); };
    const facts = [DATES.format(new Date(time)), source ?? _("played here"), ladder && ladderName(ladder)];
    const figures = summary ? [summary.rank && span("", ORDINALS[summary.rank - 1]), summary.rating !== null && html("b", { title: capital(_("rating")) }, Math.floor(summary.rating))] : span("muted", _("not reviewed yet"));
    return div("kept line", html("input", { type: "checkbox", "data-key": id, "aria-label": names[seat], checked: this.chosen.has(id) ? "" : null, onchange }),
      html("a", { class: "grow", href: `/review/${id}` }, html("b", {}, nameView(names[seat])), html("small", { class: "muted" }, facts.filter(Boolean).join(" · "))), figures);
  }

  drawActions() {
    const count = this.chosen.size, label = count ? _n("Habits and drill of {count} game", "Habits and drill of {count} games", count) : _("Habits and drill of all games");
    show("library-actions", this.busy ? span("muted", this.busy) : button("habits", label, attempt(() => this.openOverview()), { class: "primary" }),
      count > 0 && [button("again", _("Review again"), attempt(() => this.act("again")), { title: judgedFor(about.profile) }), button("remove", _("Remove"), attempt(() => this.act("remove")))]);
  }

  draw() {
    if (!this.open) return;
    fill(this.node, html("h2", {}, _("Library"), this.games.length > 0 && span("muted", ` · ${_n("{count} game", "{count} games", this.games.length)}`)),
      this.games.length ? panel("library-actions", "choices") : html("p", { class: "muted" }, _("The games that you upload or play here are kept, each with its review.")),
      div("kept-games", this.games.map((game) => this.row(game))), this.unreadable.map((cause) => html("p", { class: "cost" }, sentence(cause))));
    if (this.games.length) this.drawActions();
  }
}

const DATES = new Intl.DateTimeFormat(LANGUAGE, { dateStyle: "medium", timeStyle: "short" });
