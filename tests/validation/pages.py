"""The results in the manual. Each table stands between `<!-- results: CHECK... -->` and `<!-- end -->`, and the list
of known misses between `<!-- known misses -->` and `<!-- end -->`."""

import re

from validation import KNOWN_MISS, Row, table

BLOCK = re.compile(r"^(<!-- results: ([\w\s]+?) -->\n)(.*?)(?=^<!-- end -->)", re.DOTALL | re.MULTILINE)
MISSES = re.compile(r"^(<!-- known misses -->\n)(.*?)(?=^<!-- end -->)", re.DOTALL | re.MULTILINE)


def by_check(rows):
    grouped = {}
    for row in rows:
        grouped.setdefault(row.check, []).append(row)
    return grouped


def read_table(text):
    lines = [line for line in text.splitlines() if line.startswith("|")][2:]
    return [Row(*(cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1])) for line in lines]


def read_reasons(text):
    """The reason of each check and measure in a list of known misses."""
    return {names: reason for reason, items in re.findall(r"^- (.*)\n((?:    - .*\n)+)", text, re.MULTILINE)
            for names in re.findall(r"^    - `(.*?)`, (.*): ", items, re.MULTILINE)}


def list_of_misses(rows, reasons):
    """Each reason once, with the rows that it explains."""
    items = {}
    for row in rows:
        if row.verdict == KNOWN_MISS:
            items.setdefault(reasons[row.check, row.measure], []).append(
                f"    - `{row.check}`, {row.measure}: {row.measured}, and not {row.expected}\n")
    return "".join(f"- {reason}\n{''.join(lines)}" for reason, lines in items.items())


def write_results(rows, folder, keep_others):
    """Puts rows into the pages of a folder, and returns the names of the checks for which no page has a place."""
    homeless = {row.check.split()[0] for row in rows}
    shown = []

    def refill(block):
        names = block[2].split()
        homeless.difference_update(names)
        checks = {**by_check(read_table(block[3]) if keep_others else []), **by_check(rows)}
        chosen = [row for name in names for check in checks if check.split()[0] == name for row in checks[check]]
        shown.extend(chosen)
        return f"{block[1]}\n{table(chosen)}\n\n"

    def relist(block):
        reasons = {**read_reasons(block[2]), **{(row.check, row.measure): row.reason for row in rows if row.reason}}
        return f"{block[1]}\n{list_of_misses(shown, reasons)}\n"

    # The list draws on the tables of every page, so it comes last.
    for pattern, rewrite in (BLOCK, refill), (MISSES, relist):
        for page in sorted(folder.glob("*.md")):
            old = page.read_text(encoding="utf-8")
            if (new := pattern.sub(rewrite, old)) != old:
                page.write_text(new, encoding="utf-8")
    return sorted(homeless)
