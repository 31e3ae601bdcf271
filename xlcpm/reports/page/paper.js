// Prints the rows that are shown, one page wide. Each page has the title, the timescale and the key.

/** With the zoom that page.css gives the paper, this fits A4 and Letter alike. */
const PAPER = { width: 1300, height: 930 };

/** Says what has been left out or marked, as the reader of a print cannot see the controls. */
function choicesInWords() {
  const isTraceAlone = view.trace && view.traceOnly;
  return [
    view.trace && `${isTraceAlone ? "Shown" : "Marked"}: what drives ${labelOf(view.trace.subject)}.`,
    !isTraceAlone && view.criticalOnly && "Only critical work is shown.",
    !isTraceAlone && view.sought.trim() && `Only rows that match “${view.sought.trim()}” are shown.`,
  ].filter(Boolean);
}

function leaf(layout, scale, ...body) {
  const headline = [byId("headline").textContent, ...choicesInWords()].join(" ");
  return html(
    "section",
    "leaf",
    html("header", "", html("h1", "", byId("name").textContent), html("p", "", headline)),
    headerRow(layout, scale),
    ...body,
    html("footer", "", keyOf(layout), html("p", "folio")),
  );
}

function fillPaper() {
  const paper = byId("paper");
  const layout = new Layout(shownRows(), PAPER.width, 1);
  const scale = timescale(layout.dayWidth);
  paper.style.width = `${PAPER.width}px`;

  paper.replaceChildren(leaf(layout, scale));
  paper.classList.add("measuring");
  const room = PAPER.height - paper.offsetHeight;
  paper.classList.remove("measuring");

  const leaves = [];
  for (let from = 0, to = 0; from < layout.rows.length || !leaves.length; from = to) {
    to = Math.min(Math.max(layout.placeAt(layout.tops[from] + room), from + 1), layout.rows.length);
    // A summary is not parted from its first row.
    while (to > from + 1 && layout.rows[to]?.parent === layout.rows[to - 1]) to--;
    leaves.push(leaf(layout, scale, stretch(layout, scale, from, to)));
  }
  for (const [place, each] of leaves.entries()) {
    each.querySelector(".folio").textContent = `Page ${place + 1} of ${leaves.length}`;
  }
  paper.replaceChildren(...leaves);
}

addEventListener("beforeprint", fillPaper);
addEventListener("afterprint", () => byId("paper").replaceChildren());
