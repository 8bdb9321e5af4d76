// A row's working opens beside the results, so that the reader keeps their place. Without this, its link is a page.
const sheet = document.getElementById("sheet");
const body = document.getElementById("sheet-body");
const waiting = body.cloneNode(true);
let asked;

document.addEventListener("click", (event) => {
  if (event.target === sheet) sheet.close();
  const link = event.target.closest("a[data-working]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  asked = link.href;
  body.replaceChildren(...waiting.cloneNode(true).childNodes);
  sheet.showModal();
  show(link.href);
});

async function show(address) {
  const response = await fetch(address, { headers: { "HX-Request": "true", "HX-Target": body.id } }).catch(() => null);
  const html = response?.ok && !response.redirected ? await response.text() : null;
  if (address !== asked || !sheet.open) return;
  // The page itself says best what went wrong.
  if (html === null) location.assign(address);
  else htmx.swap(body, html, { swapStyle: "innerHTML" });
}
