import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface CacheServer {
  /** The variables that point Nx at it. */
  readonly env: Readonly<Record<string, string>>;
  /** The tasks' hashes, in the order in which they were stored and served. */
  readonly stored: readonly string[];
  readonly served: readonly string[];
  readonly close: () => void;
}

const TOKEN = 'test';

/** The least server that speaks Nx's self-hosted remote cache protocol, on loopback. */
export async function startCacheServer(): Promise<CacheServer> {
  const entries = new Map<string, Buffer>();
  const stored: string[] = [];
  const served: string[] = [];

  const server = createServer((request, response) => {
    const hash = /^\/v1\/cache\/(\w+)$/.exec(request.url ?? '')?.[1] ?? '';
    const entry = entries.get(hash);
    if (request.headers.authorization !== `Bearer ${TOKEN}`) {
      response.writeHead(401, { 'content-type': 'text/plain' }).end('wrong token');
    } else if (request.method === 'PUT') {
      void buffer(request).then((body) => {
        entries.set(hash, body);
        stored.push(hash);
        response.end();
      });
    } else {
      if (entry) served.push(hash);
      response.writeHead(entry ? 200 : 404).end(entry);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { address, port } = server.address() as AddressInfo;
  const exempt = [process.env.NO_PROXY ?? process.env.no_proxy ?? [], address].flat().join(',');
  const env = {
    NX_SELF_HOSTED_REMOTE_CACHE_SERVER: `http://${address}:${port}`,
    NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN: TOKEN,
    NO_PROXY: exempt,
  };
  return { env, stored, served, close: () => server.close() };
}
