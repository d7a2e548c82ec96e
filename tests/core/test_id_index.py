"""The index of an account's ids, beside a dict."""

import json

import pytest

from flexengine.core.id_index import IdIndex

AWKWARD = ['"', "}", "a,b", "\\", "\0", "é", "🐄"]


def filled(count):
    index, rows = IdIndex(), {}
    for row, id in enumerate(AWKWARD + [f"order-{number}" for number in range(count)]):
        index.add(id, row)
        rows[id] = row
    return index, rows


@pytest.mark.parametrize("count", [0, 248, 249, 250, 5_000])
def test_every_id_is_found_with_its_row_and_no_other_is(count):
    index, rows = filled(count)
    assert index.size() == len(rows)
    assert {id: index.row(id) for id in rows if index.has(id)} == rows
    assert not any(index.has(f"other-{number}") for number in range(5_000))


@pytest.mark.parametrize("count", [0, 249, 1_000])
def test_its_json_is_one_object_in_the_order_of_the_rows(count):
    index, rows = filled(count)
    assert list(json.loads(index.to_json()).items()) == list(rows.items())
    restored = IdIndex()
    restored.add_json(index.to_json())
    assert restored.to_json() == index.to_json()


def test_older_rows_can_be_left_behind():
    index, rows = filled(1_000)
    assert json.loads(index.since(300).to_json()) == {i: r for i, r in rows.items() if r >= 300}
    assert index.since(2_000).to_json() == b"{}"


def test_two_ids_with_the_same_hash_are_told_apart():
    by_hash, number = {}, 0
    while (hashed := hash(str(number)) & 0xFFFF_FFFF) not in by_hash:
        by_hash[hashed] = str(number)
        number += 1
    index = IdIndex()
    for row, id in enumerate([by_hash[hashed], *(f"filler-{each}" for each in range(300))]):
        index.add(id, row)
    assert not index.has(str(number))
