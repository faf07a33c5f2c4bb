// What the page and design.svg draw alike. drawing.cc reads the braces as JSON, so keep them that.
// The colours run from the least area to the greatest. The supports are clamped, pinned, sliding,
// sprung and guided, below a node at the origin.

export const drawingStyle = {
  "sizeColours": [[168, 204, 140], [70, 180, 164], [36, 136, 186], [56, 84, 174], [74, 34, 122]],
  "supportPaths": [
    "M-1 0H1V.9H-1Z",
    "M0 0 .9 1.5H-.9Z",
    "M0 0 .8 1.3H-.8ZM-1 1.7H1",
    "M0 0V.3L.6 .5-.6 .9.6 1.3 0 1.5M-.8 1.5H.8",
    "M-.9 0H.9V.8H-.9ZM-1 1.2H1"
  ]
};
