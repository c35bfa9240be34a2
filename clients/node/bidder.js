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
/** @typedef {import("./generated/ica/v1/OpenRound").OpenRound__Output} OpenRound */
/** @typedef {import("./generated/ica/v1/Query").Query__Output} Query */

const UNIT_VALUE = 3_000_000;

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

/** @param {Query} query */
function answer(query) {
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
 */
function submit(client, metadata, openRound) {
  const submission = { round: openRound.round, answers: openRound.queries.map(answer), confirm: true };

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
async function actOn({ bidder, award, openRound }, client, metadata) {
  if (award) {
    console.log(`${bidder} wins goods [${award.bundle?.goods}] and pays ${award.payment}`);
  }
  if (openRound && !openRound.confirmed) {
    const receipt = await submit(client, metadata, openRound);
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
