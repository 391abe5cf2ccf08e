import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MODEL = `
service Shop {
  entity Products {
    key ID : Integer;
    @title: 'Product name' name : String(20) not null;
    price : Decimal(10, 2);
    stock : Integer default 5;
    @Core.Immutable code : String(5);
    @odata.etag @cds.on.insert: $now @cds.on.update: $now changed : Timestamp;
  }
  entity Orders {
    key ID : UUID;
    product : Association to Products;
    qty : Integer;
    note : String;
  }
  entity Kinds {
    key ID : Integer;
    big : Int64; amount : Decimal(15, 4); ratio : Double; flag : Boolean; day : Date; clock : Time;
    moment : DateTime; stamp : Timestamp; data : Binary(16); guid : UUID; text : String; tags : many String;
  }
  entity Keyed {
    key text : String(40); key day : Date; key big : Int64; key guid : UUID; key flag : Boolean; key moment : DateTime;
    note : String;
  }
  @cds.query.limit: { default: 150, max: 150 }
  entity Numbers { key n : Integer; note : String; }
  @readonly entity Regions { key ID : Integer; name : String; }
  function cheaperThan(limit : Decimal(10, 2)) returns many Products;
  function greet(name : String) returns String;
}

@requires: 'authenticated-user'
service Vault {
  entity Secrets { key ID : Integer; text : String; }
}`;

const SETTINGS = {
  requires: {
    db: { kind: 'sqlite', credentials: { url: ':memory:' } },
    auth: { kind: 'basic', users: { ann: { password: 'p@ss-wörd' }, '*': false } },
    queue: false,
  },
  features: { ieee754compatible: true },
};

export interface Cap {
  /** The root of the service that needs no login. */
  url: string;
  vault: string;
  /** A request by someone else. Resolves with the answer's JSON. */
  send(method: string, path: string, body?: object): Promise<Record<string, unknown>>;
  stop(): Promise<void>;
}

/** A real OData server, with empty tables in memory. */
export async function startCap(): Promise<Cap> {
  const folder = mkdtempSync(join(tmpdir(), 'dbedit-cap-'));
  writeFileSync(join(folder, 'model.cds'), MODEL);
  writeFileSync(join(folder, '.cdsrc.json'), JSON.stringify(SETTINGS));
  const script = fileURLToPath(new URL('cap-server.cjs', import.meta.url));
  const env = { HOME: folder, NODE_PATH: fileURLToPath(new URL('../../node_modules', import.meta.url)) };
  const child = spawn(process.execPath, [script], { cwd: folder, env });
  const ended = once(child, 'close');
  const port = await new Promise<string>((resolve, reject) => {
    let said = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        said = (said + text).slice(-5000);
        const found = /^port (\d+)\n/m.exec(said)?.[1];
        if (found) resolve(found);
      });
    }
    void ended.then(() => reject(new Error(`The OData server ended: ${said}`)));
  });
  const url = `http://127.0.0.1:${port}/odata/v4/shop/`;
  return {
    url,
    vault: url.replace('shop', 'vault'),
    async send(method, path, body) {
      const type = 'application/json;IEEE754Compatible=true';
      const headers = { accept: type, 'content-type': type, ...(/PATCH|DELETE/.test(method) && { 'if-match': '*' }) };
      const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
      const text = await response.text();
      if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
      return JSON.parse(text || '{}');
    },
    async stop() {
      child.stdin.end();
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
