// The table of names and figures, with the bars beside it. The screen and the paper both show stretches of it.

function cell(each, role, ...children) {
  const element = html("div", `cell ${each.kind}`, ...children);
  element.style.width = `${each.width}px`;
  element.setAttribute("role", role);
  return element;
}

function headerRow(layout, scale) {
  const headers = layout.columns.map((each) => cell(each, "columnheader", each.header));
  const element = html("div", "headers", html("div", "cells", html("span", "sign"), ...headers), axis(layout, scale));
  element.setAttribute("role", "row");
  element.setAttribute("aria-rowindex", 1);
  return element;
}

function bodyCell(row, each) {
  const words = html("span", "words", each.textOf(row));
  words.dir = "auto";
  const element = cell(each, "gridcell", words);
  if (each.kind === "name" && hasOutline) {
    const twisty = html("span", row.canFold ? "twisty" : "indent");
    twisty.style.width = `${indentOf(row)}px`;
    element.prepend(twisty);
  }
  return element;
}

function bodyRow(layout, place) {
  const row = layout.rows[place];
  const sign = html("span", "sign", row.critical ? plan.criticalMark : "");
  if (row.critical) sign.setAttribute("aria-label", "Critical");
  const cells = html("div", "cells", sign, ...layout.columns.map((each) => bodyCell(row, each)));
  const element = html("div", `row ${row.kind}-row`, cells);
  if (row.kind === "unplanned") element.append(html("span", "remark", plan.notPlanned));
  const { trace } = view;
  element.classList.toggle("critical-row", Boolean(row.critical && !row.isGroup));
  element.classList.toggle("in-trace", Boolean(view.folded.has(row) ? trace?.around.has(row) : trace?.chain.has(row)));
  element.style.height = `${layout.tops[place + 1] - layout.tops[place]}px`;
  element.dataset.row = row.place;
  element.setAttribute("role", "row");
  element.setAttribute("aria-rowindex", place + 2);
  element.setAttribute("aria-level", row.depth + 1);
  element.setAttribute("aria-selected", trace?.subject === row);
  if (row.canFold) element.setAttribute("aria-expanded", !view.folded.has(row));
  return element;
}

/** The rows from the place `from` up to, but without, the place `to`. */
function stretch(layout, scale, from, to) {
  const element = html("div", "stretch", drawing(layout, scale, from, to));
  for (let place = from; place < to; place++) element.append(bodyRow(layout, place));
  return element;
}
