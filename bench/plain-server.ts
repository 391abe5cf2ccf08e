/** The route that someone would write by hand, for `serve.ts` to compare with. It prints its URL. */
import fastify from 'fastify';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.argv[2], max: 20 });
const app = fastify();
const text = 'SELECT id, full_name AS "fullName", city, balance, active FROM get_customers($1, $2)';

for (const [path, name] of [['/plain'], ['/prepared', 'customers']] as const) {
  app.get<{ Querystring: { from: string; count: string } }>(path, async ({ query }) => {
    return (await pool.query({ name, text, values: [query.from, query.count] })).rows;
  });
}

console.log(await app.listen({ host: '127.0.0.1', port: 0 }));
process.on('SIGTERM', () => process.exit());
