// Drawing in batches. However fast events come, each view is drawn once in an animation frame.

// Figures that change more often than this cannot be read.
const LEAST_GAP_MS = 100;

const views = new Set();
const topics = new Set();
let scheduled = false;
let drawnAt = 0;

/**
 * Calls `draw` after any of `watched` has changed, as soon as `node` is on show.
 * Returns a function that stops it.
 */
export function watch(node, watched, draw) {
  const view = { node, watched, draw, stale: true };
  views.add(view);
  schedule();
  return () => views.delete(view);
}

export function changed(...names) {
  for (const name of names) topics.add(name);
  schedule();
}

/** For what the user has just done, which should not wait for the gap. */
export function changedByUser(...names) {
  drawnAt = -Infinity;
  changed(...names);
}

export const isOnShow = (node) => node.isConnected && !node.closest("[hidden], dialog:not([open])");

function schedule() {
  if (!scheduled) requestAnimationFrame(drawStale);
  scheduled = true;
}

function drawStale(now) {
  scheduled = false;
  if (now - drawnAt < LEAST_GAP_MS) return schedule();
  drawnAt = now;
  for (const view of views) view.stale ||= view.watched.some((topic) => topics.has(topic));
  topics.clear();
  for (const view of views) {
    if (!view.stale || !isOnShow(view.node)) continue;
    view.stale = false;
    view.draw();
  }
}
