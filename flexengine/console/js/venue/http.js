// The venue's HTTP routes. Paths are relative, so the console also works behind a path prefix.

const PATIENCE_MS = 30_000;
const TIMEOUT_MS = 10_000;

let token = "";

export function useToken(value) {
  token = value;
}

/** An answer that is not a 200. `status` is 0 if no answer came. */
export class ApiError extends Error {
  constructor(status, { message, problems = [], retry_after: retryAfter = 0.5 }) {
    super(message);
    Object.assign(this, { status, problems, retryAfter });
  }

  get mayHaveRun() {
    return this.status === 0 || this.status >= 500;
  }
}

export function address(path, parameters = {}) {
  const url = new URL(`v1/${path}`, document.baseURI);
  for (const [name, values] of Object.entries(parameters)) {
    for (const value of [values].flat()) {
      if ((value ?? "") !== "") url.searchParams.append(name, value);
    }
  }
  return url;
}

async function request(path, parameters, body, read = (response) => response.json()) {
  const isFile = body instanceof Blob;
  const type = isFile ? "application/octet-stream" : "application/json";
  try {
    const response = await fetch(address(path, parameters), {
      method: body ? "POST" : "GET",
      headers: { Authorization: `Bearer ${token}`, ...(body && { "Content-Type": type }) },
      body: isFile ? body : JSON.stringify(body),
      signal: AbortSignal.timeout(isFile || !body ? 6 * TIMEOUT_MS : TIMEOUT_MS),
    });
    if (response.ok) return await read(response);
    const fallback = { message: `the venue answered with status ${response.status}` };
    throw new ApiError(response.status, await response.json().catch(() => fallback));
  } catch (error) {
    if (error instanceof ApiError) throw error;
    throw new ApiError(0, { message: "the venue did not answer" });
  }
}

export const get = (path, parameters) => request(path, parameters);
export const post = (path, body, parameters) => request(path, parameters, body);
export const getFile = (path, parameters) =>
  request(path, parameters, undefined, (response) => response.blob());

/**
 * Tries again until the venue answers, which is safe because the request has a `request_id`.
 * It gives up before long: nobody wants an order to go in minutes after they sent it.
 */
export async function withRetries(attempt) {
  const until = performance.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error.mayHaveRun || error.status === 429) || performance.now() > until) throw error;
      await sleep(1000 * error.retryAfter);
    }
  }
}

/** Follows `next` through the history, newest first, for `limit` events or a few pages. */
export async function history({ limit, pages = 8, before, ...filters }) {
  const events = [];
  let next = before;
  do {
    const wanted = {
      ...filters,
      strategies: true,
      newest_first: true,
      before: next,
      limit: limit - events.length,
    };
    const page = await get("events", wanted);
    events.push(...page.events);
    next = page.next;
  } while (next && events.length < limit && --pages);
  return { events, next };
}

// crypto.randomUUID is missing from pages served over plain HTTP.
export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(8));
  return `c-${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
