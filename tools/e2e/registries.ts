import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface Registries {
  /** The address of each kind of registry, as its tool takes it. */
  readonly addresses: Readonly<Record<'pypi' | 'cargo' | 'npm', string>>;
  /** Credentials, and the settings that make these every tool's default registry. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The line that logs npm in. */
  readonly npmrc: string;
  /** What has been uploaded, by the name of its file. */
  readonly files: ReadonlyMap<string, Buffer>;
  /** The version of each npm tag. */
  readonly tags: Readonly<Record<string, string>>;
  readonly close: () => void;
}

type Reply = readonly [status: number, body?: unknown];

interface Packument {
  readonly name: string;
  readonly versions: Record<string, object>;
  readonly 'dist-tags': Record<string, string>;
  readonly _attachments: Record<string, { readonly data: string }>;
}

/** The least server that twine, Cargo and npm can publish to, on loopback. */
export async function startRegistries(): Promise<Registries> {
  const files = new Map<string, Buffer>();
  const crates: { name: string; vers: string }[] = [];
  const [versions, tags] = [{}, {} as Record<string, string>];

  const pypi = ({ body }: Request): Reply => {
    const part = /filename="(.+?)"[^]*?\r\n\r\n([^]*)\r\n--.+--\r\n$/;
    const [, name = '', content = ''] = part.exec(body.toString('latin1')) ?? [];
    if (files.has(name)) return [400, 'File already exists'];
    files.set(name, Buffer.from(content, 'latin1'));
    return [200];
  };

  const cargo = ({ method, url, body }: Request): Reply => {
    if (url.endsWith('/config.json')) return [200, { dl: `${base}/cargo`, api: `${base}/cargo` }];
    if (method === 'PUT') {
      const end = 4 + body.readUInt32LE();
      const { name, vers } = JSON.parse(body.subarray(4, end).toString()) as (typeof crates)[0];
      crates.push({ name, vers });
      files.set(`${name}-${vers}.crate`, body.subarray(end + 4));
      return [200, {}];
    }
    const lines = crates
      .filter(({ name }) => url.endsWith(`/${name}`))
      .map((each) => JSON.stringify({ ...each, deps: [], features: {}, cksum: '0'.repeat(64) }));
    return lines.length > 0 ? [200, lines.join('\n')] : [404];
  };

  const npm = ({ method, url, body }: Request): Reply => {
    const [, tag] = /\/dist-tags\/?(.*)/.exec(url) ?? [];
    if (tag) tags[tag] = JSON.parse(body.toString()) as string;
    if (tag !== undefined) return [200, tags];
    if (method !== 'PUT') {
      return 'latest' in tags ? [200, { name: url, versions, 'dist-tags': tags }] : [404, {}];
    }
    const given = JSON.parse(body.toString()) as Packument;
    Object.assign(versions, given.versions);
    Object.assign(tags, { latest: tags.latest ?? Object.keys(versions)[0] }, given['dist-tags']);
    for (const [name, { data }] of Object.entries(given._attachments)) {
      files.set(name, Buffer.from(data, 'base64'));
    }
    return [200, {}];
  };

  const server = createServer((incoming, response) => {
    const { method = '', url = '' } = incoming;
    const serve = url.startsWith('/pypi') ? pypi : url.startsWith('/cargo') ? cargo : npm;
    void buffer(incoming).then((body) => {
      const [status, reply = ''] = serve({ method, url, body });
      response.writeHead(status).end(typeof reply === 'string' ? reply : JSON.stringify(reply));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const base = `http://${host}`;

  const addresses = { pypi: `${base}/pypi/`, cargo: `sparse+${base}/cargo/`, npm: `${base}/npm/` };
  const inherited = Object.keys(process.env).filter((name) =>
    /^(twine_|cargo_registr|npm_config_)/i.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    ...{ TWINE_REPOSITORY_URL: addresses.pypi, TWINE_USERNAME: 'test', TWINE_PASSWORD: 'test' },
    ...{ CARGO_REGISTRY_DEFAULT: 'local', CARGO_REGISTRIES_LOCAL_INDEX: addresses.cargo },
    ...{ CARGO_REGISTRIES_LOCAL_TOKEN: 'test', CARGO_REGISTRIES_RELEASE_TOKEN: 'test' },
    npm_config_registry: addresses.npm,
    npm_config_userconfig: '/dev/null',
  };
  const npmrc = `//${host}/npm/:_authToken=test\n`;
  return { addresses, env, npmrc, files, tags, close: () => server.close() };
}

interface Request {
  readonly method: string;
  readonly url: string;
  readonly body: Buffer;
}
