// Reads an MCAP file through its index and as a stream, and prints its messages by topic as JSON.
// Each is decoded by the file's own schema, and must come out the same, byte for byte, by the published Humble and
// Jazzy definitions.

const assert = require("node:assert");
const fs = require("node:fs");
const { McapIndexedReader, McapStreamReader } = require("@mcap/core");
const { parse } = require("@foxglove/rosmsg");
const { MessageReader, MessageWriter } = require("@foxglove/rosmsg2-serialization");
const { ros2humble, ros2jazzy } = require("@foxglove/rosmsg-msgs-common");

/** @param {Uint8Array} bytes */
function countStreamed(bytes) {
  const reader = new McapStreamReader({ validateCrcs: true });
  reader.append(bytes);
  let count = 0;
  for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
    count += record.type === "Message" ? 1 : 0;
  }
  assert(reader.done());
  return count;
}

/** @param {string} type @returns A writer for each published definition of that message. */
function encodersOf(type) {
  /** @type {Record<string, ReturnType<typeof parse>[number]>[]} */
  const releases = [ros2humble, ros2jazzy];
  return releases.map(all => new MessageWriter([all[type.replace("/msg/", "/")], ...Object.values(all)]));
}

/** @param {string} _key @param {unknown} value */
const withPlainArrays = (_key, value) => (ArrayBuffer.isView(value) ? Object.values(value) : value);

/** @param {Uint8Array} bytes */
async function main(bytes) {
  const reader = await McapIndexedReader.Initialize({
    readable: {
      size: async () => BigInt(bytes.length),
      read: async (at, size) => bytes.subarray(Number(at), Number(at + size)),
    },
  });

  /** @type {Record<string, { type: string, messages: unknown[] }>} */
  const topics = {};
  const codecs = new Map();
  for (const channel of reader.channelsById.values()) {
    const schema = reader.schemasById.get(channel.schemaId);
    assert(schema);
    assert.deepEqual([reader.header.profile, channel.messageEncoding, schema.encoding], ["ros2", "cdr", "ros2msg"]);
    topics[channel.topic] = { type: schema.name, messages: [] };
    codecs.set(channel.id, {
      list: topics[channel.topic].messages,
      decoder: new MessageReader(parse(Buffer.from(schema.data).toString(), { ros2: true })),
      encoders: encodersOf(schema.name),
    });
  }

  let count = 0;
  for await (const message of reader.readMessages({ validateCrcs: true })) {
    const { list, decoder, encoders } = codecs.get(message.channelId);
    const decoded = decoder.readMessage(message.data);
    for (const encoder of encoders) {
      assert(Buffer.from(encoder.writeMessage(decoded)).equals(message.data));
    }
    list.push(decoded);
    count++;
  }
  assert.deepEqual([countStreamed(bytes), Number(reader.statistics?.messageCount)], [count, count]);
  console.log(JSON.stringify({ chunks: reader.chunkIndexes.length, topics }, withPlainArrays));
}

main(new Uint8Array(fs.readFileSync(process.argv[2])));
