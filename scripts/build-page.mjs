// Makes dist/ceu.html from what tsc wrote: the views, the worker that holds the emulator, and the style sheets.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { bundleForBrowser } from './bundle.mjs';

const PAGE = 'apps/page';
const IMAGE = /\.elf$/;

/** An import of `#example/NAME` gives the text of each file in that folder of examples/, by its path; and that of an ELF there, its bytes. */
const examples = {
  name: 'examples',
  resolveId: { filter: { id: /^#example\// }, handler: (id) => `\0${id}` },
  load: {
    filter: { id: /#example\// },
    handler(id) {
      const folder = id.replace('\0#example', 'examples');
      if (IMAGE.test(folder))
        return `export default Uint8Array.from(atob('${readFileSync(folder, 'base64')}'), (one) => one.charCodeAt(0));`;
      const names = readdirSync(folder, { recursive: true }).filter(
        (name) => /\.\w+$/.test(name) && !IMAGE.test(name),
      );
      const files = names
        .sort()
        .map((name) => [name.replaceAll('\\', '/'), readFileSync(`${folder}/${name}`, 'utf8')]);
      return `export default ${JSON.stringify(Object.fromEntries(files))};`;
    },
  },
};

/** The C parser asks for these only when it finds itself under Node. */
const NODE_ONLY = /^(node:)?(module|fs\/promises)$/;
const withoutNode = {
  name: 'without-node',
  resolveId: {
    filter: { id: NODE_ONLY },
    handler: (_, importer) => (importer.includes('web-tree-sitter') ? '\0nothing' : null),
  },
  load: { filter: { id: /^\0nothing$/ }, handler: () => 'export {};' },
};

/** Nothing in a script may look like the end of its element, or like the start of a comment. */
const inElement = (script) => script.replace(/<(?=\/script|!--)/gi, '\\x3c');

const sheetsIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.css'))
    .sort()
    .map((name) => readFileSync(`${folder}/${name}`, 'utf8'));

export async function buildPage() {
  const bundle = async (entry) =>
    inElement(await bundleForBrowser(`dist/${PAGE}/${entry}`, { plugins: [examples, withoutNode] }));
  const [script, worker] = await Promise.all(['main.js', 'worker/main.js'].map(bundle));
  const style = [...sheetsIn('workbench/report/browser'), ...sheetsIn(`${PAGE}/style`)].join('');
  // The browser itself keeps the page from making a request. A worker made from a blob is bound by this too.
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    'img-src data:',
    "style-src 'unsafe-inline'",
    `script-src 'sha256-${createHash('sha256').update(script).digest('base64')}' 'wasm-unsafe-eval'`,
    'worker-src blob:',
  ];
  writeFileSync(
    'dist/ceu.html',
    `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>CEU emulator</title><link rel="icon" href="data:,">
<style>${style.replace(/\n\s+/g, ' ')}</style></head>
<body><noscript>This page is a program, and needs JavaScript. If a mail program shows it, save it and open it in a browser.</noscript>
<script id="worker" type="text/plain">${worker}</script>
<script>${script}</script></body></html>
`,
  );
}
