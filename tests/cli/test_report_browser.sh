#!/usr/bin/env bash
# In a real browser, a design shows its details and a figure saves.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

browser=$(command -v chromium || command -v chromium-browser) || skip 'no Chromium'
cp "$ROOT/tests/data/golden.trace" '<img src=x>.trace'
tao sweep '<img src=x>.trace' --mode reference --vary rob_size=32,128 --report page.html >/dev/null

# Points at the last design of the Pareto plot, saves the figure, and writes down what happened.
cat >>page.html <<'END'
<script>
const dot = [...document.querySelector('svg').querySelectorAll('circle')].pop();
dot.scrollIntoView();
const box = dot.getBoundingClientRect(), x = box.x + box.width / 2, y = box.y + box.height / 2;
document.elementFromPoint(x, y).dispatchEvent(new PointerEvent('pointermove', {bubbles: true}));
const say = text => document.body.append(`[${text}]`);
say(`tip ${tip.hidden ? 'hidden' : tip.textContent.split('\n')[0]}`);
say(`images ${document.images.length}`);
Blob = function ([text]) { this.text = text; };
URL.createObjectURL = blob => {
    const saved = new DOMParser().parseFromString(blob.text, 'image/svg+xml');
    say(`saved ${saved.documentElement instanceof SVGSVGElement}`);
};
HTMLAnchorElement.prototype.click = function () { say(this.download); };
document.querySelector('button').click();
</script>
END
flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --user-data-dir="$PWD/profile")
((EUID != 0)) || flags+=(--no-sandbox)
succeeds "$browser" "${flags[@]}" --dump-dom "file://$PWD/page.html"
contains "$OUT" '[tip rob_size=128][images 0][saved true][pareto.svg]'
