// Typesets what the Markdown extension arithmatex has wrapped in \( \) or \[ \].
for (const element of document.querySelectorAll(".arithmatex")) {
  katex.render(element.textContent.slice(2, -2), element, {displayMode: element.tagName === "DIV", throwOnError: false});
}
