// Dash needs these before it starts, which is before the modules in js/ have loaded.
window.dash_clientside = window.dash_clientside ?? {};
window.dash_clientside.epiheed = {
  /** @param {unknown} detail The release callback's answer. */
  answered(detail) {
    setTimeout(() => document.dispatchEvent(new CustomEvent("epiheed-answered", { detail })));
  },
  /**
   * Dash's `callback_resolved` hook, which hears of a call that failed on the way.
   * @param {{ output: string }} callback
   * @param {{ error?: { status?: number } }} result
   */
  resolved({ output }, { error }) {
    if (error && output === "answer.data")
      document.dispatchEvent(new CustomEvent("epiheed-failed", { detail: error.status }));
  },
};
