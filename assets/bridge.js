// Written in ES5, so that it runs in a browser that can parse nothing else on the page.

(function () {
  // The last of our needs to reach each engine: Chrome 109, Firefox 105 and Safari 15.4 (two at once).
  var needs = ["MathMLElement", "TextDecoderStream", "structuredClone", "HTMLDialogElement"];
  var isRecent = needs.every(function (name) {
    return name in window;
  });
  if (isRecent) return;
  /** @type {HTMLElement} */ (document.getElementById("too-old")).removeAttribute("hidden");
  /** @type {HTMLElement} */ (document.getElementById("react-entry-point")).style.display = "none";
  // The scripts that follow would fail, or start a page that half works.
  if (window.stop) window.stop();
})();

// Dash needs these before it starts, which is before the modules in js/ have loaded.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.epiheed = {
  /** @param {unknown} detail The release callback's answer. */
  answered: function (detail) {
    setTimeout(function () {
      document.dispatchEvent(new CustomEvent("epiheed-answered", { detail: detail }));
    });
  },
  /**
   * Dash's `callback_resolved` hook, which hears of a call that failed on the way.
   * @param {{ output: string }} callback
   * @param {{ error?: { status?: number } }} result
   */
  resolved: function (callback, result) {
    if (result.error && callback.output === "answer.data")
      document.dispatchEvent(new CustomEvent("epiheed-failed", { detail: result.error.status }));
  },
};
