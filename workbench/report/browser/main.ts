/** The script of a report. The build bundles it, with the style sheets, into `#report-assets`. */
import { startComparison } from './comparison.js';
import { enlarge } from './enlarge.js';
import { part } from './pixels.js';

function start(): void {
  // A comparison is set up once it is laid out, so a suite's folded ones cost nothing.
  const watcher = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      if (contentRect.width === 0) continue;
      watcher.unobserve(target);
      startComparison(target as HTMLElement);
    }
  });
  for (const root of document.querySelectorAll('.compare')) watcher.observe(root);
  for (const button of document.querySelectorAll<HTMLElement>('.enlarge'))
    button.addEventListener('click', () => {
      const image = part<HTMLImageElement>(button, 'img');
      enlarge(image.src, image.alt);
    });
}

addEventListener('load', start);
