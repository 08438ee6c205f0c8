// A position entered by clicking tiles, and its analysis. Players are by side: own, right, across, left.

const PALETTE = [..."mps"].map((suit) => [..."123456789"].map((rank) => rank + suit).concat(`5${suit}r`)).concat([[..."ESWNPFC"]]);
const WIND_NAMES = ["East", "South", "West", "North"];
const MELD_KINDS = [["open", "Chi or pon"], ["kan", "Open kan"], ["closed", "Closed kan"]];

const emptyPosition = () => ({
  hand: [], markers: [], offer: [], offerSide: 3, round: 0, wind: 0, honba: 0, sticks: 0, turn: null, rules: "tenhou", length: "half", profile: "default",
  players: SIDES.map(() => ({ river: [], melds: [], riichi: false, riichi_at: null, score: null })),
});

const plainName = (name) => name.replace("r", "");
const tileRank = (name) => PALETTE.flat().indexOf(plainName(name));

class PositionEditor {
  constructor() {
    this.position = { ...emptyPosition(), ...recall("position", {}) };
    this.target = "hand"; // where the next tile goes
    this.meldKind = "open";
    this.asked = 0; // so that a slow answer about an older position is dropped
    show("main", div("columns editing", div("column", panel("editor", "card form")),
      div("column", html("section", { id: "felt", class: "felt", hidden: "" }, panel("table", ""), panel("hand", "")), panel("advice"), panel("candidates"), panel("risk"))));
    this.change(() => null);
  }

  close() {
    this.asked += 1;
  }

  tilesUsed() {
    const { hand, markers, offer, players } = this.position;
    return [hand, markers, offer, players.map(({ river, melds }) => [river, melds.map(({ tiles }) => tiles)])].flat(Infinity);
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

  // What is shown of an analysis goes when the position changes.
  change(edit) {
    edit();
    this.asked += 1;
    remember("position", this.position);
    this.draw();
    byId("felt").hidden = true;
    ["candidates", "risk"].forEach((id) => show(id));
    show("advice", span("muted", `Choose a row, then click its tiles. Give ${this.handSize() + 1} tiles with the drawn one last to see what to discard, `
      + `or ${this.handSize()} to see what the hand needs. Click a tile in a row to take it out.`));
  }

  row(target, label, groups, ...extras) {
    const removal = (remove, name, key) =>
      html("button", { class: "held", "data-key": `${target} ${key}`, title: "Take it out", onclick: () => this.change(remove) }, tile(name));
    return html("div", { id: `row-${target}`, class: classes({ zone: true, chosen: target === this.target }) },
      button(`to-${target}`, label, () => { this.target = target; this.draw(); }, { "aria-pressed": target === this.target }),
      div("held-tiles", groups.map(({ names, remove }, group) =>
        span("group", names.map((name, index) => removal(() => remove(index), name, `${group} ${index}`)))), extras));
  }

  listRow(target, label, names, ...extras) {
    return this.row(target, label, [{ names, remove: (index) => names.splice(index, 1) }], extras);
  }

  // A menu or a number for one key of an object.
  setting(id, object, key, options) {
    return menu(id, options, object[key], (value) => this.change(() => { object[key] = value; }));
  }

  number(id, object, key, limits) {
    const onchange = ({ target }) => { object[key] = target.value === "" ? null : Number(target.value); remember("position", this.position); };
    return html("input", { id, "data-key": id, type: "number", value: object[key], onchange, ...limits });
  }

  playerRows(player, side) {
    const melds = player.melds.map((meld, index) => ({ names: meld.tiles, remove: () => player.melds.splice(index, 1) }));
    const places = player.river.map((_, index) => [index + 1, `Riichi on tile ${index + 1}`]);
    const declare = (place) => this.change(() => Object.assign(player, { riichi: place !== false, riichi_at: place || null }));
    if (player.riichi_at > player.river.length) player.riichi_at = null;
    const riichi = menu(`riichi-${side}`, [[false, "No riichi"], [null, "Riichi, just now"], ...places], player.riichi && player.riichi_at, declare);
    const kind = this.target === `melds-${side}` && menu("meld-kind", MELD_KINDS, this.meldKind, (value) => { this.meldKind = value; });
    return div("side-rows", div("line", html("b", { class: "grow" }, `${SIDES[side]} `, span("muted", WIND_NAMES[(this.position.wind + side) % 4])),
      riichi, this.number(`score-${side}`, player, "score", { step: 100, placeholder: "Score", "aria-label": `Score: ${SIDES[side]}` })),
    this.listRow(`river-${side}`, "Discards", player.river), this.row(`melds-${side}`, "Melds", melds, kind));
  }

  paletteView() {
    const used = this.tilesUsed();
    const spent = (name) => used.filter((other) => plainName(other) === plainName(name)).length >= 4 || (name.endsWith("r") && used.includes(name));
    return div("palette", PALETTE.map((names) => div("suit", names.map((name) =>
      button(`add-${name}`, tile(name), () => this.change(() => this.add(name)), { class: "held", disabled: spent(name) ? "" : null })))));
  }

  draw() {
    const { position } = this, choice = (label, key, options) => field(label, this.setting(key, position, key, options));
    const rounds = [...Array(12).keys()].map((round) => [round, `${WIND_NAMES[round >> 2]} ${round % 4 + 1}`]);
    const from = this.setting("offer-side", position, "offerSide", [3, 2, 1].map((side) => [side, `from ${SIDES[side]}`]));
    const others = html("details", { ontoggle: () => { this.unfolded = others.open; }, open: this.unfolded ? "" : null },
      html("summary", { id: "more", "data-key": "more" }, "Discards, melds, riichi, scores and rules"), position.players.map((player, side) => this.playerRows(player, side)),
      div("fields", ["honba", "sticks"].map((key) => field(capital(key), this.number(key, position, key, { min: 0, max: 99 }))),
        choice("Rules", "rules", about.presets.map((name) => [name, rulesName(name)])), choice("Length", "length", LENGTHS), choice("Search", "profile", DEPTHS)));
    show("editor", html("h2", {}, "Analyze a position"),
      div("fields", choice("Round", "round", rounds), choice("Your wind", "wind", WIND_NAMES.map((name, wind) => [wind, name])),
        field("Turn", this.number("turn", position, "turn", { min: 1, max: 24, placeholder: "auto" }))),
      this.listRow("hand", `Hand ${position.hand.length}/${this.handSize() + 1}`, position.hand), this.listRow("markers", "Dora indicator", position.markers),
      this.listRow("offer", "Tile to call", position.offer, position.offer.length > 0 && from), others,
      div("dock", this.paletteView(), div("choices", button("analyze", "Analyze", attempt(() => this.analyze()), { class: "primary" }),
        button("clear", "Clear", () => this.change(() => { this.position = emptyPosition(); this.target = "hand"; })))));
  }

  async analyze() {
    const { position } = this, asked = ++this.asked, offer = position.offer.length ? [position.offerSide, position.offer[0]] : null;
    show("advice", span("muted", "The bot is thinking…"));
    const advice = await api("analysis", { ...position, offer, honba: position.honba ?? 0, sticks: position.sticks ?? 0 })
      .catch((error) => ({ error: error.message.replace("with --meld", "as melds") }));
    if (asked !== this.asked) return;
    if (advice.error) show("advice", html("p", { id: "problem", class: "cost" }, sentence(advice.error)));
    else this.showAnalysis(advice);
    byId("advice").scrollIntoView({ block: "nearest" });
  }

  showAnalysis(advice) {
    const { table, candidates: [best] } = advice, flags = best ? [{ label: "Bot", kind: "bot", places: placesUsed(table, best) }] : [];
    byId("felt").hidden = false;
    show("table", table.players.some(({ river, melds }) => river.length || melds.length) && tableView(table, advice));
    show("hand", handView(table, { flags, offered: table.offered?.tile }));
    show("advice", best ? adviceView(advice) : waitingView(advice));
    show("candidates", best && candidatesView(advice));
    show("risk", advice.opponents.length > 0 && riskView(advice, advice));
  }
}
