"""A remote bidder. Usage: ICA_TOKEN=... python3 bidder.py HOST:PORT"""

import os
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator

import grpc

from ica.v1 import auction_pb2, bidder_pb2, bidder_pb2_grpc, catalogue_pb2, history_pb2

UNIT_VALUE = 2_500_000.0

# The connection is lost, the server is away, or the round closed first. The next view says what is still open.
PASSING_ERRORS = (
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.FAILED_PRECONDITION,
)
MOST_FAILURES_IN_A_ROW = 300
SECONDS_BETWEEN_TRIES = 1

# Pings find a dead connection, but reach only the next proxy. Heartbeats come from the server itself.
CHANNEL_OPTIONS = [
    ("grpc.keepalive_time_ms", 5000),
    ("grpc.keepalive_timeout_ms", 5000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.max_reconnect_backoff_ms", 5000),
]
HEARTBEAT_SECONDS = 15
LONGEST_SILENCE_SECONDS = 3 * HEARTBEAT_SECONDS

Metadata = list[tuple[str, str]]


def value(bundle: catalogue_pb2.Bundle) -> float:
    """Your own valuation goes here."""
    # A bundle without counts has one unit of each of its goods.
    units = sum(bundle.counts) or len(bundle.goods)
    return UNIT_VALUE * units


def demand(prices: auction_pb2.Prices) -> catalogue_pb2.Bundle:
    """One unit of the cheapest good, if it is worth its price."""
    amounts = list(prices.amounts)
    lowest_price = min(amounts)
    if lowest_price < UNIT_VALUE:
        return catalogue_pb2.Bundle(goods=[amounts.index(lowest_price)])
    return catalogue_pb2.Bundle()


def units_of(bundle: catalogue_pb2.Bundle) -> Counter[int]:
    counts = bundle.counts or [1] * len(bundle.goods)
    return Counter(dict(zip(bundle.goods, counts)))


def bundle_of(units: Counter[int]) -> catalogue_pb2.Bundle:
    goods = sorted(units)
    return catalogue_pb2.Bundle(goods=goods, counts=[units[good] for good in goods])


def is_allowed(units: Counter[int], view: bidder_pb2.BidderView) -> bool:
    for limit in view.limits:
        # A limit that names no goods covers all.
        covered = [good for good in units if not limit.goods or view.catalogue.goods[good].name in limit.goods]
        if sum(units[good] for good in covered) > limit.max_units:
            return False
    return True


def choice(offer: auction_pb2.Offer, view: bidder_pb2.BidderView) -> catalogue_pb2.Report:
    """Adds the cheapest units while that pays, unless the suggestion is better. Your own search goes here."""
    prices: list[float] = list(offer.prices.amounts)

    def surplus(units: Counter[int]) -> float:
        return value(bundle_of(units)) - sum(prices[good] * count for good, count in units.items())

    available = units_of(offer.available)
    taken: Counter[int] = Counter()
    for good in sorted(available, key=lambda good: prices[good]):
        while taken[good] < available[good]:
            larger = taken + Counter([good])
            if not is_allowed(larger, view) or surplus(larger) <= surplus(taken):
                break
            taken = larger

    best = bundle_of(max(taken, units_of(offer.suggestion), key=surplus))
    return catalogue_pb2.Report(bundle=best, value=value(best))


def answer(query: auction_pb2.Query, view: bidder_pb2.BidderView) -> auction_pb2.Answer:
    if query.HasField("offer"):
        return auction_pb2.Answer(query_id=query.id, choice=choice(query.offer, view))
    if query.HasField("bundle"):
        return auction_pb2.Answer(query_id=query.id, value=value(query.bundle))
    return auction_pb2.Answer(query_id=query.id, demand=demand(query.prices))


def answer_round(view: bidder_pb2.BidderView) -> bidder_pb2.SubmitRequest:
    open_round = view.open_round
    answers = [answer(query, view) for query in open_round.queries]
    submission = history_pb2.Submission(round=open_round.round, answers=answers, confirm=True)

    # With one request id per round, a repeat is recorded only once.
    return bidder_pb2.SubmitRequest(submission=submission, request_id=f"round {open_round.round}")


def watch(stub: bidder_pb2_grpc.BidderServiceStub, metadata: Metadata) -> Iterator[bidder_pb2.WatchViewResponse]:
    """Views and heartbeats until the auction ends. Fails with CANCELLED if the server falls silent."""
    stream = stub.WatchView(bidder_pb2.WatchViewRequest(heartbeat_seconds=HEARTBEAT_SECONDS), metadata=metadata)
    while True:
        watchdog = threading.Timer(LONGEST_SILENCE_SECONDS, stream.cancel)
        watchdog.start()
        try:
            news = next(stream, None)
        finally:
            watchdog.cancel()

        if news is None:
            return
        yield news


def act_on(view: bidder_pb2.BidderView, stub: bidder_pb2_grpc.BidderServiceStub, metadata: Metadata) -> None:
    if view.direction == catalogue_pb2.DIRECTION_BUY:
        sys.exit("this auction asks for costs, and this bidder states values")
    if view.HasField("award"):
        print(f"{view.bidder} wins goods {list(view.award.bundle.goods)} and pays {view.award.payment}")
    elif view.HasField("open_round") and not view.open_round.confirmed:
        reply = stub.Submit(answer_round(view), metadata=metadata, timeout=LONGEST_SILENCE_SECONDS)
        print(f"round {view.open_round.round}: receipt {reply.receipt}", flush=True)


def connect(address: str) -> grpc.Channel:
    host_and_port = address.split("://")[-1]
    if address.startswith("https://"):
        return grpc.secure_channel(host_and_port, grpc.ssl_channel_credentials(), CHANNEL_OPTIONS)
    return grpc.insecure_channel(host_and_port, CHANNEL_OPTIONS)


def main() -> None:
    """Answers each round as it opens, until the auction ends."""
    stub = bidder_pb2_grpc.BidderServiceStub(connect(sys.argv[1]))
    metadata = [("authorization", f"Bearer {os.environ['ICA_TOKEN']}")]

    failures = 0
    while failures < MOST_FAILURES_IN_A_ROW:
        try:
            for news in watch(stub, metadata):
                failures = 0
                if news.HasField("view"):
                    act_on(news.view, stub, metadata)
            return
        except grpc.RpcError as error:
            if error.code() not in PASSING_ERRORS:
                raise
            print(f"trying again: {error.details()}", file=sys.stderr)
            failures += 1
            time.sleep(SECONDS_BETWEEN_TRIES)

    sys.exit("the server stayed away")


if __name__ == "__main__":
    main()
