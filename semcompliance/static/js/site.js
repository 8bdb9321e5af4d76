// Someone using a keyboard or a screen reader lands on what went wrong.
document.querySelector(".error-summary")?.focus();

// htmx shows nothing when a request fails, which would leave a stale part looking current.
const failure = document.getElementById("request-failed");
for (const event of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(event, () => (failure.hidden = false));
}

// A double click must not save twice. The form is free again after a while, since a download never leaves the page.
const SECOND_CLICK_MS = 10_000;
function release(form) {
  form.removeAttribute("aria-busy");
}
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (form.hasAttribute("aria-busy")) return event.preventDefault();
  form.setAttribute("aria-busy", "true");
  setTimeout(release, SECOND_CLICK_MS, form);
});
window.addEventListener("pageshow", () => document.querySelectorAll("form[aria-busy]").forEach(release));

// A part that scrolls sideways has to be reachable by keyboard; one that fits should not be a stop on the way.
function markScrollers() {
  for (const part of document.querySelectorAll(".table-wrap, pre")) {
    if (part.scrollWidth > part.clientWidth) part.tabIndex = 0;
    else part.removeAttribute("tabindex");
  }
}
markScrollers();
window.addEventListener("resize", markScrollers);
document.addEventListener("toggle", markScrollers, true);
document.addEventListener("htmx:afterSettle", () => {
  failure.hidden = true;
  markScrollers();
});
