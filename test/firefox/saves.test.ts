import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocketServer, type WebSocket } from 'ws';
import { expectAgreement } from '../saves/exchange.js';
import { bundle } from '../support/browser.js';
import { openInFirefox } from './firefox.js';

const CONNECT = `
  const socket = new WebSocket('ws://' + location.host);
  socket.onmessage = ({ data }) => {
    try {
      socket.send(fixture.answer(data));
    } catch (error) {
      socket.send(JSON.stringify(String(error)));
    }
  };`;

test('a world in Firefox and one in Node each play on from a save of the other', async () => {
  const script = `${await bundle(fileURLToPath(new URL('../saves/peer.ts', import.meta.url)))};${CONNECT}`;
  const server = createServer(({ url }, response) => {
    response.writeHead(200, { 'content-type': `text/${url === '/peer.js' ? 'javascript' : 'html'}; charset=utf-8` });
    response.end(url === '/peer.js' ? script : '<!doctype html><script src="/peer.js"></script>');
  });
  const connected = once(new WebSocketServer({ server }), 'connection');
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const firefox = await openInFirefox(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  onTestFinished(() => firefox.close());
  const [socket] = (await connected) as [WebSocket];
  await expectAgreement(async (json) => (socket.send(json), String((await once(socket, 'message'))[0])), 4);
  expect(firefox.errors).toEqual([]);
});
