// The plan as payload.py wrote it, and which of its rows are shown.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const rows = plan.rows;

for (const [place, row] of rows.entries()) {
  row.place = place;
  row.parent = rows[row.parent];
  row.depth = row.parent ? row.parent.depth + 1 : 0;
  row.drivers = (row.drivers ?? []).map((driver) => rows[driver]);
  row.isGroup = row.kind === "summary" || row.kind === "heading";
  row.linksIn = [];
  if (row.parent) row.parent.canFold = true;
}

const links = plan.links.map(([before, after, type, driving, critical, hasMaximum]) => (
  { before: rows[before], after: rows[after], type, driving, critical, hasMaximum }
));
for (const link of links) link.after.linksIn.push(link);

/** What the reader has chosen to see. */
const view = {
  folded: new Set(),
  sought: "",
  criticalOnly: false,
  traceOnly: false,
  withLinks: true,
  columns: "fitting",
  trace: null,
};

/** A row, and then each summary or heading that it lies under. */
function lineage(row) {
  const found = [];
  for (; row; row = row.parent) found.push(row);
  return found;
}

/** Follows the drivers of a row back as far as they go. */
function traceOf(subject) {
  const chain = new Set([subject]);
  const driving = new Set();
  for (const row of chain) {
    // A link may name a summary in place of either of the two activities.
    const entering = lineage(row).flatMap((each) => each.linksIn).filter((link) => link.driving);
    const before = new Set(row.drivers.flatMap(lineage));
    for (const link of entering) if (before.has(link.before)) driving.add(link);
    // A maximum lag drives against its arrow.
    for (const link of row.drivers.flatMap((driver) => driver.linksIn)) {
      if (link.driving && link.hasMaximum && link.before === row) driving.add(link);
    }
    for (const driver of row.drivers) chain.add(driver);
  }
  return { subject, chain, links: driving, around: new Set([...chain].flatMap(lineage)) };
}

/** The rows that pass the filters, under their summaries. It is null where no filter is set. */
function filtered() {
  const sought = view.sought.trim().toLowerCase();
  const traced = view.traceOnly && view.trace?.chain;
  if (!sought && !view.criticalOnly && !traced) return null;
  const owner = plan.headers.indexOf("Owner");
  const matches = (row) => [row.id, row.name, row.figures?.[owner] ?? ""].some(
    (text) => text.toLowerCase().includes(sought),
  );
  const passes = (row) => (traced
    ? traced.has(row)
    : (!view.criticalOnly || (row.critical && !row.isGroup)) && lineage(row).some(matches));
  return new Set(rows.filter(passes).flatMap(lineage));
}

function shownRows() {
  const kept = filtered();
  const isFoldedAway = (row) => lineage(row.parent).some((above) => view.folded.has(above));
  return rows.filter((row) => (!kept || kept.has(row)) && !isFoldedAway(row));
}

function labelOf(row) {
  return row.name && row.name !== row.id ? `${row.id} ${row.name}`.trim() : row.id;
}

function counted(number, [one, many]) {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

/** Makes an element. Its children may be strings, and these always stay text. */
function html(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
