// Turns the one-page build into a printed book. It is given the parts of _toc.yml and the edition.
({ parts, edition }) => {
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const chapter = (file) => document.getElementById(`document-${file}`)?.nextElementSibling;
  const chapterOf = (element) => element.closest(".toctree-wrapper > section");

  // Paper cannot unfold anything. The lists of claims go, because the ledger repeats them.
  function unfold() {
    document.querySelectorAll(".lf-more:has(.lf-overview)").forEach((list) => list.remove());
    document.querySelectorAll(".tag_solution details, .lf-more").forEach((d) => (d.open = true));
    document.querySelectorAll(".toggle-hidden").forEach((b) => b.classList.remove("toggle-hidden"));
  }

  // Chapters share ids such as "exercises", so a link leads into the page that it names or its own.
  function targetOf(link) {
    const named = link.getAttribute("href").match(/^(\w+)\.html/);
    const page = (named && chapter(`book/${named[1]}`)) || chapterOf(link);
    const id = decodeURIComponent(link.hash.split("#").pop());
    if (!id) return named && page;
    if (id.startsWith("document-")) return chapter(id.slice("document-".length));
    return page?.querySelector(`#${CSS.escape(id)}`) ?? document.getElementById(id);
  }

  // A jump gets an id of its own. Links to files beside the book would carry this machine's paths.
  let jumps = 0;
  function jumpTo(target) {
    if (!target.id.startsWith("jump-")) target.id = `jump-${++jumps}`;
    return `#${target.id}`;
  }

  function makeLinksPortable() {
    const local = [...document.links].filter((link) => link.protocol === "file:");
    for (const [link, target] of local.map((link) => [link, targetOf(link)])) {
      if (target) link.setAttribute("href", jumpTo(target));
      else link.removeAttribute("href");
    }
  }

  function entry(section, className) {
    const heading = section.querySelector("h2, h3").cloneNode(true);
    heading.querySelector(".headerlink")?.remove();
    const title = make("span", {}, ...heading.childNodes);
    return make("a", { className, href: jumpTo(section) }, title, make("span", { className: "lf-page" }));
  }

  function addContents() {
    const list = make("div");
    for (const part of parts) {
      list.append(make("p", {}, part.caption));
      for (const section of part.chapters.map(({ file }) => chapter(file))) {
        section.dataset.part = part.caption;
        list.append(entry(section, "lf-chapter"));
        list.append(...[...section.querySelectorAll(":scope > section")].map((s) => entry(s, "")));
      }
    }
    const contents = make("nav", { className: "lf-contents" }, make("h2", {}, "Contents"), list);
    document.querySelector("article > section > section").before(contents); // after the cover
  }

  unfold();
  makeLinksPortable();
  addContents();
  document.getElementById("jb-print-docs-body").append(make("p", {}, `${edition}.`));
}
