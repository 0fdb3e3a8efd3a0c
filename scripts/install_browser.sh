#!/bin/sh
# The browser tests need Chromium. Use the one that is here; else Debian's, if we may install it; else Playwright's.
set -e
[ -n "$EPIHEED_CHROMIUM" ] && exit
for name in chromium chromium-browser google-chrome; do
  command -v "$name" >/dev/null && exit
done
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium fonts-liberation
else
  "$1/playwright" install chromium
fi
