// One's name and ladder rank, which Review and Analyze say at the top and judge by.

class ProfileCard {
  // `changed` is called once another profile has been saved.
  constructor(changed = () => null) {
    this.changed = changed;
    this.node = html("details", { id: "own-profile", class: "card" });
    this.draw();
  }

  draw() {
    const { name, ladder } = about.profile, [site = "", rank, room] = ladder.split(":"), [ranks, rooms] = about.ladders[site] ?? [];
    const save = attempt(async (changes) => {
      about.profile = (await api("profile", { ...about.profile, ...changes })).profile;
      this.draw();
      this.changed();
    });
    const sites = [["", _("None")], ...Object.keys(about.ladders).map((key) => [key, rulesName(key)])];
    const saveLadder = (...words) => save({ ladder: words[0] && (words[1] === "celestial" ? [words[0], words[1], "throne"] : words).join(":") });
    const grades = (id, words, chosen, change) => menu(id, words.map((word) => [word, gradeName(word)]), chosen, change);
    const onchange = ({ target }) => save({ name: target.value });
    fill(this.node,
      html("summary", { id: "judged", "data-key": "judged" }, name && [html("b", {}, nameView(name)), " · "], judgedFor(about.profile), " ", span("link", _("Change"))),
      div("fields", field(_("Your name in the records"), html("input", { id: "own-name", "data-key": "own-name", value: name, maxlength: about.name_length, onchange })),
        field(_("Ladder"), menu("ladder", sites, site, (key) => saveLadder(key, about.ladders[key]?.[0][0], about.ladders[key]?.[1][0]))),
        ranks && field(_("Rank"), grades("ladder-rank", ranks, rank, (word) => saveLadder(site, word, room))),
        rooms && field(_("Room"), grades("ladder-room", rooms, room, (word) => saveLadder(site, rank, word)))));
  }
}
