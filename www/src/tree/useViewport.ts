// Pan and zoom, on top of the browser's own scrolling so that touch, wheel and bars all work.

import { useSignal } from "@preact/signals";
import type { RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { type Box, FATE_WIDTH, type Place, ROW } from "./layout";
import { layout, MAX_ZOOM, MIN_ZOOM, zoom } from "./view";

/** Under this many pixels, a drag is a click. */
const DRAG_THRESHOLD = 4;

const allowed = (scale: number): number => Math.min(MAX_ZOOM, Math.max(MIN_ZOOM, scale));

/** Zooms by `factor`, keeping still the point at `x`, `y` from the scroller's corner. */
export function zoomBy(scroller: HTMLElement, factor: number, x = 0, y = 0): void {
  const before = zoom.value;
  zoom.value = allowed(before * factor);
  const ratio = zoom.value / before;
  const left = (scroller.scrollLeft + x) * ratio - x;
  const top = (scroller.scrollTop + y) * ratio - y;
  // After the drawing has taken its new size.
  requestAnimationFrame(() => scroller.scrollTo(left, top));
}

export function zoomToFit(scroller: HTMLElement): void {
  const { width, height } = layout.value;
  const fitting = Math.min(1, scroller.clientWidth / width, scroller.clientHeight / height);
  zoomBy(scroller, fitting / zoom.value);
}

/** Scrolls to show a node, its edge and, if there is room, its children and its ancestors. */
export function bringIntoView(scroller: HTMLElement, place: Place): void {
  const fit = (now: number, size: number, from: number, to: number): number =>
    Math.min(Math.max(now, to * zoom.value - size), from * zoom.value);
  const next = layout.value.places[place.index + 1];
  const left = (place.parent?.x ?? 0) - 20;
  const right = (next?.parent === place ? next : place).x + FATE_WIDTH;
  scroller.scrollTo(
    fit(0, scroller.clientWidth, left, right),
    fit(scroller.scrollTop, scroller.clientHeight, place.y - ROW, place.lastChildY + ROW),
  );
}

function dragToPan(scroller: HTMLElement, start: PointerEvent): void {
  const onScrollbar = start.target === scroller;
  if (start.pointerType !== "mouse" || start.button !== 0 || onScrollbar) return;
  const { scrollLeft, scrollTop } = scroller;
  const drag = new AbortController();
  const move = ({ clientX, clientY }: PointerEvent): void => {
    const [dx, dy] = [clientX - start.clientX, clientY - start.clientY];
    if (Math.hypot(dx, dy) > DRAG_THRESHOLD) scroller.setPointerCapture(start.pointerId);
    scroller.scrollTo(scrollLeft - dx, scrollTop - dy);
  };
  addEventListener("pointermove", move, { signal: drag.signal });
  addEventListener("pointerup", () => drag.abort(), { signal: drag.signal });
}

/** Two fingers zoom the tree, and the point that was between them stays between them. */
function pinchToZoom(scroller: HTMLElement, signal: AbortSignal): void {
  let grip: { spread: number; x: number; y: number } | undefined;
  const onTouch = (event: TouchEvent): void => {
    const [a, b] = event.touches;
    if (event.type !== "touchmove") grip = undefined;
    if (!a || !b) return;
    if (event.cancelable) event.preventDefault();
    const { left, top } = scroller.getBoundingClientRect();
    const [x, y] = [(a.clientX + b.clientX) / 2 - left, (a.clientY + b.clientY) / 2 - top];
    const spread = Math.max(1, Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY));
    // In the layout's units.
    grip ??= {
      spread: spread / zoom.value,
      x: (scroller.scrollLeft + x) / zoom.value,
      y: (scroller.scrollTop + y) / zoom.value,
    };
    const held = grip;
    zoom.value = allowed(spread / held.spread);
    requestAnimationFrame(() =>
      scroller.scrollTo(held.x * zoom.value - x, held.y * zoom.value - y),
    );
  };
  for (const type of ["touchstart", "touchmove", "touchend"] as const) {
    scroller.addEventListener(type, onTouch, { signal, passive: false });
  }
}

/** Lets the user pan and zoom, and gives what is in view, in the layout's units. */
export function useViewport(ref: RefObject<HTMLElement>): Box {
  const pixels = useSignal({ left: 0, top: 0, width: 0, height: 0 });
  useLayoutEffect(() => {
    const scroller = ref.current;
    if (!scroller) return;
    const measure = (): void => {
      const {
        scrollLeft: left,
        scrollTop: top,
        clientWidth: width,
        clientHeight: height,
      } = scroller;
      pixels.value = { left, top, width, height };
    };
    // A pinch on a touchpad arrives as a wheel with Ctrl held.
    const onWheel = (event: WheelEvent): void => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const { left, top } = scroller.getBoundingClientRect();
      const factor = 2 ** (-Math.max(-30, Math.min(30, event.deltaY)) / 120);
      zoomBy(scroller, factor, event.clientX - left, event.clientY - top);
    };
    scroller.onscroll = measure;
    scroller.onwheel = onWheel;
    scroller.onpointerdown = (event) => dragToPan(scroller, event);
    const observer = new ResizeObserver(measure);
    observer.observe(scroller);
    const unmounted = new AbortController();
    pinchToZoom(scroller, unmounted.signal);
    return () => {
      observer.disconnect();
      unmounted.abort();
    };
  }, []);
  const { left, top, width, height } = pixels.value;
  const scale = zoom.value;
  return {
    left: left / scale,
    top: top / scale,
    right: (left + width) / scale,
    bottom: (top + height) / scale,
  };
}
