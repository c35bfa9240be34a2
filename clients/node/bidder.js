// A remote bidder. Usage: ICA_TOKEN=... node bidder.js HOST:PORT
const path = require("node:path");
const { clearTimeout, setTimeout } = require("node:timers");
const { setTimeout: sleep } = require("node:timers/promises");
const grpc = require("@grpc/grpc-js");
const loader = require("@grpc/proto-loader");

/** @typedef {import("./generated/bidder").ProtoGrpcType} Protos */
/** @typedef {import("./generated/ica/v1/BidderService").BidderServiceClient} Client */
/** @typedef {import("./generated/ica/v1/BidderView").BidderView__Output} View */
/** @typedef {import("./generated/ica/v1/Bundle").Bundle__Output} Bundle */
/** @typedef {import("./generated/ica/v1/Offer").Offer__Output} Offer */
/** @typedef {import("./generated/ica/v1/OpenRound").OpenRound__Output} OpenRound */
/** @typedef {import("./generated/ica/v1/Query").Query__Output} Query */

const UNIT_VALUE = 3_000_000;

// The number of this choice in catalogue.proto.
const DIRECTION_BUY = 2;

// The connection is lost, the server is away, or the round closed first. The next view says what is still open.
const PASSING_ERRORS = [
  grpc.status.UNAVAILABLE,
  grpc.status.CANCELLED,
  grpc.status.DEADLINE_EXCEEDED,
  grpc.status.FAILED_PRECONDITION,
];
const MOST_FAILURES_IN_A_ROW = 300;
const MILLISECONDS_BETWEEN_TRIES = 1000;

// Pings find a dead connection, but reach only the next proxy. Heartbeats come from the server itself.
const CHANNEL_OPTIONS = {
  "grpc.keepalive_time_ms": 5000,
  "grpc.keepalive_timeout_ms": 5000,
  "grpc.max_reconnect_backoff_ms": 5000,
};
const HEARTBEAT_SECONDS = 15;
const LONGEST_SILENCE_MILLISECONDS = 3 * HEARTBEAT_SECONDS * 1000;

/**
 * Your own valuation goes here.
 * @param {Bundle} bundle
 */
function value(bundle) {
  // A bundle without counts has one unit of each of its goods.
  const countedUnits = bundle.counts.reduce((sum, count) => sum + count, 0);
  const units = countedUnits || bundle.goods.length;
  return UNIT_VALUE * Math.sqrt(units);
}

/**
 * One unit of the cheapest good, if it is worth its price.
 * @param {number[]} prices
 */
function demand(prices) {
  const lowestPrice = Math.min(...prices);
  const goods = lowestPrice < UNIT_VALUE ? [prices.indexOf(lowestPrice)] : [];
  return { goods };
}

/**
 * The units of each good in a bundle.
 * @param {Bundle | null} bundle
 */
function unitsOf(bundle) {
  const goods = bundle?.goods ?? [];
  return new Map(goods.map((good, lot) => [good, bundle?.counts[lot] ?? 1]));
}

/** @param {Map<number, number>} units */
function bundleOf(units) {
  const lots = [...units].sort(([first], [second]) => first - second);
  return { goods: lots.map(([good]) => good), counts: lots.map(([, count]) => count) };
}

/**
 * @param {Map<number, number>} units
 * @param {View} view
 */
function isAllowed(units, { limits, catalogue }) {
  return limits.every(({ goods, maxUnits }) => {
    // A limit that names no goods covers all.
    const covered = [...units].filter(([good]) => !goods.length || goods.includes(catalogue?.goods[good].name ?? ""));
    return covered.reduce((sum, [, count]) => sum + count, 0) <= maxUnits;
  });
}

/**
 * @param {Map<number, number>} units
 * @param {number[]} prices
 */
function surplus(units, prices) {
  const cost = [...units].reduce((sum, [good, count]) => sum + prices[good] * count, 0);
  return value(bundleOf(units)) - cost;
}

/**
 * Adds the cheapest units while that pays, unless the suggestion is better. Your own search goes here.
 * @param {Offer} offer
 * @param {View} view
 */
function choice(offer, view) {
  const prices = offer.prices?.amounts ?? [];
  const cheapestFirst = [...unitsOf(offer.available)].sort(([first], [second]) => prices[first] - prices[second]);

  let taken = new Map();
  for (const [good, available] of cheapestFirst) {
    for (let count = 1; count <= available; count++) {
      const larger = new Map(taken).set(good, count);
      if (!isAllowed(larger, view) || surplus(larger, prices) <= surplus(taken, prices)) {
        break;
      }
      taken = larger;
    }
  }

  const suggested = unitsOf(offer.suggestion);
  const bundle = bundleOf(surplus(suggested, prices) > surplus(taken, prices) ? suggested : taken);
  return { bundle, value: value(bundle) };
}

/**
 * @param {Query} query
 * @param {View} view
 */
function answer(query, view) {
  if (query.offer) {
    return { queryId: query.id, choice: choice(query.offer, view) };
  }
  if (query.bundle) {
    return { queryId: query.id, value: value(query.bundle) };
  }
  return { queryId: query.id, demand: demand(query.prices?.amounts ?? []) };
}

/**
 * Answers a round's queries, and gives the receipt.
 * @param {Client} client
 * @param {grpc.Metadata} metadata
 * @param {OpenRound} openRound
 * @param {View} view
 */
function submit(client, metadata, openRound, view) {
  const answers = openRound.queries.map((query) => answer(query, view));
  const submission = { round: openRound.round, answers, confirm: true };

  // With one request id per round, a repeat is recorded only once.
  const request = { submission, requestId: `round ${openRound.round}` };
  const options = { deadline: Date.now() + LONGEST_SILENCE_MILLISECONDS };
  return new Promise((resolve, reject) => {
    client.submit(request, metadata, options, (error, reply) => (error ? reject(error) : resolve(reply?.receipt)));
  });
}

/**
 * Views and heartbeats until the auction ends. Fails with CANCELLED if the server falls silent.
 * @param {Client} client
 * @param {grpc.Metadata} metadata
 */
async function* watch(client, metadata) {
  const stream = client.watchView({ heartbeatSeconds: HEARTBEAT_SECONDS }, metadata);
  const watchdog = setTimeout(() => stream.cancel(), LONGEST_SILENCE_MILLISECONDS);
  try {
    for await (const news of stream) {
      yield news;
      watchdog.refresh();
    }
  } finally {
    clearTimeout(watchdog);
    stream.cancel();
  }
}

/**
 * @param {View} view
 * @param {Client} client
 * @param {grpc.Metadata} metadata
 */
async function actOn(view, client, metadata) {
  const { bidder, award, openRound } = view;
  if (view.direction === DIRECTION_BUY) {
    throw new Error("this auction asks for costs, and this bidder states values");
  }
  if (award) {
    console.log(`${bidder} wins goods [${award.bundle?.goods}] and pays ${award.payment}`);
  }
  if (openRound && !openRound.confirmed) {
    const receipt = await submit(client, metadata, openRound, view);
    console.log(`round ${openRound.round}: receipt ${receipt}`);
  }
}

function loadProtos() {
  const includeDirs = [path.join(__dirname, "../../protos")];
  const definition = loader.loadSync("ica/v1/bidder.proto", { includeDirs, defaults: true, oneofs: true });

  /** @type {unknown} */
  const protos = grpc.loadPackageDefinition(definition);
  return /** @type {Protos} */ (protos);
}

/** @param {string} address */
function connect(address) {
  const hostAndPort = address.replace(/^\w+:\/\//, "");
  const isSecure = address.startsWith("https://");
  const credentials = isSecure ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();

  const { ica } = loadProtos();
  return new ica.v1.BidderService(hostAndPort, credentials, CHANNEL_OPTIONS);
}

/** Answers each round as it opens, until the auction ends. */
async function main() {
  const client = connect(process.argv[2]);
  const metadata = new grpc.Metadata();
  metadata.set("authorization", `Bearer ${process.env.ICA_TOKEN}`);

  let failures = 0;
  while (failures < MOST_FAILURES_IN_A_ROW) {
    try {
      for await (const news of watch(client, metadata)) {
        failures = 0;
        if (news.view) {
          await actOn(news.view, client, metadata);
        }
      }
      return;
    } catch (error) {
      const { code, details } = /** @type {grpc.ServiceError} */ (error);
      if (!PASSING_ERRORS.includes(code)) {
        throw error;
      }
      console.error(`trying again: ${details}`);
      failures++;
      await sleep(MILLISECONDS_BETWEEN_TRIES);
    }
  }

  throw new Error("the server stayed away");
}

main();
