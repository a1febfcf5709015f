"""MkDocs hooks. The site has the repository's own layout, so that one link serves on the site and in a checkout."""

import html
import logging
import os
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[2]
PUBLISHED = ("README.md", "LICENSE", "CITATION.cff", "docs/*.*", "docs/images/**/*.*", "params/**/*.*")
KATEX = Path(os.environ.get("RAPID_KATEX", "/usr/share/javascript/katex"))

log = logging.getLogger("mkdocs.hooks")  # a warning fails the build


def on_files(files, config):
    def add(path, origin, folder=""):
        file = File(str(folder / path.relative_to(origin)), "", config["site_dir"], False)
        file.abs_src_path = str(path)
        files.append(file)

    if not (KATEX / "katex.min.js").is_file():
        raise PluginError(f"KaTeX is not in {KATEX}: install libjs-katex, or name its folder in RAPID_KATEX")
    for pattern in "katex.min.*", "fonts/*.woff2":
        for path in KATEX.glob(pattern):
            add(path, KATEX, "katex")
    for pattern in PUBLISHED:
        for path in sorted(ROOT.glob(pattern)):
            add(path, ROOT)
    return files


def on_nav(nav, files, **_):
    for file in files.documentation_pages():
        if file.page not in nav.pages:
            log.warning("%s is not in the nav of docs/site/mkdocs.yml", file.src_path)


def on_post_build(config):
    """MkDocs checks that a link's page exists. This checks its heading, and that no page loads from the network."""
    site = Path(config["site_dir"]).resolve()
    pages = {path: path.read_text(encoding="utf-8") for path in site.rglob("*.html")}
    for path, text in pages.items():
        for tag, address in re.findall(r'<(a|img|link|script)\b[^>]*?\b(?:href|src)="([^"]+)"', text):
            link = urlsplit(html.unescape(address))
            if link.netloc and tag != "a":
                log.warning("%s loads %s from the network", path.relative_to(site), address)
            elif link.fragment and not link.netloc:
                target = (path.parent / link.path).resolve() if link.path else path
                if f'id="{unquote(link.fragment)}"' not in pages.get(target, ""):
                    log.warning("%s links to %s, and there is no such heading", path.relative_to(site), address)


def on_serve(server, **_):
    for name in "README.md", "docs":
        server.watch(str(ROOT / name))
