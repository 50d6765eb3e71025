// Runs in a loaded page, and returns its faults and its links. See site.py.
async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const short = (text) => text.replace(/\s+/g, " ").trim().slice(0, 90);
  const faults = [];

  await window.MathJax?.startup?.promise;
  // What is folded away must be sound too.
  all("details").forEach((folded) => (folded.open = true));
  all(".toggle-hidden").forEach((folded) => folded.classList.remove("toggle-hidden"));
  all("img").forEach((image) => (image.loading = "eager"));
  await Promise.allSettled(all("img").map((image) => image.decode()));
  await document.fonts.ready;

  for (const error of all("mjx-merror")) {
    faults.push(`MathJax error: ${short(error.dataset.mjxError ?? error.textContent)}`);
  }
  // MathJax shows an unknown command in red, and does not count it as an error.
  for (const unknown of all('mjx-assistive-mml mtext[mathcolor="red"]')) {
    faults.push(`MathJax error: unknown command ${short(unknown.textContent)}`);
  }

  const tex = /\\[a-zA-Z]{2,}|\\[([]|\$\$|\$[^\s$\d][^$]*\$|\$\d(?:[^$]*[^\s$])?\$(?!\d)|[_^]\{/;
  const verbatim = "pre, code, kbd, script, style, noscript, textarea, mjx-container, .sig";
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { data, parentElement } = texts.currentNode;
    const at = data.search(tex);
    if (at >= 0 && !parentElement.closest(verbatim)) {
      faults.push(`raw TeX: ${short(data.slice(Math.max(0, at - 20)))}`);
    }
  }
  if (tex.test(document.title)) faults.push(`raw TeX in the title: ${short(document.title)}`);

  for (const image of all("img")) {
    if (!image.naturalWidth) faults.push(`broken image: ${short(image.getAttribute("src") ?? "")}`);
  }

  for (const formula of all("div.math .pieces")) {
    const over = formula.scrollWidth - formula.clientWidth;
    if (over > 2) faults.push(`formula cut off by ${over} px: ${short(formula.textContent)}`);
  }

  // Code and commands must fit, or wrap.
  for (const code of all(".cell_input pre, .highlight pre:not(.cell_output *)")) {
    const over = code.scrollWidth - code.clientWidth;
    if (over > 2) faults.push(`code cut off by ${over} px: ${short(code.textContent)}`);
  }

  // The theme clips some of its columns, so the article is measured as well as the page.
  for (const box of [document.documentElement, ...all(".bd-article-container, .bd-article")]) {
    if (box.scrollWidth > box.clientWidth + 1) {
      const edge = box.getBoundingClientRect().left + box.clientWidth + 1;
      const scrolls = (e) => e !== box && (getComputedStyle(e).overflowX !== "visible" || scrolls(e.parentElement));
      const cause = [...box.querySelectorAll("*")].find(
        (e) => e.getBoundingClientRect().right > edge && !scrolls(e.parentElement),
      );
      const where = cause ? `, at <${cause.localName}> ${short(cause.textContent)}` : "";
      faults.push(`scrolls sideways by ${box.scrollWidth - box.clientWidth} px${where}`);
      break;
    }
  }

  return {
    faults,
    links: all("a[href]").map((link) => link.href),
    anchors: all("[id], a[name]").map((target) => target.id || target.name),
  };
}
