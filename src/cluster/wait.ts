import { CopalError, messageOf } from "../problem.ts";
import type { NodeStatus } from "../release/releases.ts";

const POLL_PAUSE = 50;
/** A wait that lasts longer is explained. */
const USUAL_WAIT = 3000;

/**
 * Waits until every live node has served the release that is the newest now, or a later one, and gives all nodes.
 * A failure to ask does not end the wait, since the nodes catch up when the database is back.
 */
export async function waitForNodes(
  ask: () => Promise<readonly NodeStatus[] | undefined>,
  seconds: number,
  explain: (message: string) => void,
): Promise<readonly NodeStatus[] | undefined> {
  const began = performance.now();
  let wanted = Infinity;
  for (let hasExplained = false; ; await Bun.sleep(POLL_PAUSE)) {
    let obstacle: string;
    try {
      const nodes = await ask();
      for (const { release, isCurrent } of nodes ?? []) if (isCurrent) wanted = Math.min(wanted, release);
      const behind = nodes?.filter(({ release, isLive }) => isLive && release < wanted) ?? [];
      if (behind.length === 0) return nodes;
      obstacle = behind
        .map(({ name, release, problem }) => `${name} is at release ${release}${problem ? ` (${problem})` : ""}`)
        .join(", ");
    } catch (error) {
      if (!(error instanceof CopalError)) throw error;
      obstacle = messageOf(error);
    }
    const waited = performance.now() - began;
    if (waited > seconds * 1000)
      throw new CopalError(
        `The change is stored, but after ${seconds} s not every node is known to serve it: ${obstacle}`,
      );
    if (waited > USUAL_WAIT && !hasExplained) explain(`Waiting: ${obstacle}`);
    hasExplained = waited > USUAL_WAIT;
  }
}
