"""A remote bidder. Usage: ICA_TOKEN=... python3 bidder.py HOST:PORT"""

import os
import sys
import time

import grpc

from ica.v1 import auction_pb2, bidder_pb2, bidder_pb2_grpc, catalogue_pb2, history_pb2

UNIT_VALUE = 2_500_000.0


def value(bundle: catalogue_pb2.Bundle) -> float:
    """Your own valuation goes here."""
    return UNIT_VALUE * (sum(bundle.counts) or len(bundle.goods))


def answer(query: auction_pb2.Query) -> auction_pb2.Answer:
    if query.HasField("bundle"):
        return auction_pb2.Answer(query_id=query.id, value=value(query.bundle))
    price, good = min((price, good) for good, price in enumerate(query.prices.amounts))
    return auction_pb2.Answer(query_id=query.id, demand=catalogue_pb2.Bundle(goods=[good] if price < UNIT_VALUE else []))


def bid(channel: grpc.Channel, token: str) -> None:
    stub = bidder_pb2_grpc.BidderServiceStub(channel)
    metadata = [("authorization", f"Bearer {token}")]
    for news in stub.WatchView(bidder_pb2.WatchViewRequest(), metadata=metadata):
        view: bidder_pb2.BidderView = news.view
        if view.HasField("award"):
            print(f"{view.bidder} wins goods {list(view.award.bundle.goods)} and pays {view.award.payment}")
        elif view.HasField("open_round") and not view.open_round.confirmed:
            number = view.open_round.round
            submission = history_pb2.Submission(round=number, answers=[answer(query) for query in view.open_round.queries], confirm=True)
            reply = stub.Submit(bidder_pb2.SubmitRequest(submission=submission, request_id=f"round {number}"), metadata=metadata)
            print(f"round {number}: receipt {reply.receipt}")


def main() -> None:
    address = sys.argv[1]
    secure = address.startswith("https://")
    target = address.split("://")[-1]
    channel = grpc.secure_channel(target, grpc.ssl_channel_credentials()) if secure else grpc.insecure_channel(target)
    for _ in range(300):
        try:
            return bid(channel, os.environ["ICA_TOKEN"])
        except grpc.RpcError as error:
            # The server is away, or the round closed first. The next view says what is still open.
            if error.code() not in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.FAILED_PRECONDITION):
                raise
            time.sleep(1)
    sys.exit("the server stayed away")


if __name__ == "__main__":
    main()
