// One click fills in a unanimous vote. The button stays hidden where scripts do not run.
const unanimous = document.getElementById("unanimous");
unanimous.hidden = false;
unanimous.addEventListener("click", () => {
  for (const row of document.querySelectorAll(".seats tbody tr")) {
    if (row.querySelector("input[type=text]").value.trim()) row.querySelector("input[value=approve]").checked = true;
  }
});

const another = document.getElementById("another-seat");
another.hidden = false;
another.addEventListener("click", () => {
  const rows = document.querySelector(".seats tbody");
  const place = rows.children.length;
  rows.insertAdjacentHTML(
    "beforeend",
    rows.lastElementChild.outerHTML
      .replace(/(seat|vote)-\d+(?=["_])/g, `$1-${place}`)
      .replace(/(?<="Seat |>Vote of seat )\d+/g, place + 1),
  );
  const seat = rows.lastElementChild.querySelector("input[type=text]");
  seat.value = "";
  rows.lastElementChild.querySelector("input[type=radio][value='']").checked = true;
  seat.focus();
});
