// What the venue, or a field, found wrong.

import { withStrategyNames } from "../contracts/direction.js";
import { ApiError } from "../venue/http.js";
import { el } from "./dom.js";
import { sentence } from "./format.js";

/** A problem is `{message, field, rule}`, as a `rejected` event is. */
export function problemsOf(error) {
  if (!(error instanceof ApiError)) throw error;
  return error.problems.length ? error.problems : [{ message: error.message }];
}

export const problemText = ({ message, rule }) => [
  // A message may begin with a name, whose letter case matters.
  withStrategyNames(/^[a-z]+ /.test(message) ? sentence(message) : message),
  rule && [" ", el("span.rule", {}, `Rule ${rule}`)],
];
