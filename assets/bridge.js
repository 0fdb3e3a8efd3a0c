// Dash needs its clientside function before it starts, which is before the modules in js/ have loaded.
window.dash_clientside = window.dash_clientside ?? {};
window.dash_clientside.epiheed = {
  answered(detail) {
    setTimeout(() => document.dispatchEvent(new CustomEvent("epiheed-answered", { detail })));
  },
};
