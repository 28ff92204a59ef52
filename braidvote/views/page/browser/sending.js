// Handing the page on as it stands: a link, a saved copy, or paper.

async function copyLink() {
  const link = byId("link");
  link.hidden = false;
  link.value = `${location.href.split("#")[0]}#${writeState(state)}`;
  link.select();
  const local = location.protocol === "file:" ? " It opens a file on this computer, so send others a saved copy." : "";
  try {
    await navigator.clipboard.writeText(link.value);
    byId("sent").textContent = `The link is copied.${local}`;
  } catch {
    byId("sent").textContent = `Copy the link below.${local}`;
  }
}

function forgetLink() {
  byId("link").hidden = true;
  byId("sent").textContent = "";
}

function saveCopy() {
  const text = `<!DOCTYPE html>\n${document.documentElement.outerHTML}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/html" }));
  Object.assign(document.createElement("a"), { href, download: `${election.title}.html` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const openedForPrint = [];

addEventListener("beforeprint", () => {
  openedForPrint.push(...document.querySelectorAll("details:not([open])"));
  for (const details of openedForPrint) details.open = true;
  showStandings(standings(state), true);
});
addEventListener("afterprint", () => {
  for (const details of openedForPrint.splice(0)) details.open = false;
  showStandings(standings(state));
});

byId("copy").addEventListener("click", copyLink);
byId("save").addEventListener("click", saveCopy);
byId("print").addEventListener("click", () => print());
