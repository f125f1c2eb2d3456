// The other end of a connection: it takes one call of `send` or `receive` as JSON, and answers in JSON.
import { receive, send } from './game.js';

export type Call = ['send', ...Parameters<typeof send>] | ['receive', ...Parameters<typeof receive>];

export function answer(json: string) {
  const [name, ...parameters] = JSON.parse(json) as Call;
  return JSON.stringify(Reflect.apply({ send, receive }[name], undefined, parameters));
}
