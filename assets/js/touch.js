// A finger that lands on a slider may mean to scroll. The slider moves only once the finger has gone sideways, or taps.

const SLOP_PIXELS = 8;

/** @type {{ slider: HTMLInputElement, x: number, y: number, value: string, asked: string, isScroll: boolean } | null} */
let touch = null;

/** Let the slider have the value that the browser gave it meanwhile. */
function letThrough() {
  if (!touch) return;
  const { slider, value, asked, isScroll } = touch;
  touch = null;
  if (isScroll || asked === value) return;
  slider.value = asked;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}

export function guardSliders() {
  /** @type {Record<string, (event: any) => void>} */
  const listeners = {
    // This comes before the browser moves the thumb to the finger.
    pointerdown({ target, pointerType, clientX: x, clientY: y }) {
      const isOnSlider = pointerType === "touch" && target.type === "range";
      touch = isOnSlider ? { slider: target, x, y, value: target.value, asked: target.value, isScroll: false } : null;
    },
    input(event) {
      if (!touch || event.target !== touch.slider) return;
      [touch.asked, touch.slider.value] = [touch.slider.value, touch.value];
      event.stopPropagation();
    },
    touchmove({ touches: [finger] }) {
      if (!touch || touch.isScroll) return;
      const [across, down] = [finger.clientX - touch.x, finger.clientY - touch.y].map(Math.abs);
      if (Math.max(across, down) < SLOP_PIXELS) return;
      if (across > down) letThrough();
      else touch.isScroll = true;
    },
    // The browser has taken the finger for scrolling.
    pointercancel() {
      if (touch) touch.isScroll = true;
    },
    touchend: letThrough,
    touchcancel: () => (touch = null),
  };
  for (const [type, listener] of Object.entries(listeners))
    document.addEventListener(type, listener, { capture: true, passive: true });
}
