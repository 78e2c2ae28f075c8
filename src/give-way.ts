/** In milliseconds. */
const LONGEST_TURN = 20;

let turnEnds = 0;

/** Await this in a loop whose length a tenant chooses, so that requests are answered meanwhile. */
export function giveWay(): Promise<void> | undefined {
  if (performance.now() < turnEnds) return undefined;
  return new Promise(setImmediate).then(() => {
    turnEnds = performance.now() + LONGEST_TURN;
  });
}
