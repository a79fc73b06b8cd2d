// Matrices: folds that outlast a reload, a search, and tags that find each other.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function unfoldTo(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    // A matrix's type is in view whether or not the matrix is folded.
    if (fold !== element.parentElement || !element.matches("summary")) fold.open = true;
  }
  const whole = element.closest("tr.aside")?.closest(".narrowed")?.querySelector(".whole");
  if (whole) whole.checked = true;
}

function bringIntoView(element) {
  element.scrollIntoView({ block: "center", inline: "center" });
}

// Folds are kept by panel and by path, so they also outlast most changes of the grammar.
const foldsKey = (() => {
  const query = new URLSearchParams(location.search);
  for (const key of ["open", "bare", "fill"]) query.delete(key);
  return `folds ${query}`;
})();

function storedFolds() {
  try {
    return JSON.parse(sessionStorage.getItem(foldsKey)) ?? {};
  } catch {
    return {};
  }
}

function eachMatrix(visit, root = document) {
  const unnamed = all(".panel").filter((panel) => !panel.closest(".opened"));
  for (const panel of all(".panel", root)) {
    const paths = new Map([[panel, panel.closest(".opened")?.id ?? unnamed.indexOf(panel)]]);
    for (const value of all(".value", panel)) {
      const holder = value.parentElement;
      const place = holder.matches(".list") ? value : value.closest(".row, .waiting");
      const step = holder.matches("td")
        ? holder.previousElementSibling.textContent
        : [...place.parentElement.children].indexOf(place);
      paths.set(value, `${paths.get(holder.closest(".value, .panel"))}:${step}`);
      if (value.lastElementChild?.matches(".matrix")) visit(value.lastElementChild, paths.get(value));
    }
  }
}

function saveFolds() {
  const folds = storedFolds();
  eachMatrix((matrix, path) => {
    if (String(matrix.open) === matrix.dataset.usual) delete folds[path];
    else folds[path] = matrix.open;
  });
  try {
    sessionStorage.setItem(foldsKey, JSON.stringify(folds));
  } catch {
    // Without storage, folds last as long as the page.
  }
}
addEventListener("pagehide", saveFolds);

// Gets matrices ready that have just come onto the page.
function adopt(root) {
  const folds = storedFolds();
  eachMatrix((matrix, path) => {
    matrix.dataset.usual = matrix.open;
    matrix.open = folds[path] ?? matrix.open;
  }, root);
  for (const tag of all(".tag", root)) {
    tag.tabIndex = 0;
    tag.role = "button";
  }
  // What can scroll must be reachable by the keyboard.
  for (const frame of all(".panel, .tree, .figure, .beside, .listing, .lines, .quoted, pre", root)) {
    if (frame.scrollWidth > frame.clientWidth || frame.scrollHeight > frame.clientHeight) frame.tabIndex = 0;
  }
}

// Tags hold within one panel, or across a whole tree or MRS. A bare edge has its own.
const scopeOf = (tag) => tag.closest(".bare, .tags") ?? tag.closest(".panel");

function sameTags(tag) {
  const scope = scopeOf(tag);
  return all(".tag", scope).filter((other) => other.dataset.tag === tag.dataset.tag && scopeOf(other) === scope);
}

for (const [event, isLit] of [["mouseover", true], ["mouseout", false]]) {
  document.addEventListener(event, ({ target }) => {
    if (!target.matches?.(".tag")) return;
    for (const other of sameTags(target)) other.classList.toggle("lit", isLit);
  });
}

function findTag(tag) {
  for (const earlier of all(".found")) earlier.classList.remove("found");
  const tags = sameTags(tag);
  for (const other of tags) {
    other.classList.add("found");
    unfoldTo(other);
  }
  for (const node of all("[data-holds]", scopeOf(tag))) {
    node.classList.toggle("found", node.dataset.holds.split(" ").includes(tag.dataset.tag));
  }
  const next = tags[(tags.indexOf(tag) + 1) % tags.length];
  next.focus({ preventScroll: true });
  next.scrollIntoView({ block: "nearest", inline: "nearest" });
}

document.addEventListener("click", ({ target }) => {
  if (target.matches(".tag")) findTag(target);
});
document.addEventListener("keydown", (event) => {
  if (!event.target.matches(".tag") || !["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  findTag(event.target);
});

function element(name, properties) {
  return Object.assign(document.createElement(name), properties);
}

function toolbar() {
  const setAll = (isOpen) => () => {
    for (const matrix of all(".matrix")) matrix.open = isOpen || !matrix.parentElement.closest(".matrix");
  };
  const field = element("input", { type: "search", placeholder: "Find in the matrices", ariaLabel: "Find a feature or type" });
  const status = element("output");
  let hits = [];
  let next = 0;
  field.addEventListener("input", () => {
    for (const hit of hits) hit.classList.remove("hit");
    const wanted = field.value.trim().toLowerCase();
    const names = wanted ? all(".avm th > span, .avm .type, .avm .term") : [];
    const exact = names.filter((name) => name.textContent.toLowerCase() === wanted);
    hits = exact.length > 0 ? exact : names.filter((name) => name.textContent.toLowerCase().includes(wanted));
    next = 0;
    for (const hit of hits) hit.classList.add("hit");
    status.value = wanted ? `${hits.length} found` : "";
  });
  const bar = element("form", { className: "tools", role: "search" });
  bar.addEventListener("submit", (event) => {
    event.preventDefault();
    if (hits.length === 0) return;
    unfoldTo(hits[next]);
    bringIntoView(hits[next]);
    status.value = `${next + 1} of ${hits.length}`;
    next = (next + 1) % hits.length;
  });
  bar.append(
    element("button", { type: "button", textContent: "Fold all", onclick: setAll(false) }),
    element("button", { type: "button", textContent: "Unfold all", onclick: setAll(true) }),
    field,
    element("button", { textContent: "Find" }),
    status,
  );
  return bar;
}

adopt(document);
if (all(".matrix").some((matrix) => !matrix.closest(".narrowed"))) document.querySelector("h1").after(toolbar());

