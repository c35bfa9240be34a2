// A remote bidder. Usage: ICA_TOKEN=... node bidder.js HOST:PORT
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const grpc = require("@grpc/grpc-js");
const loader = require("@grpc/proto-loader");

const UNIT_VALUE = 3_000_000;
const definition = loader.loadSync("ica/v1/bidder.proto", { includeDirs: [path.join(__dirname, "../../protos")], defaults: true, oneofs: true });
const { ica } = /** @type {import("./generated/bidder").ProtoGrpcType} */ (/** @type {unknown} */ (grpc.loadPackageDefinition(definition)));

/**
 * Your own valuation goes here.
 * @param {import("./generated/ica/v1/Bundle").Bundle__Output} bundle
 */
const value = (bundle) => UNIT_VALUE * Math.sqrt(bundle.counts.reduce((sum, count) => sum + count, 0) || bundle.goods.length);

/** @param {import("./generated/ica/v1/Query").Query__Output} query */
function answer(query) {
  if (query.bundle) return { queryId: query.id, value: value(query.bundle) };
  const prices = query.prices?.amounts ?? [];
  const lowest = Math.min(...prices);
  return { queryId: query.id, demand: { goods: lowest < UNIT_VALUE ? [prices.indexOf(lowest)] : [] } };
}

/**
 * @param {import("./generated/ica/v1/BidderService").BidderServiceClient} client
 * @param {grpc.Metadata} metadata
 */
async function bid(client, metadata) {
  for await (const news of client.watchView({}, metadata)) {
    /** @type {import("./generated/ica/v1/BidderView").BidderView__Output} */
    const { bidder, award, openRound } = news.view;
    if (award) console.log(`${bidder} wins goods [${award.bundle?.goods}] and pays ${award.payment}`);
    if (!openRound || openRound.confirmed) continue;
    const submission = { round: openRound.round, answers: openRound.queries.map(answer), confirm: true };
    const receipt = await new Promise((resolve, reject) =>
      client.submit({ submission, requestId: `round ${openRound.round}` }, metadata, (error, reply) => (error ? reject(error) : resolve(reply?.receipt))));
    console.log(`round ${openRound.round}: receipt ${receipt}`);
  }
}

async function main() {
  const address = process.argv[2];
  const credentials = address.startsWith("https://") ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
  const client = new ica.v1.BidderService(address.replace(/^\w+:\/\//, ""), credentials);
  const metadata = new grpc.Metadata();
  metadata.set("authorization", `Bearer ${process.env.ICA_TOKEN}`);
  for (let tries = 0; ; tries++) {
    try {
      return await bid(client, metadata);
    } catch (error) {
      // The server is away, or the round closed first. The next view says what is still open.
      const { code } = /** @type {grpc.ServiceError} */ (error);
      if (tries === 300 || (code !== grpc.status.UNAVAILABLE && code !== grpc.status.FAILED_PRECONDITION)) throw error;
      await sleep(1000);
    }
  }
}

main();
