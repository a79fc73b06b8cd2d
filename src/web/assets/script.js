// Pointing at a tag lights up its other occurrences.
for (const [event, isLit] of [["mouseover", true], ["mouseout", false]]) {
  document.addEventListener(event, ({ target }) => {
    const tag = target.dataset?.tag;
    if (tag === undefined) return;
    for (const other of target.closest(".panel").querySelectorAll(`[data-tag="${tag}"]`)) {
      other.classList.toggle("lit", isLit);
    }
  });
}

// A served page follows the grammar's files.
const notice = document.querySelector("[data-version]");
async function follow() {
  try {
    const answer = document.hidden ? null : await fetch("/version");
    if (answer?.ok && (await answer.text()) !== notice.dataset.version) return location.reload();
  } catch {
    // The server may come back.
  }
  setTimeout(follow, 1000);
}
if (notice) setTimeout(follow, 1000);
