// The nodes of a parse's tree open in place. Without this script, their links load the page again.

async function fetchPage(url) {
  const answer = await fetch(url);
  return new DOMParser().parseFromString(await answer.text(), "text/html");
}

function listed(key) {
  return new URLSearchParams(location.search).get(key)?.split(",") ?? [];
}

// The address lists the nodes that are open, and those of them that show their bare edges.
function setListed(key, index, isListed) {
  const query = new URLSearchParams(location.search);
  const indices = listed(key).filter((other) => other !== index).concat(isListed ? [index] : []);
  if (indices.length > 0) query.set(key, indices);
  else query.delete(key);
  history.replaceState(null, "", `?${query}`);
}

async function showNode(index) {
  const node = document.querySelector(`.node[data-node="${index}"]`);
  const query = new URLSearchParams(location.search);
  query.set("open", index);
  const opened = (await fetchPage(`?${query}`).catch(() => null))?.getElementById(`opened-${index}`);
  // The page itself will say what has gone wrong.
  if (!opened) return location.reload();
  if (!listed("open").includes(index)) return;
  saveFolds();
  document.getElementById(opened.id)?.remove();
  node.after(opened);
  node.ariaExpanded = true;
  adopt(opened);
  opened.scrollIntoView({ block: "nearest", inline: "nearest" });
  return opened;
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-node]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const index = link.dataset.node;
  if (link.matches(".switch")) {
    setListed("bare", index, !listed("bare").includes(index));
    (await showNode(index))?.querySelector(".switch").focus({ preventScroll: true });
  } else if (listed("open").includes(index)) {
    saveFolds();
    setListed("open", index, false);
    document.getElementById(`opened-${index}`)?.remove();
    link.ariaExpanded = false;
  } else {
    setListed("open", index, true);
    showNode(index);
  }
});

