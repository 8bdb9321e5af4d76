// Buttons for the notation that is not on a keyboard. Each row is one stop for Tab, and the arrow keys move along it.
for (const box of document.querySelectorAll("textarea.source")) {
  const palette = document.getElementById("palette").content.firstElementChild.cloneNode(true);
  const buttons = [...palette.children];
  buttons.forEach((button, place) => (button.tabIndex = place ? -1 : 0));
  box.before(palette);

  palette.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (step) buttons.at((buttons.indexOf(event.target) + step) % buttons.length).focus();
  });
  palette.addEventListener("click", (event) => {
    const { before, after = "" } = event.target.dataset;
    if (!before) return;
    const start = box.selectionStart;
    const kept = after ? box.value.slice(start, box.selectionEnd) : "";
    box.focus();
    // Unlike setRangeText, this leaves Undo working and tells the preview.
    document.execCommand("insertText", false, before + kept + after);
    box.setSelectionRange(start + before.length, start + before.length + kept.length);
  });
}

// Leaving the page would lose what has been typed.
const editor = document.getElementById("editor");
let unsaved = Boolean(editor.querySelector(".error-summary"));
editor.addEventListener("input", () => (unsaved = true));
editor.addEventListener("submit", () => (unsaved = false));
document.getElementById("cancel").addEventListener("click", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
