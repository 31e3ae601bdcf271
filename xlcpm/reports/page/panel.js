// The panel that tells what drives a row.

const MOST_LISTED = 200;

/** Why a row that no link drives lies where it does. payload.py chooses among these. */
const ANCHORS = {
  finished: "It is finished.",
  started: "It is under way.",
  effort: "It spans the work that it is linked to.",
  start: "It starts when the project does.",
  status: "It starts right after the status date.",
  date: "A set date, a constraint or a delay places it.",
};

function verdictOn({ subject, chain }) {
  if (!subject.drivers.length) return `No link drives it. ${ANCHORS[subject.anchor]}`;
  const names = subject.drivers.slice(0, 3).map((row) => `“${labelOf(row)}”`).join(", ");
  const others = subject.drivers.length - 3;
  const more = others > 0 ? ` and ${subject.hasMoreDrivers ? "over " : ""}${others} more` : "";
  const lead = subject.isGroup ? "It ends with" : "It is driven by";
  const length = counted(chain.size - 1, plan.nouns);
  return `${lead} ${names}${more}. The trace leads back through ${length}.${omissionsOf(chain)}`;
}

/** The page holds only so many drivers of a row. */
function omissionsOf(chain) {
  const [first, ...others] = [...chain].filter((row) => row.hasMoreDrivers);
  if (!first) return "";
  const more = others.length ? `, and of ${counted(others.length, ["other row", "other rows"])}` : "";
  return ` It is not complete: it follows only the first ${first.drivers.length} drivers of “${labelOf(first)}”${more}.`;
}

function factsOf(row) {
  const facts = plan.headers.map((header, place) => [header, row.figures[place]]);
  if (plan.hasLogic) facts.push(["Critical", row.critical ? `${plan.criticalMark} yes` : "no"]);
  return html("dl", "", ...facts.filter(([, value]) => value).map(([header, value]) => (
    html("div", "", html("dt", "", header), html("dd", "", value))
  )));
}

function chainEntry(row) {
  const [start, finish] = ["Start", "Finish"].map((header) => row.figures[plan.headers.indexOf(header)]);
  const when = start === finish ? finish : `${start} to ${finish}`;
  const button = html(
    "button",
    row.critical ? "critical-row" : "",
    html("bdi", "", row.critical ? `${plan.criticalMark} ${labelOf(row)}` : labelOf(row)),
    html("small", "", row.anchor ? `${when}. ${ANCHORS[row.anchor]}` : when),
  );
  button.dataset.row = row.place;
  return html("li", "", button);
}

/** The drivers are listed from the nearest to the farthest. */
function fillPanel(trace) {
  byId("panel").hidden = !trace;
  if (!trace) return;
  const title = html("h2", "", labelOf(trace.subject));
  title.dir = "auto";
  byId("about").replaceChildren(title, factsOf(trace.subject), html("p", "", verdictOn(trace)));
  const drivers = [...trace.chain].slice(1);
  const entries = drivers.slice(0, MOST_LISTED).map(chainEntry);
  if (drivers.length > MOST_LISTED) {
    entries.push(html("li", "", `The chart shows ${(drivers.length - MOST_LISTED).toLocaleString("en")} more.`));
  }
  byId("chain").replaceChildren(...entries);
  byId("trace-only").parentElement.hidden = !drivers.length;
  byId("panel").scrollTop = 0;
}
