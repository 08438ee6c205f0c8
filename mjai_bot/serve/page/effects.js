// What makes a move seen and heard: a tile's flight, and sounds that the page makes itself.

const FLIGHT_MS = 260;
// Each note is [seconds from the start, hertz, seconds long].
const SOUNDS = {
  discard: [[0, 1250, 0.03], [0, 420, 0.06]],
  call: [[0, 520, 0.1], [0.09, 700, 0.16]],
  riichi: [[0, 660, 0.1], [0.1, 880, 0.1], [0.2, 1320, 0.25]],
  win: [[0, 523, 0.3], [0.1, 659, 0.3], [0.2, 784, 0.3], [0.3, 1047, 0.5]],
  ask: [[0, 880, 0.12]],
};

let speaker = null;

// A browser lets a page sound only once it has been touched.
function sound(name) {
  if (!navigator.userActivation?.hasBeenActive) return;
  speaker ??= new AudioContext();
  for (const [delay, frequency, length] of SOUNDS[name]) {
    const at = speaker.currentTime + delay, tone = new OscillatorNode(speaker, { type: "triangle", frequency }), volume = new GainNode(speaker, { gain: 0 });
    volume.gain.setValueAtTime(0.07, at).exponentialRampToValueAtTime(0.001, at + length);
    tone.connect(volume).connect(speaker.destination);
    tone.start(at);
    tone.stop(at + length);
  }
}

// A tile of the table comes from a place on the screen to where it now lies.
function fly(placedTile, from) {
  if (!placedTile || !from || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  const carrier = svg("g", { class: "flying" }, ...placedTile.children);
  placedTile.append(carrier);
  const start = new DOMPoint(from.x + from.width / 2, from.y + from.height / 2).matrixTransform(placedTile.getScreenCTM().inverse());
  const offset = `translate(${start.x - RIVER_TILE.width / 2}px, ${start.y - RIVER_TILE.height / 2}px)`;
  carrier.animate([{ transform: offset }, { transform: "none" }], { duration: FLIGHT_MS, easing: "ease-out" })
    .onfinish = () => carrier.replaceWith(...carrier.children);
}

const lastOf = (selector) => [...document.querySelectorAll(selector)].at(-1);

// To be called before a state is drawn. Returns what to call after that.
// `picked` is the place in the own hand of the tile that was let go, if that is known.
function prepareFlight({ last, seat, table }, picked) {
  const own = `#table [data-seat="${last.seat}"]`, boxOf = (node) => node?.getBoundingClientRect();
  if (last.type === "dahai") {
    const { river, tsumogiri } = table.players[last.seat], drawn = tsumogiri.includes(river.length - 1);
    const held = [...document.querySelectorAll(last.seat === seat ? "#hand .slot .tile" : `${own} .concealed > *`)];
    const from = boxOf(drawn ? held.at(-1) : held[last.seat === seat && picked !== null ? picked : held.length >> 1]);
    return () => fly(lastOf(`${own} .river .placed`), from);
  }
  const from = ["chi", "pon", "daiminkan"].includes(last.type) && boxOf(lastOf("#table .river .offered"));
  return () => fly(lastOf(`${own} .melds .sideways:not(.added)`), from);
}
