// Serves the model in the working folder with @sap/cds, on loopback, and prints its port.
const cds = require('@sap/cds');
// It comes with @sap/cds, and is no dependency of ours.
const express = require('node:module').createRequire(require.resolve('@sap/cds'))('express');

function shop() {
  const { Products, Orders } = this.entities;
  this.on('cheaperThan', ({ data }) => cds.ql.SELECT.from(Products).where({ price: { '<': data.limit } }));
  this.on('greet', ({ data }) => `Hello, ${data.name ?? 'nobody'}`);
  this.before(['CREATE', 'UPDATE'], Orders, (request) => {
    if (request.data.qty === 13) request.error(400, 'Thirteen is unlucky', 'qty');
  });
}

async function main() {
  const csn = await cds.load('model.cds');
  cds.model = cds.compile.for.nodejs(csn);
  await cds.deploy(csn).to(await cds.connect.to('db'));
  const app = express();
  cds.app = app;
  await cds.serve('Shop').from(cds.model).in(app).with(shop);
  await cds.serve('Vault').from(cds.model).in(app);
  const server = app.listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}`));
  process.stdin.resume().on('end', () => process.exit());
}

main();
