import { render } from 'preact';
import { Shell } from './shell.js';

// A file that misses its target must not replace the page, and the user's text with it.
for (const type of ['dragover', 'drop'] as const)
  addEventListener(type, (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());

render(<Shell />, document.body.appendChild(document.createElement('div')));
