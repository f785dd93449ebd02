// Usage: node remote-proxy.mjs SOCKET ADDRESS_FILE
// Lets Debian's Bazel use BuildBox. It needs a TCP port, and a server that admits to version 2.0 of
// the Remote Execution API, which BuildBox serves but no longer lists.
import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:http2';
import { createConnection } from 'node:net';
import { buffer } from 'node:stream/consumers';

/** ServerCapabilities { deprecated_api_version (field 3): SemVer { major (field 1): 2 } } */
const OLD_VERSION = Buffer.of((3 << 3) | 2, 2, 1 << 3, 2);
/** A gRPC message starts with a flag byte and its length. */
const PREFIX_BYTES = 5;
/** In megabytes. Node's default resets the streams of large uploads. */
const maxSessionMemory = 1024;

const [socket, addressFile] = process.argv.slice(2);
const backend = connect('http://buildbox', {
  maxSessionMemory,
  createConnection: () => createConnection(socket),
});
const proxy = createServer({ maxSessionMemory });
proxy.on('stream', (stream, headers) => relay(stream, headers).catch(() => stream.destroy()));
await once(proxy.listen(0, '127.0.0.1'), 'listening');
writeFileSync(`${addressFile}.new`, `grpc://127.0.0.1:${proxy.address().port}`);
renameSync(`${addressFile}.new`, addressFile);

async function relay(front, headers) {
  const back = front.pipe(backend.request(headers));
  front.on('error', () => back.destroy());
  back.on('error', () => front.destroy());
  const status = new Promise((resolve) => back.on('trailers', resolve));
  const [answer] = await once(back, 'response');
  const hasBody = answer['grpc-status'] === undefined;
  front.respond(answer, { endStream: !hasBody, waitForTrailers: hasBody });
  if (!hasBody) return;
  if (headers[':path'].endsWith('.Capabilities/GetCapabilities'))
    front.end(withOldVersion(await buffer(back)));
  else back.pipe(front);
  await once(front, 'wantTrailers');
  front.sendTrailers(await status);
}

/** Protocol buffers merge by concatenation. */
function withOldVersion(message) {
  const longer = Buffer.concat([message, OLD_VERSION]);
  longer.writeUInt32BE(longer.length - PREFIX_BYTES, 1);
  return longer;
}
