// A seat at a table. The server sends whole states, which are shown one by one at a readable pace.

const PACES = [[1000, _("Slow")], [600, _("Normal")], [280, _("Fast")], [0, _("At once")]];
const SWITCHES = { sound: [_("Sound"), true], "auto-win": [_("Auto-win"), false], "no-calls": [_("No calls"), false] };
const CALLS = { chi: _("Chi"), pon: _("Pon"), daiminkan: _("Kan"), kakan: _("Kan"), ankan: _("Kan"), reach: _("Riichi") };
const LONG_QUEUE = 24, MOST_PACE_WITH_OTHERS = 350, WAITING_MS = 1500;
const KEY_GAP_MS = 350; // a key that comes again sooner is a slip of the finger

class Seat {
  constructor(ticket) {
    this.ticket = ticket;
    this.state = null; // as shown
    this.queue = [];
    this.unsaved = null; // why the server cannot save the game
    this.hint = null; // "asked", or the advice
    this.raised = null; // the place of the tile that is pointed at
    this.picked = null; // and of the last that was discarded
    this.declaring = false; // Riichi is pressed, and its discard not yet chosen
    this.doubted = null; // a move that lets a win go, until it is confirmed
    this.announcing = false; // a win, before its card
    this.peeking = false; // at the table under a hand's result
    this.touch = false; // whether the last click was a finger's
    this.tabbed = false; // whether the focus was last moved with Tab
    this.lastKey = {};
    this.pace = PACES.find(([pace]) => pace === recall("pace"))?.[0] ?? PACES[1][0];
    this.switches = Object.fromEntries(Object.entries(SWITCHES).map(([name, [, usual]]) => [name, recall(name, usual)]));
    this.clock = setInterval(() => this.drawClock(), 500);
    this.connect();
  }

  connect() {
    const socket = this.socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/seat`);
    socket.onopen = () => { notify(null); this.noteSaving(null); socket.send(JSON.stringify({ ticket: this.ticket })); };
    socket.onmessage = (event) => this.receive(JSON.parse(event.data));
    socket.onclose = () => {
      notify(this.unsaved ? _("The server does not answer. Your last moves may not be saved.")
        : this.state ? _("The server does not answer. Your game is saved, and goes on when it is back.") : _("The server does not answer. This page keeps trying."));
      this.retry = setTimeout(() => this.connect(), RETRY_MS);
    };
  }

  close() {
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    [this.retry, this.timer].forEach(clearTimeout);
    clearInterval(this.clock);
    this.noteSaving(null);
  }

  send(command) {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(command));
  }

  receive(message) {
    if (message.type === "state") {
      this.queue.push({ ...message, names: shownNames(message), deadline: message.seconds === null ? null : Date.now() + 1000 * message.seconds });
      if (!this.timer) this.advance();
    } else if (message.type === "hint") {
      if (message.id !== this.state?.ask?.id) return;
      this.hint = message.advice;
      this.draw();
    } else if (message.type === "saving") {
      this.noteSaving(message.fault);
    } else if (message.type === "note") {
      if (this.state) this.tell(message);
    } else if (message.type === "waiting") {
      this.wait(message);
    } else if (message.type === "closed") {
      this.close();
      if (message.gone) forgetGame(this.ticket);
      show("main", closedCard(message.message));
    } else {
      notify(sentence(message.message));
      if (this.hint === "asked") this.hint = null;
      if (this.state) this.draw();
    }
  }

  wait(waiting) {
    const leave = attempt(async () => { await api("abandon", { ticket: this.ticket }); forgetGame(this.ticket); location.hash = ""; });
    if (secrets[this.ticket]) secretFor(waiting.room, secrets[this.ticket]);
    noteGame(this.ticket, { status: _("Waiting for players"), against: rulesAndLength(waiting), over: false });
    show("main", waitingCard(waiting, leave));
  }

  tell({ about: what, seat }) {
    const name = this.state.names[seat];
    if (what === "left" && !this.state.left.includes(seat)) this.state.left.push(seat);
    notify(what === "left" ? _("{name} has left the game. That seat discards what it draws.", { name })
      : seat === this.state.seat ? _("You ran out of time, so a move was made for you.")
        : seat === null ? _("A player ran out of time.") : _("{name} ran out of time.", { name }));
    show("standing", standingView(this.state));
  }

  noteSaving(fault) {
    this.unsaved = fault;
    show("unsaved", fault && _("The server cannot save this game: {cause}. It keeps the game in memory, and saves it as soon as it can.", { cause: fault }));
  }

  advance() {
    this.timer = null;
    let flight = null;
    while (this.queue.length) {
      const before = this.state, state = this.state = this.queue.shift(), hurried = this.queue.length > LONG_QUEUE || document.hidden;
      const moved = Boolean(before) && JSON.stringify([before.table, before.result]) !== JSON.stringify([state.table, state.result]);
      const wait = moved && !hurried ? this.pauseAfter(state) : 0;
      if (state.ask?.id !== before?.ask?.id) Object.assign(this, { hint: null, raised: null, declaring: false, doubted: null });
      if (state.ask) this.answerAtOnce(!hurried);
      if (moved && !hurried) this.sound(soundOf(state));
      if (moved) this.since = Date.now();
      flight = moved && wait ? prepareFlight(state, this.picked) : null;
      this.announcing = Boolean(wait && state.result);
      if (!wait) continue;
      this.timer = setTimeout(() => { this.announcing = false; this.advance(); }, wait);
      break;
    }
    this.draw();
    flight?.();
  }

  // Long enough to see another's move. A player who is on the clock is not kept waiting.
  pauseAfter({ last, seat, ask, table, solo, result }) {
    const own = last.seat === seat, pace = solo ? this.pace : Math.min(this.pace, MOST_PACE_WITH_OTHERS);
    if (ask) return 0;
    if (result) return 2.5 * pace;
    if (last.type === "tsumo") return own ? (table.players[seat].riichi_paid ? 1.2 * pace : 0) : 0.6 * pace;
    return CALLS[last.type] ? 1.7 * pace : pace;
  }

  // By the switches. A win is never passed for the player.
  answerAtOnce(aloud) {
    const { ask } = this.state, win = offers(ask, "hora"), pass = offers(ask, "none");
    const action = win ? this.switches["auto-win"] && win : this.switches["no-calls"] && pass;
    if (!action) return aloud && (win || pass) && this.sound("ask");
    this.send({ type: "move", id: ask.id, action });
    this.state = { ...this.state, ask: undefined, deadline: null };
  }

  sound(name) {
    if (name && this.switches.sound && this.pace) sound(name);
  }

  // Riichi is sent only with its discard, and a move that lets a win go only once it is confirmed.
  play(action, confirmed = false) {
    const { ask } = this.state;
    if (!ask) return;
    if (action.type === "reach") Object.assign(this, { declaring: !this.declaring, raised: null, doubted: null });
    else if (offers(ask, "hora") && action.type !== "hora" && !confirmed) this.doubted = action;
    else return this.send({ type: "move", id: ask.id, ...(this.declaring && action.type === "dahai" ? { action: offers(ask, "reach"), then: action } : { action }) });
    this.draw();
  }

  discard(index) {
    this.picked = index;
    this.play(discardAt(this.state, index, this.declaring));
  }

  goOn() {
    if (this.state.pause) this.send({ type: "next", id: this.state.pause.id });
  }

  peek(peeking) {
    this.peeking = peeking;
    this.draw();
  }

  askForHint() {
    if (!this.state.ask || this.hint) return;
    this.hint = "asked";
    this.send({ type: "hint", id: this.state.ask.id });
    this.draw();
  }

  takeBack() {
    if (!this.state.can_take_back) return;
    this.queue = [];
    this.send({ type: "take_back" });
  }

  // A finger is wider than a tile, so a first tap only raises it.
  pick(index) {
    if (this.touch && this.raised !== index) this.raise(index);
    else this.discard(index);
  }

  raise(index) {
    this.raised = index;
    byId("hand").querySelectorAll(".pick").forEach((node, place) => node.classList.toggle("raised", place === index));
    this.drawWaits();
  }

  onKey(event) {
    const { state } = this, key = event.key.toLowerCase();
    if (!state || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select")) return;
    if ((key === " " || key === "enter") && event.target.matches("button, a, summary, input") && this.tabbed) return; // it is the focused control's
    this.tabbed = key === "tab" || (key === "shift" && this.tabbed);
    const act = this.actionOfKey(key), again = event.repeat || (key === this.lastKey.key && event.timeStamp < this.lastKey.time + KEY_GAP_MS);
    if (!act) return;
    event.preventDefault();
    this.lastKey = { key, time: event.timeStamp };
    if (!again || key.startsWith("arrow")) act();
  }

  actionOfKey(key) {
    const { state } = this, { ask, table } = state, moves = ask ? buttonMoves(ask) : [], pass = offers(ask, "none");
    const places = heldTiles(table).map((_name, index) => index).filter((index) => discardAt(state, index, this.declaring));
    const arrow = { arrowleft: -1, arrowright: 1 }[key], place = this.raised ?? table.hand.length;
    const move = moves[Number(key) - 1] ?? moves.find(({ type }) => MOVE_KEYS[type] === key);
    const goOn = () => (this.peeking ? this.peek(false) : !this.announcing && this.goOn());
    if (arrow && places.length) return () => this.raise(places.at(this.raised === null ? -1 : (places.indexOf(this.raised) + arrow) % places.length));
    if (move) return () => this.play(move);
    if (key === "escape" && this.declaring) return () => this.play(offers(ask, "reach"));
    if (key === " ") return pass ? () => this.play(pass) : goOn;
    if (key === "enter") return places.includes(place) ? () => this.discard(place) : goOn;
    return { h: () => this.askForHint(), u: () => this.takeBack() }[key];
  }

  draw() {
    const { state } = this, { result } = state;
    if (!byId("felt")) this.drawFrame();
    const advice = this.hint?.candidates ? this.hint : null, best = advice?.candidates[0];
    if (!result) this.peeking = false;
    show("table", liveTable(state), callsView(state, this.announcing));
    show("ending", result && !this.peeking && !this.announcing && endingView(this));
    this.drawHand(best);
    this.drawMoves(best?.action);
    this.drawWaits();
    this.drawClock();
    this.drawHelp(advice);
    show("standing", standingView(state));
    if (state.ask || result) this.noteProgress();
  }

  drawFrame() {
    const pace = menu("pace", PACES, this.pace, (value) => { remember("pace", this.pace = value); byId("pace").blur(); });
    const onpointerdown = (event) => { this.touch = event.pointerType !== "mouse"; this.tabbed = false; };
    const flip = (name) => ({ target }) => {
      remember(name, this.switches[name] = target.checked);
      if (this.state.ask) this.answerAtOnce(false);
      this.draw();
    };
    const toggle = ([name, [label]]) => html("label", { class: "button" }, html("input", { id: name, type: "checkbox", checked: this.switches[name] ? "" : null, onchange: flip(name) }), label);
    show("main", html("div", { class: "columns playing", onpointerdown },
      div("column", html("section", { id: "felt", class: "felt" },
        div("board", panel("table", ""), panel("ending", "")), panel("waits", ""), panel("hand", ""), panel("moves", ""))),
      div("column", div("tools",
        button("hint", capital(_("hint")), () => this.askForHint()), button("take-back", capital(_("take back")), () => this.takeBack()), field(_("Pace"), pace)),
      html("section", { id: "advice", class: "card", "aria-live": "polite" }), div("choices switches", Object.entries(SWITCHES).map(toggle)),
      panel("candidates"), panel("risk"), panel("standing"), rulesView(this.state), keysView())));
  }

  drawHand(best) {
    const { state } = this, { table } = state;
    const flags = best ? [{ label: _("Bot"), kind: "bot", places: placesUsed(table, best) }] : [];
    const hand = handView(table, { flags, offered: state.ask && table.offered?.tile, pick: offers(state.ask, "dahai") && (() => null) });
    hand.querySelectorAll(".pick").forEach((node, index) => {
      const point = (place) => (event) => event.pointerType === "mouse" && !node.disabled && this.raise(place);
      node.disabled = !discardAt(state, index, this.declaring);
      node.classList.toggle("raised", index === this.raised);
      filled(node, { onclick: () => this.pick(index), onpointerenter: point(index), onpointerleave: point(null) }, []);
    });
    hand.style.setProperty("--slots", 14 - 3 * table.players[state.seat].melds.length);
    show("hand", hand);
  }

  // The pass keeps the last place, and what confirms a lost win is never under the same finger.
  drawMoves(advised) {
    const { state } = this, { ask } = state, pass = offers(ask, "none"), play = (action) => this.play(action);
    const own = (action, index) => (action.type === "reach" && this.declaring ? button("no-riichi", _("Cancel riichi"), () => play(action), { class: "act cancel" })
      : moveButton(action, advised, play, `${MOVE_KEYS[action.type].toUpperCase()} / ${index + 1}`));
    const moves = this.doubted ? [button("decline", _("Let the win go"), () => this.play(this.doubted, true), { class: "act cancel" }), own(offers(ask, "hora"), 0)] : ask && buttonMoves(ask).map(own);
    show("moves", html("span", { id: "clock" }), div("acts", moves, ask && !this.doubted && span("prompt", promptOf(state, this.declaring)),
      this.peeking && button("to-result", _("Back to the result"), () => this.peek(false), { class: "primary" })), pass && moveButton(pass, advised, play, "Space"));
  }

  drawWaits() {
    const { table, seat, ask, waits } = this.state, name = this.raised === null ? null : heldTiles(table)[this.raised];
    const shown = name ? ask?.waits[name] : waits;
    show("waits", shown ? waitsView(shown, table.players[seat].riichi || this.declaring, name ? _("Then waits") : _("Waits"))
      : name && this.touch && div("waits", span("note", _("Tap it again to discard it"))));
  }

  drawClock() {
    if (!byId("clock")) return;
    const { deadline, ask, result, solo } = this.state, waiting = !solo && !ask && !result && !this.timer && Date.now() > (this.since ??= Date.now()) + WAITING_MS;
    show("clock", deadline ? _("{count} s", { count: Math.max(0, Math.ceil((deadline - Date.now()) / 1000)) }) : waiting && waitingText(this.state));
  }

  drawHelp(advice) {
    const { state } = this, hide = html("button", { class: "hide", "aria-label": _("Close this notice"), onclick: () => show("advice") }, "×");
    byId("hint").disabled = !state.ask || Boolean(this.hint);
    byId("take-back").disabled = !state.can_take_back;
    byId("take-back").hidden = !state.solo;
    show("advice", this.hint === "asked" && span("muted", _("The bot is thinking…")), advice && [hide, adviceView(advice)]);
    show("candidates", advice && [candidatesView(advice), html("p", { class: "muted unit" }, payoffText(advice))]);
    show("risk", advice?.opponents.length > 0 && riskView(advice, state));
  }

  noteProgress() {
    const { standings, seat, names, strengths, round } = this.state;
    const others = new Set(names.flatMap((name, other) => (other === seat ? [] : strengths[other] ? strengthName(strengths[other]) : name)));
    const status = standings ? capital(_("finished {place}", { place: ORDINALS[standings.ranks[seat] - 1] })) : _("Go on at {round}", { round: roundName(round) });
    noteGame(this.ticket, { against: _("against {names}", { names: listed([...others]).join("") }), over: Boolean(standings), status });
  }
}

const winsIn = ({ result }) => result?.results.filter(({ winner }) => winner !== null) ?? [];
const soundOf = (state) => (state.result ? winsIn(state).length && "win" : { dahai: "discard", reach: "riichi" }[state.last.type] ?? (CALLS[state.last.type] && "call"));

// At a result, the hands that it shows are turned up.
function liveTable(state) {
  const { table, last, result } = state, ron = winsIn(state).find((win) => win.winner !== win.from && !win.robbed_kan);
  const shown = result?.results.flatMap((each) => (each.winner === null ? each.shown : { ...each, seat: each.winner })).filter(({ hand }) => hand) ?? [];
  const players = table.players.map((player, seat) => {
    const { hand, tile: winning, from } = shown.find((each) => each.seat === seat) ?? {}, drew = from === seat;
    return hand ? { ...player, tiles: drew ? [...hand, winning] : hand, drew } : player;
  });
  const discarder = last.type === "dahai" ? last.seat : ron?.from;
  return tableView({ ...table, players, offered: result ? null : table.offered }, { ...state, discarder, active: result ? null : last.seat, open: shown.map(({ seat }) => seat), live: true });
}

function callsView(state, announcing) {
  const { last, seat, result } = state, said = (who, text, kind = "") => div(`said ${kind} side-${sideOf(who, seat)}`, text);
  if (!result) return CALLS[last.type] && said(last.seat, CALLS[last.type]);
  const wins = winsIn(state).map(({ winner, from }) => said(winner, winner === from ? _("Tsumo") : _("Ron"), "won"));
  return announcing && (wins.length ? wins : div("said", resultLine(result.results[0], state)));
}

const adviceView = (advice) => [div("heading best", span("muted", _("The bot's move:")), moveView(advice.candidates[0])), reasonsView(advice)];

function openSeat(ticket) {
  show("main", html("p", { class: "muted narrow" }, _("Taking your seat…")));
  return new Seat(ticket);
}
