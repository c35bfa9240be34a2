// A remote bidder. Usage: ICA_TOKEN=... node bidder.js HOST:PORT
const path = require("node:path");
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

// The server is away, or the round closed first. The next view says what is still open.
const PASSING_ERRORS = [grpc.status.UNAVAILABLE, grpc.status.FAILED_PRECONDITION];
const MOST_RETRIES = 300;
const MILLISECONDS_BETWEEN_TRIES = 1000;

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
  return new Promise((resolve, reject) => {
    client.submit(request, metadata, (error, reply) => (error ? reject(error) : resolve(reply?.receipt)));
  });
}

/**
 * Answers each round as it opens, until the auction ends.
 * @param {Client} client
 * @param {grpc.Metadata} metadata
 */
async function bid(client, metadata) {
  for await (const news of client.watchView({}, metadata)) {
    /** @type {View} */
    const { bidder, award, openRound } = news.view;
    if (award) {
      console.log(`${bidder} wins goods [${award.bundle?.goods}] and pays ${award.payment}`);
    }
    if (openRound && !openRound.confirmed) {
      const receipt = await submit(client, metadata, openRound);
      console.log(`round ${openRound.round}: receipt ${receipt}`);
    }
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
  return new ica.v1.BidderService(hostAndPort, credentials);
}

async function main() {
  const client = connect(process.argv[2]);
  const metadata = new grpc.Metadata();
  metadata.set("authorization", `Bearer ${process.env.ICA_TOKEN}`);

  for (let retries = 0; ; retries++) {
    try {
      await bid(client, metadata);
      return;
    } catch (error) {
      const { code } = /** @type {grpc.ServiceError} */ (error);
      if (retries === MOST_RETRIES || !PASSING_ERRORS.includes(code)) {
        throw error;
      }
      await sleep(MILLISECONDS_BETWEEN_TRIES);
    }
  }
}

main();
