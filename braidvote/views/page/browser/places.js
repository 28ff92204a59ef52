// The table of best and worst places: its search, and its fold.

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[\s_-]+/g, " ").trim();

function setUpPlaces(search, unfold) {
  const rows = [...document.querySelectorAll("#places tbody tr")];
  const names = rows.map((row) => plain(row.querySelector("bdi").textContent));
  let folded = true;

  /** The bars of a few leaders would be specks on the scale of a wide field. */
  function scaleTo(some) {
    const last = Math.max(...some.map((row) => Number(row.dataset.reach)));
    document.querySelector(".places").style.setProperty("--places", last);
    byId("last-place").textContent = ordinal(last);
  }

  function filter() {
    const wanted = plain(search.value);
    rows.forEach((row, k) => {
      const isAway = wanted ? !names[k].includes(wanted) : folded && row.classList.contains("later");
      row.classList.toggle("away", isAway);
    });
    const shown = rows.filter((row) => !row.classList.contains("away"));
    const found = shown.length;
    scaleTo(wanted ? rows : shown);
    byId("found").textContent = wanted ? `${found || "None"} of ${rows.length.toLocaleString("en")}` : "";
    unfold.hidden = Boolean(wanted) || found === rows.length;
  }

  search.addEventListener("input", filter);
  unfold.addEventListener("click", () => {
    folded = false;
    filter();
    rows.find((row) => row.classList.contains("later")).querySelector("a").focus();
  });
  addEventListener("beforeprint", () => scaleTo(rows));
  addEventListener("afterprint", filter);
  filter();
}

if (byId("search")) setUpPlaces(byId("search"), byId("more-places"));
