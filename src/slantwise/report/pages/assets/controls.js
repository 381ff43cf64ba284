// Switches and tables. Users' text only ever becomes text nodes.
"use strict";

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

document.addEventListener("click", (event) => event.target.closest(".brief")?.classList.add("whole"));

// A menu for each key of `labels`, offering what the menus before it leave. `show` gets the chosen item.
// They start on what the page's first answer is about.
function switches(items, labels, show, place = "switches", prefix = "switch") {
  const menus = Object.entries(labels).map(([key, label]) => {
    const menu = element("select", { id: `${prefix}-${key}`, onchange: () => refresh(chosen()) });
    document.getElementById(place).append(element("label", {}, label, menu));
    return [key, menu];
  });
  const chosen = () => Object.fromEntries(menus.map(([key, menu]) => [key, menu.value]));
  function refresh(wanted) {
    let left = items;
    for (const [key, menu] of menus) {
      const values = [...new Set(left.map((item) => item[key]))];
      menu.replaceChildren(...values.map((value) => new Option(value, value)));
      menu.value = values.includes(wanted[key]) ? wanted[key] : values[0];
      left = left.filter((item) => item[key] === menu.value);
    }
    show(left[0]);
  }
  refresh(DATA.first);
}

function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const inert = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
  return `"${inert.replace(/"/g, '""')}"`;
}

function downloadCsv(name, rows) {
  const text = `\ufeff${rows.map((row) => row.map(csvCell).join(",")).join("\r\n")}\r\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  element("a", { href, download: `slantwise-${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// A message as nodes, with the settings that it names in backticks shown as code.
function prose(message) {
  return message.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? element("code", {}, piece) : piece));
}

// A sortable, searchable table. A column is {key, title, decimals, prose, below}; one that is `below` gets a line
// of its own under its row. A row has a value for each key, and may have a `link` for its first cell and a
// `className`. Returns a function that replaces the rows.
function table(id, columns, rows, pageSize = 100) {
  const values = (row) => columns.map(({ key }) => {
    if (row[key] === undefined) throw new Error(`A row of the table ${id} has no ${key}`);
    return row[key];
  });
  const beside = columns.filter((column) => !column.below), below = columns.filter((column) => column.below);
  const collator = new Intl.Collator(undefined, { numeric: true });
  let sortedBy = null, direction = 1, shown = pageSize;
  const style = (column) => (column.prose ? "prose" : column.decimals === undefined ? "" : "number");
  const search = element("input", { type: "search", placeholder: "Search", ariaLabel: "Search", oninput: render });
  const save = () => downloadCsv(id, [columns.map((column) => column.title), ...matching().map(values)]);
  const more = element("button", { onclick: () => { shown *= 3; render(); } }, "Show more");
  const count = element("span", { className: "hint" });
  const headings = beside.map((column, index) =>
    element("th", { className: style(column) }, element("button", { onclick: () => sort(index) }, column.title)));
  const body = element("tbody");
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body);
  document.getElementById(id).append(
    element("div", { className: "tools" }, search, element("button", { onclick: save }, "Download CSV"), count),
    element("div", { className: "scroll" }, grid), more);

  function sort(index) {
    direction = sortedBy === index ? -direction : 1;
    sortedBy = index;
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    headings[index].setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    render();
  }
  function compare(one, other) {
    const [a, b] = [one, other].map((row) => row[beside[sortedBy].key]);
    if (a === null || b === null) return (a === null) - (b === null);
    return direction * (typeof a === "number" ? a - b : collator.compare(a, b));
  }
  function matching() {
    const wanted = search.value.trim().toLowerCase();
    const found = rows.filter((row) => values(row).join(" ").toLowerCase().includes(wanted));
    return sortedBy === null ? found : found.sort(compare);
  }
  function cell(row, column) {
    const value = row[column.key];
    const text = typeof value === "number" ? value.toFixed(column.decimals).replace(/^-(?=[0.]+$)/, "") : value ?? "–";
    const content = column === columns[0] && row.link ? [element("a", { href: row.link }, text)] : column.prose ? prose(text) : [text];
    const node = element("td", { className: style(column), colSpan: column.below ? beside.length : 1 }, ...content);
    Object.assign(node.dataset, { key: column.key, title: column.title });
    node.classList.toggle("brief", Boolean(column.below));
    node.classList.toggle("blank", value === null || value === "");
    return node;
  }
  function render() {
    const found = matching();
    body.replaceChildren(...found.slice(0, shown).flatMap((row) => [
      element("tr", { className: row.className ?? "" }, ...beside.map((column) => cell(row, column))),
      ...below.filter(({ key }) => row[key]).map((column) =>
        element("tr", { className: `below ${row.className ?? ""}` }, cell(row, column))),
    ]));
    more.hidden = found.length <= shown;
    count.textContent = `${Math.min(shown, found.length)} of ${rows.length} rows`;
  }
  render();
  return (replacement) => { rows = replacement; render(); };
}
