import json

from flexengine.client.frames import FrameDecoder


def listed(seq, **more):
    time = "2027-01-12T09:00:00-06:00"
    return {"type": "series_listed", "seq": seq, "time": time, "series": "S", **more}


def receive(decoder, **fields):
    return decoder.frame(json.dumps(fields, separators=(",", ":")).encode())


def seqs(answers):
    return [[event.seq for event in answer] for answer in answers]


def test_what_a_later_venue_adds_is_passed_over():
    decoder = FrameDecoder()
    events = [{"type": "new"}, listed(2, new_field=1)]
    frame = receive(decoder, type="answer", ref=1, new_field=1, events=events, counts=[1, 1])
    assert seqs(decoder.answers(frame)) == [[], [2]]


def test_an_answer_that_repeats_the_last_frame_shares_its_events():
    decoder = FrameDecoder()
    events = [listed(1), listed(2)]
    published = decoder.events(receive(decoder, type="events", seq=2, events=events))
    answer = receive(decoder, type="answer", ref=7, events=events, counts=[1, 1])
    assert (answer.ref, seqs(decoder.answers(answer))) == (7, [[1], [2]])
    assert decoder.answers(answer)[0][0] is published[0]


def test_an_answer_that_only_starts_like_the_last_frame_is_read_in_full():
    decoder = FrameDecoder()
    decoder.events(receive(decoder, type="events", seq=1, events=[listed(1)]))
    answer = receive(decoder, type="answer", ref=1, events=[listed(1), listed(2)], counts=[2])
    assert seqs(decoder.answers(answer)) == [[1, 2]]
