// Where each column and each row lies, on the screen or on paper. Lengths are CSS pixels.

const LINE_HEIGHT = 15;
const ROW_PADDING = 10;
const MOST_LINES = 6;
const CELL_PADDING = 14;
const MARK_WIDTH = 12;
const INDENT = 14;
const MOST_INDENTS = 8;
const WIDEST = { id: 130, name: 400, owner: 130 };
const NARROWEST_NAME = 190;
const NARROWEST_CHART = 120;
const TABLE_SHARE = 0.6;
const GIVING_WAY = ["Deadline", "Duration", "Float", "Done", "ID", "Start", "Owner", "Finish"];
/** The first and the last moment lie this far inside the chart, which leaves room for marks and arrows. */
const INSET = 14;

const ruler = document.createElement("canvas").getContext("2d");
const FONT = `13px ${getComputedStyle(document.body).fontFamily}`;
const widths = new Map();

function textWidth(text, isBold = false) {
  const entry = `${Number(isBold)}${text}`;
  if (!widths.has(entry)) {
    ruler.font = isBold ? `bold ${FONT}` : FONT;
    widths.set(entry, ruler.measureText(text).width);
  }
  return widths.get(entry);
}

/** How many lines a text takes at most, wrapped between words. */
function linesOf(text, room, isBold) {
  if (textWidth(text, isBold) <= room) return 1;
  let lines = 1;
  let used = 0;
  for (const word of text.split(" ")) {
    const width = textWidth(word, isBold);
    if (used && used + width > room) [lines, used] = [lines + 1, 0];
    lines += Math.floor(width / room);
    used += (width % room) + textWidth(" ", isBold);
  }
  return Math.min(lines, MOST_LINES);
}

const hasOutline = rows.some((row) => row.canFold);

/** The room before a name, which holds the arrow that folds a summary. */
function indentOf(row) {
  return hasOutline ? INDENT * (Math.min(row.depth, MOST_INDENTS) + 1) : 0;
}

/** A column of the table, as wide as its widest text. Only those with a `WIDEST` wrap. */
function column(kind, header, textOf) {
  const indent = kind === "name" ? indentOf : () => 0;
  const widest = rows.reduce(
    (most, row) => Math.max(most, textWidth(textOf(row), row.isGroup) + indent(row)),
    textWidth(header, true),
  );
  const width = Math.min(Math.ceil(widest) + CELL_PADDING + 1, WIDEST[kind] ?? Infinity);
  return { kind, header, textOf, indent, width };
}

const ID_COLUMNS = plan.textHeaders.slice(0, -1).map((header) => column("id", header, (row) => row.id));
const NAME_COLUMN = column("name", plan.textHeaders.at(-1), (row) => row.name || row.id);
const FIGURE_COLUMNS = plan.headers.map((header, place) => (
  column(header === "Owner" ? "owner" : "figure", header, (row) => row.figures?.[place] ?? "")
));

const widthOf = (columns) => columns.reduce((sum, each) => sum + each.width, MARK_WIDTH);

const deepestIndent = rows.reduce((most, row) => Math.max(most, indentOf(row)), 0);

/** The names wrap, and then columns give way, so that the table leaves a good part of `width` to the bars. */
function columnsWithin(width) {
  const room = Math.floor(TABLE_SHARE * width);
  const narrowest = Math.min(NAME_COLUMN.width, NARROWEST_NAME + deepestIndent, Math.max(room, NARROWEST_NAME));
  let others = view.columns === "none" ? [] : [...ID_COLUMNS, ...FIGURE_COLUMNS];
  for (const header of view.columns === "fitting" ? GIVING_WAY : []) {
    if (widthOf(others) + narrowest > room) others = others.filter((each) => each.header !== header);
  }
  const ids = others.filter((each) => each.kind === "id");
  const name = {
    ...NAME_COLUMN,
    textOf: ids.length ? (row) => row.name : NAME_COLUMN.textOf,
    width: Math.min(NAME_COLUMN.width, Math.max(room - widthOf(others), narrowest)),
  };
  return [...ids, name, ...others.slice(ids.length)];
}

class Layout {
  /** At a `zoom` of 1 the whole plan fits into `width`. */
  constructor(shown, width, zoom) {
    this.rows = shown;
    this.places = new Map(shown.map((row, place) => [row, place]));
    this.columns = columnsWithin(width);
    this.tableWidth = widthOf(this.columns);
    this.chartWidth = Math.floor(Math.max(width - this.tableWidth, NARROWEST_CHART) * zoom);
    this.dayWidth = (this.chartWidth - 2 * INSET) / (plan.last - plan.first);
    this.tops = [0];
    for (const row of shown) this.tops.push(this.tops.at(-1) + this.heightOf(row));
  }

  heightOf(row) {
    const lines = this.columns.filter((each) => each.kind in WIDEST).map((each) => (
      linesOf(each.textOf(row), Math.max(each.width - CELL_PADDING - each.indent(row), 1), row.isGroup)
    ));
    return Math.max(...lines) * LINE_HEIGHT + ROW_PADDING;
  }

  x(time) {
    return INSET + (time - plan.first) * this.dayWidth;
  }

  middle(place) {
    return (this.tops[place] + this.tops[place + 1]) / 2;
  }

  /** The place of the row at this height. Past the last row, it is the number of rows. */
  placeAt(y) {
    let [low, high] = [0, this.rows.length];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.tops[middle + 1] <= y) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
