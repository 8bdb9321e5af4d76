// One click fills in a unanimous vote. The button stays hidden where scripts do not run.
const unanimous = document.getElementById("unanimous");
unanimous.hidden = false;
unanimous.addEventListener("click", () => {
  for (const row of document.querySelectorAll(".seats tbody tr")) {
    if (row.querySelector("input[type=text]").value.trim()) row.querySelector("input[value=approve]").checked = true;
  }
});
