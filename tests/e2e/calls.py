"""Short ways to make the calls that several tests need."""

import harness  # noqa: F401 (generates the stubs)
from kith.v1 import social_pb2 as social
from kith.v1 import transfers_pb2 as transfers

ALL_LENGTHS = {"min_length": 2, "max_length": 12}
# On the long ring, this runs until it is cancelled.
SLOW_RANKING = social.RankCentralPeopleRequest(k=100_000, tag="Chess")


def find_path(client, source=1, target=4, **options):
    request = social.FindPathRequest(from_person=source, to_person=target)
    return client.social.FindPath(request, **options)


def run_batch(client, *requests, **options):
    """Each request is a list of queries."""
    messages = (social.RunBatchRequest(queries=queries) for queries in requests)
    return client.social.RunBatch(messages, **options)


def answers_of(responses):
    return [answer for response in responses for answer in response.answers]


def find_cycles(client, explain=False, **query):
    return client.transfers.FindCycles(transfers.FindCyclesRequest(query=query, explain=explain))


def cycles_of(responses):
    """Decodes a FindCycles call into tuples of names."""
    names, cycles = [], []
    for response in responses:
        names += response.new_accounts
        accounts = [names[i] for i in response.accounts]
        cycles += zip(*[iter(accounts)] * response.length)
    return cycles


def count_cycles(client, timeout=None, **query):
    return client.transfers.CountCycles(transfers.CountCyclesRequest(query=query), timeout=timeout)


def total_of(responses):
    total = list(responses)[-1].total
    return total.cycles, total.truncated


def start_endless_count(client):
    """On the endless ledger: a call that is running by the time this returns."""
    call = count_cycles(client, **ALL_LENGTHS)
    next(call)
    return call


def rank_accounts(client, **request):
    return client.transfers.RankAccounts(transfers.RankAccountsRequest(**request))


def ranking_of(responses):
    return [(entry.account, entry.score) for response in responses for entry in response.ranking]


def score_shard(client, index, count):
    request = transfers.ScoreShardRequest(shard_index=index, shard_count=count)
    return client.transfers.ScoreShard(request)
