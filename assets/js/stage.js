// The stage, on which the open view stands.

import { one } from "./dom.js";

/** Charts take their height from the room that is left. Container units would do, but the oldest browsers lack them. */
export function measureStage() {
  const heights = { "--panel-height": one("#panel"), "--side-height": one(".side") };
  for (const [name, element] of Object.entries(heights)) {
    const measure = () => one("#page").style.setProperty(name, `${element.clientHeight}px`);
    new ResizeObserver(() => requestAnimationFrame(measure)).observe(element);
  }
}

/**
 * On a phone the page scrolls, so bring into sight what a new view or a lesson's new step is about.
 * @param {Record<string, any>} display
 * @param {Record<string, any>} last
 */
export function showSubject({ view, lesson, step }, last) {
  const isNewStep = Boolean(lesson) && (lesson !== last.lesson || step !== last.step);
  if (!isNewStep && view === last.view) return;
  let subject = one(".stage");
  if (isNewStep && !view) subject = one(one(".lesson.on-spectrum") ? ".spectrum" : ".infected");
  if (getComputedStyle(subject).scrollMarginTop !== "0px") subject.scrollIntoView();
  if (isNewStep) one(".lesson").scrollTop = 0;
}
