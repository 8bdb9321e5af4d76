// Keeps the source of an import at the place where the field in hand was read.

const source = document.querySelector(".source");

function show(event) {
  const row = document.getElementById(`row-${event.target.closest("[data-row]")?.dataset.row}`);
  if (!row || row.classList.contains("in-hand")) return;
  source.querySelector(".in-hand")?.classList.remove("in-hand");
  row.classList.add("in-hand");
  source.scrollTop = row.offsetTop - source.clientHeight / 5;
}

for (const name of ["focusin", "click"]) document.querySelector(".review form")?.addEventListener(name, show);
