/** The same properties, searched five times as far. */
import fc from 'fast-check';

const settings = fc.readConfigureGlobal();
fc.configureGlobal({ ...settings, numRuns: 5 * settings.numRuns });
await import('./random-calls.test.js');
