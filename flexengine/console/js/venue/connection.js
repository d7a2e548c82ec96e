// Who is signed in, whether the venue is there, and what time it is.

import { dateOf } from "../ui/format.js";
import { changed } from "../ui/redraw.js";

export const connection = { me: null, online: false, reason: "", clock: null };

const listeners = { snapshot: [], event: [], book: [] };
let clockSetAt = 0;
let clockValue = 0;

/** Calls `listener` for each "snapshot", "event" or "book" that the stream brings. */
export const on = (kind, listener) => listeners[kind].push(listener);

export const may = (command) => connection.me.commands.includes(command);
export const isTrader = () => connection.me.role === "trader";

/** The venue's time in milliseconds. It stands still while offline, as intervals do. */
export function now() {
  const { paused, speed } = connection.clock;
  const running = connection.online && !paused;
  return clockValue + (running ? (performance.now() - clockSetAt) * Number(speed) : 0);
}

export const today = () => dateOf(now());
export const timeUntil = (moment) => Date.parse(moment) - now();

export function setClock(clock) {
  const isSame = ["paused", "speed", "sandbox"].every(
    (each) => clock[each] === connection.clock?.[each],
  );
  const hasJumped = !isSame || Math.abs(Date.parse(clock.now) - now()) > 500;
  connection.clock = clock;
  [clockValue, clockSetAt] = [Date.parse(clock.now), performance.now()];
  if (hasJumped) changed("clock");
}

export function receive(frame) {
  if (frame.clock) setClock(frame.clock);
  if (frame.type === "snapshot") {
    Object.assign(connection, { me: frame.me, online: true });
    notify("snapshot", [frame]);
    changed("connection");
  } else if (frame.type === "events") {
    notify("event", frame.events);
    notify("book", frame.books);
  }
}

export function markOffline(reason) {
  if (connection.clock) clockValue = now();
  Object.assign(connection, { online: false, reason });
  changed("connection");
}

function notify(kind, items) {
  for (const item of items) {
    for (const listener of listeners[kind]) listener(item);
  }
}

// Every countdown moves with the clock's second, so the screen beats once and then is still.
let [shownSecond, shownDay] = [0, ""];
setInterval(() => {
  const second = connection.clock && Math.floor(now() / 1000);
  if (!second || second === shownSecond) return;
  changed("clock");
  if (today() !== shownDay) changed("day");
  [shownSecond, shownDay] = [second, today()];
}, 100);
