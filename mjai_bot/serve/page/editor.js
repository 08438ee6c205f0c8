// A position entered by clicking tiles, and its analysis. The address always holds the position as it stands.

const PALETTE = [..."mps"].map((suit) => [..."123456789"].map((rank) => rank + suit).concat(`5${suit}r`)).concat([[..."ESWNPFC"]]);
const MELD_KINDS = [["open", _("Chi or pon")], ["kan", _("Open kan")], ["closed", _("Closed kan")]];
const RIVER_MARKS = { t: _("Tsumogiri"), "*": _("Riichi"), x: _("Called") };

const plainName = (name) => unmarked(name).replace("r", "");
const tileRank = (name) => PALETTE.flat().indexOf(plainName(name));

class PositionEditor {
  constructor(query) {
    this.position = emptyPosition();
    this.target = "hand"; // where the next tile goes
    this.meldKind = "open";
    this.marking = null; // the [side, place] of the river's tile whose marks are shown
    this.asked = 0; // so that a slow answer about an older position is dropped
    try {
      this.position = positionIn(query || recall("position", "", "sessionStorage"));
    } catch (error) {
      notify(error.message);
    }
    show("main", div("columns editing", div("column", new ProfileCard(() => this.forget()).node, panel("editor", "card form")),
      div("column", html("section", { id: "felt", class: "felt", hidden: "" }, panel("table", ""), panel("hand", "")), panel("advice"), panel("candidates"), panel("risk"))));
    this.change(() => null);
    if (query && this.position.hand.length >= this.handSize()) this.analyze();
  }

  close() {
    this.asked += 1;
  }

  tilesUsed() {
    const { hand, markers, offer, players } = this.position;
    return [hand, markers, offer, players.map(({ river, melds }) => [river.filter((entry) => !entry.includes("x")), melds.map(({ tiles }) => tiles)])].flat(Infinity);
  }

  // The tiles that the hand has before its draw.
  handSize() {
    return 13 - 3 * this.position.players[0].melds.length;
  }

  add(name) {
    const { position } = this, [place, side] = this.target.split("-"), player = position.players[side];
    if (place === "river") player.river.push(name);
    else if (place === "melds") this.addToMeld(player.melds, name);
    else if (place === "offer") position.offer = [name];
    else if (position[place].length < (place === "hand" ? this.handSize() + 1 : 5)) position[place].push(name);
    if (position.hand.length <= this.handSize()) position.hand.sort((a, b) => tileRank(a) - tileRank(b));
  }

  addToMeld(melds, name) {
    const newest = melds.at(-1);
    if (newest && newest.tiles.length < newest.size) newest.tiles.push(name);
    else if (melds.length < 4) melds.push({ tiles: [name], size: this.meldKind === "open" ? 3 : 4, closed: this.meldKind === "closed" });
  }

  // What is shown of an analysis goes as soon as anything that it rests on changes.
  forget() {
    const query = positionQuery(this.position);
    this.asked += 1;
    history.replaceState(null, "", query ? `#analyze/${query}` : "#analyze");
    remember("position", query, "sessionStorage");
    byId("felt").hidden = true;
    ["candidates", "risk"].forEach((id) => show(id));
    show("advice", span("muted", _("Choose a row, then click its tiles. Give {drawn} tiles with the drawn one last to see what to discard, or {waiting} to see what the hand needs. Click a tile in a row to take it out, or a discard to mark it.",
      { drawn: this.handSize() + 1, waiting: this.handSize() })));
  }

  change(edit) {
    edit();
    this.forget();
    this.draw();
  }

  row(target, label, groups, ...extras) {
    const held = (entry, key, onclick) => html("button", { class: classes({ held: true, tsumogiri: entry.includes("t"), taken: entry.includes("x"), declared: entry.includes("*") }), "data-key": `${target} ${key}`, onclick }, tile(unmarked(entry)));
    return html("div", { id: `row-${target}`, class: classes({ zone: true, chosen: target === this.target }) },
      button(`to-${target}`, label, () => { this.target = target; this.draw(); }, { "aria-pressed": target === this.target }),
      div("held-tiles", groups.map(({ names, click }, group) => span("group", names.map((entry, index) => held(entry, `${group} ${index}`, () => click(index))))), extras));
  }

  listRow(target, label, names, ...extras) {
    return this.row(target, label, [{ names, click: (index) => this.change(() => names.splice(index, 1)) }], extras);
  }

  // A menu or a number for one key of an object.
  setting(id, object, key, options) {
    return menu(id, options, object[key], (value) => this.change(() => { object[key] = value; }));
  }

  number(id, object, key, limits) {
    const oninput = ({ target }) => { object[key] = target.value === "" ? null : Math.round(target.value); this.forget(); };
    return html("input", { id, "data-key": id, type: "number", value: object[key], oninput, ...limits });
  }

  // The riichi is a mark of its tile, so it stays with that tile or goes with it.
  marksView(player, place) {
    const { river } = player, flip = (mark) => () => this.change(() => {
      const had = river[place].includes(mark);
      if (mark === "*") river.forEach((entry, index) => { river[index] = entry.replace("*", ""); });
      river[place] = had ? river[place].replace(mark, "") : river[place] + mark;
      if (mark === "*") player.riichi = !had;
    });
    const remove = () => this.change(() => { if (river.splice(place, 1)[0].includes("*")) player.riichi = false; this.marking = null; });
    return div("choices marks", tile(unmarked(river[place]), "inline"),
      Object.entries(RIVER_MARKS).map(([mark, label], index) => button(`mark-${index}`, label, flip(mark), { "aria-pressed": river[place].includes(mark) })), button("take-out", _("Take it out"), remove));
  }

  playerRows(player, side) {
    const melds = player.melds.map((meld, index) => ({ names: meld.tiles, click: () => this.change(() => player.melds.splice(index, 1)) }));
    const declare = () => this.change(() => { player.riichi = !player.riichi; player.river = player.river.map((entry) => entry.replace("*", "")); });
    const mark = (place) => { this.marking = String(this.marking) === String([side, place]) ? null : [side, place]; this.draw(); };
    const kind = this.target === `melds-${side}` && menu("meld-kind", MELD_KINDS, this.meldKind, (value) => { this.meldKind = value; });
    return div("side-rows", div("line", html("b", { class: "grow" }, `${SIDES[side]} `, span("muted", _(WINDS[(this.position.wind + side) % 4]))),
      button(`riichi-${side}`, _("Riichi"), declare, { "aria-pressed": player.riichi }), this.number(`score-${side}`, player, "score", { step: 100, placeholder: _("Score"), "aria-label": `${_("Score")} ${SIDES[side]}` })),
    this.row(`river-${side}`, _("Discards"), [{ names: player.river, click: mark }]), this.marking?.[0] === side && this.marksView(player, this.marking[1]), this.row(`melds-${side}`, _("Melds"), melds, kind));
  }

  paletteView() {
    const used = this.tilesUsed(), inRiver = this.target.startsWith("river"); // there, a tile may be one that was called
    const melded = (name) => this.position.players.some(({ melds }) => melds.some(({ tiles }) => tiles.includes(name)));
    const spent = (name) => used.filter((other) => plainName(other) === plainName(name)).length >= 4 || (name.endsWith("r") && used.map(unmarked).includes(name));
    return div("palette", PALETTE.map((names) => div("suit", names.map((name) =>
      button(`add-${name}`, tile(name), () => this.change(() => this.add(name)), { class: "held", disabled: spent(name) && !(inRiver && melded(name)) ? "" : null })))));
  }

  // What the folded section holds that is in force.
  inForce() {
    const { players, honba, sticks, rules, length, wall } = this.position, count = (size) => players.reduce((sum, player) => sum + size(player), 0);
    const parts = [[_("Discards"), count(({ river }) => river.length)], [_("Melds"), count(({ melds }) => melds.length)], [_("Riichi"), count(({ riichi }) => riichi)],
      [_("Score"), count(({ score }) => score !== null)], [capital(_("honba")), honba], [_("Sticks"), sticks], [_("Wall"), wall]];
    return [rulesAndLength({ rules, length }), ...parts.filter(([, number]) => number).map(([label, number]) => `${label} ${number}`)].join(" · ");
  }

  draw() {
    const { position } = this, choice = (label, key, options) => field(label, this.setting(key, position, key, options));
    const count = (label, key, limits) => field(label, this.number(key, position, key, limits));
    const from = this.setting("offer-side", position, "from", [3, 2, 1].map((side) => [side, _("from {side}", { side: SIDES[side] })]));
    const others = html("details", { ontoggle: () => { this.unfolded = others.open; show("in-force", this.inForce()); }, open: this.unfolded ? "" : null },
      html("summary", { id: "more", "data-key": "more" }, _("Discards, melds, riichi, scores and rules"), html("small", { id: "in-force", class: "muted" }, this.inForce())),
      position.players.map((player, side) => this.playerRows(player, side)),
      div("fields", count(capital(_("honba")), "honba", { min: 0, max: 99 }), count(_("Sticks"), "sticks", { min: 0, max: 99 }), count(_("Wall"), "wall", { min: 0, max: 69, placeholder: _("auto") })),
      div("fields wide", choice(_("Rules"), "rules", [...new Set([...about.presets, position.rules])].map((name) => [name, rulesName(name)])), choice(_("Length"), "length", LENGTHS), choice(_("Search"), "profile", DEPTHS)));
    show("editor", html("h2", {}, _("Analyze a position")),
      div("fields", choice(_("Round"), "round", [...Array(12).keys()].map((round) => [round, roundText(round)])), choice(_("Your wind"), "wind", WINDS.map((name, wind) => [wind, _(name)])),
        count(_("Turn"), "turn", { min: 1, max: 24, placeholder: _("auto") })),
      this.listRow("hand", `${_("Hand")} ${position.hand.length}/${this.handSize() + 1}`, position.hand), this.listRow("markers", _("Dora indicator"), position.markers),
      this.listRow("offer", _("Tile to call"), position.offer, position.offer.length > 0 && from), others,
      div("dock", this.paletteView(), div("choices", button("analyze", _("Analyze"), () => this.analyze(), { class: "primary" }),
        button("clear", _("Clear"), () => this.change(() => Object.assign(this, { position: emptyPosition(), target: "hand", marking: null }))))));
  }

  async analyze() {
    const { position } = this, asked = ++this.asked, offer = position.offer.length ? [position.from, position.offer[0]] : null;
    const players = position.players.map(({ river, ...rest }) =>
      ({ ...rest, river: river.map((entry) => entry.replace("*", "")), riichi_at: river.findIndex((entry) => entry.includes("*")) + 1 || null }));
    show("advice", span("muted", _("The bot is thinking…")));
    const advice = await api("analysis", { ...position, players, offer, honba: position.honba ?? 0, sticks: position.sticks ?? 0 })
      .catch((error) => ({ error: error.message }));
    if (asked !== this.asked) return;
    if (advice.error) show("advice", html("p", { id: "problem", class: "cost" }, sentence(advice.error)));
    else this.showAnalysis(advice);
    byId("advice").scrollIntoView({ block: "nearest" });
  }

  showAnalysis(advice) {
    const { table, turn, candidates: [best] } = advice, flags = best ? [{ label: _("Bot"), kind: "bot", places: placesUsed(table, best) }] : [];
    const moment = [_("{round}, turn {turn}", { round: roundName(advice.round), turn }), _n("{count} tile left", "{count} tiles left", table.wall)].join(" · ");
    byId("felt").hidden = false;
    show("table", table.players.some(({ river, melds }) => river.length || melds.length) && tableView(table, advice));
    show("hand", handView(table, { flags, offered: table.offered?.tile }));
    show("advice", best ? adviceView(advice) : waitingView(advice),
      div("assumed muted", html("b", {}, moment), html("p", { id: "assumed" }, sentences(advice.assumed.map(({ said }) => said)), " ", payoffText(advice))), copyable("address", location.href));
    show("candidates", best && candidatesView(advice));
    show("risk", advice.opponents.length > 0 && riskView(advice, advice));
  }
}
