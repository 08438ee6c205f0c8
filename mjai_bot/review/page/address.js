// The address names what is shown. A jump adds to the history, so Back undoes it; a step replaces it.

let pendingAddress = null, addressTimer = 0;

function writeAddress() {
  clearTimeout(addressTimer);
  if (pendingAddress !== null) history.replaceState(null, "", pendingAddress);
  pendingAddress = null;
}

// Browsers refuse addresses that change as fast as a held key repeats.
function stepAddress(address) {
  pendingAddress = address;
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, 150);
}

function jumpAddress(address) {
  writeAddress();
  if (location.hash !== address) history.pushState(null, "", address);
}

// `open(text)` shows what an address names, or returns what is wrong with it.
function followAddresses(open) {
  const follow = () => {
    pendingAddress = null;
    const text = location.hash.slice(1), problem = open(text);
    if (problem) open("");
    show("notice", problem && _("The address {address} leads nowhere: {problem}.", { address: `#${text.slice(0, 40)}`, problem }));
  };
  addEventListener("hashchange", follow);
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    jumpAddress(link.getAttribute("href"));
    follow();
    const table = byId("felt").getBoundingClientRect();
    if (table.top < 0 || !table.height) scrollTo(0, 0);
  });
  follow();
}
