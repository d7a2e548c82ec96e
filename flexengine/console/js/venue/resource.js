// Something read from the venue, and read again once it is out of date and a view asks for it.
// Working out a queue or a position from events would put the rules in the page.

import { changed } from "../ui/redraw.js";
import { connection } from "./connection.js";
import { ApiError, sleep } from "./http.js";

/** How often to read what can change with no event, such as a setting or a value that decays. */
export const REFRESH_MS = 30_000;

export function resource(topic, load, { gapMs, initial = [] }) {
  let value = initial;
  let isStale = false;
  let isBusy = false;
  let generation = 0;

  async function refresh() {
    const [started, asked] = [performance.now(), generation];
    [isStale, isBusy] = [false, true];
    try {
      const loaded = await load();
      if (asked === generation) value = loaded;
      changed(topic);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      isStale ||= error.mayHaveRun || error.status === 429;
    }
    // A venue that is slow to answer is asked less often.
    if (asked === generation) await sleep(Math.max(gapMs, performance.now() - started));
    if (asked === generation) isBusy = false;
    if (isStale) changed(topic);
  }

  return {
    get() {
      if (isStale && !isBusy && connection.online) refresh();
      return value;
    },
    /** Replaces the value, and any read that is under way. */
    set(latest) {
      [value, isStale, isBusy] = [latest, false, false];
      generation++;
      changed(topic);
    },
    invalidate() {
      if (!isStale) changed(topic);
      isStale = true;
    },
  };
}
