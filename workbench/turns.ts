/** How often a long job lets the event loop turn: for signals, progress and the worker pool's housekeeping. */
const TURN_EVERY_MS = 20;

/** Gives a function for a long loop to await. Most calls of it return at once. */
export function turnTaker(): () => Promise<void> | undefined {
  let lastTurn = performance.now();
  return () => {
    if (performance.now() - lastTurn < TURN_EVERY_MS) return undefined;
    // A message comes round as soon as all else that is waiting has run; a timer would idle for milliseconds.
    const { port1, port2 } = new MessageChannel();
    return new Promise((resolve) => {
      port1.onmessage = () => {
        port1.close();
        lastTurn = performance.now();
        resolve();
      };
      port2.postMessage(undefined);
    });
  };
}
