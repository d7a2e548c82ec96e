from flexengine.venue.settings import AccountSettings
from flexengine.venue.tokens import Tokens, hash_token


def accounts(**tokens):
    return {name: AccountSettings(token_sha256=hash_token(each)) for name, each in tokens.items()}


def test_only_the_token_itself_signs_in():
    tokens = Tokens(accounts(a="one", b="") | {"c": AccountSettings()})
    assert tokens.account("one") == "a"
    for wrong in ["", "One", "one ", hash_token("one"), "\ud800"]:
        assert tokens.account(wrong) is None


def test_watchers_hear_once_of_a_change_to_their_own_account():
    tokens, told = Tokens(accounts(a="1", b="2", c="3", d="4")), []
    stop = {name: tokens.watch(name, lambda name=name: told.append(name)) for name in "abcd"}
    stop["d"]()
    tokens.replace(accounts(a="1", b="rotated"))
    tokens.replace(accounts(a="1", b="again"))
    assert told == ["b", "c"]
