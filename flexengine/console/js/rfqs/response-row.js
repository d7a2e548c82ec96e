// One side's responses on an RFQ's card, with the button that takes the best.

import { compare } from "../contracts/decimal.js";
import { otherSide } from "../contracts/direction.js";
import { el, setAttribute, setText } from "../ui/dom.js";
import { capitalised, grouped } from "../ui/format.js";
import { sendButton } from "../ui/sending.js";
import { priceText } from "../venue/lists.js";
import { modelPrice } from "../venue/values.js";
import { openLimitDialog } from "./limit-dialog.js";
import { bestLimit, responsesTo, sidesOf, takesLimit } from "./responses.js";

const LEVELS_SHOWN = 5;

/** The offers that an RFQ could buy, or the bids that it could sell to. A click on one takes it. */
export function responseRow(side, currentRfq) {
  const noun = side === "buy" ? "offer" : "bid";
  const choose = (price) => openLimitDialog(currentRfq(), side, price);
  // The buttons stay and their words change, so that a click or the focus is never lost.
  const levels = Array.from({ length: LEVELS_SHOWN }, () => {
    const [size, price] = [el("span.muted"), el(`strong.${otherSide(side)}`)];
    const node = sendButton([size, price], () => choose(price.textContent), { class: "level" });
    return { node, size, price };
  });
  const [remark, model] = [el("span.muted"), el("span.muted.model")];
  const take = sendButton("", () => choose(bestLimit(currentRfq(), side)));
  const node = el(
    "div.responses",
    { role: "group", "aria-label": `${capitalised(noun)}s` },
    el("span.muted.heading", {}, `${capitalised(noun)}s`),
    el(
      "div.levels",
      {},
      levels.map((level) => level.node),
      remark,
      model,
    ),
    take,
  );

  /** `needsAction` makes Take best stand out. */
  function show(isLive, needsAction) {
    const rfq = currentRfq();
    node.hidden = !isLive || !sidesOf(rfq).includes(side);
    if (node.hidden) return;
    const responses = responsesTo(rfq, side);
    levels.forEach((level, place) => {
      const response = responses[place];
      level.node.hidden = !response;
      level.node.disabled = !takesLimit(rfq);
      if (!response) return;
      const beyond = compare(response.price, rfq.limit ?? 0) * (side === "buy" ? 1 : -1);
      level.node.classList.toggle("within", rfq.limit_side === side && beyond <= 0);
      setText(level.size, `${grouped(response.quantity)} at `);
      setText(level.price, priceText(rfq.series, response.price));
    });
    const more = responses.length - LEVELS_SHOWN;
    setText(remark, responses.length ? (more > 0 ? `and ${more} more` : "") : "None yet");
    const value = modelPrice(rfq.series);
    setText(model, value && `Model ${priceText(rfq.series, value)}`);
    const verb = responses.length ? "Take best" : "Set limit…";
    setText(take, responses.length && !rfq.side ? `${verb} ${noun}` : verb);
    setAttribute(take, "class", responses.length > 0 && needsAction && "go");
    take.hidden = !takesLimit(rfq) || (!responses.length && rfq.limit_side === side);
  }

  return { node, show };
}
