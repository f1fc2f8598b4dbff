"""Print the one-page build of the book to `_build/linefields.pdf`."""

import chromium

from linefields.resources import ROOT

# Links within the book become jumps; links to files beside it would carry this machine's paths.
_MAKE_LINKS_PORTABLE = """() => {
  for (const link of document.querySelectorAll("a[href]")) {
    if (link.protocol !== "file:") continue;
    const id = decodeURIComponent(link.hash.split("#").pop());
    if (id && document.getElementById(id)) link.setAttribute("href", "#" + id);
    else link.removeAttribute("href");
  }
}"""
_OPEN_SOLUTIONS = "document.querySelectorAll('.tag_solution details').forEach(d => d.open = true)"
_FOOTER = (
    '<div style="width:100%;text-align:center;font-size:8pt"><span class="pageNumber"></span></div>'
)


def main() -> None:
    """Sphinx writes the page into book/, but links its assets as if it were a level higher."""
    built = ROOT / "_build" / "singlehtml"
    single = built / "print.html"
    single.write_bytes((built / "book" / "index.html").read_bytes())
    with chromium.launch() as browser:
        page = browser.new_page(color_scheme="light")
        chromium.load(page, single.as_uri())
        page.evaluate(_MAKE_LINKS_PORTABLE)
        page.evaluate(_OPEN_SOLUTIONS)
        page.pdf(
            path=ROOT / "_build" / "linefields.pdf",
            format="A4",
            margin={"top": "18mm", "bottom": "18mm", "left": "18mm", "right": "18mm"},
            scale=0.85,
            print_background=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template=_FOOTER,
            outline=True,
            tagged=True,
        )
    print("Wrote _build/linefields.pdf")


if __name__ == "__main__":
    main()
