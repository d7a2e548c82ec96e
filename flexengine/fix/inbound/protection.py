"""Market-maker protection, through a message of our own: FIX 4.4 has none for it."""

from flexengine.fix.codec.refusals import Refused
from flexengine.fix.inbound.request import Request

# ProtectionState (9774).
_SET, _RESET, _REJECTED = 0, 1, 2


def protect(request: Request) -> None:
    body = request.body
    bounds = {
        "window_seconds": body.get("ProtectionWindowSeconds"),
        "max_quantity": body.get("ProtectionMaxQty"),
        "max_delta": body.get("ProtectionMaxDelta"),
    }
    # New bounds start a new count, so they are a reset too.
    only_resets = body.get("ProtectionReset") == "Y" and not any(bounds.values())
    if only_resets:
        request.submit("reset_protection", product=body["Symbol"])
    else:
        request.submit("set_protection", product=body["Symbol"], **bounds)
    state = _RESET if only_resets else _SET
    request.reply("ProtectionReport", {"Symbol": body["Symbol"], "ProtectionState": state})


def refuse(request: Request, refusal: Refused) -> None:
    answer = {"Symbol": request.body["Symbol"], "ProtectionState": _REJECTED, "Text": refusal.text}
    request.reply("ProtectionReport", answer)
