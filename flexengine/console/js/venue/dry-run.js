// Dry runs: the venue says what a command would do now, and changes nothing.

import { refusalInUserTerms } from "../contracts/direction.js";
import { problemsOf } from "../ui/problems.js";
import { changed } from "../ui/redraw.js";
import { NEW_ID } from "../ui/sending.js";
import { connection, today } from "./connection.js";
import { newId, post, sleep } from "./http.js";
import { accounts, productOf, rfqs } from "./lists.js";
import { bookOf, instrumentOf } from "./market.js";

const GAP_MS = 250;

/** `problems` holds the refusal, if any. `question` is what a safeguard would ask first. */
async function dryRun(command) {
  const ask = (more) =>
    post("dry-run", { ...command, ...(command.id === NEW_ID && { id: newId() }), ...more });
  try {
    const first = await ask();
    const question = first.rejected?.reason === "needs_confirmation" ? first.rejected : null;
    const answer = question ? await ask({ confirm: true }) : first;
    const problems = answer.rejected ? [refusalInUserTerms(answer.rejected, command)] : [];
    return { ...answer, question, problems };
  } catch (error) {
    return { problems: problemsOf(error) };
  }
}

/** All that the page knows of that could change a dry run's answer in this series. */
function circumstances(series) {
  const { session, window, halted } = productOf(series) ?? {};
  const { phase, standard } = instrumentOf(series) ?? {};
  const suspended = accounts.get().filter((each) => each.suspended);
  const own = rfqs.get().filter((rfq) => rfq.series === series);
  return [session, window, halted, phase, standard, suspended, own, bookOf(series), today()];
}

/**
 * Makes a function from a command and its series to the venue's latest answer for that command,
 * or to null while there is none. It asks again when the market moves, and then changes `topic`.
 */
export function dryRunner(topic) {
  let latest = { command: null, state: null, answer: null };
  let isBusy = false;

  async function run(command, state) {
    isBusy = true;
    latest = { command: JSON.stringify(command), state, answer: await dryRun(command) };
    changed(topic);
    await sleep(GAP_MS);
    isBusy = false;
    changed(topic);
  }

  return (command, series) => {
    const isSame = JSON.stringify(command) === latest.command;
    const state = JSON.stringify(circumstances(series));
    if (!connection.online) latest.state = null;
    else if (!isBusy && (!isSame || state !== latest.state)) run(command, state);
    return isSame ? latest.answer : null;
  };
}
