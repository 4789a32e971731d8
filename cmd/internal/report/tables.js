"use strict";
for (const table of document.querySelectorAll("table.sortable")) {
  const headings = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator();
  headings.forEach((heading, column) => {
    const numeric = heading.classList.contains("n");
    const sort = () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach(h => h.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const rows = [...table.tBodies[0].rows].map(row => {
        const text = row.cells[column]?.textContent ?? "";
        return { row, text, value: parseFloat(text.replace(/[,<>]/g, "")) };
      });
      rows.sort((a, b) => numeric
        ? isNaN(a.value) - isNaN(b.value) || sign * (a.value - b.value)
        : sign * collator.compare(a.text, b.text));
      table.tBodies[0].replaceChildren(...rows.map(r => r.row));
    };
    heading.tabIndex = 0;
    heading.addEventListener("click", sort);
    heading.addEventListener("keydown", event => event.key === "Enter" && sort());
  });
}
for (const input of document.querySelectorAll("input[data-filter]")) {
  input.hidden = false;
  input.addEventListener("input", () => {
    const wanted = input.value.toLowerCase();
    for (const row of document.getElementById(input.dataset.filter).tBodies[0].rows) {
      row.hidden = !row.textContent.toLowerCase().includes(wanted);
    }
  });
}
