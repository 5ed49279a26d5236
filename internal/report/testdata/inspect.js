// Returns the page's text, the names of its figures, and whatever a reader would stumble on.
(async () => {
  const faults = [], figures = [];
  for (const svg of document.querySelectorAll("svg")) {
    const name = svg.getAttribute("aria-label"), frame = svg.getBoundingClientRect(), earlier = [];
    figures.push(name);
    for (const label of svg.querySelectorAll("text")) {
      const box = label.getBoundingClientRect(), slack = 3; // a box is higher than its letters
      if (box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - slack || box.bottom > frame.bottom + slack) {
        faults.push(`${name}: "${label.textContent}" is cut off`);
      }
      for (const [other, words] of earlier) {
        if (box.left < other.right && other.left < box.right && box.top + slack < other.bottom && other.top + slack < box.bottom) {
          faults.push(`${name}: "${label.textContent}" overlaps "${words}"`);
        }
      }
      earlier.push([box, label.textContent]);
    }
    for (const image of svg.querySelectorAll("image")) {
      await image.decode().catch(() => faults.push(`${name}: an image does not decode`));
    }
  }
  for (const link of document.querySelectorAll("a")) {
    if (!document.getElementById(link.hash.slice(1))) faults.push(`the link "${link.textContent}" leads nowhere`);
  }
  if (document.querySelector("img, script")) faults.push("a name became an element");
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is wider than the window");
  return { faults, figures, text: document.body.innerText };
})()
