// A wide or tall figure starts scrolled to its clash or its chosen part.
for (const frame of document.querySelectorAll(".panel, .tree, .figure")) {
  const part = frame.querySelector(".marked, .chosen");
  if (!part) continue;
  const [outer, inner] = [frame, part].map((element) => element.getBoundingClientRect());
  const margin = 48;
  if (inner.right > outer.right) {
    frame.scrollLeft = Math.min(inner.right - outer.right, inner.left - outer.left - 2 * margin) + margin;
  }
  if (inner.bottom + margin > outer.bottom) frame.scrollTop = inner.top - outer.top - outer.height / 2;
}

// A wide tree shrinks as far as it stays legible, and starts with its top in view.
for (const tree of all(".parse > .tree")) {
  const fit = tree.clientWidth / tree.scrollWidth;
  if (fit < 1 && !tree.querySelector(".opened")) tree.style.setProperty("--fit", Math.max(0.7, fit - 0.02));
  tree.scrollLeft = (tree.scrollWidth - tree.clientWidth) / 2;
}

// A run of the tests goes on by itself, a part at a time.
async function runTests() {
  for (let link; (link = document.getElementById("continue")); ) {
    const page = await fetchPage(link.href);
    if (!page.getElementById("progress")) return location.assign(link.href);
    document.getElementById("failures").append(...page.getElementById("failures").children);
    document.getElementById("progress").replaceChildren(...page.getElementById("progress").childNodes);
  }
  if (document.getElementById("failures")) adopt(document);
}
runTests();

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
