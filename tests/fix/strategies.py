"""Strategies for the FIX tests."""

LOW_PUT, HIGH_CALL = "LEG27-20270120-225-P-E", "LEG27-20270120-235-C-E"
FENCE = f"B1:{LOW_PUT}_S1:{HIGH_CALL}"
HEDGED = f"B1:{LOW_PUT}_B0.35:LEG27@230"
LISTED_SPREAD = "B1:LEG27-20270205-228-C-A_S1:LEG27-20270205-232-C-A"


def leg(series, side=1, ratio=1):
    return f"600={series}|623={ratio}|624={side}"


FENCE_LEGS = f"555=2|{leg(LOW_PUT)}|{leg(HIGH_CALL, side=2)}"


def multileg(name, quantity=20, price="0.5", side=1, legs=FENCE_LEGS):
    return f"11={name}|54={side}|55=[N/A]|{legs}|60=NOW|38={quantity}|40=2|44={price}"


def ask_for_strategies(*accounts):
    return {name: {"fix": {"comp_id": name.upper(), "strategies": True}} for name in accounts}
