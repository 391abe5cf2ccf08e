import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RowTap } from '../../../main/db/postgres/row-tap.ts';
import { seeded } from '../../support/seeded.ts';

function message(type: string, body: string) {
  const bytes = Buffer.from(`${type}    ${body}`, 'latin1');
  bytes.writeUInt32BE(bytes.length - 1, 1);
  return bytes;
}

test('rows are taken and all else passed on, in order, wherever the packets end', () => {
  const messages = fc.array(fc.tuple(fc.constantFrom('D', 'D', 'N', '1'), fc.string({ maxLength: 12 })));
  fc.assert(
    fc.property(messages, fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 }), (list, sizes) => {
      const socket = new PassThrough();
      let seen = '';
      socket.on('data', (bytes) => {
        seen += bytes.toString('latin1');
      });
      new RowTap(socket).onRow = (bytes, start, end) => {
        seen += `<${bytes.toString('latin1', start, end)}>`;
      };
      const all = Buffer.concat(list.map(([type, body]) => message(type, body)));
      for (let at = 0, turn = 0; at < all.length; turn++) {
        const end = at + (sizes[turn % sizes.length] ?? 1);
        socket.emit('data', all.subarray(at, end));
        at = end;
      }
      expect(seen).toBe(
        list.map(([type, body]) => (type === 'D' ? `<${body}>` : message(type, body).toString('latin1'))).join(''),
      );
    }),
    seeded(300),
  );
});
