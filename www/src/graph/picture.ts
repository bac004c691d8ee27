// The figure as a file that looks the same without the page's style sheets.

const PAINT = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "opacity"];
const TYPE = ["font-family", "font-size", "font-weight", "font-style", "text-anchor"];
/** Pixels per unit of the figure, which is enough for a slide; and the most that a canvas takes. */
const PNG_SCALE = 3;
const PNG_SIDE = 8192;

export function svgFile(figure: SVGSVGElement): Blob {
  const copy = figure.cloneNode(true) as SVGSVGElement;
  const originals = figure.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, index) => {
    const original = originals[index] ?? figure;
    const style = getComputedStyle(original);
    // The reader may lack the page's fonts, and other ones must not outgrow their boxes.
    if (original instanceof SVGTextElement && original.childElementCount === 0) {
      element.setAttribute("textLength", original.getComputedTextLength().toFixed(1));
      element.setAttribute("lengthAdjust", "spacingAndGlyphs");
    }
    for (const name of element.matches("text, tspan") ? [...PAINT, ...TYPE] : PAINT) {
      element.setAttribute(name, style.getPropertyValue(name));
    }
  });
  const { width, height } = figure.viewBox.baseVal;
  const paper = document.createElementNS(figure.namespaceURI, "rect");
  paper.setAttribute("fill", getComputedStyle(figure).backgroundColor);
  copy.prepend(paper);
  copy.removeAttribute("style");
  for (const element of [copy, paper]) {
    element.setAttribute("width", `${width}`);
    element.setAttribute("height", `${height}`);
  }
  return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
}

export async function pngFile(figure: SVGSVGElement): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(svgFile(figure));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const scale = Math.min(PNG_SCALE, PNG_SIDE / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(image.width * scale, image.height * scale);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}
