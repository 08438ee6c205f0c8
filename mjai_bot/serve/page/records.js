// A record that is dropped, chosen or pasted, and the wait for its review.

const POLL_MS = 400;

async function uploadRecord(file, choice = {}) {
  if (file.size > about.upload_bytes) throw new Error(`the file ${file.name} is larger than the limit of ${about.upload_bytes >> 20} MiB`);
  const { profile, rules } = recall("review", {});
  const query = new URLSearchParams({ name: file.name, ...choice, ...(profile && { profile }), ...(rules && { rules }) });
  show("whose", span("muted", "Reading…"));
  const answer = await request(`/api/reviews/upload?${query}`, { method: "POST", body: file })
    .then((response) => response.json()).finally(() => byId("whose") && show("whose"));
  if (!byId("whose")) return; // they have gone elsewhere meanwhile
  if (answer.review) location.hash = `review/${answer.review}`;
  else show("whose", seatChoices(file, answer));
}

function seatChoices(file, { choices, unreadable, more }) {
  const player = ({ game, names, scores }, seat) =>
    html("button", { class: "player", onclick: attempt(() => uploadRecord(file, { game, seat })) }, nameView(names[seat]), span("muted", grouped(scores[seat])));
  return [html("h2", {}, "Whose play shall be reviewed?"),
    choices.map((choice) => [choices.length > 1 && span("muted", `Game ${choice.game}`), div("players", choice.seats.map((seat) => player(choice, seat)))]),
    unreadable.map((cause) => html("p", { class: "muted" }, `Left out of ${cause}.`)),
    more && html("p", { class: "muted" }, "The file holds more games than the site lists. The command mjai-bot review takes them all.")];
}

function openUpload() {
  const chosen = recall("review", {}), change = (key) => (value) => remember("review", { ...recall("review", {}), [key]: value });
  const onchange = attempt(({ target }) => {
    const [file] = target.files;
    target.value = ""; // so that the same file can be chosen again
    return file && uploadRecord(file);
  });
  const rules = [["", "As the record shows"], ...about.presets.map((name) => [name, rulesName(name)])];
  show("main", div("narrow", div("card form", html("h2", {}, "Review a game"),
    html("label", { id: "drop" }, html("input", { id: "file", type: "file", onchange }), html("b", {}, "Drop a record here, paste it, or choose a file"),
      span("muted", "Tenhou, Mahjong Soul JSON, Majiang, mjai or mjai-reviewer, plain, gzipped or zipped")),
    div("fields", field("Search", menu("profile", DEPTHS, chosen.profile ?? "default", change("profile"))),
      field("Rules", menu("rules", rules, chosen.rules, change("rules"))))), panel("whose", "card form")));
}

function openProgress(id) {
  let open = true;
  const cancel = () => { request(`/api/reviews/${id}`, { method: "DELETE" }).catch(() => null); location.hash = "review"; };
  show("main", div("narrow", div("card form", html("h2", { id: "stage" }, "Reviewing"), html("progress", { id: "progress", max: 1 }), button("cancel", "Cancel", cancel))));
  const follow = async () => {
    while (open) {
      const { progress, ready } = await api(`reviews/${id}`);
      if (!open) return;
      if (ready) return location.replace(`/review/${id}`);
      show("stage", progress === null ? "Waiting for another review to finish" : `Reviewing: ${Math.floor(100 * progress)}%`);
      byId("progress").value = progress ?? 0;
      await new Promise((resume) => setTimeout(resume, POLL_MS));
    }
  };
  follow().catch((error) => { if (open) { openUpload(); notify(sentence(error.message)); } });
  return { close() { open = false; } };
}

// A record may be dropped on any view, and pasted into the one that asks for it.
function acceptRecords(goTo) {
  const carriesFile = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => carriesFile(event) && event.preventDefault());
  addEventListener("drop", attempt(async (event) => {
    if (!carriesFile(event)) return;
    event.preventDefault();
    const [file] = event.dataTransfer.files;
    await goTo("review");
    await uploadRecord(file);
  }));
  addEventListener("paste", attempt(({ clipboardData: pasted }) =>
    byId("drop") && uploadRecord(pasted.files[0] ?? new File([pasted.getData("text")], "pasted text"))));
}
