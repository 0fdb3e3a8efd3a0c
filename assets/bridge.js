// Dash needs its clientside functions before it starts, which is before the modules in js/ have loaded.
window.dash_clientside = window.dash_clientside ?? {};
window.dash_clientside.epiheed = Object.fromEntries(
  ["answered", "waiting"].map((name) => [
    name,
    (detail) => void setTimeout(() => document.dispatchEvent(new CustomEvent(`epiheed-${name}`, { detail }))),
  ]),
);
