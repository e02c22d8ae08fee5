"""The social RPCs, through the generated Python client."""

import pytest
from grpc import StatusCode

import graphs
from calls import answers_of, find_cycles, find_path, run_batch, social
from harness import Server, failure


@pytest.fixture(scope="module")
def village(data):
    with Server("--social", data.village) as server:
        yield server


def test_path_comes_with_its_people(village):
    found = find_path(village, 1, 4)
    assert (found.hops, found.path) == (3, [1, 2, 3, 4])
    missing = find_path(village, 1, 5)
    assert (missing.hops, missing.path) == (-1, [])


@pytest.mark.parametrize("min_replies, hops", [(0, 1), (1, 1), (2, -1), (2**32 - 1, -1)])
def test_min_replies_is_inclusive(village, min_replies, hops):
    found = village.social.FindPath(social.FindPathRequest(
        from_person=1, to_person=2, min_replies=min_replies, hops_only=True))
    assert (found.hops, found.path) == (hops, [])


def test_interests_come_with_their_ranges(village):
    request = social.RankInterestsRequest(k=5, born_on_or_after="1985-01-01")
    interests = village.social.RankInterests(request).interests
    assert [(each.tag, each.range) for each in interests] == [("Chess", 2), ("Opera", 1)]


def test_pairs_come_with_their_common_interests(village):
    request = social.FindSimilarPairsRequest(k=2, max_hops=2, place="Norway")
    pairs = village.social.FindSimilarPairs(request).pairs
    assert [(pair.first_person, pair.second_person, pair.common_interests)
            for pair in pairs] == [(1, 3, 2), (1, 2, 1)]


def test_central_people_come_with_their_closeness(village):
    found = village.social.RankCentralPeople(social.RankCentralPeopleRequest(k=2, tag="Chess"))
    assert found.members == 3
    assert [(each.person, each.closeness, each.component_size, each.distance_sum)
            for each in found.people] == [(2, 1, 3, 2), (1, pytest.approx(2 / 3), 3, 3)]


def test_status_and_responses_name_the_same_data(village, data):
    loaded = village.get_status().social
    assert (loaded.persons, loaded.friendships, loaded.tags, loaded.places) == (5, 3, 2, 2)
    assert loaded.load.path == str(data.village) and loaded.load.load_seconds > 0
    assert loaded.load.data.generation == 1 and len(loaded.load.data.fingerprint) == 16
    assert find_path(village).data == loaded.load.data
    assert next(run_batch(village, [{}])).data == loaded.load.data


INVALID, NOT_FOUND = StatusCode.INVALID_ARGUMENT, StatusCode.NOT_FOUND


@pytest.mark.parametrize("kind, fields, code, cause", [
    ("find_path", {"from_person": 1, "to_person": 99}, NOT_FOUND, "99"),
    ("rank_interests", {"k": 1, "born_on_or_after": "1990-02-30"}, INVALID, "1990-02-30"),
    ("rank_interests", {"k": 0, "born_on_or_after": "1990-02-03"}, INVALID, "k "),
    ("find_similar_pairs", {"k": 1, "max_hops": -1, "place": "Bergen"}, INVALID, "-1"),
    ("find_similar_pairs", {"k": 1, "place": "Bergn"}, NOT_FOUND, "Bergen"),
    ("rank_central_people", {"k": 100_001, "tag": "Chess"}, INVALID, "100001"),
    ("rank_central_people", {"k": 1, "tag": "é" * 1_000_000}, NOT_FOUND, "no tag"),
])
def test_errors_are_the_same_alone_and_in_a_batch(village, kind, fields, code, cause):
    query = social.Query(**{kind: fields})
    rpc = getattr(village.social, kind.title().replace("_", ""))
    error = failure(lambda: rpc(getattr(query, kind)))
    assert error.code() == code and cause in error.details()
    [answer] = answers_of(run_batch(village, [query]))
    assert (answer.error.code, answer.error.message) == (code.value[0], error.details())


def test_batch_keeps_order_and_goes_on_after_errors(village):
    targets = [1 + i * i % 7 for i in range(10_000)]  # Persons 6 and 7 do not exist.
    targets[5000] = 6
    queries = [{"find_path": {"from_person": 1, "to_person": target}} for target in targets]
    answers = answers_of(run_batch(village, queries, [], [{}], queries[:3]))
    hops = {1: 0, 2: 1, 3: 2, 5: -1, 6: "error"}
    assert [answer.find_path.hops if answer.HasField("find_path") else answer.WhichOneof("kind")
            for answer in answers] == [hops[target] for target in [*targets, 6, *targets[:3]]]


def test_batch_size_is_limited(village):
    error = failure(lambda: run_batch(village, [{}] * 10_001))
    assert error.code() == INVALID and "10000" in error.details()


def test_message_size_is_limited(village):
    request = social.RankCentralPeopleRequest(k=1, tag="x" * (4 << 20))
    for call in (lambda: village.social.RankCentralPeople(request),
                 lambda: run_batch(village, [{"rank_central_people": request}])):
        assert failure(call).code() == StatusCode.RESOURCE_EXHAUSTED


@pytest.mark.parametrize("garbage", [b"\xff\xff\xff", b"\x0a\x05\x22\x03\x12\x01\xff\x12\x01\xff"])
def test_malformed_requests_are_named(village, garbage):
    service, channel = "/kith.v1.SocialService/", village.channel
    for call in (lambda: channel.unary_unary(service + "RankCentralPeople")(garbage),
                 lambda: channel.stream_stream(service + "RunBatch")(iter([garbage]))):
        error = failure(call)
        assert error.code() == INVALID and "not a valid kith.v1." in error.details()


def test_a_call_without_a_request_is_refused(village):
    call = village.channel.stream_unary("/kith.v1.SocialService/FindPath")
    assert failure(lambda: call(iter([]))).code() == INVALID


def test_large_answers_are_split_or_refused(start_server, tmp_path):
    tags = [(number, f"{number:05}" + "x" * 1000) for number in range(5000)]
    server = start_server("--social", graphs.write_network(tmp_path, tag=tags))
    queries = [{"rank_interests": {"k": k, "born_on_or_after": "1900-01-01"}}
               for k in (3000, 5000, 3000, 1)]
    answers = answers_of(run_batch(server, queries))
    assert [len(answer.rank_interests.interests) for answer in answers] == [3000, 0, 3000, 1]
    assert answers[1].error.code == StatusCode.RESOURCE_EXHAUSTED.value[0]
    assert "smaller k" in answers[1].error.message


def test_a_graph_that_is_not_loaded_names_its_flag(village, start_server, data):
    for error, flag in [(failure(lambda: find_cycles(village)), "--transfers"),
                        (failure(lambda: find_path(start_server("--transfers", data.rings))),
                         "--social")]:
        assert error.code() == StatusCode.FAILED_PRECONDITION and flag in error.details()
