"""The tables of results in the manual. Each stands between `<!-- results: CHECK... -->` and `<!-- end -->`."""

import re

from validation import Row, table

BLOCK = re.compile(r"^(<!-- results: ([\w\s]+?) -->\n)(.*?)(?=^<!-- end -->)", re.DOTALL | re.MULTILINE)


def by_check(rows):
    grouped = {}
    for row in rows:
        grouped.setdefault(row.check, []).append(row)
    return grouped


def read_table(text):
    lines = [line for line in text.splitlines() if line.startswith("|")][2:]
    return [Row(*(cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1])) for line in lines]


def write_results(rows, folder, keep_others):
    """Puts rows into the pages of a folder, and returns the names of the checks for which no page has a place."""
    homeless = {row.check.split()[0] for row in rows}

    def refill(block):
        names = block[2].split()
        homeless.difference_update(names)
        checks = {**by_check(read_table(block[3]) if keep_others else []), **by_check(rows)}
        chosen = [row for name in names for check in checks if check.split()[0] == name for row in checks[check]]
        return f"{block[1]}\n{table(chosen)}\n\n"

    for page in sorted(folder.glob("*.md")):
        old = page.read_text(encoding="utf-8")
        if (new := BLOCK.sub(refill, old)) != old:
            page.write_text(new, encoding="utf-8")
    return sorted(homeless)
