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

// A wide or tall figure starts scrolled to its clash, its chosen part or, in a chart, its words.
for (const frame of document.querySelectorAll(".panel, .tree, .figure")) {
  const part = frame.querySelector(".marked, .chosen") ?? frame.querySelector(".edge:not(.active)");
  if (!part) continue;
  const [outer, inner] = [frame, part].map((element) => element.getBoundingClientRect());
  const margin = 48;
  if (inner.right > outer.right && part.matches(".marked, .chosen")) {
    frame.scrollLeft = Math.min(inner.right - outer.right, inner.left - outer.left - 2 * margin) + margin;
  }
  if (inner.bottom + margin > outer.bottom) frame.scrollTop = inner.top - outer.top - outer.height / 2;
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
