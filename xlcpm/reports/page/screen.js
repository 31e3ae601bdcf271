// The chart on the screen, and its controls. Only the rows near the view exist, so a large plan stays quick.

const SPARE_HEIGHT = 300;
const ZOOM_STEP = 1.6;
const WIDEST_CHART = 20000;

const chart = byId("chart");
let layout;
let scale;
let zoom = 1;
let current = rows[0];
let drawn = { from: 0, to: 0 };

const viewHeight = () => chart.clientHeight - byId("head").offsetHeight;

function drawRows() {
  const from = layout.placeAt(chart.scrollTop - SPARE_HEIGHT);
  const to = Math.min(layout.placeAt(chart.scrollTop + chart.clientHeight + SPARE_HEIGHT) + 1, layout.rows.length);
  const element = stretch(layout, scale, from, to);
  element.style.top = `${layout.tops[from]}px`;
  element.querySelector(`.row[data-row="${current.place}"]`)?.setAttribute("id", "current");
  byId("rows").replaceChildren(element);
  // A screen reader speaks only when the ID that is named here changes.
  const cells = byId("current")?.firstChild;
  cells?.setAttribute("id", `cells-${current.place}`);
  chart.setAttribute("aria-activedescendant", cells?.id ?? "");
  drawn = { from, to };
}

function drawRowsIfScrolledPast() {
  const bottom = Math.min(chart.scrollTop + viewHeight(), layout.tops.at(-1));
  if (chart.scrollTop < layout.tops[drawn.from] || bottom > layout.tops[drawn.to]) drawRows();
}

/** Lays the chart out anew. The moment in the middle of the view stays there. */
function refresh() {
  const middleOf = (each) => (chart.clientWidth - each.tableWidth) / 2;
  const share = layout ? (chart.scrollLeft + middleOf(layout)) / layout.chartWidth : 0;
  layout = new Layout(shownRows(), chart.clientWidth, zoom);
  scale = timescale(layout.dayWidth);
  current = lineage(current).find((row) => layout.places.has(row)) ?? layout.rows[0] ?? current;

  byId("head").replaceChildren(headerRow(layout, scale));
  byId("key").replaceChildren(keyOf(layout));
  byId("rows").replaceChildren();
  byId("rows").style.height = `${layout.tops.at(-1)}px`;
  for (const part of chart.children) part.style.width = `${layout.tableWidth + layout.chartWidth}px`;
  chart.classList.toggle("crowded", layout.tableWidth > 0.8 * chart.clientWidth);
  chart.scrollLeft = zoom > 1 ? share * layout.chartWidth - middleOf(layout) : 0;
  chart.setAttribute("aria-rowcount", layout.rows.length + 1);

  const all = counted(rows.length, ["row", "rows"]);
  const isAll = layout.rows.length === rows.length;
  byId("count").textContent = isAll ? all : `${layout.rows.length.toLocaleString("en")} of ${all}`;
  byId("zoom-out").disabled = zoom === 1;
  byId("zoom-in").disabled = !canZoomIn();
  drawRows();
}

function canZoomIn() {
  return layout.chartWidth * ZOOM_STEP <= WIDEST_CHART;
}

function zoomTo(wanted) {
  if (wanted > zoom && !canZoomIn()) return;
  zoom = wanted < 1.01 ? 1 : wanted;
  refresh();
  const inView = layout.rows.slice(layout.placeAt(chart.scrollTop), layout.placeAt(chart.scrollTop + viewHeight()));
  const work = inView.filter((row) => row.figures && !row.isGroup);
  if (work.length) scrollToBar(work.includes(current) ? current : work[0]);
}

function scrollToBar(row) {
  const [left, width] = [chart.scrollLeft, chart.clientWidth - layout.tableWidth];
  if (zoom > 1 && (layout.x(row.finish) < left || layout.x(row.start) > left + width)) {
    chart.scrollLeft = layout.x(row.start) - width / 4;
  }
}

/** Makes a row the current one, and scrolls no further than it takes to see it. */
function moveTo(row) {
  const place = layout.places.get(row);
  if (place === undefined) return;
  current = row;
  chart.scrollTop = Math.min(Math.max(chart.scrollTop, layout.tops[place + 1] - viewHeight()), layout.tops[place]);
  scrollToBar(row);
  drawRows();
}

/** Shows a row wherever it is hidden. */
function reveal(row) {
  for (const above of lineage(row.parent)) view.folded.delete(above);
  if (filtered()?.has(row) === false) {
    view.sought = byId("find").value = "";
    view.criticalOnly = byId("critical-only").checked = false;
  }
  refresh();
  moveTo(row);
}

function setFolded(row, isFolded) {
  if (!row.canFold) return;
  if (isFolded) view.folded.add(row);
  else view.folded.delete(row);
  refresh();
}

/** Folds all but a summary of the whole plan, which would leave one row. */
function foldAll() {
  const holdsAll = (row) => row.place === row.depth && lineage(rows.at(-1)).includes(row);
  const groups = rows.filter((row) => row.canFold);
  const inner = groups.filter((row) => !holdsAll(row));
  view.folded = new Set(inner.length ? inner : groups);
  refresh();
}

/** Traces a row. Given none, or the one that is traced already, it clears the trace. */
function trace(row) {
  view.trace = row?.figures && row !== view.trace?.subject ? traceOf(row) : null;
  if (!view.trace) view.traceOnly = byId("trace-only").checked = false;
  if (byId("panel").contains(document.activeElement)) chart.focus();
  fillPanel(view.trace);
  refresh();
  moveTo(current);
}

/** A new filter opens the summaries, so that nothing that it finds stays hidden. */
function setFilter(choice) {
  Object.assign(view, choice);
  for (const row of filtered() ?? []) view.folded.delete(row);
  refresh();
  moveTo(view.trace?.subject ?? layout.rows[0]);
}

function step(count) {
  const place = layout.places.get(current) + count;
  moveTo(layout.rows[Math.max(0, Math.min(place, layout.rows.length - 1))]);
}

const rowsInView = () => layout.placeAt(chart.scrollTop + viewHeight()) - layout.placeAt(chart.scrollTop);

const KEYS = {
  ArrowDown: () => step(1),
  ArrowUp: () => step(-1),
  PageDown: () => step(rowsInView()),
  PageUp: () => step(-rowsInView()),
  Home: () => step(-rows.length),
  End: () => step(rows.length),
  ArrowRight: () => setFolded(current, false),
  ArrowLeft: () => (current.canFold && !view.folded.has(current) ? setFolded(current, true) : moveTo(current.parent)),
  Enter: () => trace(current),
  " ": () => trace(current),
  "+": () => zoomTo(zoom * ZOOM_STEP),
  "=": () => zoomTo(zoom * ZOOM_STEP),
  "-": () => zoomTo(zoom / ZOOM_STEP),
};

const rowAt = (event) => rows[event.target.closest("[data-row]")?.dataset.row];

chart.addEventListener("scroll", drawRowsIfScrolledPast);
chart.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key]) return;
  event.preventDefault();
  KEYS[event.key]();
});
chart.addEventListener("click", (event) => {
  const row = rowAt(event);
  if (!row || !getSelection().isCollapsed) return;
  current = row;
  if (event.target.matches(".twisty") || row.kind === "heading") setFolded(row, !view.folded.has(row));
  else trace(row);
});
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && view.trace) trace(null);
  // The browser's own search would miss the rows that are not drawn.
  const isPartial = drawn.to - drawn.from < rows.length;
  if ((event.ctrlKey || event.metaKey) && event.key === "f" && isPartial && event.target !== byId("find")) {
    event.preventDefault();
    byId("find").focus();
  }
});

const CLICKS = {
  fold: foldAll,
  unfold: () => { view.folded.clear(); refresh(); },
  "zoom-in": () => zoomTo(zoom * ZOOM_STEP),
  "zoom-out": () => zoomTo(zoom / ZOOM_STEP),
  fit: () => zoomTo(1),
  print: () => print(),
  close: () => trace(null),
  chain: (event) => rowAt(event) && reveal(rowAt(event)),
  "critical-only": (event) => setFilter({ criticalOnly: event.target.checked }),
  "trace-only": (event) => setFilter({ traceOnly: event.target.checked }),
  "with-links": (event) => { view.withLinks = event.target.checked; refresh(); },
};
for (const [id, action] of Object.entries(CLICKS)) byId(id).addEventListener("click", action);
byId("columns").addEventListener("change", (event) => { view.columns = event.target.value; refresh(); });
byId("find").addEventListener("input", (event) => setFilter({ sought: event.target.value }));

byId("screen").hidden = false;
byId("folds").hidden = !hasOutline;
byId("critical-only").parentElement.hidden = !rows.some((row) => row.critical);
byId("with-links").parentElement.hidden = !links.length;
refresh();
new ResizeObserver(() => chart.clientWidth && refresh()).observe(chart);
